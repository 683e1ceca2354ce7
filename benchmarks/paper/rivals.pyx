"""Three other union-finds, with the engine's random linking, splitting, batching and prefetching.

Each takes a new Forest, two integer columns, a Team and a zeroed bool (m,) array `merged`.
"""

from libc.stdint cimport INT32_MIN, int32_t, int64_t, uint8_t
from libc.string cimport memmove

from nx_detuf._core._atomics cimport cas32, load32, prefetch_to_write, store32
from nx_detuf._core._strided cimport address
from nx_detuf._core.threads._team cimport PASS_CHUNK, Team
from nx_detuf._core.union_find._forest cimport (
    BATCH, FREE, Batch, Edges, Forest, edges_in, find, keep_external, link, load_edge,
    load_external, lower,
)

import numpy as np

cdef enum:
    WINDOW_CHUNK = 4 * BATCH


cdef struct Job:
    Edges edges
    uint8_t* merged
    # Blelloch et al. only. The window is the `carried` losers, then the rows from `fresh` on.
    int32_t* losers
    int64_t carried
    int64_t fresh
    Batch* batches


def sequential(Forest forest, u, v, Team team, merged):
    """One edge after another, on one thread."""
    forest.randomize(team)
    cdef Edges edges = edges_in(forest, u, v)
    cdef uint8_t* joined = <uint8_t*>address(merged)
    cdef int64_t i, start = 0
    cdef Batch batch
    with nogil:
        while start < edges.u.length:
            load_external(edges, &batch, start, edges.u.length)
            for i in range(batch.count):
                if link(edges.parent, batch.end[2 * i], batch.end[2 * i + 1], edges.salt):
                    joined[batch.row[i]] = 1
            start += BATCH
    forest.n_components -= np.count_nonzero(merged)


cdef inline void order_ends(Edges* edges, Batch* batch) noexcept nogil:
    """Put each edge's lower root first, and ask for its cache line."""
    cdef int32_t i, a, b, low
    for i in range(batch.count):
        a, b = batch.end[2 * i], batch.end[2 * i + 1]
        low = lower(a, b, edges.salt)
        prefetch_to_write(edges.parent + low)
        batch.end[2 * i], batch.end[2 * i + 1] = low, a ^ b ^ low


cdef inline bint link_concurrently(Edges* edges, int32_t low, int32_t high) noexcept nogil:
    cdef int32_t a, b
    while cas32(edges.parent + low, FREE, high) != FREE:
        a, b = find(edges.parent, low), find(edges.parent, high)
        if a == b:
            return False
        low = lower(a, b, edges.salt)
        high = a ^ b ^ low
    return True


cdef void concurrent_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    cdef Batch batch
    cdef int i
    while start < stop:
        load_external(job.edges, &batch, start, stop)
        order_ends(&job.edges, &batch)
        for i in range(batch.count):
            if link_concurrently(&job.edges, batch.end[2 * i], batch.end[2 * i + 1]):
                job.merged[batch.row[i]] = 1
        start += BATCH


def jayanti_tarjan(Forest forest, u, v, Team team, merged):
    """Links by compare-and-swap, and chunks claimed by fetch-and-add. Not deterministic."""
    forest.randomize(team)
    cdef Job job = Job(edges_in(forest, u, v), <uint8_t*>address(merged), NULL, 0, 0, NULL)
    team.each(concurrent_chunk, &job, len(u), PASS_CHUNK)
    forest.n_components -= np.count_nonzero(merged)


cdef inline void write_min(int32_t* word, int32_t value) noexcept nogil:
    """The priority write."""
    cdef int32_t expected = FREE, found = cas32(word, FREE, value)
    while found != expected and value < found:
        expected = found
        found = cas32(word, expected, value)


cdef void reserve_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    cdef int64_t i, offset = job.fresh - job.carried
    cdef Batch* batch
    while start < stop:
        batch = job.batches + start // BATCH
        if start >= job.carried:
            load_external(job.edges, batch, start + offset, stop + offset)
        else:
            batch.count = min(stop - start, <Py_ssize_t>BATCH)
            for i in range(start, start + batch.count):
                load_edge(
                    &job.edges, batch, i - start, job.losers[i] if i < job.carried else i + offset
                )
            keep_external(job.edges.parent, batch)
        order_ends(&job.edges, batch)
        for i in range(batch.count):
            write_min(job.edges.parent + batch.end[2 * i], INT32_MIN + batch.row[i])
        start += BATCH


cdef void commit_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Link every winner, and leave only the losers' rows in each batch."""
    cdef Job job = (<Job*>shared)[0]
    cdef int32_t* word
    cdef Batch* batch
    cdef int i, lost
    while start < stop:
        batch = job.batches + start // BATCH
        for i in range(batch.count):
            prefetch_to_write(job.edges.parent + batch.end[2 * i])
        lost = 0
        for i in range(batch.count):
            word = job.edges.parent + batch.end[2 * i]
            if load32(word) == INT32_MIN + batch.row[i]:
                store32(word, batch.end[2 * i + 1])
                job.merged[batch.row[i]] = 1
            else:
                batch.row[lost] = batch.row[i]
                lost += 1
        batch.count = lost
        start += BATCH


def blelloch(Forest forest, u, v, Team team, merged, int64_t window):
    """Reservations that commit every winner of a window. Deterministic, but not sequential."""
    forest.randomize(team)
    losers = np.empty(window, np.int32)
    batches = np.empty((window // BATCH + 1) * sizeof(Batch), np.uint8)
    cdef Job job = Job(
        edges_in(forest, u, v), <uint8_t*>address(merged), <int32_t*>address(losers), 0, 0,
        <Batch*>address(batches),
    )
    cdef int64_t i, length, m = len(u)
    while job.carried or job.fresh < m:
        length = min(window, job.carried + m - job.fresh)
        team.each(reserve_chunk, &job, length, WINDOW_CHUNK)
        team.each(commit_chunk, &job, length, WINDOW_CHUNK)
        job.fresh += length - job.carried
        job.carried = 0
        for i in range((length + BATCH - 1) // BATCH):
            memmove(job.losers + job.carried, job.batches[i].row, job.batches[i].count * 4)
            job.carried += job.batches[i].count
    forest.n_components -= np.count_nonzero(merged)
