"""Cut nodes and blocks against the installed NetworkX: items, orders, objects and later changes."""

import random
from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from graph_parity import KINDS, described, is_deferred, outcome, view

import nx_detuf

GENERATORS = "articulation_points", "biconnected_components", "biconnected_component_edges"
NAMES = [
    lambda rng, i: i * 64,  # these collide in a set, so its order shows
    lambda rng, i: f"n{i}",
    lambda rng, i: rng.choice([int, float, np.int64])(i * 64),
    lambda rng, i: (i % 3, rng.choice([int, float])(i // 3)),
]
each_class = pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])


def random_edges(rng):
    """With self-loops, and with pairs that come again either way round."""
    n, name = rng.choice([2, 6, 20, 60]), rng.choice(NAMES)
    pairs = [rng.choices(range(n), k=2) for _ in range(rng.randrange(1, rng.choice([2, 3]) * n))]
    pairs += [rng.sample(pair, 2) for pair in rng.choices(pairs, k=3)]
    return [(name(rng, a), name(rng, b)) for a, b in rng.sample(pairs, len(pairs))]


def assert_same(G, H=None):
    """Our answers on G are NetworkX's on H. Returns whether any was declined."""
    with nx_detuf.profile() as seen:
        for name in *GENERATORS, "is_biconnected":
            expected = outcome(lambda: getattr(nx, name)(G if H is None else H))  # noqa: B023
            assert outcome(lambda: getattr(nx, name)(G, backend="detuf")) == expected  # noqa: B023
    return any(call.declined for call in seen.calls)


@each_class
@pytest.mark.usefixtures("any_budget", "deferring")
def test_dicts_and_tables(kind):
    for seed in range(200):
        G = kind(edges := random_edges(random.Random(seed)))
        assert not assert_same(deferred := nx_detuf.from_edgelist(edges, kind), G)
        assert is_deferred(deferred)
        G.add_node("alone")
        assert not assert_same(G)


@each_class
@pytest.mark.usefixtures("any_budget")
def test_views(kind):
    declined = Counter()
    for seed in range(30):
        edges = random_edges(random.Random(seed))
        for name in KINDS:
            G = (kind().to_directed_class() if name == "turned" else kind)(edges)
            declined[name] += assert_same(view(G, name))
    assert set(+declined) <= {"one way"}  # that view shows an edge from one end only


class Backwards(nx.Graph):
    def __getitem__(self, node):
        return list(self._adj[node])[::-1]


@pytest.mark.parametrize(
    "G", [nx.Graph(), nx.empty_graph(1), nx.path_graph(2), nx.DiGraph([(0, 1)])]
)
def test_small_cases_and_errors(G):
    assert_same(G)


def test_a_subclass_is_searched_through_its_own_methods():
    assert assert_same(Backwards(nx.barbell_graph(4, 2)))


def test_a_long_path_and_cycle_need_no_recursion():
    path = list(pairwise(range(20_000)))
    for edges in path, [*path, (19_999, 0)]:
        assert not assert_same(G := nx.Graph(edges))
        assert not assert_same(nx_detuf.from_edgelist(edges), G)


CHANGES = [
    lambda G, rng: G.add_edge(*rng.choices(list(G), k=2)),
    lambda G, rng: G.remove_edges_from(rng.sample(list(G.edges), 1)),
    lambda G, rng: G.remove_node(rng.choice(list(G))),
    lambda G, rng: G.add_node("new"),
    lambda G, rng: G.clear(),
]


def loop_with_change(find, G, is_view, seed):
    rng = random.Random(seed)
    change, moment = rng.choice(CHANGES), rng.randrange(4)
    for count, item in enumerate(find(G.subgraph(list(G)[1:]) if is_view else G)):
        yield item
        if count == moment:
            change(G, rng)


@pytest.mark.parametrize("name", GENERATORS)
@pytest.mark.parametrize("held", ["dicts", "view", "table"])
@pytest.mark.usefixtures("any_budget", "deferring")
def test_after_a_change_comes_networkxs_outcome_or_the_old_answer(name, held):
    theirs, ours, is_view, differed = getattr(nx, name), getattr(nx_detuf, name), held == "view", 0
    for seed in range(120):
        old = nx.Graph(edges := random_edges(random.Random(seed)))
        G = nx_detuf.from_edgelist(edges) if held == "table" else nx.Graph(edges)
        allowed = (
            outcome(lambda: loop_with_change(theirs, nx.Graph(edges), is_view, seed)),  # noqa: B023
            outcome(lambda: theirs(old.subgraph(list(old)[1:]) if is_view else old)),  # noqa: B023
        )
        assert outcome(lambda: loop_with_change(ours, G, is_view, seed)) in allowed  # noqa: B023
        differed += allowed[0] != allowed[1]
    assert differed > 10


@pytest.mark.usefixtures("deferring")
@pytest.mark.parametrize("fills", [False, True])
def test_a_generator_starts_from_the_graph_at_its_first_item(fills):
    found = nx_detuf.articulation_points(G := nx_detuf.from_edgelist([(0, 1), (1, 2)]))
    G.add_edge(2, 3)
    assert not fills or G.has_edge(2, 3)
    assert list(found) == [2, 1]


def test_enable_takes_large_graphs_only():
    large, small = (nx.lollipop_graph(5, n) for n in (3000, 30))
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        found = [described(list(nx.biconnected_components(G))) for G in (large, small)]
    assert found == [described(list(nx.biconnected_components(G))) for G in (large, small)]
    assert [call.declined is None for call in seen.calls] == [True, False]
