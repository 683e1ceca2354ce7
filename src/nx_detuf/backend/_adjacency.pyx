"""Walk a graph's adjacency dicts in batches, and turn neighbours into node numbers.

The time goes into cache misses on dicts and keys, so each step handles a whole batch and
prefetches for the next. References stay borrowed only while no Python code can run: a node's
__hash__ or __eq__, a signal handler or another thread may change the graph at any other moment.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t

from nx_detuf.arrays._table cimport ABSENT, LOOKUPS, NodeTable
from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address

import numpy as np

cdef enum:
    WARM_ROWS = 32  # dicts whose cache misses overlap
    DIRECT_SPAN_PER_NODE = 8  # up to here a plain array is no larger than the hash table


class NotPlain(Exception):
    """The graph is not made of plain dicts, so it must be read through its methods."""


def graph_changed():
    return RuntimeError("the graph changed during the call")


cdef bint same_keys(list nodes, dict mapping) noexcept:
    cdef Py_ssize_t i, position = 0
    cdef PyObject* key = NULL
    if len(mapping) != len(nodes):
        return False
    for i in range(len(nodes)):
        dict_next(<PyObject*>mapping, &position, &key, NULL)
        if key != PyList_GET_ITEM(nodes, i):
            return False
    return True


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
        cdef int64_t least = INT32_MAX, most = -INT32_MAX
        cdef int overflow = 0
        cdef PyObject* node
        values = np.empty(n, np.int64)
        cdef int64_t* value = <int64_t*>address(values)
        for i in range(n):
            if i + WARM_ROWS < n:
                prefetch(PyList_GET_ITEM(self.nodes, i + WARM_ROWS))
            node = PyList_GET_ITEM(self.nodes, i)
            if not is_int(node):
                return False
            value[i] = as_int64(node, &overflow)
            if overflow or not -INT32_MAX <= value[i] <= INT32_MAX:
                return False
            least = min(least, value[i])
            most = max(most, value[i])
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

    def rows_of(self, adjacency):
        """Each node's dict of neighbours, in order. Raises NotPlain."""
        if type(adjacency) is not dict or not same_keys(self.nodes, adjacency):
            raise NotPlain
        rows = list(adjacency.values())
        if len(rows) != len(self.nodes):
            raise graph_changed()
        return rows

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
    """The neighbours of the nodes `which` (int32, or None for all), in NetworkX's order.

    Of a node with more than `small` neighbours, it takes only the first `sample`. Of the others
    it takes all, or with `skip_small` none. Raises NotPlain.
    """

    def __cinit__(
        self, NodeIndex index not None, list rows not None, which=None,
        Py_ssize_t small=INT32_MAX, Py_ssize_t sample=INT32_MAX, bint skip_small=False,
    ):
        cdef Py_ssize_t turn
        self.index = index
        self.rows = rows
        self._which = which
        self.which = <int32_t*>address(which)
        self.total = len(rows) if which is None else len(which)
        self.small = small
        self.sample = sample
        self.skip_small = skip_small
        for turn in range(self.total):
            if turn + WARM_ROWS < self.total:
                prefetch(self.row(turn + WARM_ROWS))
            if not is_dict(self.row(turn)):
                raise NotPlain
            self.n_entries += self.quota(self.row(turn))

    cdef Py_ssize_t quota(self, PyObject* row) noexcept:
        cdef Py_ssize_t size = dict_size(row)
        return size * (not self.skip_small) if size <= self.small else min(size, self.sample)

    cdef PyObject* row(self, Py_ssize_t turn) noexcept:
        return PyList_GET_ITEM(self.rows, self.which[turn] if self.which else turn)

    cdef void warm(self) noexcept:
        """Touch the next dicts in a loop tight enough for the processor to overlap them."""
        cdef Py_ssize_t turn, position, stop = min(self.warmed + WARM_ROWS, self.total)
        cdef PyObject* key = NULL
        for turn in range(stop, min(stop + WARM_ROWS, self.total)):
            prefetch(self.row(turn))
        for turn in range(self.warmed, stop):
            position = 0
            dict_next(self.row(turn), &position, &key, NULL)
        self.warmed = stop

    cdef int next(self, Entries* entries) except -1:
        """Fill `entries` with the next batch, and return its length: 0 at the end."""
        cdef Py_ssize_t count = 0, stop, position = self.position
        cdef int32_t source
        cdef PyObject* row
        if self.index.held is None or self.index.held:
            self.index.held = []
        PyErr_CheckSignals()
        while count < LOOKUPS and self.done < self.total:
            if self.done == self.warmed:
                self.warm()
            row = self.row(self.done)
            source = self.which[self.done] if self.which else self.done
            if not self.left:
                position = 0
                self.left = self.quota(row)
            stop = min(count + self.left, <Py_ssize_t>LOOKUPS)
            self.left -= stop - count
            self.done += not self.left
            while count < stop:
                if not dict_next(row, &position, entries.key + count, entries.value + count):
                    raise graph_changed()
                prefetch(entries.key[count])
                entries.source[count] = source
                count += 1
        self.position = position
        entries.count = count
        self.index.resolve(entries)
        return count

    def edges(self):
        """Every entry as an edge: two int32 arrays."""
        ends = np.empty((2, self.n_entries), np.int32)
        cdef int32_t* u = <int32_t*>address(ends)
        cdef int32_t* v = u + self.n_entries
        cdef Py_ssize_t i, count = 0
        cdef Entries entries
        while self.next(&entries):
            if count + entries.count > self.n_entries:
                raise graph_changed()
            for i in range(entries.count):
                u[count + i] = entries.source[i]
                v[count + i] = entries.target[i]
            count += entries.count
        return ends[0, :count], ends[1, :count]
