"""Build the dicts of a tree or of a component, as `add_nodes_from` and `add_edges_from` would.

The cyclic collector is paused meanwhile: none of the new dicts is garbage, and its passes over them
would take longer than making them.
"""

from cpython.dict cimport PyDict_Copy
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, DICT_GROUP, poll_signals
from nx_detuf._graphs.dicts._edge_list cimport Edge, EdgeList, pause_collector, resume_collector
from nx_detuf._graphs.dicts._scan cimport is_dict, prefetch_dicts, prefetch_items, prefetch_object
from nx_detuf._input.numbering._node_index cimport release

import numpy as np

from nx_detuf._core.sorting import Adjacency
from nx_detuf._graphs.dicts._scan import graph_changed
from nx_detuf._graphs.dicts.plain import collector_paused
from nx_detuf._graphs.table import neighbour_dicts, zipped_dict


cdef inline dict copy_of(object attributes):
    """Copy an edge's or a node's attributes as `add_edges_from` does, by `dict.update`."""
    if type(attributes) is dict:
        return PyDict_Copy(attributes) if attributes else {}
    cdef dict copy = {}
    copy.update(attributes)
    return copy


cdef inline dict own_copy(object attributes):
    """Copy attributes as `G.copy` does, which calls the mapping's own `copy` first."""
    return copy_of(attributes if type(attributes) is dict else attributes.copy())


cdef dict copy_nodes(list nodes, dict source):
    """A graph's `_node`, with a copy of each node's attributes."""
    cdef dict result = source.copy()  # a clone needs no growing and no hashing
    cdef list attributes = list(result.values())
    cdef Py_ssize_t i
    for i in range(min(len(nodes), len(attributes))):
        poll_signals(i)
        result[nodes[i]] = copy_of(attributes[i])
        attributes[i] = None  # while it is in the cache
    return result


cdef tuple copy_edges(EdgeList edges, const int64_t[::1] accepted):
    """The `places`, `data` and `ends` that `neighbour_dicts` takes, for the accepted rows.

    The copies are made in row order, in which the originals lie close together in memory.
    """
    order, places = edges.places(accepted), np.empty(accepted.shape[0], np.int32)
    cdef const int64_t[::1] rows = (order >= 0).nonzero()[0]
    cdef int32_t* rank = <int32_t*>address(order)
    cdef int32_t* place = <int32_t*>address(places)
    cdef list data = [], ends = [], nodes = edges.index.nodes
    cdef Py_ssize_t i, m = rows.shape[0]
    cdef Edge edge
    for i in range(m):
        if i + 2 * AHEAD < m:
            prefetch_object(edges.edges[rows[i + 2 * AHEAD]].data)
            prefetch(edges.edges[rows[i + AHEAD]].head)
            if is_dict(edges.edges[rows[i + AHEAD]].data):
                prefetch_items(edges.edges[rows[i + AHEAD]].data, 120)
        poll_signals(i)
        edge, place[rank[rows[i]]] = edges.edges[rows[i]], i
        copy = copy_of(<object>edge.data)
        data.append({edges.keys[rows[i]]: copy} if edges.is_multigraph else copy)
        ends.append(nodes[edge.u])
        ends.append(<object>edge.head)
    return places, data, ends


def tree_dicts(EdgeList edges not None, accepted, dict source not None):
    """The `_node` and `_adj` of the forest whose edges are the `accepted` rows, int64, in order.

    `source` is the graph's `_node`.
    """
    nodes, (u, v, _) = edges.index.nodes, edges.columns()
    adjacency = Adjacency.undirected(u[accepted], v[accepted], len(nodes))
    with collector_paused():
        attributes = copy_nodes(nodes, source)
        places, data, ends = copy_edges(edges, accepted)
        neighbours = neighbour_dicts(adjacency, nodes, places, data, ends)
        release(<PyObject*>data)
        release(<PyObject*>ends)
        return attributes, zipped_dict(nodes, neighbours, attributes)


cdef tuple copy_all(
    list nodes, dict attributes, dict adjacency, bint directed, bint multi, set shown, bint by_set
):
    """The work of `copy_subgraph`. It goes from dicts to dicts, and so numbers no node."""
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
            prefetch_dicts(rows[i:i + DICT_GROUP], True)
        u, row = nodes[i], made[i]
        if by_set and 2 * len(shown) < len(rows[i]):
            rows[i] = {v: rows[i][v] for v in shown if v in rows[i]}
        for v, data in rows[i].items():
            if shown is not None and v not in shown:
                continue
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


def copy_subgraph(
    list nodes not None, dict attributes not None, dict adjacency not None,
    bint directed, bint multi, set shown=None, bint as_view=False,
):
    """Copy the `nodes`, in their order, of a graph's `_node` and `_adj`, and the edges among them.

    `shown` is the same nodes as a set. Without it, they must be whole components. With
    `as_view`, a multigraph's row that is over twice as long as `shown` gets that set's order, as it
    does in NetworkX's view.

    Returns the new graph's `_node`, `_adj` and, if it is directed, `_pred`.
    """
    cdef bint collecting = pause_collector()
    try:
        return copy_all(nodes, attributes, adjacency, directed, multi, shown, as_view and multi)
    finally:
        if collecting:
            resume_collector()
