"""A plain Newman-Ziff loop, which Cython turns into plain C: union by size, and path halving."""

from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef inline int32_t root(int32_t* parent, int32_t node) noexcept nogil:
    while parent[node] >= 0:
        if parent[parent[node]] >= 0:
            parent[node] = parent[parent[node]]
        node = parent[node]
    return node


def curves(const int32_t[::1] u, const int32_t[::1] v, int64_t n):
    """The four curves of `arrays.percolation(u, v, n_nodes=n)`."""
    cdef Py_ssize_t row, m = u.shape[0]
    result = [np.empty(m + 1, np.int64) for _ in range(4)]
    cdef int64_t[::1] nodes = result[0], components = result[1]
    cdef int64_t[::1] largest = result[2], squares = result[3]
    cdef int32_t[::1] words = np.full(n, -1, np.int32)  # a root holds minus its size
    cdef int32_t* parent = &words[0]
    cdef int64_t count = n, most = 1, total = n
    cdef int32_t a, b
    nodes[0], components[0], largest[0], squares[0] = n, count, most, total
    for row in range(m):
        a, b = root(parent, u[row]), root(parent, v[row])
        if a != b:
            if parent[a] > parent[b]:
                a, b = b, a
            total += 2 * <int64_t>parent[a] * parent[b]
            parent[a] += parent[b]
            parent[b] = a
            count -= 1
            most = max(most, -parent[a])
        nodes[row + 1], components[row + 1] = n, count
        largest[row + 1], squares[row + 1] = most, total
    return result
