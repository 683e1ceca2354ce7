"""Build components as sets of nodes from labels, by NetworkX's search where the order needs it."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._input.numbering._node_index cimport NodeIndex, prefetch_node, release
from nx_detuf._input.numbering._node_table cimport hash_of, is_int

import numpy as np


cdef extern from "Python.h":
    ctypedef struct setentry:
        pass
    ctypedef struct PySetObject:
        Py_ssize_t mask
        setentry* table


cdef inline void prefetch_entry(set members, PyObject* node) noexcept:
    """Start to load the entry at which a set will first look for a node, if it is quick to hash."""
    cdef PySetObject* fields = <PySetObject*>members
    if is_int(node):
        prefetch(fields.table + (hash_of(node) & fields.mask))


cdef inline Py_ssize_t place_in(Py_ssize_t slot, Py_ssize_t first, Py_ssize_t n) noexcept:
    """A slot's place among the `n` slots of a component, or `n` if it lies outside.

    An arc can leave its component only if the graph changed while it was read.
    """
    return min(<size_t>(slot - first), <size_t>n)


cdef class NodeGroups:
    """Some groups of a graph's nodes. Each member of a group has a *slot*."""

    def __dealloc__(self):
        release(<PyObject*>self.nodes)

    def __len__(self):
        return self.starts.shape[0] - 1

    def component(self, Py_ssize_t label):
        """A new set, to which a group's members are added in the order of their slots."""
        return self.fill(set(), self.starts[label], self.starts[label + 1])

    def listed(self, Py_ssize_t label):
        """A group's nodes, in the order of their slots."""
        cdef Py_ssize_t slot, start = self.starts[label], stop = self.starts[label + 1]
        return [self.nodes[self.members[slot]] for slot in range(start, stop)]

    def union(self, Py_ssize_t count):
        """The nodes of the first `count` groups."""
        return self.fill(set(), 0, self.starts[count])

    cdef inline void look_ahead(self, Py_ssize_t slot) noexcept:
        """Start to load the nodes of the slots that follow this one."""
        if slot + 2 * AHEAD < self.members.shape[0]:
            prefetch(PySequence_Fast_ITEMS(self.nodes) + self.members[slot + 2 * AHEAD])
            prefetch_node(PyList_GET_ITEM(self.nodes, self.members[slot + AHEAD]))

    cdef set fill(self, set result, Py_ssize_t start, Py_ssize_t stop):
        """Add the nodes of the slots in range(start, stop) to `result`, and return it."""
        cdef Py_ssize_t slot
        for slot in range(start, stop):
            self.look_ahead(slot)
            poll_signals(slot)
            result.add(self.nodes[self.members[slot]])
        return result


def node_groups(list nodes not None, members, starts):
    """Group g has the nodes whose numbers are `members[starts[g]:starts[g + 1]]`.

    `members` is int32 (slots,), and `starts` is int64 (groups + 1,).
    """
    cdef NodeGroups groups = NodeGroups()
    groups.nodes, groups.members, groups.starts = nodes, members, starts
    return groups


@cython.final
cdef class NodeSets(NodeGroups):
    """A graph's components, each of which is made into a new set on demand.

    Every node gets a slot, and the slots of a component lie together, so that a search stays in
    the cache. Within a component, they follow the graph's order.

    Parameters
    ----------
    nodes : list of length n
    labels : int32 (n,)
        Each node's component.
    sizes : int64 (components,)
    searched : bool (components,)
        The components whose members must be added in NetworkX's order.
    arcs : Arcs, or None if no component is searched
        If they have `objects`, every component must be searched.
    """

    def __cinit__(self, list nodes not None, const int32_t[::1] labels, sizes, searched, arcs):
        cdef Py_ssize_t node, slot, n = labels.shape[0]
        self.nodes, self.labels, self.searched = nodes, labels, searched.view(np.uint8)
        self.starts = np.cumsum(np.append(sizes, 0))
        self.members, self.slots = np.empty((2, n), np.int32)
        for node in range(n - 1, -1, -1):
            if node >= AHEAD:
                prefetch(&self.starts[labels[node - AHEAD]])
            slot = self.starts[labels[node]] = self.starts[labels[node]] - 1
            self.members[slot] = node
            self.slots[node] = slot if self.searched[labels[node]] else -1
        if searched.any():
            self.objects = arcs.objects
            self.compress(arcs.tails, arcs.heads)

    cdef int compress(self, const int32_t[:] tails, const int32_t[:] heads) except -1:
        """Build the CSR matrix from the arcs (tails[i], heads[i]), two int32 (arcs,) columns.

        It keeps only the arcs of searched components, and each node's stay in their order.
        """
        cdef Py_ssize_t i, entry, count = 0, m = tails.shape[0]
        cdef int32_t* slots = &self.slots[0]
        cdef int32_t[:, ::1] kept = np.empty((m + 1, 2), np.int32)
        cdef int64_t[::1] pointers = np.zeros(self.members.shape[0] + 2, np.int64)
        for i in range(m):
            if i + AHEAD < m:
                prefetch(slots + tails[i + AHEAD])
                prefetch(slots + heads[i + AHEAD])
            kept[count, 0], kept[count, 1] = slots[tails[i]], slots[heads[i]]
            count += kept[count, 0] >= 0
        for i in range(count):
            if i + AHEAD < count:
                prefetch(&pointers[kept[i + AHEAD, 0] + 2])
            pointers[kept[i, 0] + 2] += 1
        self.pointers = np.cumsum(pointers, out=np.asarray(pointers))
        self.neighbours = np.empty(count + 1, np.int32)
        self.arcs = np.empty(0 if self.objects is None else count, np.uint32)
        cdef int64_t* free = &self.pointers[1]  # each slot's next entry, and in the end its last
        for i in range(count):
            poll_signals(i)
            if i + 2 * AHEAD < count:
                prefetch(free + kept[i + 2 * AHEAD, 0])
                prefetch(&self.neighbours[free[kept[i + AHEAD, 0]]])
            entry = free[kept[i, 0]]
            free[kept[i, 0]] += 1
            self.neighbours[entry] = kept[i, 1]
            if self.objects is not None:
                self.arcs[entry] = i
        return 0

    def follow_view(self, NodeIndex index not None, neighbours_of):
        """Search by `neighbours_of(node)`, for a view whose order is not that of the arcs."""
        self.index, self.neighbours_of = index, neighbours_of

    def component(self, Py_ssize_t label):
        """The set that NetworkX yields for this component."""
        cdef int32_t node = self.members[self.starts[label]]
        return self.component_of(node, self.nodes[node])

    cpdef set component_of(self, int32_t node, source):
        """The set that NetworkX makes from the object `source`, whose number is `node`."""
        cdef int32_t label = self.labels[node]
        if not self.searched[label]:
            return self.fill({source}, self.starts[label], self.starts[label + 1])
        if self.neighbours_of is None:
            return self.search(label, self.slots[node], {source})
        return self.search_view(label, self.slots[node], source)

    cdef set search(self, int32_t label, int32_t source, set result):
        """Search a component from the slot `source`, and add its nodes to `result` as found."""
        cdef Py_ssize_t first = self.starts[label], n = self.starts[label + 1] - first
        cdef Py_ssize_t i = 0, entry, slot, size = 1
        cdef bint has_objects = self.objects is not None
        cdef list objects = self.objects if has_objects else self.nodes
        # Scratch of its own, since a node's `__hash__` may call again, and so may another thread.
        cdef bytearray scratch = bytearray(9 * (n + 1))
        cdef int32_t* queue = <int32_t*>address(scratch)
        cdef uint32_t* found = <uint32_t*>(queue + n + 1)  # the place of each one's object
        cdef uint8_t* is_seen = <uint8_t*>(found + n + 1)
        queue[0], is_seen[source - first], is_seen[n] = source, True, True
        while i < size < n:
            if i + 2 * AHEAD < size:
                prefetch(&self.pointers[queue[i + 2 * AHEAD]])
                prefetch(&self.neighbours[self.pointers[queue[i + AHEAD]]])
            for entry in range(self.pointers[queue[i]], self.pointers[queue[i] + 1]):
                slot = queue[size] = self.neighbours[entry]
                found[size] = self.arcs[entry] if has_objects else self.members[max(slot, 0)]
                slot = place_in(slot, first, n)
                size += not is_seen[slot]
                is_seen[slot] = True
            i += 1
        self.look_ahead(first)
        for i in range(1, size):
            if n < 4 * AHEAD:
                self.look_ahead(first + i)
            elif i + 3 * AHEAD < size:
                prefetch(PySequence_Fast_ITEMS(objects) + found[i + 3 * AHEAD])
                prefetch_node(PyList_GET_ITEM(objects, found[i + 2 * AHEAD]))
                prefetch_entry(result, PyList_GET_ITEM(objects, found[i + AHEAD]))
            poll_signals(i)
            node = objects[found[i]]
            result.add(self.nodes[self.members[queue[i]]] if node is None else node)
        return result

    cdef set search_view(self, int32_t label, int32_t start, source):
        """`search` in the order of `neighbours_of`.

        That function is slow, so it is called only where the arcs cannot tell: where a node finds
        several new ones, or one that its dict may name by another object.
        """
        cdef Py_ssize_t first = self.starts[label], n = self.starts[label + 1] - first
        cdef Py_ssize_t entry, slot, number, n_new, new = 0, i = 0
        cdef int32_t[::1] slots = np.empty(n, np.int32)  # of the nodes in the queue
        cdef uint8_t[::1] is_seen = bytearray(n + 1)
        cdef list queue = [source]
        slots[0], is_seen[start - first], is_seen[n] = start, True, True
        while i < len(queue) < n:
            if i + 2 * AHEAD < len(queue):
                prefetch(&self.pointers[slots[i + 2 * AHEAD]])
                prefetch(&self.neighbours[self.pointers[slots[i + AHEAD]]])
            PyErr_CheckSignals()
            n_new = 0
            for entry in range(self.pointers[slots[i]], self.pointers[slots[i] + 1]):
                if not is_seen[place_in(self.neighbours[entry], first, n)]:
                    n_new, new = n_new + 1, self.neighbours[entry]
            if n_new == 1 and self.objects is None:
                slots[len(queue)], is_seen[new - first] = new, True
                queue.append(self.nodes[self.members[new]])
            elif n_new:
                for key in self.neighbours_of(queue[i]):
                    number = self.index.find(key)
                    slot = -1 if number < 0 else self.slots[number]
                    if not is_seen[place_in(slot, first, n)]:
                        slots[len(queue)], is_seen[slot - first] = slot, True
                        queue.append(key)
            i += 1
        return set(queue)
