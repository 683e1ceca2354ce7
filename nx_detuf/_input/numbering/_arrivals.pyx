"""Number nodes in order of arrival, batch by batch, and keep the first object of each.

A `NodeTable` alone would give back an `int` for any kind of integer. Its rule on threads and on
re-entry holds here too.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD
from nx_detuf._input.numbering._node_index cimport hide_from_collector, prefetch_node
from nx_detuf._input.numbering._node_table cimport ABSENT, LOOKUPS, NodeTable, plain_integer

import numpy as np

cdef enum:
    SPAN_PER_NODE = 8  # up to here a plain array is no larger than the hash table

# Two equal nodes of one of these types cannot be told apart.
cdef frozenset INTERCHANGEABLE = frozenset([int, str, np.int32, np.int64, np.str_])


@cython.final
cdef class Arrivals:
    """It starts from these distinct nodes. No node may be part of a reference cycle.

    Small integers go through a plain array instead of the table. Each of the two knows the nodes
    up to some point, and catches up when it is next used.
    """

    cdef readonly list nodes
    cdef readonly bint is_uniform  # whether all mentions have had one type, of those above
    cdef NodeTable table
    cdef object kind, _direct
    cdef int32_t* direct  # each integer's number plus one
    cdef Py_ssize_t span, room, n_direct  # all mentions lie in range(span), unless that is -1

    def __cinit__(self, list nodes not None, bint is_uniform):
        self.nodes, self.table, self.is_uniform = [], NodeTable(), is_uniform
        hide_from_collector(self.nodes)
        hide_from_collector(self.table.objects)
        self.add(nodes)

    def number(self, node):
        cdef int64_t value = 0
        if self.n_direct == len(self.nodes) and plain_integer(<PyObject*>node, &value):
            return self.direct[value] - 1 if 0 <= value < self.room else ABSENT
        self.catch_up()
        return self.table.index(node, False)

    def first(self, Py_ssize_t count):
        nodes = self.nodes[:count]
        hide_from_collector(nodes)
        return nodes

    def add(self, list nodes not None):
        """The numbers, int32, of a list that nobody changes. After an error, it may come again."""
        numbers = np.empty(len(nodes), np.int32)
        cdef int32_t* out = <int32_t*>address(numbers)
        if nodes and self.kind is None:
            self.kind = type(nodes[0])
            self.is_uniform &= self.kind in INTERCHANGEABLE
        if self.span >= 0:
            self.read_integers(nodes, out)
        if 0 <= self.span <= SPAN_PER_NODE * (len(self.nodes) + len(nodes)):
            self.add_directly(nodes, out)
        else:
            self.add_by_hash(nodes, out)
        return numbers

    cdef void read_integers(self, list nodes, int32_t* out) noexcept:
        cdef PyObject** items = PySequence_Fast_ITEMS(nodes)
        cdef Py_ssize_t i, span = self.span, n = len(nodes)
        cdef int64_t value = 0
        for i in range(n):
            if i + AHEAD < n:
                prefetch_node(items[i + AHEAD])
            if <PyObject*>items[i].ob_type != <PyObject*>self.kind or not (
                plain_integer(items[i], &value) and 0 <= value < INT32_MAX
            ):
                self.span = -1
                return
            out[i], span = value, max(span, value + 1)
        self.span = span

    cdef int add_directly(self, list nodes, int32_t* out) except -1:
        cdef Py_ssize_t i, n = len(nodes)
        if self.room < self.span:
            larger = np.zeros(max(self.span, self.room + self.room // 2), np.int32)
            larger[:self.room] = self._direct if self.room else 0
            self._direct, self.direct, self.room = larger, <int32_t*>address(larger), len(larger)
        for i in range(self.n_direct, len(self.nodes)):
            self.direct[<Py_ssize_t>self.nodes[i]] = i + 1
        for i in range(n):
            if i + AHEAD < n:
                prefetch(self.direct + out[i + AHEAD])
            if not self.direct[out[i]]:
                self.nodes.append(nodes[i])
                self.direct[out[i]] = len(self.nodes)
            out[i] = self.direct[out[i]] - 1
        self.n_direct = len(self.nodes)
        return 0

    cdef int catch_up(self) except -1:
        if self.table.size < len(self.nodes):
            self.table.reserve(len(self.nodes) - self.table.size)
            self.table.index_objects(self.nodes[self.table.size:], True)
        return 0

    cdef int add_by_hash(self, list nodes, int32_t* out) except -1:
        cdef PyObject** items = PySequence_Fast_ITEMS(nodes)
        cdef Py_ssize_t i, count, start = 0
        self.catch_up()
        while start < len(nodes):
            count = min(len(nodes) - start, <Py_ssize_t>LOOKUPS)
            if self.table.find_plain(items + start, count, out + start):
                self.table.index_rest(items + start, count, out + start, True)
            for i in range(start, start + count):
                if <PyObject*>items[i].ob_type != <PyObject*>self.kind:
                    self.is_uniform = False
                if out[i] == len(self.nodes):
                    self.nodes.append(<object>items[i])
            start += count
            PyErr_CheckSignals()
        return 0
