"""Percolation curves: the sizes of the components after each edge (Newman and Ziff, 2000).

The engine has already decided which edges join. This pass replays only those, in a forest that
links by size. A root's word there is the bitwise complement of its component's size, so FREE stands
for a node that has not arrived.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport Strided, address, node_at, strided
from nx_detuf._core._tuning cimport AHEAD
from nx_detuf._core.threads._team cimport Team, poll_leader
from nx_detuf._core.union_find._forest cimport FREE, find, parent_or_self

import numpy as np

cdef enum:
    BLOCK = 1024  # rows: enough to prefetch far ahead, while their totals stay in the L1 cache


cdef struct Totals:
    int64_t n_nodes
    int64_t n_components
    int64_t largest_size
    int64_t sum_squares


cdef inline void write(int64_t** curves, Py_ssize_t entry, Totals totals) noexcept nogil:
    curves[0][entry], curves[1][entry] = totals.n_nodes, totals.n_components
    curves[2][entry], curves[3][entry] = totals.largest_size, totals.sum_squares


cdef inline void arrive(int32_t* parent, int32_t root, Totals* totals) noexcept nogil:
    """Count a node as a component of its own, if it is new."""
    cdef bint is_new = parent[root] == FREE
    parent[root] -= is_new
    totals.n_nodes += is_new
    totals.n_components += is_new
    totals.sum_squares += is_new
    totals.largest_size = max(totals.largest_size, 1)


cdef inline void merge(int32_t* parent, int32_t a, int32_t b, Totals* totals) noexcept nogil:
    """Link the smaller of two roots under the other."""
    cdef int64_t size_a = ~parent[a], size_b = ~parent[b]
    cdef int32_t small = b ^ ((a ^ b) & -<int32_t>(size_a < size_b))  # a branch would mispredict
    parent[small] = a ^ b ^ small
    parent[a ^ b ^ small] = ~(size_a + size_b)
    totals.n_components -= 1
    totals.sum_squares += 2 * size_a * size_b
    totals.largest_size = max(totals.largest_size, size_a + size_b)


cdef inline void replay(
    int32_t* parent, int32_t* ends, int count, bint arriving, Totals* after
) noexcept nogil:
    """Add `count` edges, whose ends alternate in `ends`. after[i] gets the totals after i of them.

    Later edges climb a level at a time, so that their cache misses overlap with this work.
    """
    cdef Totals now = after[0]
    cdef int32_t a, b
    cdef int i
    for i in range(count):
        if i + 2 * AHEAD < count:
            prefetch(parent + ends[2 * (i + 2 * AHEAD)])
            prefetch(parent + ends[2 * (i + 2 * AHEAD) + 1])
            prefetch(parent + parent_or_self(parent, ends[2 * (i + AHEAD)]))
            prefetch(parent + parent_or_self(parent, ends[2 * (i + AHEAD) + 1]))
        a, b = find(parent, ends[2 * i]), find(parent, ends[2 * i + 1])
        if arriving:
            arrive(parent, a, &now)
            arrive(parent, b, &now)
        if a != b:
            merge(parent, a, b, &now)
        after[i + 1] = now


def curves_of(u, v, const uint8_t[::1] merged, int64_t n_nodes, bint arriving):
    """The fields of `Totals` before any edge and after each: four int64 (m + 1,) arrays.

    Parameters
    ----------
    u, v : integer (m,)
        The ends of each edge, below `n_nodes`.
    merged : bool (m,)
        Whether each edge joins two components.
    arriving : bool
        Whether a node counts only from its first edge on, and not from the start.
    """
    cdef Py_ssize_t m = merged.shape[0], row, count, start, stop = 0
    if not len(u) == len(v) == m or (m and not n_nodes):
        raise ValueError("the edges do not fit their nodes or their joins")
    words = np.full(n_nodes, FREE if arriving else ~1, np.int32)
    curves = [np.empty(m + 1, np.int64) for _ in range(4)]
    cdef Strided tails = strided(u), heads = strided(v)
    cdef int32_t* parent = <int32_t*>address(words)
    cdef int64_t present = 0 if arriving else n_nodes
    cdef int32_t ends[2 * BLOCK]
    cdef Totals after[BLOCK + 1]
    cdef int n_replayed[BLOCK]  # for each row of a block, how many of `ends`' edges come up to it
    cdef int64_t* out[4]
    cdef Team team = Team(1)
    cdef int32_t a, b
    for row in range(4):
        out[row] = <int64_t*>address(curves[row])
    after[0] = Totals(present, present, min(present, 1), present)
    write(out, 0, after[0])
    with nogil:
        while stop < m:
            start, stop, count = stop, min(stop + BLOCK, m), 0
            poll_leader(team, start)
            for row in range(start, stop):
                a = ends[2 * count] = node_at(tails, row, n_nodes)
                b = ends[2 * count + 1] = node_at(heads, row, n_nodes)
                # A self-loop joins nothing, but may be its node's first edge.
                count += merged[row] | (arriving & (a == b))
                n_replayed[row - start] = count
            replay(parent, ends, count, arriving, after)
            for row in range(start, stop):
                write(out, row + 1, after[n_replayed[row - start]])
            after[0] = after[count]
    return curves
