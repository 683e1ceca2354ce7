"""Read every neighbour of every node, and notice later if the graph has changed."""

cimport cython
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport INT32_MAX, int32_t, uint64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport DICT_GROUP
from nx_detuf._graphs.components._node_sets cimport NodeGroups
from nx_detuf._graphs.dicts._scan cimport (
    STAMPS_EACH_DICT, Entries, Scan, is_dict, prefetch_object, stamp_of, watch,
)
from nx_detuf._input.numbering._node_index cimport NodeIndex, prefetch_node, release
from nx_detuf._input.numbering._node_table cimport LOOKUPS, is_int, is_str

import numpy as np

from nx_detuf._graphs.components import Arcs
from nx_detuf._graphs.dicts._scan import NotPlain


cdef object doubled(table, Py_ssize_t count):
    """A table with twice the room, and the same first `count` rows."""
    larger = np.empty((2 * len(table), 2), np.int32)
    larger[:count] = table[:count]
    return larger


@cython.final
cdef class ArcReader:
    """The dicts of neighbours in `sides`: a graph's `_adj`, or its `_succ` and `_pred`.

    Each side must list the nodes of `index`, in its order. Raises NotPlain.
    """

    cdef NodeIndex index
    cdef readonly list scans  # one for each side
    cdef list objects  # as in `Arcs`
    cdef dict adjacency  # the graph's own dict of all nodes, once that is watched
    cdef uint64_t stamp  # no dict had a later one when the watch began

    def __cinit__(self, NodeIndex index not None, tuple sides not None):
        self.index, self.objects = index, []
        self.scans = [Scan(index, side, with_values=False) for side in sides]

    def __dealloc__(self):
        release(<PyObject*>self.objects)

    cdef int keep_objects(self, Entries* entries, Py_ssize_t first) except -1:
        """Keep each key that could be told from its node's own object, as 1.0 can from 1.

        `first` is the index among all arcs of the first of these entries.
        """
        cdef bint ints = self.index.node_type is int, strings = self.index.node_type is str
        cdef PyObject* key
        cdef int i
        for i in range(entries.count):
            key = entries.key[i]
            if (ints and is_int(key)) or (strings and is_str(key)):
                continue
            if key != PyList_GET_ITEM(self.index.nodes, entries.target[i]):
                while len(self.objects) < first + i:  # appending runs no Python code
                    self.objects.append(None)
                self.objects.append(<object>key)
        return 0

    def watch(self, dict adjacency not None):
        """Prepare for `have_changed`, before `read`."""
        cdef Scan scan
        try:
            watch(<PyObject*>adjacency)
        except RuntimeError:  # CPython has no watcher to spare, so all will count as changed
            return
        for scan in self.scans:
            scan.watches = True
        newest = {None: None}
        self.adjacency, self.stamp = adjacency, stamp_of(<PyObject*>newest)

    def read(self, Py_ssize_t expected):
        """Read all rows, which have about `expected` entries. Call it only once.

        Returns the `Arcs`, and then each edge once, as two int32 (m,) columns u and v.
        """
        cdef Py_ssize_t i, n_arcs = 0, n_edges = 0
        cdef bint directed = len(self.scans) > 1
        cdef int32_t[:, ::1] arcs = np.empty((expected + expected // 4 + LOOKUPS, 2), np.int32)
        cdef int32_t[:, ::1] edges = np.empty((0 if directed else len(arcs), 2), np.int32)
        cdef Entries entries
        cdef Scan scan
        for scan in self.scans:
            n_edges = n_arcs  # of a directed graph: the arcs before the last side's
            while scan.next(&entries):
                if n_arcs + LOOKUPS > arcs.shape[0]:
                    arcs, edges = doubled(arcs, n_arcs), doubled(edges, n_edges)
                self.keep_objects(&entries, n_arcs)
                for i in range(entries.count):
                    arcs[n_arcs + i, 0], arcs[n_arcs + i, 1] = entries.source[i], entries.target[i]
                n_arcs += entries.count
                for i in range(0 if directed else entries.count):
                    edges[n_edges, 0], edges[n_edges, 1] = entries.source[i], entries.target[i]
                    n_edges += entries.target[i] >= entries.source[i]
        if n_arcs > INT32_MAX:
            raise NotPlain
        if self.objects:
            self.objects.extend([None] * (n_arcs - len(self.objects)))
        u, v = np.asarray(arcs if directed else edges)[:n_edges].T
        return Arcs(*np.asarray(arcs)[:n_arcs].T, self.objects or None), u, v

    cdef void prefetch_rows(self, Scan scan, NodeGroups sets, Py_ssize_t first) noexcept:
        """Start to load the dicts of a group of slots, and what leads to the two groups after."""
        cdef PyObject** nodes = PySequence_Fast_ITEMS(sets.nodes)
        cdef int32_t* members = &sets.members[0]
        cdef Py_ssize_t slot
        for slot in range(first, min(first + DICT_GROUP, sets.members.shape[0] - 2 * DICT_GROUP)):
            prefetch(nodes + members[slot + 2 * DICT_GROUP])
            prefetch(scan.row_position + members[slot + DICT_GROUP])
            prefetch_node(nodes[members[slot + DICT_GROUP]])  # `row_of` reads a string's hash
            prefetch_object(scan.row_of(members[slot]))

    def have_changed(self, NodeGroups sets not None, Py_ssize_t label):
        """Whether the nodes, or the neighbours of this group, may have changed since `watch`.

        The label after the last stands for no group.
        """
        cdef Py_ssize_t slot
        cdef PyObject* row
        cdef Scan scan
        if self.adjacency is None or stamp_of(<PyObject*>self.adjacency) > self.stamp:
            return True
        for scan in self.scans if STAMPS_EACH_DICT and label < len(sets) else ():
            for slot in range(sets.starts[label], sets.starts[label + 1]):
                if slot % DICT_GROUP == 0:  # for later components too
                    self.prefetch_rows(scan, sets, slot + DICT_GROUP)
                row = scan.row_of(sets.members[slot])
                if not row or not is_dict(row) or stamp_of(row) > self.stamp:
                    return True
        return False
