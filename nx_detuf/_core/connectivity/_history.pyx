"""What the union-find forgets: sizes, members, and when and how two nodes were joined.

Each component has two trees. The *union tree* links by size and is never compressed, so its depth
is logarithmic and the links on a way up are in order of time. The *spanning tree* is made of the
joining edges themselves. A join re-roots its smaller side, which costs O(log n) amortised.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, SHORT_AHEAD, poll_signals
from nx_detuf._core.threads._team cimport Team, poll_leader

import numpy as np

cdef enum:
    NONE = -1


cdef inline void prefetch_above(Entry* entry, int32_t node) noexcept nogil:
    prefetch(entry + max(entry[node].up, 0))
    prefetch(entry + max(entry[node].toward, 0))


@cython.final
cdef class History:
    def __cinit__(self):
        self._entries = ()

    cdef int grow(self, Py_ssize_t n_nodes) except -1:
        """Add singletons until there are `n_nodes`, in amortised constant time for each."""
        cdef Py_ssize_t node
        cdef Entry* moved
        if n_nodes * <Py_ssize_t>sizeof(Entry) > len(self._entries):
            entries = np.empty(max(n_nodes, 2 * self.n_nodes) * sizeof(Entry), np.uint8)
            moved = <Entry*>address(entries)
            for node in range(self.n_nodes):
                poll_signals(node)
                moved[node] = self.entry[node]
            self.entry, self._entries = moved, entries
        for node in range(self.n_nodes, n_nodes):
            poll_signals(node)
            self.entry[node] = Entry(NONE, INT32_MAX, 1, node, node, NONE, 0)
        self.n_nodes = n_nodes
        self.largest = max(self.largest, min(n_nodes, 1))
        return 0

    cdef int32_t root(self, int32_t node) noexcept nogil:
        """The root of a node's union tree."""
        while self.entry[node].up != NONE:
            node = self.entry[node].up
        return node

    cdef void record(self, int32_t a, int32_t b) noexcept nogil:
        """Note the next join, between nodes of two different components."""
        cdef Entry* entry = self.entry
        cdef int32_t small = self.root(a), large = self.root(b), above
        if entry[small].size > entry[large].size:
            small, large, a, b = large, small, b, a
        entry[small].up = large
        entry[small].when = self.n_joins
        entry[large].size += entry[small].size
        entry[large].first = min(entry[large].first, entry[small].first)
        entry[large].ring, entry[small].ring = entry[small].ring, entry[large].ring
        while a != NONE:  # turn a's way to its root around, and hang it from b
            above = entry[a].toward
            entry[a].toward = b
            a, b = above, a
        self.largest = max(self.largest, entry[large].size)
        self.n_joins += 1

    cdef int catch_up(self, Join* joins, Py_ssize_t count) except -1:
        """Record `joins[n_joins:count]`. After an interrupt, the next call goes on from there."""
        cdef Py_ssize_t i
        if count - self.n_joins <= 2 * SHORT_AHEAD:  # too few to be worth releasing the GIL
            for i in range(self.n_joins, count):
                self.record(joins[i].u, joins[i].v)
            return 0
        cdef Team team = Team(1)
        with nogil:
            for i in range(self.n_joins, count):
                if i + 2 * SHORT_AHEAD < count:
                    prefetch(self.entry + joins[i + 2 * SHORT_AHEAD].u)
                    prefetch(self.entry + joins[i + 2 * SHORT_AHEAD].v)
                    prefetch_above(self.entry, joins[i + SHORT_AHEAD].u)
                    prefetch_above(self.entry, joins[i + SHORT_AHEAD].v)
                poll_leader(team, i)
                self.record(joins[i].u, joins[i].v)
        return 0

    cdef int to_earliest(self, int32_t* nodes, Py_ssize_t count, Team team) except -1:
        """Replace each of `nodes[:count]` by the earliest node of its component."""
        cdef Py_ssize_t i
        with nogil:
            for i in range(count):
                if i + 2 * AHEAD < count:
                    prefetch(self.entry + nodes[i + 2 * AHEAD])
                    prefetch(self.entry + max(self.entry[nodes[i + AHEAD]].up, 0))
                poll_leader(team, i)
                nodes[i] = self.entry[self.root(nodes[i])].first
        return 0

    cdef Py_ssize_t joined_at(self, int32_t a, int32_t b) noexcept:
        """The index of the join that connected two nodes, or -1 if none did.

        That is the latest link on the way between them in the union tree.
        """
        cdef Py_ssize_t latest = -1
        while a != b:
            if self.entry[a].when > self.entry[b].when:
                a, b = b, a
            if self.entry[a].up == NONE:
                return -1
            latest = self.entry[a].when
            a = self.entry[a].up
        return latest

    cdef list path(self, int32_t a, int32_t b):
        """The nodes from a to b, which are connected.

        Both climb by turns until one finds the other's trail, so the cost is the path's length.
        """
        cdef Entry* entry = self.entry
        cdef int32_t meeting = a, other = b
        cdef list forward = [], backward = []
        self.visits += 1
        while meeting == NONE or entry[meeting].visit != self.visits:
            if meeting != NONE:
                entry[meeting].visit = self.visits
                meeting = entry[meeting].toward
            meeting, other = other, meeting
        while a != meeting:
            forward.append(a)
            a = entry[a].toward
        while b != meeting:
            backward.append(b)
            b = entry[b].toward
        return forward + [meeting] + backward[::-1]

    def trace(self, int32_t a, int32_t b):
        """The nodes from a to b, and the join that made each step; or None if there is no path."""
        if not (0 <= a < self.n_nodes and 0 <= b < self.n_nodes) or self.root(a) != self.root(b):
            return None
        cdef list nodes = self.path(a, b)
        return nodes, [self.joined_at(nodes[i], nodes[i + 1]) for i in range(len(nodes) - 1)]

    def joins_between(self, const int64_t[::1] a, const int64_t[::1] b):
        """`joined_at` for each row of two int64 (m,) columns of nodes: int64 (m,)."""
        cdef Py_ssize_t i, m = min(a.shape[0], b.shape[0])
        cdef int64_t[::1] joins = np.empty(m, np.int64)
        for i in range(m):
            poll_signals(i)
            if i + AHEAD < m:
                prefetch(self.entry + a[i + AHEAD])
                prefetch(self.entry + b[i + AHEAD])
            if not (0 <= a[i] < self.n_nodes and 0 <= b[i] < self.n_nodes):
                raise ValueError("the forest has no such node")
            joins[i] = self.joined_at(a[i], b[i])
        return np.asarray(joins)


def history_of(const int32_t[::1] u, const int32_t[::1] v, Py_ssize_t n_nodes):
    """The history in which join i is the edge (u[i], v[i]), given two int32 (m,) columns."""
    cdef History history = History()
    cdef Py_ssize_t i
    history.grow(n_nodes)
    for i in range(min(u.shape[0], v.shape[0])):
        poll_signals(i)
        if not (0 <= u[i] < n_nodes and 0 <= v[i] < n_nodes):
            raise ValueError("the forest names a node that does not exist")
        if history.root(u[i]) == history.root(v[i]):
            raise ValueError("the forest has a cycle")
        history.record(u[i], v[i])
    return history
