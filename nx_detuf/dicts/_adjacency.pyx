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
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport INT32_MAX, int32_t, uint8_t, uint32_t

from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address
from nx_detuf.nodes._positions cimport (
    NodeIndex, PyObject_GC_IsTracked, hide_from_collector, prefetch_node, release,
    show_to_collector,
)
from nx_detuf.nodes._table cimport ABSENT, LOOKUPS

import numpy as np


cdef extern from "Python.h":
    int PyList_SetItem(list items, Py_ssize_t i, PyObject* stolen)

cdef enum:
    PREFETCHED_ITEMS = 16  # of a dict; the processor follows a longer table by itself
    KEYS_AHEAD = 32  # between a prefetch and its use
    MOST_KEYS = 4096  # in a batch of rows: a search may end after any of them


class NotPlain(Exception):
    """The graph is not made of plain dicts, so it must be read through its methods."""


def graph_changed():
    return RuntimeError("the graph changed during the call")


def positions(NodeIndex index not None, list nodes):
    """Where nodes that came from the graph stand in its index: int32 (len(nodes),)."""
    numbers = index.numbers(nodes)
    if numbers.min(initial=0) == ABSENT:
        raise graph_changed()
    return numbers


cdef inline bint are_twins(key, node) except -1:
    """Whether two objects are one node, as a graph's keys are after unpickling."""
    return type(key) is type(node) and key == node


@cython.final
cdef class Scan:
    """One pass over the neighbours of the `wanted` nodes (bool (n,), or None for all).

    Of a node with more than `small` neighbours it takes only the first `sample`. `whole` marks
    the others as it goes, and `degrees` counts all their neighbours. Raises NotPlain.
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
        self.degrees = np.zeros(len(index.nodes), np.int32)
        self.degree = <int32_t*>address(self.degrees)
        self.small = small
        self.sample = sample

    def __dealloc__(self):
        self.let_go()

    cdef void let_go(self) noexcept:
        while self.n_rows:
            self.n_rows -= 1
            Py_XDECREF(self.rows[self.n_rows])

    cdef int advance(self) except -1:
        """Take hold of the next window of dicts, and start to load them."""
        cdef list nodes = self.index.nodes, twins = []
        cdef Py_ssize_t i, size, count = 0
        cdef PyObject* key = NULL
        cdef PyObject* outer = <PyObject*>self.adjacency
        self.let_go()
        while count < WINDOW and self.n_passed < len(nodes):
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
            size = self.degree[self.sources[i]] = dict_size(self.rows[i])
            size = min(size, <Py_ssize_t>PREFETCHED_ITEMS) if size <= self.small else self.sample
            prefetch_items(self.rows[i], 56 + 24 * size)
        for i in range(0, len(twins), 2):
            if not are_twins(twins[i], twins[i + 1]):
                raise NotPlain
        self.turn = 0
        return 0

    cdef int resolve(self, Entries* entries) except -1:
        """Fill in each entry's target, and drop those outside a part. References stay good."""
        cdef int i, kept = 0
        cdef int32_t targets = 0
        if self.index.find_plain(entries.key, entries.count, entries.target):
            for i in range(entries.count):  # appending runs no Python code, but looking up does
                self.held.append(<object>entries.key[i])
                self.held.append(<object>entries.value[i])
            self.index.find_rest(entries.key, entries.count, entries.target)
        for i in range(entries.count):
            targets |= entries.target[i]
        if targets != ABSENT:
            return 0
        if not self.index.is_part:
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
                prefetch(entries.key[count])
                entries.source[count] = source
                count += 1
        self.position = position
        entries.count = count
        self.resolve(entries)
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


@cython.final
cdef class Rows:
    """The neighbours of nodes that are read in any order, as objects and as numbers.

    Raises NotPlain.
    """

    def __cinit__(self, NodeIndex index not None, tuple sides not None):
        cdef Py_ssize_t i, side, position, before, n = len(index.nodes)
        cdef PyObject* key = NULL
        self.index, self.sides, self.keys, self.dicts = index, sides, [], [None] * (len(sides) * n)
        self.held = []
        if not PyObject_GC_IsTracked(index.nodes):
            hide_from_collector(self.keys)
        self._rows, self._targets = np.empty((n, 4), np.int32), np.empty(1, np.int32)
        self.target = <int32_t*>address(self._targets)
        self.row = <Row*>address(self._rows)
        for side in range(len(sides)):
            if side > 1 or type(sides[side]) is not dict or len(sides[side]) != n:
                raise NotPlain
            position = 0
            for i in range(n):
                before = position
                if index.has_only_strings and i + KEYS_AHEAD < n:
                    prefetch_node(PyList_GET_ITEM(index.nodes, i + KEYS_AHEAD))
                if not dict_next(<PyObject*>sides[side], &position, &key, NULL):
                    raise NotPlain
                if key != PyList_GET_ITEM(index.nodes, i) and not are_twins(
                    <object>key, index.nodes[i]
                ):
                    raise NotPlain
                if position > INT32_MAX or (side and before != self.row[i].position):
                    raise NotPlain
                self.row[i] = Row(before, UNREAD, 0, 0)
            self.items[side] = guess_items(sides[side])

    def __dealloc__(self):
        release(<PyObject*>self.keys)
        release(<PyObject*>self.dicts)

    cdef inline PyObject* dict_of(self, Py_ssize_t side, int32_t node) noexcept:
        """Borrowed; and anything, or NULL, if the graph has changed."""
        cdef Py_ssize_t position = self.row[node].position
        cdef PyObject* found = NULL
        dict_next(<PyObject*>self.sides[side], &position, NULL, &found)
        return found

    cdef inline void prefetch_entry(self, int32_t node) noexcept:
        cdef Py_ssize_t side
        for side in range(len(self.sides)):
            prefetch_item(self.items[side], self.row[node].position)
        prefetch(PySequence_Fast_ITEMS(self.dicts) + len(self.sides) * node)
        if self.index.has_only_strings:  # `dict_next` reads a string's hash
            prefetch(<char*>PyList_GET_ITEM(self.index.nodes, node) + 24)

    cdef void prefetch_for_check(self, int32_t* nodes, Py_ssize_t step) noexcept:
        """Bring the nodes one and two steps on a stage nearer to `is_stale`."""
        cdef Py_ssize_t side, n_sides = len(self.sides)
        prefetch(PySequence_Fast_ITEMS(self.dicts) + n_sides * nodes[2 * step])
        for side in range(n_sides):
            prefetch_node(PyList_GET_ITEM(self.dicts, n_sides * nodes[step] + side))

    cdef bint is_stale(self, int32_t node) except -1:
        """Whether the node has gained or lost neighbours since they were read. Ask only once."""
        cdef Py_ssize_t i, left = self.row[node].degree, n_sides = len(self.sides)
        if left == UNREAD:
            return False
        for i in range(n_sides * node, n_sides * (node + 1)):
            left -= len(<dict>self.dicts[i])
            self.dicts[i] = None
        return left != 0

    cdef int open(self, int32_t* nodes, int count) except -1:
        """Hold the dicts of up to WINDOW nodes, or of as many as have MOST_KEYS, and start to load
        them. Returns how many nodes."""
        cdef PyObject* dicts[2 * WINDOW]
        cdef Py_ssize_t i, j, size, degree, total = 0, n_sides = len(self.sides)
        PyErr_CheckSignals()
        for i in range(count):
            self.prefetch_entry(nodes[i])
        for i in range(count):  # no Python code runs from here on, until the dicts are held
            for j in range(n_sides):
                dicts[i * n_sides + j] = self.dict_of(j, nodes[i])
                if not dicts[i * n_sides + j]:
                    raise NotPlain
                prefetch_object(dicts[i * n_sides + j])
        for i in range(count):
            degree = 0
            for j in range(i * n_sides, (i + 1) * n_sides):
                if not is_dict(dicts[j]):
                    raise NotPlain
                size = dict_size(dicts[j])
                prefetch_items(dicts[j], 56 + 24 * min(size, <Py_ssize_t>PREFETCHED_ITEMS))
                degree += size
            self.row[nodes[i]] = Row(self.row[nodes[i]].position, <int32_t>degree, 0, 0)
            total += degree
            if total >= MOST_KEYS:
                count = i + 1
                break
        for i in range(count * n_sides):
            Py_XINCREF(dicts[i])
        for i in range(count):
            for j in range(n_sides):
                PyList_SetItem(self.dicts, n_sides * nodes[i] + j, dicts[i * n_sides + j])
        return count

    cdef int read(self, int32_t* nodes, int count, Known known) except -1:
        """Read the first of these nodes, less the `known` neighbours. Returns how many."""
        cdef Entries entries
        cdef PyObject* row
        cdef Py_ssize_t i, j, _key, position, n_sides = len(self.sides)
        cdef int n = 0
        count = self.open(nodes, count)
        for i in range(count):
            for j in range(n_sides):
                row, position = PyList_GET_ITEM(self.dicts, n_sides * nodes[i] + j), 0
                for _key in range(dict_size(row)):
                    if not dict_next(row, &position, entries.key + n, NULL):
                        raise graph_changed()
                    prefetch_node(entries.key[n])
                    entries.source[n] = nodes[i]
                    n += 1
                    if n == LOOKUPS:
                        self.keep(&entries, n, known)
                        n = 0
        self.keep(&entries, n, known)
        return count

    cdef int keep(self, Entries* entries, int count, Known known) except -1:
        cdef Py_ssize_t i, kept = 0, start = len(self.keys)
        cdef int32_t target, targets = 0
        cdef Row* row
        if self.index.find_plain(entries.key, count, entries.target):
            for i in range(count):  # appending runs no Python code, but looking up does
                self.held.append(<object>entries.key[i])
            show_to_collector(self.keys)
            self.index.find_rest(entries.key, count, entries.target)
        for i in range(count):
            target = entries.target[i]
            entries.key[kept], entries.source[kept] = entries.key[i], entries.source[i]
            entries.target[kept] = target
            targets |= target
            kept += (target != ABSENT) & (
                <uint32_t>(known.places[target] - known.first) >= known.count
            )
        if targets == ABSENT and not self.index.is_part:
            raise NotPlain
        if start + kept > INT32_MAX - len(self.index.nodes):
            raise NotPlain
        for i in range(kept):
            self.keys.append(<object>entries.key[i])
        if start + kept > len(self._targets):
            grown = np.empty(2 * (start + kept) + 4 * len(self.index.nodes), np.int32)
            grown[:min(start, len(self._targets))] = self._targets[:start]
            self._targets, self.target = grown, <int32_t*>address(grown)
        for i in range(kept):
            self.target[start + i] = entries.target[i]
            row = self.row + entries.source[i]
            row.stop = start + i + 1
            row.count += 1
        del self.held[:]
        return 0
