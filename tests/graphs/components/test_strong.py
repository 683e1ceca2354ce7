"""Strong components against the installed NetworkX: sets, orders, objects and later changes."""

import random
from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from graph_parity import described, is_deferred, outcome

import nx_detuf
from nx_detuf._graphs.dicts import strong

FUNCTIONS = (
    "strongly_connected_components",
    "number_strongly_connected_components",
    "is_strongly_connected",
)
NAMES = [
    lambda rng, i: i * 64,  # these collide in a set, so its order shows
    lambda rng, i: f"n{i}",
    lambda rng, i: rng.choice([int, float, np.int64])(i * 64),
    lambda rng, i: (i % 3, rng.choice([int, float])(i // 3)),
]
each_class = pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])


def random_edges(rng):
    n, name = rng.choice([2, 6, 20, 60]), rng.choice(NAMES)
    count = rng.randrange(1, rng.choice([2, 2, 5]) * n)
    return [(name(rng, rng.randrange(n)), name(rng, rng.randrange(n))) for _ in range(count)]


def assert_same(G, H=None):
    """Our three answers on G are NetworkX's on H. Returns whether any was declined."""
    with nx_detuf.profile() as seen:
        for name in FUNCTIONS:
            expected = outcome(lambda: getattr(nx, name)(G if H is None else H))  # noqa: B023
            assert outcome(lambda: getattr(nx, name)(G, backend="detuf")) == expected  # noqa: B023
    return any(call.declined for call in seen.calls)


@pytest.fixture(params=[-1000, 10_000], ids=["no probe", "probe"])
def probing(request, monkeypatch):
    monkeypatch.setattr(strong, "PROBE_WORK", request.param)
    monkeypatch.setattr(strong, "BATCH", 5)


@each_class
@pytest.mark.usefixtures("probing", "deferring")
def test_dicts_and_tables(kind):
    for seed in range(400):
        G = kind(edges := random_edges(random.Random(seed)))
        assert not assert_same(G)
        assert not assert_same(deferred := nx_detuf.from_edgelist(edges, kind), G)
        assert is_deferred(deferred)


@each_class
def test_views(kind):
    declined = Counter()
    for seed in range(200):
        G = kind(random_edges(rng := random.Random(seed)))
        few, many = (rng.sample(list(G), len(G) * share // 10) for share in (4, 8))
        views = {
            "few": G.subgraph(few),
            "many": G.subgraph(many).subgraph(many[1:]),
            "reversed": G.reverse(copy=False),
            "directed": G.to_undirected().to_directed(as_view=True),
            "filtered": nx.restricted_view(G, few, list(G.edges)[:2]),
        }
        declined.update(name for name, view in views.items() if assert_same(view))
    assert declined["filtered"] > 150
    assert declined["few"] + declined["many"] < 20 * G.is_multigraph() + 1
    assert declined["reversed"] == declined["directed"] == 0


def test_a_multigraph_view_that_gives_a_row_in_the_order_of_its_set():
    G = nx.MultiDiGraph([(0, k * 8) for k in range(40, 0, -1)] + [(k * 8, 0) for k in range(41)])
    assert assert_same(G.subgraph([0, 8, 16, 24, 32]))


class Backwards(nx.DiGraph):
    def __iter__(self):
        return reversed(self._node)


@pytest.mark.parametrize("G", [nx.DiGraph(), nx.Graph([(0, 1)]), Backwards([(0, 1), (2, 3)])])
def test_errors_and_subclasses(G):
    assert_same(G)


def test_a_long_path_and_cycle_need_no_recursion():
    path = list(pairwise(range(30_000)))
    for edges in path, [*path, (29_999, 0)]:
        G = nx.DiGraph(edges)
        assert not assert_same(G)
        assert not assert_same(nx_detuf.from_edgelist(edges, nx.DiGraph), G)


CHANGES = [
    lambda G, rng, c: G.has_edge(0, 1),
    lambda G, rng, c: c.clear(),
    lambda G, rng, c: G.add_edge(*rng.choices(list(G), k=2)),
    lambda G, rng, c: G.remove_edges_from(list(G.edges)[rng.randrange(len(G)) :][:1]),
    lambda G, rng, c: G.remove_edges_from(list(G.out_edges(c))),
    lambda G, rng, c: G.remove_nodes_from(c),
    lambda G, rng, c: G.add_node("new"),
]


def loop_with_changes(find, G, is_view, seed):
    rng = random.Random(seed)
    change, chance = rng.choice(CHANGES), rng.choice([0.1, 1])
    for component in find(G.subgraph(list(G)[1:]) if is_view else G):
        yield component.copy()
        if rng.random() < chance:
            change(G, rng, component)


@each_class
@pytest.mark.parametrize("held", ["dicts", "view", "table"])
@pytest.mark.usefixtures("probing", "deferring")
def test_a_change_between_two_components_is_seen(kind, held):
    noticed = 0
    for seed in range(300):
        edges = random_edges(random.Random(seed))
        G = nx_detuf.from_edgelist(edges, kind) if held == "table" else kind(edges)
        found, expected = (
            outcome(lambda: loop_with_changes(home.strongly_connected_components, *rest))  # noqa: B023
            for home, *rest in [
                (nx_detuf, G, held == "view", seed),
                (nx, kind(edges), held == "view", seed),
            ]
        )
        assert (seed, found) == (seed, expected)
        noticed += expected[-1][0] is not set
    assert noticed > 10


@pytest.mark.skipif(not strong.ends_early(), reason="NetworkX starts with a pass over all nodes")
def test_a_near_first_component_is_found_without_reading_the_graph(monkeypatch):
    G = nx.DiGraph([(0, 1), (1, 0), *pairwise(range(2, 2000))])
    monkeypatch.setattr(strong, "_Components", None)
    assert next(nx_detuf.strongly_connected_components(G)) == {0, 1}
    assert not nx_detuf.is_strongly_connected(G)


def test_enable_takes_large_graphs_only():
    large, small = (nx.cycle_graph(n, nx.DiGraph) for n in (3000, 30))
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        found = [described(*nx.strongly_connected_components(G)) for G in (large, small)]
    assert found == [described(*nx.strongly_connected_components(G)) for G in (large, small)]
    assert [call.declined is None for call in seen.calls] == [True, False]
