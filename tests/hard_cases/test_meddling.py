"""Input that changes during a call gives an answer or an exception, never a crash."""

import itertools
import random
import sys
import threading
from contextlib import contextmanager
from functools import partial

import networkx as nx
import numpy as np
import pytest
import reference

import nx_detuf
from nx_detuf import arrays

CALLS = [
    nx_detuf.minimum_spanning_tree,
    nx_detuf.is_forest,
    nx_detuf.is_connected,
    lambda G: list(nx_detuf.maximum_spanning_edges(G)),
    lambda G: list(nx_detuf.connected_components(G)),
    lambda G: list(nx_detuf.bridges(G)),
    lambda G: nx_detuf.has_bridges(G, next(iter(G))),
    nx_detuf.IncrementalConnectivity.from_graph,
]
CHANGES = [
    lambda G: G.clear(),
    lambda G: G.clear_edges(),
    lambda G: G.remove_nodes_from(list(G)[::2]),
    lambda G: G.add_edges_from((node, k) for node in list(G) for k in range(3)),
    lambda G: G.add_edges_from(zip(list(G), list(G)[7:], strict=False)),
    lambda G: [data.clear() for *_, data in G.edges(data=True)],
    lambda G: [row.update(dict.fromkeys(row, 5)) for row in G._adj.values()],
    lambda G: G._adj.update(dict.fromkeys(G._adj, "no dict")),
]
CLEAN_ERRORS = (RuntimeError, KeyError, TypeError, AttributeError, ValueError)


class Trap:
    """Runs `change` at the `fuse`-th call of a hook."""

    fuse, change = -1, None

    def __init__(self, value):
        self.value = value

    def tick(self):
        Trap.fuse -= 1
        if Trap.fuse == 0:
            Trap.change()
        return self.value

    def __hash__(self):
        return self.tick() // 2

    def __eq__(self, other):
        return self.tick() == getattr(other, "value", None)

    def __lt__(self, other):
        return self.tick() < getattr(other, "value", other)

    def __gt__(self, other):
        return self.tick() > getattr(other, "value", other)

    def __float__(self):
        return float(self.tick())


def outcome(call, argument):
    try:
        call(argument)
    except CLEAN_ERRORS:
        return "exception"
    return "answer"


@pytest.mark.parametrize("cls", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("node", [Trap, lambda x: f"n{x}"])
@pytest.mark.slow
def test_a_graph_changed_by_its_own_nodes_or_weights(both_ways, cls, node):
    rng, outcomes = random.Random(0), []
    edges = reference.random_edges(100, 250).T.tolist()
    for _ in range(300):
        Trap.fuse, call = -1, rng.choice(CALLS)
        G = cls((node(a), node(b), {"weight": Trap(a * b % 9)}) for a, b in edges)
        Trap.fuse = -1
        call(G)
        Trap.change = partial(rng.choice(CHANGES), G)
        Trap.fuse = rng.randint(1, -Trap.fuse)
        result = outcome(call, G)
        if Trap.fuse <= 0:
            outcomes.append(result)
    Trap.fuse = -1
    assert set(outcomes) == {"answer", "exception"}


@pytest.mark.parametrize(
    ("cls", "name"),
    [
        (nx.DiGraph, "strongly_connected_components"),
        (nx.MultiDiGraph, "strongly_connected_components"),
        (nx.DiGraph, "condensation"),
        (nx.Graph, "biconnected_components"),
        (nx.MultiGraph, "biconnected_component_edges"),
    ],
)
def test_a_graph_changed_by_its_own_nodes_in_a_depth_first_search(cls, name):
    rng, outcomes = random.Random(0), set()
    edges = reference.random_edges(100, 150).T.tolist()

    def call(G):
        return list(getattr(nx_detuf, name)(G))

    for _ in range(150):
        Trap.fuse = -1
        G = cls((Trap(a), Trap(b)) for a, b in edges)
        Trap.fuse = -1
        call(G)
        Trap.change, Trap.fuse = partial(rng.choice(CHANGES), G), rng.randint(1, -Trap.fuse)
        outcomes.add(outcome(call, G))
    Trap.fuse = -1
    assert outcomes == {"answer", "exception"}


@contextmanager
def meddler(step):
    stop, interval = threading.Event(), sys.getswitchinterval()

    def meddle():
        while not stop.is_set():
            step()

    sys.setswitchinterval(1e-5)
    (thread := threading.Thread(target=meddle)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        sys.setswitchinterval(interval)


def test_a_graph_changed_by_another_thread(both_ways):
    rng, G, steps = random.Random(0), nx.Graph(), []

    def step():
        a, b = (f"n{rng.randrange(1000)}" for _ in range(2))
        G.add_edge(a, b, weight=rng.random())
        if len(steps) % 4 == 0:
            G.remove_node(a)
        steps.append(None)

    for _ in range(5000):
        step()
    with meddler(step):
        for call in CALLS * 30:
            outcome(call, G)
    assert len(steps) > 5000
    # The engine has started. It may never have ended, if each of its runs saw a change and raised.
    assert both_ways is None or len(both_ways) > 0
    assert list(nx_detuf.connected_components(G)) == list(nx.connected_components(G))
    assert nx.utils.graphs_equal(CALLS[0](G), nx.minimum_spanning_tree(G))


def test_columns_changed_by_another_thread():
    n, rng = 50_000, np.random.default_rng(0)
    table = rng.integers(0, n, (3, 250_000))

    def step():
        rows = rng.integers(0, table.shape[1], 50)
        table[:, rows] = rng.choice([-(2**62), 2**40, n])
        table[:, rows] = rng.integers(0, n, (3, 50))

    calls = [
        lambda t: arrays.spanning_forest(*t, n_nodes=n, ties="nodes", n_jobs=2),
        lambda t: arrays.component_labels(*t[:2], n_jobs=2),
        lambda t: arrays.union_edges(*t[:2], n, window=500, n_jobs=2),
        lambda t: arrays.component_labels(*t[:2], n_nodes=n, n_jobs=2),
        lambda t: arrays.single_linkage(*t, n_nodes=n).to_scipy(),
        lambda t: arrays.constrained_clusters(*t, n_nodes=n, distinct=t[2, :n], apart=t[1:, :99]),
        lambda t: arrays.bridge_sizes(*t[:2], n_nodes=n, n_jobs=2),
        lambda t: arrays.percolation(*t[:2], n_nodes=n, n_jobs=2),
        lambda t: arrays.component_labels(*t[:2], n_nodes=n, connection="strong"),
        lambda t: arrays.carry_ids(*t[:2], n_jobs=2),
        lambda t: nx_detuf.IncrementalClusters(n_jobs=2).add(*t),
        lambda t: nx_detuf.IncrementalConnectivity().add_edge_arrays(*t[:2]),
    ]
    with meddler(step):
        assert "answer" in {outcome(call, table) for call in calls * 10}


@pytest.mark.parametrize("window", [500, "adaptive"])
def test_rounds_end_though_edges_change_after_reserving(window):
    n, rng = 2048, np.random.default_rng(0)  # so that an id made of two ids' bytes is in range too
    versions = rng.integers(0, n, (2, 2, 3000))
    table, turns = versions[0].copy(), itertools.cycle(versions)
    with meddler(lambda: np.copyto(table, next(turns))):
        for _ in range(300):
            assert 0 < arrays.union_edges(*table, n, window=window).merged.sum() < n
            assert arrays.bridge_sizes(*table, n_nodes=n).max() < n
