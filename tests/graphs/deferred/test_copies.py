"""`copy`, `to_directed` and `to_undirected`. The random programs compare their orders too."""

import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_parity import CLASSES, described, is_deferred, outcome

import nx_detuf

each_class = pytest.mark.parametrize("kind", CLASSES)
each_copy = pytest.mark.parametrize("name", ["copy", "to_directed", "to_undirected"])
EDGES = [(i * 7919 % 503, i * 104729 % 499, {"w": i / 4}) for i in range(3000)]


@each_class
@each_copy
def test_both_graphs_stay_deferred_and_apart(kind, name):
    def run(home):
        G = home.from_edgelist(EDGES, kind)
        G.graph["title"] = "roads"
        H = getattr(G, name)()
        G.add_edge(0, -1, w=1)
        H.add_edge(0, 0, w=2)
        H.graph["title"] = "a copy"
        return G, H

    assert all(map(is_deferred, ours := run(nx_detuf)))
    assert list(map(described, ours)) == list(map(described, run(nx)))


@each_copy
def test_a_graph_that_is_freed_before_the_call(name):
    H = getattr(nx_detuf.from_edgelist(EDGES, nx.DiGraph), name)()
    assert is_deferred(H)
    assert described(H) == described(getattr(nx.from_edgelist(EDGES, nx.DiGraph), name)())


def sharing(G, H):
    """Which of H's values are the very objects that G, or an earlier place in H, has."""
    values = [
        value
        for graph in (G, H)
        for *_, data in [(graph.graph,), *graph.nodes(data=True), *graph.edges(data=True)]
        for value in data.values()
        if type(value) is list or value != value
    ]
    first = {}
    return [first.setdefault(id(value), place) for place, value in enumerate(values)]


@each_class
@each_copy
@pytest.mark.parametrize("value", [[1], float("nan"), np.float64("nan")], ids=repr)
@pytest.mark.parametrize("is_frame", [False, True])
def test_values_are_copied_as_deeply_as_in_networkx(kind, name, value, is_frame):
    def run(home):
        if is_frame:
            values = pd.Series([value] * 1200, dtype=object)
            df = pd.DataFrame({"source": range(1200), "target": -1, "a": values, "b": values})
            G = home.from_pandas_edgelist(df, edge_attr=True, create_using=kind)
        else:
            G = home.from_edgelist([(k, -1, {"a": value, "b": value}) for k in range(1200)], kind)
        G.add_node(0, own=value)
        G.graph["own"] = value
        return G, getattr(G, name)()

    assert all(map(is_deferred, ours := run(nx_detuf)))
    assert sharing(*ours) == sharing(*run(nx))
    assert described(ours[1]) == described(run(nx)[1])


class Own(nx.Graph):
    pass


def with_own_class(G):
    G.to_undirected_class = lambda: Own
    return G.to_undirected()


def with_a_lock(G):
    G.add_edge(-1, -2, lock=threading.Lock())
    return G.to_directed()


@each_class
@pytest.mark.parametrize(
    "call",
    [
        lambda G: G.copy(as_view=False),
        lambda G: G.copy(False, as_view=False),
        lambda G: G.copy(reciprocal=False),
        lambda G: list(G.copy(True).edges),
        lambda G: G.to_undirected(False, False),
        lambda G: G.to_undirected(reciprocal=True),
        lambda G: list(G.to_directed(as_view=True).edges),
        with_own_class,
        with_a_lock,
    ],
)
def test_arguments_and_errors(kind, call):
    ours, theirs = (home.from_edgelist(EDGES, kind) for home in (nx_detuf, nx))
    assert outcome(lambda: call(ours)) == outcome(lambda: call(theirs))
