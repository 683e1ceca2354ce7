"""Spread the lightest candidates over buckets, between splitters drawn from a sample.

Edges are ordered by (weight, pair of nodes, row), where the pair counts unless ties go by row.
The order is total, so a batch has the size that was wanted however many weights tie.
"""

from libc.stdint cimport INT32_MAX, UINT64_MAX, int32_t, uint16_t, uint64_t
from libc.string cimport memset

from nx_detuf._core._atomics cimport prefetch_to_write
from nx_detuf._core._strided cimport (
    Strided, address, bits_at, node_at, prefetch_row, strided, with_layout,
)
from nx_detuf._core._tuning cimport STREAM_AHEAD
from nx_detuf._core.kruskal._buckets cimport BY_ENDS, BY_NODES, BY_ROW, pair_of, put_in_order
from nx_detuf._core.kruskal._candidates cimport Candidates, block_for, row_of
from nx_detuf._core.sorting._radix cimport SortItem
from nx_detuf._core.union_find._forest cimport BATCH, Edges

import numpy as np

from nx_detuf._core.kruskal._buckets import Buckets
from nx_detuf._core.sorting import SORT_ITEM

cdef enum:
    # A bucket of 16 * 256 items is sorted within the L2 cache.
    SAMPLES_PER_BUCKET = 16
    MIN_SAMPLE_GAP = 256
    MAX_BUCKETS = 1024  # more write streams than this thrash the cache
    CELLS_PER_SPLITTER = 8  # floats crowd together as keys, and this leaves 1 to 3 splitters a cell
    LATER = 0xFFFF  # the bucket of a candidate that is too heavy for this batch

MIN_WANTED = 2 * SAMPLES_PER_BUCKET * MIN_SAMPLE_GAP

cdef uint64_t TOP_BIT = <uint64_t>1 << 63


cdef struct Job:
    Edges edges
    int32_t* rows  # the candidates, or NULL for all rows
    Strided weight
    uint64_t flip  # all ones to put the heaviest first
    int ties
    bint takes_all  # whether every candidate goes into this batch
    uint64_t last_key  # with last_row, the last edge of the batch
    int32_t last_row
    SortItem* splitters  # the last edge of each bucket; used unless ties go by row
    int n_splitters
    uint64_t* bounds  # the largest key of each bucket, padded with the largest of all
    # The range of the bounds is cut into even cells. A search starts at its cell's first bucket.
    uint16_t* cells
    uint64_t last_cell
    int shift
    int first_step
    int n_buckets
    uint16_t* bucket  # of each candidate
    Py_ssize_t block
    int32_t* tally  # for each block, a count or cursor for each bucket
    SortItem* items


cdef inline uint64_t key_at(Strided weight, Py_ssize_t row) noexcept nogil:
    """An unsigned integer that orders as the weight does, with -0.0 equal to 0.0."""
    cdef uint64_t bits = bits_at(weight, row) << (64 - 8 * weight.width)
    cdef uint64_t negative = 0 - (bits >> 63)
    if weight.kind == c"f":
        return TOP_BIT + (((bits & ~TOP_BIT) ^ negative) - negative)
    if weight.kind == c"b":
        return bits != 0
    return bits ^ TOP_BIT if weight.kind == c"i" else bits


cdef inline SortItem item_of(Job* job, int32_t row) noexcept nogil:
    """The item by which a row is sorted."""
    cdef SortItem item
    item.key = key_at(job.weight, row) ^ job.flip
    item.row = row
    item.u = node_at(job.edges.u, row, job.edges.n_nodes)
    item.v = node_at(job.edges.v, row, job.edges.n_nodes)
    return item


cdef inline bint precedes(SortItem* a, SortItem* b, int ties) noexcept nogil:
    """Whether edge a comes before edge b, where ties do not go by row alone."""
    if a.key != b.key:
        return a.key < b.key
    if pair_of(a, ties) != pair_of(b, ties):
        return pair_of(a, ties) < pair_of(b, ties)
    return a.row < b.row


cdef inline int bucket_among_ties(Job* job, int low, int32_t row) noexcept nogil:
    """The bucket of an edge whose key is that of splitter `low`."""
    cdef SortItem item = item_of(job, row)
    cdef int half, span = job.n_splitters - low
    while span:
        half = span // 2
        if precedes(job.splitters + low + half, &item, job.ties):
            low += half + 1
            span -= half + 1
        else:
            span = half
    return low


cdef inline int keep_light(
    Job* job, Strided weight, Py_ssize_t start, Py_ssize_t stop, uint64_t* key, int32_t* light
) noexcept nogil:
    """Find the candidates in range(start, stop) that may belong to the batch, and count them.

    Their keys go to `key` and their positions among the candidates to `light`, both of length
    BATCH.
    """
    cdef Py_ssize_t i, row, count = 0, last_row = job.last_row
    cdef uint64_t found, flip = job.flip, last_key = job.last_key
    cdef int32_t* rows = job.rows
    if job.takes_all and not rows:
        for i in range(start, stop):
            prefetch_row(weight, i + STREAM_AHEAD)
            key[i - start], light[i - start] = key_at(weight, i) ^ flip, i
        return stop - start
    for i in range(start, stop):
        row = row_of(rows, i)
        prefetch_row(weight, row + STREAM_AHEAD)
        key[count] = found = key_at(weight, row) ^ flip
        light[count] = i
        count += (found < last_key) | ((found == last_key) & (row <= last_row))
    return count


cdef void choose_buckets(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """The first pass, over one block of candidates: note each one's bucket, and count them."""
    cdef Job job = (<Job*>shared)[0]
    cdef int32_t* tally = job.tally + start // job.block * job.n_buckets
    cdef uint64_t* bounds = job.bounds
    cdef uint64_t least = bounds[0]
    cdef uint64_t key[BATCH]
    cdef int32_t light[BATCH]
    cdef int32_t bucket[BATCH]
    cdef Py_ssize_t i, count, kept, step, end, row
    memset(job.bucket + start, 0xFF, (stop - start) * sizeof(uint16_t))  # LATER
    while start < stop:
        end = min(start + BATCH, stop)
        if job.weight.width == 8 and job.weight.kind == c"f":
            count = keep_light(&job, with_layout(job.weight, 8, c"f"), start, end, key, light)
        elif job.weight.width == 8 and job.weight.kind == c"i":
            count = keep_light(&job, with_layout(job.weight, 8, c"i"), start, end, key, light)
        else:
            count = keep_light(&job, job.weight, start, end, key, light)
        start = end
        for i in range(count):
            bucket[i] = job.cells[min((max(key[i], least) - least) >> job.shift, job.last_cell)]
        # Binary searches side by side and without branches, so that their loads overlap.
        step = job.first_step
        while step:
            for i in range(count):
                bucket[i] += step & -<Py_ssize_t>(bounds[bucket[i] + step - 1] < key[i])
            step //= 2
        if job.ties != BY_ROW:
            kept = 0
            for i in range(count):
                if bounds[bucket[i]] == key[i]:
                    row = row_of(job.rows, light[i])
                    bucket[i] = bucket_among_ties(<Job*>shared, bucket[i], row)
                light[kept], bucket[kept] = light[i], bucket[i]
                kept += bucket[i] < job.n_buckets
            count = kept
        for i in range(count):
            job.bucket[light[i]] = bucket[i]
            tally[bucket[i]] += 1


cdef inline void scatter(
    Job job, int id_width, int32_t* light, int count, int32_t* cursor
) noexcept nogil:
    """Write the candidates `light[:count]` to their buckets, whose next free places are `cursor`.

    `id_width` is 0, or a constant: the width of both ids, where the weights have 8 bytes.
    """
    if id_width:
        job.edges.u.width = job.edges.v.width = id_width
        job.weight.width = 8
    cdef Py_ssize_t i, bucket
    cdef SortItem* place
    for i in range(count):
        bucket = job.bucket[light[i]]
        place = job.items + cursor[bucket]
        cursor[bucket] += 1
        prefetch_to_write(place + 4)
        place[0] = item_of(&job, row_of(job.rows, light[i]))


cdef void fill_buckets(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """The second pass: write one block's candidates to their buckets, keeping their order."""
    cdef Job job = (<Job*>shared)[0]
    cdef int32_t* cursor = job.tally + start // job.block * job.n_buckets
    cdef int32_t light[BATCH]
    cdef Py_ssize_t i, count, row
    while start < stop:
        count = min(stop - start, BATCH)
        if job.takes_all:
            for i in range(count):
                light[i] = start + i
        else:
            count = 0
            for i in range(start, min(start + BATCH, stop)):
                light[count] = i
                count += job.bucket[i] != LATER
        start += BATCH
        i = 0
        while i < count:
            row = row_of(job.rows, light[i])
            prefetch_row(job.weight, row)
            prefetch_row(job.edges.u, row)
            prefetch_row(job.edges.v, row)
            i += 4 if 2 * count > BATCH and not job.rows else 1  # near rows share their lines
        if job.weight.width == 8 and job.edges.u.width == 8 and job.edges.v.width == 8:
            scatter(job, 8, light, count, cursor)
        elif job.weight.width == 8 and job.edges.u.width == 4 and job.edges.v.width == 4:
            scatter(job, 4, light, count, cursor)
        else:
            scatter(job, 0, light, count, cursor)


cdef object draw_splitters(Job* job, Py_ssize_t n_candidates, Py_ssize_t wanted):
    """From a sorted sample, the items that cut the `wanted` lightest candidates into even parts."""
    cdef Py_ssize_t gap = MIN_SAMPLE_GAP + wanted // (MAX_BUCKETS * SAMPLES_PER_BUCKET)
    cdef Py_ssize_t i, count = n_candidates // gap
    cdef uint64_t state = 1
    cdef bint done
    samples = np.empty(count, SORT_ITEM)
    cdef SortItem* sample = <SortItem*>address(samples)
    with nogil:
        for i in range(count):  # a random place in each gap, since weights may be periodic
            state = state * <uint64_t>6364136223846793005U + 1
            sample[i] = item_of(job, row_of(job.rows, i * gap + (state >> 33) % gap))
        done = put_in_order(sample, count, job.ties)
    if not done:
        raise MemoryError
    return samples[SAMPLES_PER_BUCKET - 1:wanted // gap:SAMPLES_PER_BUCKET].copy()


cdef object without_ties(keys):
    """The buckets' bounds, for splitters with these ascending `keys`, where ties go by row.

    A key that repeats gets a bucket of its own. That may be large, but in row order it is already
    sorted.
    """
    repeated = keys[1:][np.diff(keys) == 0]
    return np.union1d(keys, repeated[repeated > 0] - np.uint64(1)) if len(repeated) else keys


cdef object index_bounds(Job* job, bounds):
    """Set up the search among `bounds`, ascending uint64. Returns arrays that the job borrows."""
    span = int(bounds[len(bounds) - 1] - bounds[0])
    job.shift = min((span // (CELLS_PER_SPLITTER * len(bounds))).bit_length(), 63)
    job.last_cell = span >> job.shift
    offsets = (bounds - bounds[0]) >> np.uint64(job.shift)
    crowds = np.bincount(offsets.astype(np.intp))
    cells = (crowds.cumsum() - crowds).astype(np.uint16)
    job.first_step = 1 << (int(crowds.max()).bit_length() - 1)
    padded = np.concatenate([bounds, np.full(2 * job.first_step, UINT64_MAX, np.uint64)])
    job.cells, job.bounds = <uint16_t*>address(cells), <uint64_t*>address(padded)
    return cells, padded


def lightest(Candidates candidates not None, weight, bint maximum, str rule, wanted):
    """`Buckets` of about `wanted` of the lightest candidates, or with `maximum` the heaviest.

    `weight`, numeric (m,), has a value for every edge. `rule` is the `ties` of `kruskal`.
    """
    cdef Py_ssize_t count = candidates.count
    cdef int ties = {"order": BY_ROW, "nodes": BY_NODES, "ends": BY_ENDS}[rule]
    cdef Job job
    job.edges, job.rows, job.bucket = candidates.edges, candidates.row, candidates.note
    job.weight, job.flip, job.ties = strided(weight), UINT64_MAX if maximum else 0, ties
    if job.weight.length != job.edges.u.length:
        raise ValueError("weight must have one value for each edge")
    wanted = min(max(wanted, MIN_WANTED), count)
    splitters = draw_splitters(&job, count, wanted)
    job.splitters, job.n_splitters = <SortItem*>address(splitters), len(splitters)
    job.last_key, job.last_row = UINT64_MAX, INT32_MAX
    job.takes_all = wanted == count
    if not job.takes_all:
        job.last_key = job.splitters[job.n_splitters - 1].key
        if ties == BY_ROW:
            job.last_row = job.splitters[job.n_splitters - 1].row
    bounds = splitters["key"] if ties != BY_ROW else without_ties(splitters["key"])
    job.n_buckets = len(bounds) + job.takes_all
    _borrowed = index_bounds(&job, bounds if len(bounds) else np.array([UINT64_MAX], np.uint64))

    job.block = block_for(count)
    tally = np.zeros((count // job.block + 1, job.n_buckets), np.int32)
    job.tally = <int32_t*>address(tally)
    candidates.team.each(choose_buckets, &job, count, job.block)
    starts = np.zeros(job.n_buckets + 1, np.int64)
    np.cumsum(tally.sum(axis=0), out=starts[1:])
    tally[:] = tally.cumsum(axis=0, dtype=np.int32) - tally + starts[:job.n_buckets]

    items = np.empty(starts[job.n_buckets], SORT_ITEM)
    job.items = <SortItem*>address(items)
    candidates.team.each(fill_buckets, &job, count, job.block)
    return Buckets(items, starts, ties)
