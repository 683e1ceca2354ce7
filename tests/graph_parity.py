"""Compare a call on the backend with the same call in NetworkX, to the last detail."""

import pickle
import sys
from collections.abc import Iterator

import networkx as nx
import numpy as np

import nx_detuf
from nx_detuf._graphs.deferred.graphs import deferral_of

CLASSES = nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph
WINDOWS = "auto", "adaptive", 40
NODES = [
    lambda i: i,
    lambda i: 1000 - 3 * i,
    lambda i: (i - 5) * (2**61 - 1),
    lambda i: f"n{i}",
    lambda i: (i // 3, i % 3),
    lambda i: np.int64(1000 + i),
    lambda i: [np.int32, np.uint64, np.float64, np.str_][i % 4](i),
    lambda i: [i, str(i), i + 0.5, frozenset([i]), -(10**30) - i, bytes([i])][i % 6],
]
KINDS = ["subgraph", "most", "restricted", "edges", "one way", "keys", "as_view", "turned"]
KINDS += ["reversed", "unpickled", "frozen"]


class OwnEdges(nx.Graph):
    def edges(self, *args, **kwargs):
        return list(nx.reportviews.EdgeView(self)(*args, **kwargs))[::-1]


def view(G, kind):
    nodes = list(G)
    match kind:
        case "subgraph":
            return G.subgraph(nodes[::3])
        case "restricted":
            return nx.restricted_view(G, nodes[:1], [])
        case "as_view":
            return G.copy(as_view=True)
        case "turned":
            return G.to_undirected(as_view=True) if G.is_directed() else G.to_directed(as_view=True)
        case "most":
            return G.subgraph(nodes[1:])
        case "edges":
            return G.edge_subgraph(list(G.edges)[::2]) if type(G) is not OwnEdges else G
        case "one way":  # NetworkX does not check that a filter is symmetric
            return nx.subgraph_view(G, filter_edge=lambda *edge: repr(edge[0]) < repr(edge[1]))
        case "keys":
            return nx.subgraph_view(G, filter_edge=lambda u, v, key=1: key)
        case "reversed":
            return G.reverse(copy=False) if G.is_directed() else G
        case "unpickled":
            return (
                pickle.loads(pickle.dumps(G)) if type(G) in CLASSES and not nx.is_frozen(G) else G
            )
        case "frozen":
            return nx.freeze(G)
    return G


def is_deferred(G):
    return deferral_of(G) is not None


def plainly(call):
    """The result of a call with no priority."""
    lists = nx.config.backend_priority
    before = dict(lists)
    try:
        for name in before:
            lists[name] = []
        return call()
    finally:
        for name, backends in before.items():
            lists[name] = backends


def described(result):
    """Equal only for results with the same order, orientation, types and attributes."""
    if isinstance(result, nx.Graph):
        result.adjacency()  # a deferred graph builds its dicts
        tables = result._node, result._adj, getattr(result, "_pred", None)
        kinds = [type(row) for table in tables[:2] for row in (table, *table.values())]
        return type(result), repr(result.graph), repr(tables), kinds
    if type(result).__name__ == "DataFrame":
        return repr(result.columns), repr(result.dtypes), repr(result.to_dict("list"))
    if isinstance(result, set):
        return set, repr(list(result)), sys.getsizeof(result)
    return type(result), repr(result)


def outcome(call):
    """What a call returns or yields, and what it raises at which moment."""
    events = []
    try:
        result = call()
        if not isinstance(result, Iterator):
            return described(result)
        events.append("returned an iterator")
        for item in result:
            events.append(described(item))
    except Exception as error:
        events.append((type(error), str(error)))
    return events


def assert_parity(name, G, *args, n_jobs=None, **kwargs):
    theirs, ours = getattr(nx, name), getattr(nx_detuf, name)
    expected = outcome(lambda: theirs(G, *args, backend="networkx", **kwargs))
    for window in WINDOWS:
        with nx.config.backends.detuf(window=window):
            assert outcome(lambda: ours(G, *args, n_jobs=n_jobs, **kwargs)) == expected
    assert outcome(lambda: theirs(G, *args, backend="detuf", **kwargs)) == expected
