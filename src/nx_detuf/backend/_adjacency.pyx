"""Walk a graph's adjacency dicts in batches, and turn neighbours into node numbers.

The time goes into cache misses on dicts and keys, so each step handles a whole batch and
prefetches for the next. References stay borrowed only while no Python code can run: a node's
__hash__ or __eq__, a signal handler or another thread may change the graph at any other moment.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from cpython.ref cimport Py_XDECREF, Py_XINCREF
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t

from nx_detuf.arrays._table cimport ABSENT, LOOKUPS, NodeTable
from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address

import numpy as np

cdef enum:
    AHEAD = 32  # nodes between a prefetch and its use
    PREFETCHED_ITEMS = 16  # of a dict; the processor follows a longer table by itself
    DIRECT_SPAN_PER_NODE = 8  # up to here a plain array is no larger than the hash table


class NotPlain(Exception):
    """The graph is not made of plain dicts, so it must be read through its methods."""


def graph_changed():
    return RuntimeError("the graph changed during the call")


@cython.final
cdef class NodeIndex:
    """The position of each node in `nodes`."""

    def __cinit__(self, nodes):
        self.nodes = list(nodes)
        if len(self.nodes) > INT32_MAX:
            raise ValueError(f"the graph has more than {INT32_MAX:,} nodes")
        if not self.index_small_integers():
            self.fill_table()

    cdef int index_small_integers(self) except -1:
        """Set up `direct`, if all nodes are integers that lie close together."""
        cdef Py_ssize_t i, n = len(self.nodes)
        cdef int64_t wide, least = INT32_MAX, most = -INT32_MAX
        cdef int overflow = 0
        cdef PyObject* node
        values = np.empty(n, np.int32)
        cdef int32_t* value = <int32_t*>address(values)
        for i in range(n):
            if i + AHEAD < n:
                prefetch(PyList_GET_ITEM(self.nodes, i + AHEAD))
            node = PyList_GET_ITEM(self.nodes, i)
            if not is_int(node):
                return False
            wide = as_int64(node, &overflow)
            if overflow or not -INT32_MAX <= wide <= INT32_MAX:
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

    cdef int resolve(self, Entries* entries) except -1:
        """Fill in each entry's target. The entries' references are still good afterwards."""
        cdef int i, overflow = 0, absent = 0
        cdef uint64_t offset
        if self.direct:
            for i in range(entries.count):
                entries.target[i] = ABSENT
                if is_int(entries.key[i]):
                    offset = <uint64_t>as_int64(entries.key[i], &overflow) - <uint64_t>self.least
                    if offset < <uint64_t>self.span and not overflow:
                        entries.target[i] = self.direct[offset]
                absent |= entries.target[i] == ABSENT
        else:
            absent = self.table.find_plain(entries.key, entries.count, entries.target)
        if not absent:
            return 0
        for i in range(entries.count):  # appending runs no Python code, but looking up does
            self.held.append(<object>entries.key[i])
            self.held.append(<object>entries.value[i])
        if self.table is None:
            self.fill_table()
        for i in range(entries.count):
            if entries.target[i] == ABSENT:
                entries.target[i] = self.table.index(<object>entries.key[i], False)
                if entries.target[i] == ABSENT:
                    raise graph_changed()
        return 0

    def numbers(self, list nodes):
        """The position of each of these nodes: int32 (len(nodes),)."""
        if self.table is None:
            self.fill_table()
        numbers = self.table.index_objects(nodes, False)
        if numbers.min(initial=0) == ABSENT:
            raise graph_changed()
        return numbers


@cython.final
cdef class Scan:
    """One pass over the neighbours of the `wanted` nodes (bool (n,), or None for all).

    Of a node with more than `small` neighbours it takes only the first `sample`. `whole` marks
    the others as it goes. Raises NotPlain.
    """

    def __cinit__(
        self, NodeIndex index not None, adjacency, wanted=None,
        Py_ssize_t small=INT32_MAX, Py_ssize_t sample=0,
    ):
        if type(adjacency) is not dict or len(adjacency) != len(index.nodes):
            raise NotPlain
        self.index = index
        self.adjacency = adjacency
        self._wanted = wanted
        self.wanted = <uint8_t*>address(wanted)
        self.whole = np.zeros(len(index.nodes), np.bool_)
        self.is_whole = <uint8_t*>address(self.whole)
        self.small = small
        self.sample = sample

    def __dealloc__(self):
        self.release()

    cdef void release(self) noexcept:
        while self.n_rows:
            self.n_rows -= 1
            Py_XDECREF(self.rows[self.n_rows])

    cdef int advance(self) except -1:
        """Take hold of the next window of dicts, and start to load them."""
        cdef list nodes = self.index.nodes
        cdef Py_ssize_t i, size, count = 0
        cdef PyObject* key = NULL
        cdef PyObject* outer = <PyObject*>self.adjacency
        self.release()
        while count < WINDOW and self.n_passed < len(nodes):
            if not dict_next(outer, &self.outer_position, &key, self.rows + count):
                raise graph_changed()
            if key != PyList_GET_ITEM(nodes, self.n_passed):
                raise NotPlain
            if not self.wanted or self.wanted[self.n_passed]:
                prefetch_object(self.rows[count])
                self.sources[count] = self.n_passed
                count += 1
            self.n_passed += 1
        for i in range(count):
            if not is_dict(self.rows[i]):
                raise NotPlain
            Py_XINCREF(self.rows[i])
            self.n_rows += 1
            size = dict_size(self.rows[i])
            size = min(size, <Py_ssize_t>PREFETCHED_ITEMS) if size <= self.small else self.sample
            prefetch_items(self.rows[i], 56 + 24 * size)
        self.turn = 0
        return 0

    cdef int next(self, Entries* entries) except -1:
        """Fill `entries` with the next batch, which may be empty. Returns False at the end."""
        cdef Py_ssize_t count = 0, stop, size, position = self.position
        cdef int32_t source
        cdef PyObject* row
        if self.index.held is None or self.index.held:
            self.index.held = []
        PyErr_CheckSignals()
        if self.turn == self.n_rows:
            self.advance()
        while count < LOOKUPS and self.turn < self.n_rows:
            row = self.rows[self.turn]
            source = self.sources[self.turn]
            if not self.left:
                position = 0
                size = dict_size(row)
                self.is_whole[source] = size <= self.small
                self.left = size if size <= self.small else self.sample
            stop = min(count + self.left, <Py_ssize_t>LOOKUPS)
            self.left -= stop - count
            self.turn += not self.left
            while count < stop:
                if not dict_next(row, &position, entries.key + count, entries.value + count):
                    raise graph_changed()
                prefetch(entries.key[count])
                entries.source[count] = source
                count += 1
        self.position = position
        entries.count = count
        self.index.resolve(entries)
        return self.n_rows > 0

    def edges(self, bint directed):
        """The entries as two int32 columns, less the undirected ones seen from the other end."""
        cdef Py_ssize_t i, count = 0, capacity = 2 * len(self.index.nodes) + LOOKUPS
        cdef int32_t source, target
        cdef Entries entries
        ends = np.empty((capacity, 2), np.int32)
        cdef int32_t* end = <int32_t*>address(ends)
        while self.next(&entries):
            if count + LOOKUPS > capacity:
                capacity *= 2
                ends = np.concatenate([ends, ends])
                end = <int32_t*>address(ends)
            for i in range(entries.count):
                source = end[2 * count] = entries.source[i]
                target = end[2 * count + 1] = entries.target[i]
                count += directed | (target > source) | (not self.is_whole[target])
        return ends[:count, 0], ends[:count, 1]
