"""Build the dicts of a tree or of a component, as `add_nodes_from` and `add_edges_from` would.

The cyclic collector is paused meanwhile: none of the new dicts is garbage, and its passes over
them would take longer than making them.
"""

from cpython.dict cimport PyDict_Copy, PyDict_SetItem
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, DICT_GROUP, poll_signals
from nx_detuf._graphs.dicts._edge_list cimport Edge, EdgeList, pause_collector, resume_collector
from nx_detuf._graphs.dicts._scan cimport is_dict, prefetch_items, prefetch_object, warm

import numpy as np

from nx_detuf._graphs.dicts._scan import graph_changed


cdef struct Link:
    # An accepted edge. The references here and in Item are borrowed from lists of our own.
    PyObject* head
    PyObject* data
    int32_t u
    int32_t v


cdef struct Item:
    PyObject* key
    PyObject* value


cdef inline dict copy_of(object attributes):
    if type(attributes) is dict:
        return PyDict_Copy(attributes) if attributes else {}
    cdef dict copy = {}
    copy.update(attributes)
    return copy


cdef inline dict own_copy(object attributes):
    """`G.copy` asks for the mapping's own `copy` first."""
    return copy_of(attributes if type(attributes) is dict else attributes.copy())


cdef dict copy_nodes(list nodes, dict source):
    cdef dict result = source.copy()  # a clone needs no growing and no hashing
    cdef list attributes = list(result.values())
    cdef Py_ssize_t i
    for i in range(min(len(nodes), len(attributes))):
        poll_signals(i)
        PyDict_SetItem(result, nodes[i], copy_of(attributes[i]))
    return result


cdef list copy_edges(EdgeList edges, const int64_t[::1] accepted, Link* links):
    """Fill in `links`, and return the copied attributes that they borrow.

    The copies are made in row order, in which the originals lie close together in memory.
    """
    places = edges.places(accepted)
    cdef const int64_t[::1] rows = np.flatnonzero(places >= 0)
    cdef int32_t* place = <int32_t*>address(places)
    cdef list copies = []
    cdef Py_ssize_t i, m = rows.shape[0]
    cdef Edge edge
    for i in range(m):
        if i + 2 * AHEAD < m:
            prefetch_object(edges.edges[rows[i + 2 * AHEAD]].data)
            prefetch(links + place[rows[i + AHEAD]])
            if is_dict(edges.edges[rows[i + AHEAD]].data):
                prefetch_items(edges.edges[rows[i + AHEAD]].data, 120)
        poll_signals(i)
        edge = edges.edges[rows[i]]
        copy = copy_of(<object>edge.data)
        if edges.is_multigraph:
            copy = {edges.keys[rows[i]]: copy}
        copies.append(copy)
        links[place[rows[i]]] = Link(edge.head, <PyObject*>copy, edge.u, edge.v)
    return copies


cdef void group_by_node(
    list nodes, Link* links, Py_ssize_t m, int64_t* end, Item* items
) noexcept:
    """A counting sort of both ends of each link. Node i's items stop at end[i]."""
    cdef Py_ssize_t i
    for i in range(m):
        end[links[i].u + 1] += 1
        end[links[i].v + 1] += 1
    for i in range(len(nodes)):
        end[i + 1] += end[i]
    for i in range(m):
        if i + AHEAD < m:
            prefetch(items + end[links[i + AHEAD].u])
            prefetch(items + end[links[i + AHEAD].v])
        items[end[links[i].u]] = Item(links[i].head, links[i].data)
        items[end[links[i].v]] = Item(PyList_GET_ITEM(nodes, links[i].u), links[i].data)
        end[links[i].u] += 1
        end[links[i].v] += 1


cdef dict link_nodes(EdgeList edges, const int64_t[::1] accepted, dict node_dict):
    """Fill one node's dict after another, each in the order in which its edges were accepted."""
    cdef list nodes = edges.index.nodes
    cdef Py_ssize_t node, i = 0, m = accepted.shape[0]
    links = np.empty(m * sizeof(Link), np.uint8)
    items = np.empty(2 * m * sizeof(Item), np.uint8)
    ends = np.zeros(len(nodes) + 1, np.int64)
    cdef Item* item = <Item*>address(items)
    cdef int64_t* end = <int64_t*>address(ends)
    _copies = copy_edges(edges, accepted, <Link*>address(links))
    group_by_node(nodes, <Link*>address(links), m, end, item)
    del links

    cdef dict adjacency = node_dict.copy(), row
    for node in range(len(nodes)):
        poll_signals(node)
        row = {}
        while i < end[node]:
            if i + AHEAD < 2 * m:
                prefetch(item[i + AHEAD].key)
                prefetch(item[i + AHEAD].value)
            PyDict_SetItem(row, <object>item[i].key, <object>item[i].value)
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


cdef tuple copy_all(list nodes, dict attributes, dict adjacency, bint directed, bint multi):
    cdef Py_ssize_t i, n = len(nodes)
    # Look-ups that follow each other overlap their cache misses.
    cdef list rows = [adjacency[node] for node in nodes]
    cdef list held = [attributes[node] for node in nodes]
    # A clone needs no growing.
    cdef dict copies = attributes.copy() if n == len(attributes) else {}, row, keyed
    for i in range(n):
        poll_signals(i)
        copies[nodes[i]] = own_copy(held[i])
    cdef list made = [{} for _ in range(n)]
    cdef dict succ = copies.copy(), pred = copies.copy() if directed else succ
    for i in range(n):
        succ[nodes[i]] = made[i]
        if directed:
            pred[nodes[i]] = {}
    for i in range(n):
        if i % DICT_GROUP == 0:
            PyErr_CheckSignals()
            warm(rows[i:i + DICT_GROUP], True)
        u, row = nodes[i], made[i]
        for v, data in rows[i].items():
            if not directed and v in row:  # it was copied from its other end
                continue
            if multi:
                keyed = {}
                for key, one in data.items():
                    keyed[key] = own_copy(one)
                data = keyed
            else:
                data = own_copy(data)
            row[v] = data
            (<dict>pred[v])[u] = data
    if len(copies) != n:
        raise graph_changed()
    return (copies, succ, pred) if directed else (copies, succ)


def copy_component(
    list nodes not None, dict attributes not None, dict adjacency not None,
    bint directed, bint multi,
):
    """The new graph's `_node`, `_adj` and, if it is directed, `_pred`."""
    cdef bint collecting = pause_collector()
    try:
        return copy_all(nodes, attributes, adjacency, directed, multi)
    finally:
        if collecting:
            resume_collector()
