"""Compare a call on the backend with the same call in NetworkX, to the last detail."""

import sys
from collections.abc import Iterator

import networkx as nx

import nx_detuf
from nx_detuf._graphs.deferred.graphs import deferral_of

CLASSES = nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph
WINDOWS = "auto", "adaptive", 40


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
