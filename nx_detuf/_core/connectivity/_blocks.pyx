"""The blocks and cut nodes of an undirected graph, by Hopcroft and Tarjan's depth-first search.

A *cut node* is one whose removal would split its component. A *block* is a largest part that has no
cut node of its own. This is no union-find: it runs on one thread, with no recursion.

Each node on the search's path has a *low point*: the earliest time of discovery that it or a node
below it has an edge to. If that is not before its parent's time, the parent cuts it off, and the
edges that were met since the search went down to it form a block.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals

import numpy as np


cdef struct Frame:  # a node on the search's current path
    int64_t entry  # the next of its entries to follow
    int64_t n_waiting  # how many entries waited before the one that led to this node
    int32_t node
    int32_t parent  # the source counts as its own parent
    uint32_t low


def search_blocks(const int64_t[::1] starts, const int32_t[::1] neighbours, bint with_back_edges):
    """Find the blocks and cut nodes. Sources are tried in order, and so are each node's entries.

    Parameters
    ----------
    starts, neighbours
        As in `Adjacency`, of n nodes. Each edge has an entry at both its ends.
    with_back_edges : bool
        Whether a block lists all its edges, and not only those through which nodes were discovered.

    Returns
    -------
    entries : int64, entry_starts : int64 (blocks + 1,)
        Each block's edges as they were met, with the blocks in the order in which they close.
    tops : int32 (blocks,)
        Each block's node that was discovered first.
    cut_nodes : int32
        A source comes when its whole component is done, and any other node with its first block.
    found_by : int64 (n,)
        The entry through which each node was discovered, or -1 for a source.
    """
    cdef Py_ssize_t n = starts.shape[0] - 1, room = neighbours.shape[0] if with_back_edges else n
    cdef int64_t[::1] waiting = np.empty(room, np.int64), entries = np.empty(room, np.int64)
    cdef int64_t[::1] entry_starts = np.zeros(n + 1, np.int64), found_by = np.full(n, -1, np.int64)
    cdef int32_t[::1] tops = np.empty(n, np.int32), cut_nodes = np.empty(n, np.int32)
    cdef uint32_t[::1] time = np.zeros(n, np.uint32)  # of discovery, from 1 on
    cdef uint8_t[::1] is_cut = np.zeros(n, np.uint8)
    frames = np.empty(n * sizeof(Frame), np.uint8)
    cdef Frame* path = <Frame*>address(frames)
    cdef Frame* top
    cdef Py_ssize_t i, source, depth, n_below_source
    cdef Py_ssize_t n_seen = 0, n_waiting = 0, n_entries = 0, n_blocks = 0, n_cuts = 0, steps = 0
    cdef int64_t entry
    cdef int32_t other
    for source in range(n):
        if time[source]:
            continue
        time[source] = n_seen = n_seen + 1
        path[0], depth, n_below_source = Frame(starts[source], 0, source, source, n_seen), 0, 0
        while True:
            steps += 1
            poll_signals(steps)
            top = path + depth
            for entry in range(top.entry, starts[top.node + 1]):
                other = neighbours[entry]
                if not time[other]:
                    time[other] = n_seen = n_seen + 1
                    found_by[other], top.entry, waiting[n_waiting] = entry, entry + 1, entry
                    depth += 1
                    path[depth] = Frame(starts[other], n_waiting, other, top.node, n_seen)
                    n_waiting += 1
                    for i in range(starts[other], min(starts[other + 1], starts[other] + AHEAD)):
                        prefetch(&time[neighbours[i]])
                        prefetch(&starts[neighbours[i]])
                    break
                if other != top.parent:
                    top.low = min(top.low, time[other])
                    if with_back_edges and time[other] <= time[top.node]:
                        waiting[n_waiting] = entry
                        n_waiting += 1
            else:  # the node has no entry left, so the search goes back up
                if not depth:
                    break
                depth -= 1
                path[depth].low = min(path[depth].low, top.low)
                if depth and top.low < time[top.parent]:
                    continue
                for i in range(top.n_waiting, n_waiting):
                    entries[n_entries] = waiting[i]
                    n_entries += 1
                n_waiting, tops[n_blocks] = top.n_waiting, top.parent
                n_blocks += 1
                entry_starts[n_blocks] = n_entries
                n_below_source += not depth
                if depth and not is_cut[top.parent]:
                    is_cut[top.parent], cut_nodes[n_cuts] = True, top.parent
                    n_cuts += 1
        if n_below_source > 1:
            cut_nodes[n_cuts] = source
            n_cuts += 1
    found = entries[:n_entries], entry_starts[:n_blocks + 1], tops[:n_blocks], cut_nodes[:n_cuts]
    return *map(np.asarray, found), np.asarray(found_by)
