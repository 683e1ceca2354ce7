"""A graph that is made from another costs its own size, however long the line of its ancestors."""

import gc
import random
import tracemalloc
import weakref

import networkx as nx
import numpy as np
import pytest
from graph_parity import CLASSES, described, is_deferred

import nx_detuf

pytestmark = pytest.mark.usefixtures("deferring")
WINDOW = 60  # nodes


def reweigh(G, rng, step):
    keys = {"keys": True} if G.is_multigraph() else {}
    G.add_edges_from([(*edge, {"weight": rng.random()}) for edge in G.edges(**keys)])


def add_edges(G, rng, step):
    nodes = range(4 * step, 4 * step + WINDOW)
    edges = [(*rng.sample(nodes, 2), *[0] * G.is_multigraph()) for _ in range(100)]
    G.add_edges_from([(*edge, {"weight": rng.random(), f"day {step}": step}) for edge in edges])


def mark_nodes(G, rng, step):
    G.add_nodes_from([(node, {"note": f"{rng.random():40}"}) for node in G])


def recent(G, home):
    return G.subgraph(set(sorted(G)[-WINDOW:])).copy()


def there_and_back(G, home):
    return G.to_undirected().to_directed() if G.is_directed() else G.to_directed().to_undirected()


def tree(G, home):
    return G.copy() if G.is_directed() else home.minimum_spanning_tree(G)


CHANGES = [reweigh, reweigh, add_edges, mark_nodes]
SUCCESSORS = [lambda G, home: G.copy(), recent, recent, there_and_back, tree]


def run(home, kind, seed):
    """Returns the last graph, the bytes that it keeps alive, and how often it was deferred."""
    rng, n_deferred = random.Random(seed), 0
    successors = [recent, *rng.sample(SUCCESSORS, seed % 3)]
    gc.collect()
    tracemalloc.start()
    try:
        G = home.from_edgelist([(0, 1)], kind)
        add_edges(G, rng, 0)
        for step in range(200):
            earlier, G = G, rng.choice(successors)(G, home)
            rng.choice(CHANGES)(rng.choice([G, G, G, earlier]), rng, step)
            n_deferred += is_deferred(G)
        del earlier
        gc.collect()
        return G, tracemalloc.get_traced_memory()[0], n_deferred
    finally:
        tracemalloc.stop()


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "kind"), list(enumerate([*CLASSES, nx.Graph, nx.DiGraph])))
def test_long_programs(kind, seed):
    nx_detuf.minimum_spanning_tree(recent(nx_detuf.from_edgelist([(0, 1)]), nx_detuf))  # imports
    ours, our_bytes, n_deferred = run(nx_detuf, kind, seed)
    theirs, their_bytes, _ = run(nx, kind, seed)
    assert n_deferred > 100
    assert described(ours) == described(theirs)
    assert our_bytes < 2 * their_bytes + 50_000


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("successor", SUCCESSORS[:2])
@pytest.mark.parametrize("on_edge", [False, True])
def test_a_value_that_was_overwritten_is_freed(kind, successor, on_edge):
    G, states = nx_detuf.from_edgelist(nx.utils.pairwise(range(40)), kind), []
    for _ in range(30):
        G, state = successor(G, nx_detuf), np.zeros(3)
        states.append(weakref.ref(state))
        if on_edge:
            G.add_edge(0, 1, *[0] * G.is_multigraph(), state=state)
        else:
            G.add_node(0, state=state)
    assert is_deferred(G)
    assert sum(state() is not None for state in states) <= 2


def test_new_values_replace_the_old_where_all_rows_have_the_same_names():
    G = nx_detuf.from_edgelist([(0, 1, {"x": 0})])
    for value in 1, 2:
        G.add_nodes_from([0, 1], x=value)
        G = G.copy()
    assert is_deferred(G)
    assert dict(G.nodes(data="x")) == {0: 2, 1: 2}


class Value:
    pass


@pytest.mark.parametrize(
    "part",
    [
        lambda G: G.subgraph({0, 1, 2}).copy(),
        lambda G: G.subgraph({0, 1, 2}).copy().to_directed(),
        lambda G: next(nx_detuf.component_subgraphs(G)),
        nx_detuf.largest_component,
        lambda G: nx_detuf.minimum_spanning_tree(G),
    ],
)
def test_a_part_keeps_no_value_of_the_rest_alive(part):
    G = nx_detuf.from_edgelist([(0, 1, {"x": 1.5}), (1, 2), (7, 8)])
    G.add_edge(7, 7, x=(value := Value()))
    value = weakref.ref(value)
    H = part(G)
    del G
    assert is_deferred(H)
    assert value() is None
