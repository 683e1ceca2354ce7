"""The filter of Filter-Kruskal: keep the edges that still join two trees."""

cimport cython
from libc.stdint cimport int32_t, uint16_t, uint32_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address, load_ids, node_at, prefetch_row
from nx_detuf._core._tuning cimport CACHED_NODES, STREAM_AHEAD
from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._forest cimport (
    BATCH, Batch, Edges, Forest, bit_of, edges_in, keep_external, parent_or_self,
)

import numpy as np

cdef enum:
    NODES_PER_EDGE_TO_FLATTEN = 2  # with fewer edges, a find for each beats compressing all trees


cdef struct Job:
    Edges edges
    int32_t* rows
    uint16_t* offsets  # from the start of each block on: its survivors' offsets within it
    int32_t* tally  # for each block, the count of its survivors; later, where they start
    Py_ssize_t block  # candidates in a block
    bint flat  # whether every parent is a root
    uint32_t* largest  # a bit for each node, set only for nodes of one tree; or NULL
    int32_t* survivors


cdef struct Ends:
    int32_t a[BATCH]
    int32_t b[BATCH]


cdef inline void load_ends(Job* job, Py_ssize_t start, int count, Ends* ends) noexcept nogil:
    """Load the ends of `count` candidates, at most BATCH, from candidate `start` on."""
    cdef Edges* edges = &job.edges
    cdef Py_ssize_t i, row
    if not job.rows and load_ids(edges.u, start, count, edges.n_nodes, ends.a):
        if load_ids(edges.v, start, count, edges.n_nodes, ends.b):
            return
    for i in range(count):
        row = row_of(job.rows, start + i)
        prefetch_row(edges.u, row + STREAM_AHEAD)
        prefetch_row(edges.v, row + STREAM_AHEAD)
        ends.a[i] = node_at(edges.u, row, edges.n_nodes)
        ends.b[i] = node_at(edges.v, row, edges.n_nodes)


cdef void note_survivors(void* shared, Py_ssize_t block, Py_ssize_t stop) noexcept nogil:
    """The first pass, over one block of candidates: note and count the external ones."""
    cdef Job job = (<Job*>shared)[0]
    cdef int32_t* parent = job.edges.parent
    cdef uint16_t* out = job.offsets + block
    cdef Py_ssize_t i, j, count, kept, start = block, found = 0
    cdef Ends ends
    cdef Batch batch
    while start < stop:
        count = min(stop - start, BATCH)
        load_ends(&job, start, count, &ends)
        kept = 0
        if job.largest:
            for i in range(count):
                batch.row[kept] = i
                kept += 1 & ~(bit_of(job.largest, ends.a[i]) & bit_of(job.largest, ends.b[i]))
        else:
            kept = count
            for i in range(count):
                batch.row[i] = i
        if job.edges.n_nodes > CACHED_NODES:
            for i in range(kept):
                prefetch(parent + ends.a[batch.row[i]])
                prefetch(parent + ends.b[batch.row[i]])
        if job.flat:
            for i in range(kept):
                j = batch.row[i]
                out[found] = start - block + j
                found += parent_or_self(parent, ends.a[j]) != parent_or_self(parent, ends.b[j])
        else:
            for i in range(kept):
                batch.end[2 * i], batch.end[2 * i + 1] = ends.a[batch.row[i]], ends.b[batch.row[i]]
            batch.count = kept
            keep_external(parent, &batch)
            for i in range(batch.count):
                out[found + i] = start - block + batch.row[i]
            found += batch.count
        start += count
    job.tally[block // job.block + 1] = found


cdef void list_survivors(void* shared, Py_ssize_t block, Py_ssize_t _stop) noexcept nogil:
    """The second pass: copy one block's survivors to their place among all."""
    cdef Job* job = <Job*>shared
    cdef Py_ssize_t i, first = job.tally[block // job.block]
    for i in range(job.tally[block // job.block + 1] - first):
        job.survivors[first + i] = row_of(job.rows, block + job.offsets[block + i])


@cython.final
cdef class Candidates:
    """The edges that may yet join two trees of `forest`.

    Parameters
    ----------
    u, v : integer (m,)
        The ends of all edges.
    rows : int32 (k,), or None
        The first candidates, ascending. None means all.
    """

    def __cinit__(self, Forest forest not None, u, v, rows, Team team not None):
        self.edges = edges_in(forest, u, v)
        self.row = <int32_t*>address(rows)
        self.team = team
        self.forest = forest
        self.borrowed = u, v
        self.rows = rows
        self.count = len(u) if rows is None else len(rows)
        self.notes = np.empty(self.count, np.uint16)
        self.note = <uint16_t*>address(self.notes)

    def drop_internal(self, verdicts=None):
        """Keep only the external candidates; with `verdicts`, uint8 (m,), only those whose is 0."""
        cdef Job job = Job(self.edges, self.row, self.note, NULL, 0, False, NULL, NULL)
        job.block = block_for(self.count)
        tally = np.zeros(self.count // job.block + 2, np.int32)
        job.tally = <int32_t*>address(tally)
        job.flat = self.count * NODES_PER_EDGE_TO_FLATTEN >= self.forest.n_nodes
        largest = self.forest.flatten(self.team) if job.flat else None
        if self.forest.n_nodes > CACHED_NODES:
            job.largest = <uint32_t*>address(largest)
        self.team.each(note_survivors, &job, self.count, job.block)
        np.cumsum(tally, out=tally)
        survivors = np.empty(tally[len(tally) - 1], np.int32)
        job.survivors = <int32_t*>address(survivors)
        self.team.each(list_survivors, &job, self.count, job.block)
        if verdicts is not None:
            survivors = survivors[verdicts.take(survivors) == 0]
        self.rows = survivors
        self.row = <int32_t*>address(survivors)
        self.count = len(survivors)
