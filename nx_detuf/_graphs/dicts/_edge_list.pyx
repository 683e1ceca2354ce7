"""A graph's edges in the order of `G.edges`, with their weights read as NetworkX reads them."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_XDECREF, Py_XINCREF
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._graphs.dicts._scan cimport (
    Entries, Scan, dict_next, dict_size, is_dict, prefetch_items, prefetch_object,
)
from nx_detuf._input.numbering._node_index cimport NodeIndex
from nx_detuf._input.numbering._node_table cimport LOOKUPS, as_int64, is_int

from math import isnan

import numpy as np
from networkx import EdgePartition

from nx_detuf._graphs.dicts._scan import NotPlain, positions


cdef extern from "Python.h":
    bint is_float "PyFloat_CheckExact"(PyObject* value)
    bint has_type "Py_IS_TYPE"(PyObject* value, PyTypeObject* kind)
    double as_double "PyFloat_AS_DOUBLE"(PyObject* value)

cdef enum:
    FEW_ATTRIBUTES = 6  # up to here, walking a dict is faster than two look-ups

EDGE = np.dtype([("head", "u8"), ("data", "u8"), ("weight", "f8"), ("u", "i4"), ("v", "i4")])

cdef object FLOAT64 = np.float64
cdef object ONE = 1


cdef inline bint exact_double(PyObject* value, double* out) noexcept:
    """Write a weight to `out[0]`.

    False if a double would compare differently. Runs no Python code.
    """
    cdef int overflow = 0
    cdef int64_t integer
    if is_float(value) or has_type(value, <PyTypeObject*>FLOAT64):
        out[0] = as_double(value)
        return out[0] == out[0]
    if not is_int(value):
        return False
    integer = as_int64(value, &overflow)
    out[0] = <double>integer
    return not overflow and -(<int64_t>1 << 53) <= integer <= <int64_t>1 << 53


cdef inline PyObject* evident_weight(
    PyObject* data, PyObject* weight, PyObject* partition
) noexcept:
    """`data.get(weight, 1)`, borrowed, if comparing addresses is enough to find it. Else NULL.

    It is also NULL if the dict has the key `partition`. It runs no Python code.
    """
    cdef Py_ssize_t _item, size, position = 0
    cdef PyObject* key = NULL
    cdef PyObject* value = NULL
    cdef PyObject* found = NULL
    if not is_dict(data):
        return NULL
    size = dict_size(data)
    if size == 1:
        dict_next(data, &position, &key, &value)
        return value if key == weight and key != partition else NULL
    if size == 0:
        return <PyObject*>ONE
    if size <= FEW_ATTRIBUTES:
        for _item in range(size):
            dict_next(data, &position, &key, &value)
            if key == partition:
                return NULL
            if key == weight:
                found = value
    return found


@cython.final
@cython.no_gc_clear
cdef class EdgeList:
    """A row for each edge. Fill it once, by `read_dicts` or `read_tuples`.

    Reading raises what NetworkX would raise for a bad weight. The last three arguments are
    NetworkX's.
    """

    def __cinit__(self, NodeIndex index not None, bint multigraph, weight, partition, ignore_nan):
        self.index = index
        self.is_multigraph = multigraph
        self.weight = weight
        self.partition = partition
        self.ignore_nan = ignore_nan
        self.floats_are_exact = True
        self.keys = []
        self.included = []
        self.excluded = []
        self.grow()

    def __dealloc__(self):
        cdef Py_ssize_t row
        for row in range(self.count):
            if row + AHEAD < self.count:
                prefetch(self.edges[row + AHEAD].head)
                prefetch(self.edges[row + AHEAD].data)
            Py_XDECREF(self.edges[row].head)
            Py_XDECREF(self.edges[row].data)
        PyMem_Free(self.edges)

    def __len__(self):
        return self.count

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.edges, self.count * sizeof(Edge), True, flags)

    def columns(self):
        """Once all edges are read: u and v, int32 (m,), and the weights, float64 (m,)."""
        edges = np.frombuffer(self, EDGE)
        return edges["u"], edges["v"], edges["weight"]

    cdef int grow(self) except -1:
        """Make room for more edges. Runs no Python code."""
        cdef Py_ssize_t capacity = max(2 * self.capacity, len(self.index.nodes) + 1)
        if self.capacity == INT32_MAX:
            raise ValueError(f"the graph has more than {INT32_MAX:,} edges")
        capacity = min(capacity, <Py_ssize_t>INT32_MAX)
        cdef Edge* edges = <Edge*>PyMem_Realloc(self.edges, capacity * sizeof(Edge))
        if not edges:
            raise MemoryError
        self.edges, self.capacity = edges, capacity
        return 0

    cdef int append(self, int32_t u, int32_t v, PyObject* head, PyObject* data) except -1:
        if self.count == self.capacity:
            self.grow()
        Py_XINCREF(head)
        Py_XINCREF(data)
        if is_dict(data):
            prefetch_items(data, 56)
        self.edges[self.count] = Edge(head, data, 0, u, v)
        self.count += 1
        return 0

    cdef int weigh(self) except -1:
        """Read the weights of the edges appended since the last time."""
        cdef PyObject* found[LOOKUPS]
        cdef PyObject* weight = <PyObject*>self.weight
        cdef bint evident = self.partition is None
        cdef Py_ssize_t i, count
        cdef Edge* edges
        if self.count and not self.weighed:
            {}.get(self.weight)  # NetworkX's error if it is unhashable
        while self.weighed < self.count:
            count = min(self.count - self.weighed, <Py_ssize_t>LOOKUPS)
            edges = self.edges + self.weighed
            for i in range(count):
                found[i] = evident_weight(edges[i].data, weight, <PyObject*>None)
                prefetch(found[i])
            for i in range(count):
                if not (evident and found[i] and exact_double(found[i], &edges[i].weight)):
                    found[i] = NULL
            for i in range(count):
                if not found[i]:
                    self.weigh_slowly(self.weighed + i)
            self.weighed += count
            PyErr_CheckSignals()
        return 0

    cdef int weigh_slowly(self, Py_ssize_t row) except -1:
        """Read one edge's weight and partition through Python, as NetworkX does."""
        data = <object>self.edges[row].data
        cdef bint plain = type(data) is dict
        value = (<dict>data).get(self.weight, 1) if plain else data.get(self.weight, 1)
        cdef bint exact = exact_double(<PyObject*>value, &self.edges[row].weight)
        if not exact and isnan(value):
            if not self.ignore_nan:
                raise ValueError(f"NaN found as an edge weight. Edge {self.edge(row, True, True)}")
            self.excluded.append(row)
        else:
            side = (<dict>data).get(self.partition) if plain else data.get(self.partition)
            if side is not None and side == EdgePartition.INCLUDED:
                self.included.append(row)
            elif side is not None and side == EdgePartition.EXCLUDED:
                self.excluded.append(row)
            else:
                self.floats_are_exact &= exact
        return 0

    def read_dicts(self, adjacency, bint directed):
        """Read each node's dict of neighbours. Raises NotPlain."""
        cdef Scan scan = Scan(self.index, adjacency)
        cdef Py_ssize_t i, j, kept, position
        cdef int chosen[LOOKUPS]
        cdef PyObject* key = NULL
        cdef PyObject* data = NULL
        cdef Entries entries
        while scan.next(&entries):
            kept = 0
            for i in range(entries.count):  # NetworkX reports an edge from its earlier end
                chosen[kept] = i
                kept += directed | (entries.target[i] >= entries.source[i])
            for j in range(kept):
                prefetch_object(entries.value[chosen[j]])
            for j in range(kept):
                i = chosen[j]
                if not self.is_multigraph:
                    self.append(
                        entries.source[i], entries.target[i], entries.key[i], entries.value[i]
                    )
                    continue
                if not is_dict(entries.value[i]):
                    raise NotPlain
                position = 0
                while dict_next(entries.value[i], &position, &key, &data):
                    self.keys.append(<object>key)
                    self.append(entries.source[i], entries.target[i], entries.key[i], data)
            self.weigh()

    def read_tuples(self, edges):
        """Read (u, v, data) tuples, or for a multigraph (u, v, key, data)."""
        cdef list heads = [], attributes = []
        cdef Py_ssize_t row
        self.tails = []
        for edge in edges:
            self.tails.append(edge[0])
            heads.append(edge[1])
            attributes.append(edge[3 if self.is_multigraph else 2])
            if self.is_multigraph:
                self.keys.append(edge[2])
            PyErr_CheckSignals()
        cdef const int32_t[::1] u = positions(self.index, self.tails)
        cdef const int32_t[::1] v = positions(self.index, heads)
        for row in range(len(heads)):
            self.append(u[row], v[row], <PyObject*>heads[row], <PyObject*>attributes[row])
        self.weigh()

    def weights(self, const int32_t[::1] rows):
        """The weights of these rows, int32 (k,), as a list of the user's own objects."""
        return [(<object>self.edges[row].data).get(self.weight, 1) for row in rows]

    cdef tuple edge(self, Py_ssize_t row, bint keys, bint data):
        cdef Edge edge = self.edges[row]
        tail = self.index.nodes[edge.u] if self.tails is None else self.tails[row]
        head = <object>edge.head
        if keys and self.is_multigraph:
            key = self.keys[row]
            return (tail, head, key, <object>edge.data) if data else (tail, head, key)
        return (tail, head, <object>edge.data) if data else (tail, head)

    cdef object places(self, const int64_t[::1] accepted):
        """For each row, its index in `accepted`, int64 (k,), or -1: int32 (m,)."""
        places = np.full(self.count, -1, np.int32)
        cdef int32_t* place = <int32_t*>address(places)
        cdef Py_ssize_t i
        for i in range(accepted.shape[0]):
            place[accepted[i]] = i
        return places

    def tuples(self, const int64_t[::1] accepted, bint keys, bint data):
        """An iterator over the `accepted` rows, int64 (k,), as NetworkX's edge tuples.

        The tuples are made in row order, in which their parts lie close together in memory. That
        also halves the time of the collector, which visits them in the order in which they were
        made.
        """
        places = self.places(accepted)
        cdef const int64_t[::1] rows = np.flatnonzero(places >= 0)
        cdef int32_t* place = <int32_t*>address(places)
        cdef ConsumingIterator result = ConsumingIterator(rows.shape[0])
        cdef Py_ssize_t i
        cdef bint collecting = pause_collector()
        try:
            for i in range(rows.shape[0]):
                if i + AHEAD < rows.shape[0]:
                    prefetch(self.edges[rows[i + AHEAD]].head)
                    prefetch(self.edges[rows[i + AHEAD]].data)
                poll_signals(i)
                result.items[place[rows[i]]] = self.edge(rows[i], keys, data)
        finally:
            if collecting:
                resume_collector()
        return result


@cython.final
cdef class ConsumingIterator:
    """An iterator over a list that drops each item as it gives it out.

    A list's own iterator would leave all items to be touched again when the list is freed.
    """

    cdef list items
    cdef Py_ssize_t given

    def __cinit__(self, Py_ssize_t count):
        self.items = [None] * count

    def __iter__(self):
        return self

    def __next__(self):
        if self.given >= len(self.items):
            raise StopIteration
        if self.given + AHEAD < len(self.items):
            prefetch(PyList_GET_ITEM(self.items, self.given + AHEAD))
        item = self.items[self.given]
        self.items[self.given] = None
        self.given += 1
        return item
