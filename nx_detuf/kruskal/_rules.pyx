"""The greedy loop under rules: an edge joins two clusters, unless the result would break one."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address
from nx_detuf.engine._forest cimport find, smaller_parent
from nx_detuf.engine._records cimport Record
from nx_detuf.kruskal._tokens cimport NO_ROOM, Tokens

import numpy as np

RULES = "max_size", "distinct", "same", "apart"

cdef enum:
    # A verdict is 0, or the place in RULES, from 1, of the first rule that refuses the row.
    MAX_SIZE = 1
    DISTINCT = 2
    SAME = 3
    APART = 4
    AHEAD = 8  # edges between a prefetch and its use


cdef inline void prefetch_tokens(Tokens tokens, int32_t node) noexcept nogil:
    if tokens is not None:
        prefetch(tokens.masks + node)
        if tokens.bags:
            prefetch(&tokens.bags[node].first)


cdef inline int share(Tokens tokens, int32_t a, int32_t b) noexcept nogil:
    if tokens is None or not tokens.masks[a] & tokens.masks[b]:
        return 0
    return tokens.search(a, b) if tokens.bags else 1


cdef inline void gather(Tokens tokens, int32_t root, int32_t other) noexcept nogil:
    if tokens is not None and tokens.masks[other]:
        tokens.masks[root] |= tokens.masks[other]
        if tokens.bags:
            tokens.pour(root, other)


@cython.final
cdef class Rules:
    """The state of one run on `n_nodes` singletons. A rule that is None does not apply.

    `same` has a number for each node, or -1: an int32 array, which the run takes over.
    `verdicts` gets one for each of `n_rows`.
    """

    def __cinit__(
        self, n_nodes, n_rows, max_size=None, Tokens distinct=None, same=None, Tokens apart=None
    ):
        if max_size is not None and max_size < n_nodes:
            self.max_size, self.sizes = max_size, np.zeros(n_nodes, np.int32)
        self.distinct, self.values, self.apart = distinct, same, apart
        self.verdicts = np.zeros(n_rows, np.uint8)
        self.size, self.value = <int32_t*>address(self.sizes), <int32_t*>address(same)
        self.verdict = <uint8_t*>address(self.verdicts)

    cdef inline void prefetch_node(self, int32_t* parent, int32_t node) noexcept nogil:
        prefetch(parent + node)
        if self.size:
            prefetch(self.size + node)
        if self.value:
            prefetch(self.value + node)
        prefetch_tokens(self.distinct, node)
        prefetch_tokens(self.apart, node)

    cdef inline int broken_by(self, int32_t a, int32_t b) noexcept nogil:
        """The verdict on joining two roots, or NO_ROOM."""
        if self.size and <int64_t>self.size[a] + self.size[b] + 2 > self.max_size:
            return MAX_SIZE
        cdef int shared = share(self.distinct, a, b)
        if shared:
            return NO_ROOM if shared == NO_ROOM else DISTINCT
        if self.value and (self.value[a] | self.value[b]) >= 0 and self.value[a] != self.value[b]:
            return SAME
        shared = share(self.apart, a, b)
        return NO_ROOM if shared == NO_ROOM else APART * shared

    cdef inline void join(self, int32_t root, int32_t other) noexcept nogil:
        if self.size:
            self.size[root] += self.size[other] + 1
        if self.value:
            self.value[root] = max(self.value[root], self.value[other])
        gather(self.distinct, root, other)
        gather(self.apart, root, other)

    cdef int64_t accept(
        self, int32_t* parent, Record* record, int64_t count, int64_t known, int64_t* out
    ) noexcept nogil:
        """Judge `count` records, write the rows of those that joined two trees, and count them.

        The forest has no salt. Records up to `known` may be read, to overlap their cache misses.
        """
        cdef int64_t i, accepted = 0
        cdef int32_t a, b
        cdef int verdict
        for i in range(count):
            if i + 2 * AHEAD < known:
                self.prefetch_node(parent, record[i + 2 * AHEAD].u)
                self.prefetch_node(parent, record[i + 2 * AHEAD].v)
                self.prefetch_node(parent, smaller_parent(parent, record[i + AHEAD].u))
                self.prefetch_node(parent, smaller_parent(parent, record[i + AHEAD].v))
            a, b = find(parent, record[i].u), find(parent, record[i].v)
            if a == b:
                continue
            verdict = self.broken_by(a, b)
            if verdict == NO_ROOM:
                self.out_of_memory = True
                break
            if verdict:
                self.verdict[record[i].row] = verdict
                continue
            a, b = min(a, b), max(a, b)
            parent[b] = a
            self.join(a, b)
            out[accepted] = record[i].row
            accepted += 1
        return accepted
