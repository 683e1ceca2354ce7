"""Strong components against the installed NetworkX: sets, orders, objects and later changes."""

import random
from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from graph_parity import described, is_deferred, outcome

import nx_detuf

FUNCTIONS = (
    "strongly_connected_components",
    "number_strongly_connected_components",
    "is_strongly_connected",
    "condensation",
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
    """Our answers on G are NetworkX's on H. Returns whether any was declined."""
    with nx_detuf.profile() as seen:
        for name in FUNCTIONS:
            expected = outcome(lambda: getattr(nx, name)(G if H is None else H))  # noqa: B023
            assert outcome(lambda: getattr(nx, name)(G, backend="detuf")) == expected  # noqa: B023
    return any("own methods" in (call.declined or "") for call in seen.calls)


@each_class
@pytest.mark.usefixtures("any_budget", "deferring")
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
@pytest.mark.usefixtures("any_budget", "deferring")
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


def test_enable_takes_large_graphs_only():
    large, small = (nx.cycle_graph(n, nx.DiGraph) for n in (3000, 30))
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        found = [described(*nx.strongly_connected_components(G)) for G in (large, small)]
    assert found == [described(*nx.strongly_connected_components(G)) for G in (large, small)]
    assert [call.declined is None for call in seen.calls] == [True, False]


GIVEN = {
    "a list": list,
    "backwards": lambda sets: sets[::-1],
    "iterators": lambda sets: map(tuple, sets),
    "an array": lambda sets: np.array(sets, object),
    "overlapping": lambda sets: [*sets, [*sets[0], *sets[-1]], ["no node"], []],
    "too few": lambda sets: sets[1:],
    "none": lambda sets: iter(()),
    "no sets": lambda sets: [1, 2],
}


@pytest.mark.parametrize("given", GIVEN.values(), ids=GIVEN)
@pytest.mark.usefixtures("deferring")
def test_condensation_by_given_components(given):
    for seed in range(60):
        kind = [nx.DiGraph, nx.MultiDiGraph][seed % 2]
        G = kind(edges := random_edges(random.Random(seed)))
        sets = list(nx.strongly_connected_components(G))
        expected = outcome(lambda: nx.condensation(G, given(sets)))  # noqa: B023
        for H in G, nx_detuf.from_edgelist(edges, kind):
            assert outcome(lambda: nx_detuf.condensation(H, given(sets))) == expected  # noqa: B023


def test_attracting_components_go_through_our_condensation():
    G = nx.gnm_random_graph(2000, 3000, seed=0, directed=True)
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        found = list(nx.attracting_components(G))
    assert found == list(nx.attracting_components(G))
    assert [call.name for call in seen.calls if not call.declined][-1] == "condensation"
    assert nx_detuf.condensation(G, found := [set(G)]).nodes[0]["members"] is found[0]


def in_the_graphs_order(G, nodes):
    H = type(G)()
    H.add_nodes_from(node for node in G if node in nodes)
    H.add_edges_from(edge for edge in G.edges(H, data=True) if edge[1] in nodes)
    return H


class Subclass(nx.MultiDiGraph):
    pass


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, Subclass])
@pytest.mark.usefixtures("deferring")
def test_strong_components_as_graphs(kind):
    for seed in range(100):
        edges = [(*edge, {"k": k}) for k, edge in enumerate(random_edges(random.Random(seed)))]
        G = kind(edges)
        graphs = [in_the_graphs_order(G, c) for c in nx.strongly_connected_components(G)]
        expected = [(type(H), list(H), list(H.edges(data=True))) for H in graphs]
        for given in G, nx_detuf.from_edgelist(edges, kind):
            found = nx_detuf.component_subgraphs(given, connection="strong")
            largest = nx_detuf.largest_component(given, connection="strong")
            assert [(type(H), list(H), list(H.edges(data=True))) for H in (*found, largest)] == [
                *expected,
                max(expected, key=lambda parts: len(parts[1])),
            ]
            assert sorted(map(len, largest.pred.values())) == sorted(
                map(len, max(graphs, key=len).pred.values())
            )


def test_connection_is_checked_and_means_nothing_without_direction():
    G = nx.Graph([(0, 1), (2, 3), (3, 4)])
    assert list(nx_detuf.largest_component(G, "strong")) == [2, 3, 4]
    with pytest.raises(ValueError, match='connection must be "weak" or "strong", not \'both\''):
        nx_detuf.component_subgraphs(G, "both")
    with pytest.raises(nx.NetworkXPointlessConcept):
        nx_detuf.largest_component(nx.DiGraph(), "strong")
