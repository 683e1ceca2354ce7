"""`bridges` and `has_bridges` against NetworkX's, on dicts, views and deferred graphs."""

import random

import networkx as nx
import pytest
from graph_parity import assert_parity, is_deferred, outcome
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_detuf

KINDS = nx.Graph, nx.MultiGraph
NAMES = [int, lambda x: x * 1021, "n{}".format, lambda x: (x, 0)]
seeds = st.integers(0, 2**32)


def sparse_rows(rng):
    """A few components, with bridges, cycles, loops and repeats. Perhaps 1 meets 1.0."""
    n, name = rng.randrange(2, 40), rng.choice([*NAMES, lambda x: rng.choice([int, float])(x)])
    ends = ((a := rng.randrange(n), rng.randrange(a % 3, n + 3, 3)) for _ in range(n + n // 3))
    return [(name(a), name(b)) for a, b in ends]


def theirs(G, root=None):
    return nx.bridges(G, root, backend="networkx")


VIEWS = [
    lambda G, rng: G,
    lambda G, rng: G.subgraph(rng.sample(list(G), rng.randrange(len(G)))),
    lambda G, rng: nx.restricted_view(G, list(G)[:1], list(G.edges)[::5]),
    lambda G, rng: nx.subgraph_view(G, filter_edge=lambda a, b, *_: hash(a) % 7 != hash(b) % 5),
    lambda G, rng: G.to_directed().edge_subgraph(list(G.edges)).to_undirected(as_view=True),
]


@settings(max_examples=300)
@given(seeds, st.sampled_from(KINDS), st.sampled_from(VIEWS))
def test_dicts_and_views(seed, kind, view):
    rng = random.Random(seed)
    G = view(kind(rows := sparse_rows(rng)), rng)
    for root in None, rng.choice(rows)[1]:
        assert_parity("bridges", G, root)
        assert_parity("has_bridges", G, root=root)


@settings(max_examples=200)
@given(seeds, st.sampled_from(KINDS))
def test_deferred_graphs(deferring, seed, kind):
    rng = random.Random(seed)
    rows = sparse_rows(rng)
    for root in None, rng.choice(rows)[1], "unknown":
        G = nx_detuf.from_edgelist(rows, kind)
        for name in "bridges", "has_bridges":
            expected = outcome(lambda: getattr(nx, name)(kind(rows), root))  # noqa: B023
            assert outcome(lambda: getattr(nx_detuf, name)(G, root)) == expected  # noqa: B023
        assert is_deferred(G) == (root is None or (root != "unknown" and kind is nx.Graph))


def meddled(G, bridges, seed):
    """Yield the bridges, and change the graph before and between them."""
    rng, nodes = random.Random(seed), [node for node in G]  # noqa: C416

    def change():
        a, b, choice = rng.choice(nodes), rng.choice(nodes), rng.random()
        if choice < 0.3 and a in G and b in G:
            G.add_edge(a, b)
        elif choice < 0.5 and G.number_of_edges():
            G.remove_edge(*rng.choice(list(G.edges())))
        elif choice < 0.53:
            G.add_node(-rng.randrange(1, 99))
        elif choice < 0.58 and a in G:
            neighbours = list(G[a])
            G.remove_node(a)
            G.add_edges_from((a, other) for other in neighbours)

    change()
    for edge in bridges:
        yield edge
        change()


@settings(max_examples=500)
@given(seeds, st.sampled_from(KINDS), st.booleans(), st.sampled_from([False, False, True]))
def test_changes_between_two_bridges(deferring, seed, kind, deferred, rooted):
    rows = sparse_rows(random.Random(seed))
    root = rows[0][0] if rooted else None
    G, H = nx_detuf.from_edgelist(rows, kind), nx_detuf.from_edgelist(rows, kind)
    H.adjacency()  # dicts that were sized alike also go wrong alike, once their keys change
    if not deferred:
        G.adjacency()
    assert is_deferred(G) == deferred
    expected = outcome(lambda: meddled(H, theirs(H, root), seed))
    assert outcome(lambda: meddled(G, nx_detuf.bridges(G, root), seed)) == expected


@pytest.mark.parametrize("build", [nx.Graph, nx_detuf.from_edgelist])
def test_removing_bridges_as_they_come(deferring, build):
    G = build(list(nx.barbell_graph(4, 3).edges))
    G.remove_edges_from(nx_detuf.bridges(G))
    assert sorted(map(len, nx.connected_components(G))) == [1, 1, 1, 4, 4]


@pytest.mark.parametrize("name", ["bridges", "has_bridges"])
def test_errors_and_corners(name):
    for G in nx.DiGraph([(0, 1)]), nx.Graph(), nx.MultiGraph([(0, 1), (1, 0), (1, 1)]):
        for root in None, 0, 7, []:
            assert_parity(name, G, root)


def test_a_subclass_is_searched_through_its_own_methods():
    class Shy(nx.Graph):
        def __getitem__(self, node):
            return [other for other in self._adj[node] if {node, other} != {0, 1}]

        neighbors = __getitem__

    G = nx.cycle_graph(4, Shy)
    assert list(theirs(G))
    assert_parity("bridges", G)


@pytest.mark.parametrize("build", [nx.Graph, nx_detuf.from_edgelist])
def test_a_root_among_many_strings(build):
    """The order is that of the component's set, which may not differ here as it can elsewhere."""
    rng = random.Random(0)
    rows = [(f"a{k}", f"a{rng.randrange(k)}") for k in range(1, 10_500)]
    rows += [(f"b{k}", f"c{k}") for k in range(6000)]
    assert list(nx_detuf.bridges(build(rows), "a7")) == list(theirs(nx.Graph(rows), "a7"))


def test_a_long_path_on_threads(teams):
    G = nx.path_graph(100_000)

    def check():
        assert list(nx_detuf.bridges(G, n_jobs=2)) == list(G.edges)

    teams.prove(check)
