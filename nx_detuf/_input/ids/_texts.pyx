"""Sort texts by their bytes, and make Python objects of them."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t, uint64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, PASS_CHUNK, poll_signals
from nx_detuf._core.sorting._radix cimport SortItem, end_of_run, sort_items
from nx_detuf._core.threads._team cimport Team
from nx_detuf._input.ids._in_place cimport (
    Source, Text, Values, prefetch_entry, prefetch_text, source_of, text_at,
)

import numpy as np

from nx_detuf._core.sorting import SORT_ITEM

cdef enum:
    KEY_BYTES = 7  # of text in a sort key; the eighth byte says how many there are


cdef struct Gather:
    Source* sources
    Py_ssize_t n_sources
    const int64_t* places
    Text* texts


cdef void gather_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Gather job = (<Gather*>shared)[0]
    cdef Source* source
    cdef Py_ssize_t i
    for i in range(start, stop):
        if i + 2 * AHEAD < stop:
            source = source_of(job.sources, job.n_sources, job.places[i + 2 * AHEAD])
            prefetch_entry(source, job.places[i + 2 * AHEAD] - source.first)
        source = source_of(job.sources, job.n_sources, job.places[i])
        job.texts[i] = text_at(source, job.places[i] - source.first)


cdef object gather(Values values, const int64_t[::1] places, Team team):
    """A `Text` for each of these places, int64 (n,), as an array of bytes."""
    texts = np.empty(places.shape[0] * sizeof(Text), np.uint8)
    cdef Gather job = Gather(values.sources, values.n_sources, NULL, <Text*>address(texts))
    if places.shape[0]:
        job.places = &places[0]
        team.each(gather_chunk, &job, places.shape[0], PASS_CHUNK)
    values.check()
    return texts


def objects_at(Values values not None, places, bint decode, Team team not None):
    """The texts at these places, int64 (n,), as an object array of strings or of bytes."""
    texts, objects = gather(values, places, team), np.empty(len(places), object)
    cdef Text* text = <Text*>address(texts)
    cdef object[::1] out = objects
    cdef Py_ssize_t i, n = len(places)
    for i in range(n):
        poll_signals(i)
        if i + AHEAD < n:
            prefetch_text(text[i + AHEAD])
        if decode:
            out[i] = PyUnicode_DecodeUTF8(text[i].start, text[i].size, "surrogatepass")
        else:
            out[i] = PyBytes_FromStringAndSize(text[i].start, text[i].size)
    return objects


cdef inline uint64_t sort_key(Text text, int64_t depth) noexcept nogil:
    """The KEY_BYTES of a text from `depth` on, and then how many are left, as one integer."""
    cdef int64_t i, left = max(min(text.size - depth, <int64_t>KEY_BYTES + 1), 0)
    cdef uint64_t key = left
    for i in range(min(left, <int64_t>KEY_BYTES)):
        key |= <uint64_t><uint8_t>text.start[depth + i] << (56 - 8 * i)
    return key


cdef struct Run:
    # Items whose texts agree in their first `depth` bytes.
    int64_t start
    int64_t stop
    int64_t depth


cdef struct Sort:
    Text* texts
    SortItem* items
    SortItem* scratch
    Run* runs


cdef int64_t shared_length(Text* texts, Py_ssize_t n) noexcept nogil:
    """The length of the prefix that all of `texts[:n]` have."""
    cdef int64_t k, length = texts[0].size
    cdef Py_ssize_t i
    for i in range(n):
        k, length = 0, min(length, texts[i].size)
        while k < length and texts[i].start[k] == texts[0].start[k]:
            k += 1
        length = k
        if not length:
            break
    return length


cdef void sort_runs(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over runs: sort each by its next KEY_BYTES."""
    cdef Sort job = (<Sort*>shared)[0]
    cdef Py_ssize_t i, k
    cdef Run run
    for k in range(start, stop):
        run = job.runs[k]
        for i in range(run.start, run.stop):
            if i + 2 * AHEAD < job.runs[stop - 1].stop:
                prefetch(job.texts + job.items[i + 2 * AHEAD].row)
                prefetch_text(job.texts[job.items[i + AHEAD].row])
            job.items[i].key = sort_key(job.texts[job.items[i].row], run.depth)
        sort_items(job.items + run.start, job.scratch + run.start, run.stop - run.start)


cdef Py_ssize_t find_ties(Sort* job, Py_ssize_t n_runs, Run* ties) noexcept nogil:
    """Write to `ties` the runs that are still tied and whose texts go on. Returns their number."""
    cdef Py_ssize_t k, start, stop, count = 0
    for k in range(n_runs):
        start = job.runs[k].start
        while start < job.runs[k].stop:
            stop = end_of_run(job.items, start, job.runs[k].stop)
            if stop - start > 1 and job.items[start].key & 0xFF > KEY_BYTES:
                ties[count] = Run(start, stop, job.runs[k].depth + KEY_BYTES)
                count += 1
            start = stop
    return count


def order_at(Values values not None, places, Team team not None):
    """The argsort, int64 (n,), of the texts at these places, int64 (n,), for n below 2**31."""
    cdef Py_ssize_t n = len(places), n_runs = n > 1
    texts, (items, scratch) = gather(values, places, team), np.empty((2, n), SORT_ITEM)
    items["row"] = np.arange(n, dtype=np.int32)
    runs, ties = np.empty((2, (n // 2 + 1) * sizeof(Run)), np.uint8)
    cdef Sort job = Sort(
        <Text*>address(texts), <SortItem*>address(items), <SortItem*>address(scratch),
        <Run*>address(runs),
    )
    if n_runs:
        job.runs[0] = Run(0, n, shared_length(job.texts, n))
    while n_runs:
        team.each(sort_runs, &job, n_runs, n_runs * PASS_CHUNK // (n + PASS_CHUNK) + 1)
        n_runs = find_ties(&job, n_runs, <Run*>address(ties))
        runs, ties = ties, runs
        job.runs = <Run*>address(runs)
    return items["row"].astype(np.int64)
