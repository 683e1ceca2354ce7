"""Find Python objects in a graph's list of nodes.

It is a NodeTable. The list is fixed, so close integers can go through a plain array instead.
"""

cimport cython
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t

from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address
from nx_detuf.nodes._table cimport ABSENT, NodeTable, plain_integer

import numpy as np

cdef enum:
    AHEAD = 32  # nodes between a prefetch and its use
    DIRECT_SPAN_PER_NODE = 8  # up to here a plain array is no larger than the hash table


@cython.final
cdef class NodeIndex:
    """The position of each node in `nodes`. `is_part` says that there are other nodes too."""

    def __cinit__(self, nodes, bint is_part=False):
        self.nodes = list(nodes)
        self.is_part = is_part
        if len(self.nodes) > INT32_MAX:
            raise ValueError(f"the graph has more than {INT32_MAX:,} nodes")
        if not self.index_small_integers():
            self.fill_table()

    cdef int index_small_integers(self) except -1:
        """Set up `direct`, if all nodes are integers that lie close together."""
        cdef Py_ssize_t i, n = len(self.nodes)
        cdef int64_t wide = 0, least = INT32_MAX, most = -INT32_MAX
        values = np.empty(n, np.int32)
        cdef int32_t* value = <int32_t*>address(values)
        for i in range(n):
            if i + AHEAD < n:
                prefetch(PyList_GET_ITEM(self.nodes, i + AHEAD))
            if not plain_integer(PyList_GET_ITEM(self.nodes, i), &wide):
                return False
            if not -INT32_MAX <= wide <= INT32_MAX:
                return False
            value[i] = wide
            least = min(least, wide)
            most = max(most, wide)
        if not 0 <= most - least < DIRECT_SPAN_PER_NODE * n:
            return False
        self.least = least
        self.span = most - least + 1
        self._direct = np.full(self.span, ABSENT, np.int32)
        self.direct = <int32_t*>address(self._direct)
        for i in range(n):
            self.direct[value[i] - least] = i
        return True

    cdef int fill_table(self) except -1:
        table = NodeTable(len(self.nodes))
        table.index_objects(self.nodes, True)
        if len(table) != len(self.nodes):
            raise RuntimeError("two nodes of the graph have become equal")
        self.table = table
        return 0

    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept:
        """As `NodeTable.find_plain`: it runs no Python code, and returns how many it left.

        An ABSENT that it does not count is certain.
        """
        cdef int i, left = 0
        cdef int64_t value = 0
        cdef uint64_t offset
        if not self.direct:
            return self.table.find_plain(nodes, count, out)
        for i in range(count):
            out[i] = ABSENT
            if plain_integer(nodes[i], &value):
                offset = <uint64_t>value - <uint64_t>self.least
                if offset < <uint64_t>self.span:
                    out[i] = self.direct[offset]
            else:
                left += 1
        return left

    cdef int find_rest(self, PyObject** nodes, int count, int32_t* out) except -1:
        """As `NodeTable.index_rest`, adding nothing."""
        if self.table is None:
            self.fill_table()
        return self.table.index_rest(nodes, count, out, False)

    def numbers(self, list nodes):
        """The position of each of these nodes, or ABSENT: int32 (len(nodes),)."""
        if self.table is None:
            self.fill_table()
        return self.table.index_objects(nodes, False)
