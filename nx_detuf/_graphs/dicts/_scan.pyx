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
from libc.stdint cimport INT32_MAX, int32_t, uint8_t, uint64_t

from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport SCAN_GROUP
from nx_detuf._input.numbering._node_index cimport NodeIndex, prefetch_node
from nx_detuf._input.numbering._node_table cimport ABSENT, LOOKUPS

import numpy as np


cdef extern from "_changes.h":
    int detuf_watch(PyObject* mapping) except -1
    uint64_t detuf_stamp(PyObject* mapping)

cdef enum:
    PREFETCHED_ITEMS = 16  # of a dict; the processor follows a longer table by itself


class NotPlain(Exception):
    """The graph is not made of plain dicts, so it must be read through its methods."""


def graph_changed():
    return RuntimeError("the graph changed during the call")


# Each module that includes `_changes.h` gets a counter of its own, so all must come through here.
cdef int watch(PyObject* mapping) except -1:
    return detuf_watch(mapping)


cdef uint64_t stamp_of(PyObject* mapping) noexcept:
    return detuf_stamp(mapping)


def positions(NodeIndex index not None, list nodes):
    """The numbers, int32, of nodes that came from the graph. Raises if one is not in the index."""
    numbers = index.numbers(nodes)
    if numbers.min(initial=0) == ABSENT:
        raise graph_changed()
    return numbers


cdef inline bint are_twins(key, node) except -1:
    """Whether two objects name one node. After unpickling, `_node` and `_adj` have such pairs."""
    return type(key) is type(node) and key == node


@cython.final
cdef class Scan:
    """One pass over the rows of one side. It raises NotPlain at a row that is no dict.

    Parameters
    ----------
    index : NodeIndex
        The n nodes, in the order in which the side has them.
    adjacency : dict
        The side.
    wanted : bool (n,), optional
        The nodes whose rows are read. By default, all.
    small, sample : int
        Of a row with more than `small` neighbours, only the first `sample` are read.
    with_values : bool
        If False, the caller promises not to use `Entries.value`.

    Attributes
    ----------
    whole : bool (n,)
        Set for each row that was read in full.
    degrees : int32 (n,)
        The full length of each row that was read.
    """

    def __cinit__(
        self, NodeIndex index not None, adjacency, wanted=None,
        Py_ssize_t small=INT32_MAX, Py_ssize_t sample=0, bint with_values=True,
    ):
        if type(adjacency) is not dict or len(adjacency) != len(index.nodes):
            raise NotPlain
        self.index = index
        self.adjacency = adjacency
        self._wanted = wanted
        self.wanted = <uint8_t*>address(wanted)
        self.whole = np.zeros(len(index.nodes), np.bool_)
        self.is_whole = <uint8_t*>address(self.whole)
        self.degrees = np.zeros(len(index.nodes), np.int32)
        self.degree = <int32_t*>address(self.degrees)
        self._row_positions = np.empty(len(index.nodes), np.int32)
        self.row_position = <int32_t*>address(self._row_positions)
        self.with_values = with_values
        self.small = small
        self.sample = sample

    def __dealloc__(self):
        self.let_go()

    cdef PyObject* row_of(self, int32_t node) noexcept:
        """The row of a node that has been passed, borrowed. After a change: anything, or NULL."""
        cdef Py_ssize_t position = self.row_position[node]
        cdef PyObject* found = NULL
        dict_next(<PyObject*>self.adjacency, &position, NULL, &found)
        return found

    cdef void let_go(self) noexcept:
        """Drop the references to the current group of rows."""
        while self.n_rows:
            self.n_rows -= 1
            Py_XDECREF(self.rows[self.n_rows])

    cdef int advance(self) except -1:
        """Take references to the next group of rows, and start to load them."""
        cdef list nodes = self.index.nodes, twins = []
        cdef Py_ssize_t i, size, count = 0, n = len(nodes)
        cdef PyObject* key = NULL
        cdef PyObject* outer = <PyObject*>self.adjacency
        self.let_go()
        while count < SCAN_GROUP and self.n_passed < n:
            if self.index.node_type is str:  # `dict_next` reads a string's hash
                prefetch_node(PyList_GET_ITEM(nodes, min(self.n_passed + SCAN_GROUP, n - 1)))
            self.row_position[self.n_passed] = <int32_t>self.outer_position
            if not dict_next(outer, &self.outer_position, &key, self.rows + count):
                raise graph_changed()
            if key != PyList_GET_ITEM(nodes, self.n_passed):
                twins.append(<object>key)
                twins.append(nodes[self.n_passed])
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
            if self.watches:
                watch(self.rows[i])
            size = self.degree[self.sources[i]] = dict_size(self.rows[i])
            size = min(size, <Py_ssize_t>PREFETCHED_ITEMS) if size <= self.small else self.sample
            prefetch_items(self.rows[i], 56 + 24 * size)
        for i in range(0, len(twins), 2):
            if not are_twins(twins[i], twins[i + 1]):
                raise NotPlain
        self.turn = 0
        return 0

    cdef int resolve(self, Entries* entries) except -1:
        """Look up each entry's key, and drop the entries that lie outside a subgraph.

        The entries' references are still valid afterwards.
        """
        cdef int i, kept = 0
        cdef int32_t targets = 0
        if self.index.find_plain(entries.key, entries.count, entries.target):
            for i in range(entries.count):  # appending runs no Python code, but looking up does
                self.held.append(<object>entries.key[i])
                if self.with_values:
                    self.held.append(<object>entries.value[i])
            self.index.find_rest(entries.key, entries.count, entries.target)
        for i in range(entries.count):
            targets |= entries.target[i]
        if targets != ABSENT:
            return 0
        if not self.index.is_subset:
            raise graph_changed()
        for i in range(entries.count):
            entries.source[kept], entries.target[kept] = entries.source[i], entries.target[i]
            entries.key[kept], entries.value[kept] = entries.key[i], entries.value[i]
            kept += entries.target[i] != ABSENT
        entries.count = kept
        return 0

    cdef int next(self, Entries* entries) except -1:
        """Fill `entries` with the next batch, which may be empty. Returns False at the end."""
        cdef Py_ssize_t count = 0, stop, size, position = self.position
        cdef int32_t source
        cdef PyObject* row
        if self.held is None or self.held:
            self.held = []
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
                prefetch_node(entries.key[count])
                entries.source[count] = source
                count += 1
        self.position = position
        entries.count = count
        self.resolve(entries)
        return self.n_rows > 0

    def edges(self, bint directed):
        """Run the whole pass, and return its entries as two int32 (m,) columns.

        An undirected edge comes only once, if the rows of both its ends were read in full.
        """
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
                count += directed | (target >= source) | (not self.is_whole[target])
        return ends[:count, 0], ends[:count, 1]
