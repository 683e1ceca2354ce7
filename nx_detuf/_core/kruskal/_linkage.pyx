"""Turn the edges of a forest, in order, into the merges of a dendrogram."""

from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._tuning cimport poll_signals
from nx_detuf._core.union_find._forest cimport find, link

import numpy as np


def merges(const int32_t[::1] u, const int32_t[::1] v, Py_ssize_t n_nodes):
    """For each edge of a forest, the two clusters that it joins and their total size: int64 (m, 3).

    `u` and `v`, int32 (m,), are the edges in the order of their joining. Clusters are numbered as
    in SciPy: first the nodes, then n_nodes + i for the i-th merge.
    """
    table = np.empty((u.shape[0], 3), np.int64)
    cdef int64_t[:, ::1] merge = table
    cdef int32_t[::1] parent = np.full(n_nodes, -1, np.int32)
    cdef int64_t[::1] cluster = np.arange(n_nodes, dtype=np.int64)
    cdef int32_t[::1] size = np.ones(n_nodes, np.int32)
    cdef int32_t a, b, root
    cdef Py_ssize_t i
    for i in range(min(u.shape[0], v.shape[0])):
        poll_signals(i)
        if not (0 <= u[i] < n_nodes and 0 <= v[i] < n_nodes):
            raise ValueError("the forest names a node that does not exist")
        a = find(&parent[0], u[i])
        b = find(&parent[0], v[i])
        if not link(&parent[0], a, b, 0):
            raise ValueError("the forest has a cycle")
        root = a if parent[a] < 0 else b
        merge[i, 0] = min(cluster[a], cluster[b])
        merge[i, 1] = max(cluster[a], cluster[b])
        merge[i, 2] = size[a] + size[b]
        size[root] = merge[i, 2]
        cluster[root] = n_nodes + i
    return table
