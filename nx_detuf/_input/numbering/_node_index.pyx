"""Find Python objects in a graph's list of nodes.

It is a NodeTable. The list is fixed, so close integers can go through a plain array instead.
"""

cimport cython
from cpython.dict cimport PyDict_Next
from cpython.list cimport PyList_New
from cpython.object cimport PyObject
from cpython.ref cimport Py_XINCREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t

from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport LONG_AHEAD
from nx_detuf._input.numbering._node_table cimport ABSENT, NodeTable, is_int, is_str, plain_integer

import numpy as np

cdef enum:
    DIRECT_SPAN_PER_NODE = 8  # up to here a plain array is no larger than the hash table


@cython.final
cdef class NodeIndex:
    """The position of each node in `nodes`. `is_part` says that there are other nodes too."""

    def __cinit__(self, nodes, bint is_part=False):
        self.is_part = is_part
        values = self.take(nodes)
        self.integers = values if self.has_only_ints else None
        if values is not None or self.has_only_strings:
            hide_from_collector(self.nodes)
        if values is None or not self.index_small_integers(values):
            self.fill_table()

    def __dealloc__(self):
        release(<PyObject*>self.nodes)

    cdef object take(self, nodes):
        """List the nodes, and touch each only once. If all are 32-bit integers, return those."""
        cdef Py_ssize_t i, position = 0
        cdef int64_t wide = 0
        cdef bint is_dict = type(nodes) is dict, are_integers = True
        cdef bint are_strings = True, are_ints = True
        nodes = nodes if is_dict else list(nodes)
        cdef Py_ssize_t n = len(nodes)
        if n > INT32_MAX:
            raise ValueError(f"the graph has more than {INT32_MAX:,} nodes")
        values = np.empty(n, np.int32)
        cdef int32_t* value = <int32_t*>address(values)
        cdef list taken = PyList_New(n) if is_dict else nodes
        cdef PyObject** items = PySequence_Fast_ITEMS(taken)
        if n != len(nodes):
            raise RuntimeError("the graph changed during the call")
        for i in range(-LONG_AHEAD, n):  # no Python code runs
            if i + LONG_AHEAD < n:
                if is_dict:
                    PyDict_Next(nodes, &position, items + i + LONG_AHEAD, NULL)
                prefetch_node(items[i + LONG_AHEAD])
            if i >= 0:
                if is_dict:
                    Py_XINCREF(items[i])
                are_strings = are_strings and is_str(items[i])
                are_ints = are_ints and is_int(items[i])
                are_integers = are_integers and plain_integer(items[i], &wide)
                are_integers = are_integers and -INT32_MAX <= wide <= INT32_MAX
                value[i] = wide
        self.nodes, self.has_only_strings, self.has_only_ints = taken, are_strings, are_ints
        return values if are_integers and n else None

    cdef int index_small_integers(self, values) except -1:
        """Set up `direct`, if the integers lie close together."""
        cdef Py_ssize_t i, n = len(values)
        cdef int32_t* value = <int32_t*>address(values)
        cdef int64_t least = INT32_MAX, most = -INT32_MAX
        for i in range(n):
            least = min(least, <int64_t>value[i])
            most = max(most, <int64_t>value[i])
        if most - least >= DIRECT_SPAN_PER_NODE * n:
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
        if self.has_only_strings:
            hide_from_collector(table.objects)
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

    cdef int32_t find(self, node) except -2:
        cdef PyObject* held = <PyObject*>node
        cdef int32_t position = ABSENT
        if self.find_plain(&held, 1, &position):
            self.find_rest(&held, 1, &position)
        return position

    def number(self, node):
        """The position of a node, or ABSENT."""
        return self.find(node)

    def numbers(self, list nodes):
        """`number` for each item of a list that nobody else holds: int32 (len(nodes),)."""
        cdef Py_ssize_t i
        cdef int32_t* out
        if not self.direct:
            return self.table.index_objects(nodes, False)
        numbers = np.empty(len(nodes), np.int32)
        out = <int32_t*>address(numbers)
        for i in range(len(numbers)):
            out[i] = self.find(nodes[i])
        return numbers
