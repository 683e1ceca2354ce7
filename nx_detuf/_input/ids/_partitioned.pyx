"""Find equal integers by radix partitioning, where one hash table would far exceed the cache.

Each block of values is sorted by the first bits of a hash, which name a value's partition. Each
partition then gathers its pieces from all blocks, and matches them in a small table of its own. A
value's representative is its first place.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from nx_detuf._core._atomics cimport prefetch, prefetch_to_write, store32
from nx_detuf._core._strided cimport Strided, address, integer_at, with_layout
from nx_detuf._core._tuning cimport BLOCKS_AHEAD
from nx_detuf._core.threads._team cimport Team
from nx_detuf._input.ids._in_place cimport Source, Values
from nx_detuf._input.ids._representatives cimport Job, start_job, stir

import numpy as np

cdef enum:
    BLOCK = 1 << 16  # values, which are sorted within the L2 cache
    PARTITION = 1 << 14  # values, whose table fits it too
    MOST_BITS = 10  # with more partitions, a block's pieces are too short to read at speed


cdef struct Split:
    Job job
    int bits  # there are 2**bits partitions
    uint64_t* keys  # the values, with each block sorted by partition
    uint32_t* places  # where each of those came from
    uint32_t* cuts  # for each block, where each partition starts, and where the last ends
    int64_t first_block  # of the source
    int64_t n_blocks
    int32_t out_of_memory


cdef inline void sort_block(
    Split* split, Strided column, int64_t start, int64_t stop
) noexcept nogil:
    """Copy one block of a source to `keys` and `places`, sorted by partition, with nulls last.

    Meanwhile `found` holds each row's partition. Hashing twice would be unsafe, since another
    thread may write to the column.
    """
    cdef int64_t row, first = split.job.source.first
    cdef uint32_t partition, count = 1 << split.bits, total = first + start
    cdef uint32_t* cuts = split.cuts + (split.first_block + start // BLOCK) * (count + 1)
    cdef uint32_t* found = split.job.found + first
    cdef const uint8_t* missing = split.job.missing
    cdef uint64_t seed = split.job.seed
    cdef uint64_t* keys = split.keys
    cdef uint32_t* places = split.places
    cdef uint32_t cursor[(1 << MOST_BITS) + 1]
    cdef int shift = 64 - split.bits
    for partition in range(count + 1):
        cursor[partition] = 0
    for row in range(start, stop):
        if row % 8 == 0:  # the scattered writes below would each wait for memory
            prefetch_to_write(keys + first + row)
            prefetch_to_write(places + first + row)
        partition = stir(seed ^ integer_at(column, row)) >> shift
        found[row] = count if missing and missing[first + row] else partition
        cursor[found[row]] += 1
    for partition in range(count + 1):
        cuts[partition], total = total, total + cursor[partition]
        cursor[partition] = cuts[partition]
    for row in range(start, stop):
        partition, found[row] = found[row], first + row
        total = cursor[partition]
        keys[total], places[total] = integer_at(column, row), first + row
        cursor[partition] = total + 1


cdef void sort_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Split* split = <Split*>shared
    cdef Strided column = split.job.source.column
    if column.width == 8:
        sort_block(split, with_layout(column, 8, c"u"), start, stop)
    else:
        sort_block(split, column, start, stop)


cdef void match_partition(void* shared, Py_ssize_t partition, Py_ssize_t _stop) noexcept nogil:
    """Match the values of one partition, from all blocks."""
    cdef Split split = (<Split*>shared)[0]
    cdef int64_t block, count = 0, step = (1 << split.bits) + 1
    cdef uint32_t* cuts = split.cuts + partition
    cdef uint64_t i, at, mask = 1
    for block in range(split.n_blocks):
        count += cuts[block * step + 1] - cuts[block * step]
    # A sparse table makes the branches predictable.
    while mask < <uint64_t>count * (4 if count <= PARTITION else 2):
        mask = 2 * mask + 1
    cdef uint32_t* slots = <uint32_t*>calloc(mask + 1, sizeof(uint32_t))  # a position, plus one
    if not slots:
        store32(&(<Split*>shared).out_of_memory, 1)
        return
    for block in range(split.n_blocks):
        if block + BLOCKS_AHEAD < split.n_blocks:
            at = (block + BLOCKS_AHEAD) * step
            for i in range(cuts[at], min(<uint64_t>cuts[at + 1], <uint64_t>cuts[at] + 128), 8):
                prefetch(split.keys + i)
                prefetch(split.places + i)
        for i in range(cuts[block * step], cuts[block * step + 1]):
            at = stir(stir(split.job.seed ^ split.keys[i])) & mask
            while slots[at] and split.keys[slots[at] - 1] != split.keys[i]:
                at = (at + 1) & mask
            if slots[at]:
                split.job.found[split.places[i]] = split.places[slots[at] - 1]
            else:
                slots[at] = i + 1
    free(slots)


def match_partitioned(Values values not None, missing, Team team not None):
    """`match` for integers."""
    cdef Split split
    cdef Source* source
    cdef Py_ssize_t i
    found = start_job(&split.job, values, missing)
    split.bits = min(max((<object>(values.length // PARTITION)).bit_length(), 1), <int>MOST_BITS)
    keys, places = np.empty(values.length, np.uint64), np.empty(values.length, np.uint32)
    cuts = np.empty((values.length // BLOCK + values.n_sources, (1 << split.bits) + 1), np.uint32)
    split.keys, split.places = <uint64_t*>address(keys), <uint32_t*>address(places)
    split.cuts, split.n_blocks, split.out_of_memory = <uint32_t*>address(cuts), 0, 0
    for i in range(values.n_sources):
        source = split.job.source = values.sources + i
        split.first_block = split.n_blocks
        team.each(sort_chunk, &split, source.length, BLOCK)
        split.n_blocks += (source.length - 1) // BLOCK + 1
    team.each(match_partition, &split, 1 << split.bits, 1)
    if split.out_of_memory:
        raise MemoryError
    return found
