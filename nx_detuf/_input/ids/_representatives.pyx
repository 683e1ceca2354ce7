"""Give equal values one representative, through a hash table that all threads fill at once.

A value's representative is the place that first claimed a slot for it, by compare-and-swap. A slot
holds that place and a *tag* of 32 bits of the hash. Values stay where they are, and are always
compared in full. Which of a source's equal values wins depends on timing, so no result may depend
on that. But sources take turns, so the representative is in the earliest source that has the value.

Unlike a `NodeTable`, the table holds no value, so it needs no Python object. To outlive the columns
it needs copies of them, which a `KeyTable` keeps.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from nx_detuf._core._atomics cimport add64, cas32, cas64, load32, load64, prefetch
from nx_detuf._core._strided cimport address, integer_at, prefetch_row
from nx_detuf._core._tuning cimport HUGE_PAGE, PASS_CHUNK
from nx_detuf._core.threads._team cimport Team
from nx_detuf._input.ids._in_place cimport (
    INTEGERS, POINTERS, Source, Text, Values, prefetch_entry, prefetch_text, source_of, text_at,
)

import numpy as np

cdef enum:
    BATCH = 64  # values whose cache misses overlap
    GROWTH = 8  # a full table grows by this factor, so that few tables are made

FIRST_ROOM = 1 << 20  # values, whose slots fit the L3 cache
MOST_ROOM = 2**33 // 3 - 1  # 32 bits of hash can choose among 2**32 slots
# The seed varies with PYTHONHASHSEED, so that no input can aim at it.
cdef uint64_t SEED = hash("nx-detuf") % 2**64


cdef inline uint64_t word_at(const char* start) noexcept nogil:
    cdef uint64_t word = 0
    memcpy(&word, start, 8)
    return word


cdef inline uint32_t hash_of(Text text, uint64_t seed, bint is_text) noexcept nogil:
    cdef uint64_t word = 0, state = stir(seed ^ text.size)
    cdef int64_t i = 0
    if not is_text:
        return stir(state) >> 32
    if text.size < 8:
        for i in range(text.size):
            word = word << 8 | <uint8_t>text.start[i]
    else:
        while i + 8 < text.size:
            state = stir(stir(state ^ word_at(text.start + i)))
            i += 8
        word = word_at(text.start + text.size - 8)
    return stir(stir(state ^ word)) >> 32


cdef inline bint equal(Text a, Text b, bint is_text) noexcept nogil:
    return a.size == b.size and not (is_text and a.size and memcmp(a.start, b.start, a.size))


cdef inline uint32_t claim(Job* job, uint64_t* at, uint32_t tag, uint32_t place) noexcept nogil:
    """Probe from slot `at[0]` on, for one with this tag or an empty one. Returns the place in it.

    An empty slot is claimed for `place`. `at[0]` is left where a further probe would start.
    """
    cdef int64_t* slots = <int64_t*>job.slots
    cdef uint64_t held
    while True:
        if at[0] == job.n_slots:
            at[0] = 0
        held = load64(slots + at[0])
        if not held:
            if job.only_looks:
                return place
            held = cas64(slots + at[0], 0, <uint64_t>tag << 32 | (place + 1))
            if not held:
                return place
        at[0] += 1
        if held >> 32 == tag:
            return <uint32_t>held - 1


cdef inline int match_batch(Job* job, int64_t start, int count, bint is_text) noexcept nogil:
    """Match `count` rows of the source, at most BATCH, and return how many values were new.

    Each stage runs for the whole batch and prefetches for the next: hash, claim a slot, fetch the
    value that the slot points to, and compare.
    """
    cdef Text mine[BATCH]
    cdef Text theirs[BATCH]
    cdef uint32_t tags[BATCH]
    cdef uint64_t at[BATCH]
    cdef int rows[BATCH]
    cdef Source* sources[BATCH]
    cdef Source* source
    cdef uint32_t first = job.source.first + start
    cdef uint32_t* found = job.found + (first - job.first_place)
    cdef int i, k, present = 0, pending = 0
    if is_text and job.source.layout == POINTERS:  # Python's strings lie all over the heap
        for i in range(count, min(2 * count, job.source.length - start)):
            prefetch_text(text_at(job.source, start + i))
    for i in range(count):
        found[i] = first + i
        rows[present] = i
        present += not (job.missing and job.missing[first - job.first_place + i])
    for k in range(present):
        i = rows[k]
        mine[i] = value_at(job.source, start + i, is_text)
        tags[i] = hash_of(mine[i], job.seed, is_text)
        at[i] = tags[i] * job.n_slots >> 32
        prefetch(<int64_t*>job.slots + at[i])
    for k in range(present):
        i = rows[k]
        found[i] = claim(job, at + i, tags[i], first + i)
        rows[pending] = i
        pending += found[i] != first + i
    for k in range(pending):
        sources[k] = source_of(job.sources, job.n_sources, found[rows[k]])
        prefetch_entry(sources[k], found[rows[k]] - sources[k].first)
    prefetch_row(job.source.column, start + 2 * BATCH)
    for k in range(pending):
        theirs[k] = value_at(sources[k], found[rows[k]] - sources[k].first, is_text)
        if is_text:
            prefetch_text(theirs[k])
    present -= pending
    for k in range(pending):
        i = rows[k]
        while not equal(mine[i], theirs[k], is_text):
            found[i] = claim(job, at + i, tags[i], first + i)
            if found[i] == first + i:
                present += 1
                break
            source = source_of(job.sources, job.n_sources, found[i])
            theirs[k] = value_at(source, found[i] - source.first, is_text)
    return present


cdef void match_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over the rows of `job.source`: match them. The table must have room for all."""
    cdef Job* job = <Job*>shared
    cdef int64_t new = 0
    cdef int count
    while start < stop:
        count = min(stop - start, <Py_ssize_t>BATCH)
        if job.source.layout == INTEGERS:
            new += match_batch(job, job.first_row + start, count, False)
        else:
            new += match_batch(job, job.first_row + start, count, True)
        start += count
    add64(&job.count, new)


cdef inline int32_t* entry(Job* job, Py_ssize_t row) noexcept nogil:
    """The plain array's entry for a row. It stays in bounds even if another thread writes there."""
    return <int32_t*>job.slots + min(integer_at(job.source.column, row) - job.seed, job.n_slots - 1)


cdef void match_directly(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """`match_chunk` for a plain array that is indexed by value, and holds places plus one."""
    cdef Job* job = <Job*>shared
    cdef Py_ssize_t row
    cdef uint32_t place, held
    cdef int32_t* slot
    for row in range(start, stop):
        if row + BATCH < stop:
            prefetch(entry(job, row + BATCH))
        place, held = job.source.first + row, 0
        if not job.missing or not job.missing[place]:
            slot = entry(job, row)
            held = load32(slot)
            if not held:
                held = cas32(slot, 0, place + 1)
        job.found[place] = held - 1 if held else place


cdef void clear(void* memory, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    memset(<char*>memory + start, 0, stop - start)


cdef object zeros(Py_ssize_t n_bytes, Team team):
    """New zeroed memory. Unlike `np.zeros`, it lets all threads share the page faults."""
    memory = np.empty(n_bytes, np.uint8)
    team.each(clear, address(memory), n_bytes, HUGE_PAGE)
    return memory


cdef struct Move:
    Job* job
    uint64_t* old


cdef void move_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over an old table's slots: put them into the new table."""
    cdef Move move = (<Move*>shared)[0]
    cdef int64_t* slots = <int64_t*>move.job.slots
    cdef uint64_t at, n_slots = move.job.n_slots
    cdef Py_ssize_t i
    for i in range(start, stop):
        if move.old[i]:
            at = (move.old[i] >> 32) * n_slots >> 32
            while cas64(slots + at, 0, move.old[i]):
                at = at + 1 if at + 1 < n_slots else 0


cdef object grow(Job* job, int64_t room, Team team):
    """Move to a new table, which `room` values fill to two thirds, and return its memory.

    The caller must keep the old table alive during this call, and the new one after it.
    """
    cdef Move move = Move(job, <uint64_t*>job.slots)
    cdef Py_ssize_t n_old = job.n_slots
    job.n_slots = room + room // 2 + 1
    table = zeros(8 * job.n_slots, team)
    job.slots = address(table)
    team.each(move_chunk, &move, n_old, PASS_CHUNK)
    return table


cdef object room_for(count, seen):
    """How many values the next table should take, if `count` of the first `seen` were distinct.

    Random draws from n values repeat about seen² / 2n times, which gives an estimate of n.
    """
    return min(max(GROWTH * count, seen * seen // (seen - count + 1), FIRST_ROOM), MOST_ROOM)


cdef object start_job(Job* job, Values values, missing):
    """Set up a job with no table, and return the array, uint32 (m,), that `job.found` points to."""
    if missing is not None and (missing.shape, missing.strides) != ((values.length,), (1,)):
        raise ValueError("the mask must have one byte for each value")
    found = np.empty(values.length, np.uint32)
    memset(job, 0, sizeof(Job))
    job.sources, job.n_sources, job.seed = values.sources, values.n_sources, SEED
    job.missing, job.found = <uint8_t*>address(missing), <uint32_t*>address(found)
    return found


def match(Values values not None, missing, Team team not None):
    """The representative of each of the m values: uint32 (m,).

    A place that is set in `missing`, bool (m,) or None, represents itself.
    """
    cdef Job job
    found = start_job(&job, values, missing)
    cdef int64_t i, left, step, room = 0
    for i in range(values.n_sources):
        job.source, job.first_row = values.sources + i, 0
        while job.first_row < job.source.length:
            left = values.length - job.source.first - job.first_row
            if room - job.count < min(left, room // 4 + 1):
                if job.count > INT32_MAX or room == MOST_ROOM:
                    raise ValueError(f"more than {INT32_MAX:,} distinct ids")
                room = min(job.count + left, room_for(job.count, values.length - left))
                _table = grow(&job, room, team)
            step = min(room - job.count, job.source.length - job.first_row)
            team.each(match_chunk, &job, step, CHUNK)
            job.first_row += step
    values.check()
    return found


def match_close(Values values not None, missing, least, Py_ssize_t span, Team team not None):
    """`match` for integers in range(least, least + span), through a plain array.

    `Span.numbered` could do this in two passes. One pass makes `cluster_pairs` 1.2 times as fast on
    10M random edges.
    """
    cdef Job job
    found = start_job(&job, values, missing)
    table = zeros(4 * span, team)
    job.slots, job.n_slots, job.seed = address(table), span, least % 2**64
    cdef Py_ssize_t i
    for i in range(values.n_sources):
        job.source = values.sources + i
        team.each(match_directly, &job, job.source.length, PASS_CHUNK)
    return found
