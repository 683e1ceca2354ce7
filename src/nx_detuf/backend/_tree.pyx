"""Build the dicts of an undirected result graph, as `add_nodes_from` and `add_edges_from` would.

The cyclic collector is paused meanwhile: none of the new dicts is garbage, and its passes over
them would take longer than making them.
"""

from cpython.dict cimport PyDict_Copy, PyDict_SetItem
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

from nx_detuf.backend._edges cimport Edge, EdgeList, pause_collector, resume_collector
from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address

import numpy as np

cdef enum:
    AHEAD = 16  # items between a prefetch and its use
    ITEMS_BETWEEN_POLLS = 1024


cdef struct Neighbour:
    int32_t row
    int32_t place  # of the edge's copied attributes


cdef inline dict copy_of(object attributes):
    if type(attributes) is dict:
        return PyDict_Copy(attributes) if attributes else {}
    cdef dict copy = {}
    copy.update(attributes)
    return copy


cdef dict copy_nodes(list nodes, dict source):
    cdef dict result = source.copy()  # a clone needs no growing and no hashing
    cdef list attributes = list(result.values())
    cdef Py_ssize_t i
    for i in range(min(len(nodes), len(attributes))):
        if i % ITEMS_BETWEEN_POLLS == 0:
            PyErr_CheckSignals()
        PyDict_SetItem(result, nodes[i], copy_of(attributes[i]))
    return result


cdef list copy_edges(EdgeList edges, const int64_t[::1] rows):
    """What the adjacency will hold for each of these rows."""
    cdef list copies = []
    cdef Py_ssize_t i
    for i in range(rows.shape[0]):
        if i + AHEAD < rows.shape[0]:
            prefetch(edges.edges[rows[i + AHEAD]].data)
        if i % ITEMS_BETWEEN_POLLS == 0:
            PyErr_CheckSignals()
        copy = copy_of(<object>edges.edges[rows[i]].data)
        copies.append({edges.keys[rows[i]]: copy} if edges.is_multigraph else copy)
    return copies


cdef dict link_nodes(EdgeList edges, const int64_t[::1] accepted, dict node_dict):
    """Fill one node's dict after another, each in the order in which its edges were accepted."""
    cdef list nodes = edges.index.nodes
    cdef Py_ssize_t i, node, n = len(nodes), m = accepted.shape[0]
    places = edges.places(accepted)
    rows = np.flatnonzero(places >= 0)
    cdef list copies = copy_edges(edges, rows)  # in row order, which is kind to the cache
    places[rows] = np.arange(m, dtype=np.int32)
    u, v, _ = edges.columns()
    ends = np.zeros(n + 1, np.int64)
    np.cumsum(np.bincount(u[rows], minlength=n) + np.bincount(v[rows], minlength=n), out=ends[1:])
    neighbours = np.empty(2 * m, np.int64)

    cdef int32_t* place = <int32_t*>address(places)
    cdef int64_t* end = <int64_t*>address(ends)
    cdef Neighbour* neighbour = <Neighbour*>address(neighbours)
    cdef Edge* edge
    for i in range(m):
        if i + AHEAD < m:
            prefetch(edges.edges + accepted[i + AHEAD])
        edge = edges.edges + accepted[i]
        neighbour[end[edge.u]] = Neighbour(accepted[i], place[accepted[i]])
        neighbour[end[edge.v]] = neighbour[end[edge.u]]
        end[edge.u] += 1
        end[edge.v] += 1

    cdef dict adjacency = node_dict.copy(), row
    i = 0
    for node in range(n):
        if node % ITEMS_BETWEEN_POLLS == 0:
            PyErr_CheckSignals()
        row = {}
        while i < end[node]:
            if i + 2 * AHEAD < 2 * m:
                prefetch(edges.edges + neighbour[i + 2 * AHEAD].row)
                edge = edges.edges + neighbour[i + AHEAD].row
                prefetch(edge.head)
                prefetch(PyList_GET_ITEM(nodes, edge.u))
                prefetch(PyList_GET_ITEM(copies, neighbour[i + AHEAD].place))
            edge = edges.edges + neighbour[i].row
            other = <object>(edge.head if edge.u == node else <PyObject*>nodes[edge.u])
            PyDict_SetItem(row, other, copies[neighbour[i].place])
            i += 1
        PyDict_SetItem(adjacency, nodes[node], row)
    return adjacency


def tree_dicts(EdgeList edges not None, accepted, dict source not None):
    """The `_node` and `_adj` of the forest of the `accepted` rows. `source` is G's `_node`."""
    cdef bint collecting = pause_collector()
    try:
        node_dict = copy_nodes(edges.index.nodes, source)
        return node_dict, link_nodes(edges, accepted, node_dict)
    finally:
        if collecting:
            resume_collector()
