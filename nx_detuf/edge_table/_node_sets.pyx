"""Build components as sets of nodes from labels, by NetworkX's search where the order needs it."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address
from nx_detuf.nodes._positions cimport prefetch_node

import numpy as np

cdef enum:
    AHEAD = 16  # iterations between a prefetch and its use
    BETWEEN_POLLS = 4096


@cython.final
cdef class NodeSets:
    """The components of the edges (u[i], v[i]), given their `labels` and `sizes`.

    Those that are `searched` get their members in NetworkX's order. If there is `spelt`, it holds
    the objects at the ends of edge i in the places 2 * i and 2 * i + 1.

    Nodes have slots, in which each component's stand together. A search then stays in the cache.
    """

    cdef list nodes, spelt
    cdef const int32_t[::1] labels
    cdef const uint8_t[::1] searched
    cdef int64_t[::1] starts  # of each component's slots
    cdef int32_t[::1] members, slots  # the node in each slot; each searched node's slot, or -1
    cdef int64_t[::1] pointers  # of each slot's entries
    cdef int32_t[::1] neighbours  # each entry's slot
    cdef uint32_t[::1] ends  # and its place in `spelt`

    def __cinit__(
        self, list nodes not None, const int32_t[::1] labels, sizes, const uint8_t[::1] searched,
        const int32_t[::1] u, const int32_t[::1] v, bint directed, list spelt,
    ):
        cdef Py_ssize_t node, slot, n = labels.shape[0]
        self.nodes, self.labels, self.searched, self.spelt = nodes, labels, searched, spelt
        self.starts = np.cumsum(np.append(sizes, 0))
        self.members, self.slots = np.empty((2, n), np.int32)
        for node in range(n - 1, -1, -1):
            if node >= AHEAD:
                prefetch(&self.starts[labels[node - AHEAD]])
            slot = self.starts[labels[node]] = self.starts[labels[node]] - 1
            self.members[slot] = node
            self.slots[node] = slot if searched[labels[node]] else -1
        if np.any(searched):
            self.link(u, v, directed)

    cdef int link(self, const int32_t[::1] u, const int32_t[::1] v, bint directed) except -1:
        """List each node's neighbours in the order of its dicts: successors come first."""
        cdef Py_ssize_t i, count = 0, m = u.shape[0]
        cdef int32_t[::1] slots = np.empty(2 * m + 2, np.int32)
        cdef int64_t[::1] pointers = np.zeros(self.members.shape[0] + 2, np.int64)
        for i in range(m):
            if i + AHEAD < m:
                prefetch(&self.slots[u[i + AHEAD]])
                prefetch(&self.slots[v[i + AHEAD]])
            slots[count], slots[count + 1] = self.slots[u[i]], self.slots[v[i]]
            count += 2 * (slots[count] >= 0)  # with `spelt`, all are searched
        for i in range(count):
            if i + AHEAD < count:
                prefetch(&pointers[slots[i + AHEAD] + 2])
            pointers[slots[i] + 2] += 1
        self.pointers = np.cumsum(pointers, out=np.asarray(pointers))
        self.neighbours = np.empty(count, np.int32)
        self.ends = np.empty(0 if self.spelt is None else count, np.uint32)
        for i in range(1 + directed):
            self.enter(slots[:count], i, 1 + directed)
        return 0

    cdef int enter(self, int32_t[::1] slots, Py_ssize_t end, Py_ssize_t step) except -1:
        """Give each of these ends an entry for the other end of its edge."""
        cdef Py_ssize_t entry, count = slots.shape[0]
        cdef int64_t* free = &self.pointers[1]
        while end < count:
            if end % BETWEEN_POLLS < step:
                PyErr_CheckSignals()
            if end + 4 * AHEAD < count:
                prefetch(free + slots[end + 4 * AHEAD])
                prefetch(&self.neighbours[0] + free[slots[end + 2 * AHEAD]])
            entry = free[slots[end]]
            free[slots[end]] += 1
            self.neighbours[entry] = slots[end ^ 1]
            if self.spelt is not None:
                self.ends[entry] = end ^ 1
            end += step
        return 0

    def component(self, Py_ssize_t label):
        cdef int32_t node = self.members[self.starts[label]]
        return self.component_of(node, self.nodes[node])

    cpdef set component_of(self, int32_t node, source):
        """The set that NetworkX makes, when it starts from this node as that object."""
        cdef int32_t label = self.labels[node]
        if self.searched[label]:
            return self.search(label, self.slots[node], {source})
        return self.fill({source}, self.starts[label], self.starts[label + 1])

    def union(self, Py_ssize_t count):
        """The nodes of the first `count` components."""
        return self.fill(set(), 0, self.starts[count])

    cdef inline void look_ahead(self, Py_ssize_t slot) noexcept:
        if slot + 2 * AHEAD < self.members.shape[0]:
            prefetch(PySequence_Fast_ITEMS(self.nodes) + self.members[slot + 2 * AHEAD])
            prefetch_node(PyList_GET_ITEM(self.nodes, self.members[slot + AHEAD]))

    cdef set fill(self, set result, Py_ssize_t start, Py_ssize_t stop):
        cdef Py_ssize_t slot
        for slot in range(start, stop):
            self.look_ahead(slot)
            if slot % BETWEEN_POLLS == 0:
                PyErr_CheckSignals()
            result.add(self.nodes[self.members[slot]])
        return result

    cdef set search(self, int32_t label, int32_t source, set result):
        cdef Py_ssize_t first = self.starts[label], n = self.starts[label + 1] - first
        cdef Py_ssize_t i, entry, slot, size = 1
        cdef list objects = self.nodes if self.spelt is None else self.spelt
        # Scratch of its own, since a node's `__hash__` may call again, and so may another thread.
        cdef bytearray scratch = bytearray(9 * (n + 1))
        cdef int32_t* queue = <int32_t*>address(scratch)
        cdef uint32_t* found = <uint32_t*>(queue + n + 1)  # the place of each one's object
        cdef uint8_t* is_seen = <uint8_t*>(found + n + 1)
        queue[0], is_seen[source - first] = source, True
        for i in range(n):
            if size == n:
                break
            if i + 2 * AHEAD < size:
                prefetch(&self.pointers[queue[i + 2 * AHEAD]])
                prefetch(&self.neighbours[self.pointers[queue[i + AHEAD]]])
            for entry in range(self.pointers[queue[i]], self.pointers[queue[i] + 1]):
                slot = queue[size] = self.neighbours[entry]
                found[size] = self.members[slot] if self.spelt is None else self.ends[entry]
                size += not is_seen[slot - first]
                is_seen[slot - first] = True
        self.look_ahead(first)
        for i in range(1, n):
            if n < 4 * AHEAD:
                self.look_ahead(first + i)
            elif i + 2 * AHEAD < n:
                prefetch(PySequence_Fast_ITEMS(objects) + found[i + 2 * AHEAD])
                prefetch_node(PyList_GET_ITEM(objects, found[i + AHEAD]))
            if i % BETWEEN_POLLS == 0:
                PyErr_CheckSignals()
            result.add(objects[found[i]])
        return result
