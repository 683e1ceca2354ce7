"""Number nodes in order of arrival, batch by batch, and keep the first object of each.

A `NodeTable` alone would give back an `int` for any kind of integer. Its rule on threads and on
re-entry holds here too.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t

from nx_detuf.engine._column cimport address
from nx_detuf.nodes._positions cimport hide_from_collector
from nx_detuf.nodes._table cimport LOOKUPS, NodeTable

import numpy as np

# Two equal nodes of one of these types cannot be told apart.
cdef frozenset INTERCHANGEABLE = frozenset([int, str, np.int32, np.int64, np.str_])


@cython.final
cdef class Arrivals:
    """It starts from these distinct nodes. No node may be part of a reference cycle."""

    cdef readonly list nodes
    cdef readonly bint is_uniform  # whether all mentions have had one type, of those above
    cdef NodeTable table
    cdef object kind

    def __cinit__(self, list nodes not None, bint is_uniform):
        self.nodes, self.table, self.is_uniform = [], NodeTable(len(nodes)), is_uniform
        hide_from_collector(self.nodes)
        hide_from_collector(self.table.objects)
        self.add(nodes)

    def number(self, node):
        return self.table.index(node, False)

    def first(self, Py_ssize_t count):
        nodes = self.nodes[:count]
        hide_from_collector(nodes)
        return nodes

    def add(self, list nodes not None):
        """The numbers, int32, of a list that nobody changes. After an error, it may come again."""
        numbers = np.empty(len(nodes), np.int32)
        cdef int32_t* out = <int32_t*>address(numbers)
        cdef PyObject** items = PySequence_Fast_ITEMS(nodes)
        cdef Py_ssize_t i, count, start = 0
        if nodes and self.kind is None:
            self.kind = type(nodes[0])
            self.is_uniform &= self.kind in INTERCHANGEABLE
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
        return numbers
