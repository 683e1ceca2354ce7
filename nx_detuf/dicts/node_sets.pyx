"""Build components as sets of nodes from labels, and notice when the labels have gone stale."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t

from nx_detuf.dicts._adjacency cimport dict_size, is_dict
from nx_detuf.engine._atomics cimport prefetch

import numpy as np

from nx_detuf.dicts._adjacency import graph_changed

cdef enum:
    AHEAD = 16  # nodes between a prefetch and its use
    NODES_BETWEEN_POLLS = 1024


cdef class Groups:
    """The nodes of each component, from `Forest.components`."""

    cdef list nodes, rows
    cdef Py_ssize_t n_sides
    cdef int64_t[::1] degrees
    cdef int32_t[::1] members
    cdef int64_t[::1] starts

    def __cinit__(self, list nodes not None, const int32_t[::1] labels, sizes):
        cdef int64_t[::1] starts = np.cumsum(np.append(sizes, 0))
        cdef int32_t[::1] members = np.empty(labels.shape[0], np.int32)
        cdef Py_ssize_t node
        for node in range(labels.shape[0] - 1, -1, -1):
            starts[labels[node]] -= 1
            members[starts[labels[node]]] = node
        self.nodes, self.members, self.starts = nodes, members, starts

    def __len__(self):
        return self.starts.shape[0] - 1

    def watch(self, tuple sides not None, Py_ssize_t first):
        """Note how many neighbours each node has, from label `first` on."""
        cdef Py_ssize_t i, start = self.starts[first], n = self.members.shape[0]
        cdef list values
        self.n_sides = len(sides)
        if 8 * (n - start) < n:
            rest = [self.nodes[self.members[i]] for i in range(start, n)]
            self.rows = [side[node] for node in rest for side in sides]
        else:
            columns = [list(side.values()) for side in sides]
            if any(len(values) != n for values in columns):
                raise graph_changed()
            self.rows = [values[self.members[i]] for i in range(start, n) for values in columns]
        self.degrees = np.zeros(len(self.rows), np.int64)
        for i in range(len(self.rows)):
            self.degrees[i] = self.degree(i)

    cdef inline Py_ssize_t degree(self, Py_ssize_t i) noexcept:
        cdef PyObject* row = PyList_GET_ITEM(self.rows, i)
        if i + AHEAD < len(self.rows):
            prefetch(PyList_GET_ITEM(self.rows, i + AHEAD))
        return dict_size(row) if is_dict(row) else -1

    def is_unchanged(self, Py_ssize_t label):
        """Whether each node of a watched component has as many neighbours as it had."""
        cdef Py_ssize_t i, skipped = self.n_sides * self.members.shape[0] - len(self.rows)
        for i in range(self.n_sides * self.starts[label], self.n_sides * self.starts[label + 1]):
            if self.degree(i - skipped) != self.degrees[i - skipped]:
                return False
        return True

    def listed(self, Py_ssize_t label):
        """A new list of one component's nodes, in their order."""
        cdef Py_ssize_t i, n = self.members.shape[0]
        cdef list result = []
        for i in range(self.starts[label], self.starts[label + 1]):
            if i + AHEAD < n:
                prefetch(PyList_GET_ITEM(self.nodes, self.members[i + AHEAD]))
            result.append(self.nodes[self.members[i]])
        return result

    def union(self, Py_ssize_t first, Py_ssize_t stop):
        """A new set of the nodes whose labels are in range(first, stop)."""
        cdef set result = set()
        cdef Py_ssize_t i, n = self.members.shape[0]
        for i in range(self.starts[first], self.starts[stop]):
            if i + 2 * AHEAD < n:
                prefetch(PySequence_Fast_ITEMS(self.nodes) + self.members[i + 2 * AHEAD])
                prefetch(PyList_GET_ITEM(self.nodes, self.members[i + AHEAD]))
            if i % NODES_BETWEEN_POLLS == 0:
                PyErr_CheckSignals()
            result.add(self.nodes[self.members[i]])
        return result
