"""Note which of a graph's entries are bridges, and give them as NetworkX's loop would.

NetworkX finds the edges that lie on cycles, and then yields every other edge that its loop over the
live graph meets. The caller may add and remove edges meanwhile, so each row is compared on the way.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport SCAN_GROUP, SHORT_AHEAD
from nx_detuf._graphs.dicts._scan cimport (
    dict_next, dict_size, is_dict, prefetch_dicts, prefetch_items, prefetch_object,
)
from nx_detuf._input.numbering._node_index cimport NodeIndex, release

import numpy as np

from nx_detuf._core.connectivity import find_bridges
from nx_detuf._graphs.dicts._scan import graph_changed
from nx_detuf._jobs import threads


@cython.final
cdef class Bridges:
    """The bridges of the graph in which nodes[i] has the neighbours rows[i].

    It takes the list `rows` over. An *entry* is one neighbour in one row. For each, `keys` has the
    object, `tails` and `heads` the two node numbers, and `flags` whether it is a bridge.
    """

    cdef NodeIndex index
    cdef list rows, keys
    cdef object starts, tails, heads, flags

    def __cinit__(self, nodes, list rows not None, n_jobs):
        cdef Py_ssize_t i, n = len(rows)
        self.index, self.rows, self.keys = NodeIndex(nodes), rows, []
        self.starts = np.zeros(n + 1, np.int64)
        cdef int64_t* start = <int64_t*>address(self.starts)
        for i in range(n):
            if i % SCAN_GROUP == 0:
                PyErr_CheckSignals()
                prefetch_dicts(rows[i:i + SCAN_GROUP], False)
            if type(rows[i]) is not dict:
                rows[i] = dict.fromkeys(rows[i])
            for key in <dict>rows[i]:
                self.keys.append(key)
            start[i + 1] = len(self.keys)
        self.tails = np.arange(n, dtype=np.int32).repeat(np.diff(self.starts))
        self.heads = self.index.numbers(self.keys)
        if len(self.index.nodes) != n or self.heads.min(initial=0) < 0:
            raise graph_changed()
        with threads(n_jobs, len(self.tails), light=True) as team:
            self.flags = find_bridges(self.tails, self.heads, n, team) > 0

    def __dealloc__(self):
        release(<PyObject*>self.keys)
        release(<PyObject*>self.rows)

    def is_symmetric(self):
        """Whether every edge is in the rows of both its ends. A view's filter can break that."""
        tails, heads = self.tails.astype(np.int64), self.heads.astype(np.int64)
        return np.array_equal(np.sort(tails << 32 | heads), np.sort(heads << 32 | tails))

    def as_found(self):
        """The bridges as they were found, whatever has happened to the graph since."""
        entries = np.flatnonzero(self.flags & (self.heads > self.tails))
        tails = map(self.index.nodes.__getitem__, self.tails[entries].tolist())
        return zip(tails, map(self.keys.__getitem__, entries.tolist()))

    cdef bint has_keys(self, row, int64_t start, int64_t stop) noexcept:
        """Whether a row still has exactly the entries in range(start, stop)."""
        cdef Py_ssize_t i, position = 0
        cdef PyObject* key = NULL
        if not is_dict(<PyObject*>row) or dict_size(<PyObject*>row) != stop - start:
            return False
        for i in range(start, stop):
            dict_next(<PyObject*>row, &position, &key, NULL)
            if key != PyList_GET_ITEM(self.keys, i):
                return False
        return True

    cdef list not_on_cycles(self, node, row, set seen):
        """For a row that has changed: its neighbours, less those `seen` or found on a cycle."""
        cdef int32_t number = self.index.find(node)
        cdef int64_t* start = <int64_t*>address(self.starts)
        cdef uint8_t* is_bridge = <uint8_t*>address(self.flags)
        entries = range(start[number], start[number + 1]) if number >= 0 else ()
        cyclic = {self.keys[i] for i in entries if not is_bridge[<Py_ssize_t>i]}
        return [key for key in list(row) if key not in seen and key not in cyclic]

    def follow(self, items, Py_ssize_t place=0):
        """Yield the bridges along `items`, an iterator over the live graph's (node, row).

        That iterator has passed `place` nodes already.
        """
        cdef list nodes = self.index.nodes
        cdef int64_t* start = <int64_t*>address(self.starts)
        cdef int32_t* head = <int32_t*>address(self.heads)
        cdef uint8_t* is_bridge = <uint8_t*>address(self.flags)
        cdef Py_ssize_t i, n = len(nodes)
        cdef bint in_step = True
        cdef set seen = set()  # nodes[:len(seen)], while the loop is in step with that list
        for node, row in items:
            if place % SCAN_GROUP == 0:
                PyErr_CheckSignals()
            if place + 2 * SHORT_AHEAD < n:
                prefetch_object(PyList_GET_ITEM(self.rows, place + 2 * SHORT_AHEAD))
                prefetch_items(PyList_GET_ITEM(self.rows, place + SHORT_AHEAD), 160)
            is_next = in_step and place < n and node is nodes[place]
            if is_next and self.has_keys(row, start[place], start[place + 1]):
                for i in range(start[place], start[place + 1]):
                    if is_bridge[i] and head[i] > place:
                        yield node, self.keys[i]
            else:
                if in_step:
                    seen.update(nodes[len(seen):place])
                in_step = is_next
                for key in self.not_on_cycles(node, row, seen):
                    yield node, key
                seen.add(node)
            place += 1
