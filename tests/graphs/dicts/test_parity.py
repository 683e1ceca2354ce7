from collections import OrderedDict, UserDict
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import reference
from graph_parity import KINDS, NODES, OwnEdges, assert_parity, view
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import THREADS

from nx_detuf._backend_info import COMPONENT_FUNCTIONS, FUNCTIONS_WITH_TIES


class Bare(nx.Graph):
    pass


class OwnInit(nx.MultiGraph):
    def __init__(self):
        super().__init__(made_by="init")


class OwnAdding(nx.Graph):
    def add_edges_from(self, edges):
        super().add_edges_from(edges, stamped=True)


def with_factory(base, name, factory):
    return type(f"{base.__name__}With_{name}", (base,), {f"{name}_dict_factory": factory})


CLASSES = [
    *[nx.Graph, nx.MultiGraph] * 4,
    nx.DiGraph,
    nx.MultiDiGraph,
    Bare,
    OwnInit,
    OwnAdding,
    OwnEdges,
    with_factory(nx.Graph, "edge_attr", UserDict),
    with_factory(nx.Graph, "node_attr", OrderedDict),
    with_factory(nx.Graph, "adjlist_inner", OrderedDict),
    with_factory(nx.DiGraph, "adjlist_outer", UserDict),
    with_factory(nx.MultiGraph, "edge_key", UserDict),
]
ALIASES = [int, int, float, np.int64, Fraction]  # other spellings of an integer node
NAN = float("nan")
WEIGHTS = [
    st.integers(0, 2),
    st.floats(allow_nan=False),
    st.sampled_from([0, 0.0, -0.0, 1, True, 1.0, np.float64(1), NAN]),
    st.integers(2**53 - 2, 2**53 + 2) | st.just(2.0**53),
    st.integers(-(2**64), 2**64) | st.just(10**400),
    st.sampled_from([Fraction(1, 3), 1 / 3, Decimal("0.5"), 0.5, Decimal("nan")]),
    st.sampled_from([np.float32(0.1), 0.1, 0.1 + 1e-12, np.int64(0), np.uint8(1)]),
    st.integers(0, 3).map(np.float32),
    st.sampled_from([1, 2, 3, 4, 5, "heavy", None, 1j]),
]
SIDES = st.sampled_from([*nx.EdgePartition, None, 1])


PLAIN = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


@st.composite
def graphs(draw, aliases=False):
    G, name = draw(st.sampled_from(CLASSES))(), draw(st.sampled_from(NODES))
    n = draw(st.integers(0, 14))
    G.graph["title"] = ["shared"]
    G.add_nodes_from((name(i), {"i": i} if i % 2 else {}) for i in draw(st.permutations(range(n))))
    weight = draw(st.sampled_from(WEIGHTS))
    optional = {"".join(["wei", "ght"]): weight, "other": weight, "partition": SIDES, None: SIDES}
    data = st.fixed_dictionaries({"weight": weight}) | st.fixed_dictionaries({}, optional=optional)
    ends = st.integers(0, max(n - 1, 0))
    for a, b, attributes in draw(st.lists(st.tuples(ends, ends, data), max_size=3 * n)):
        a, b = name(a), name(b)
        if aliases and type(b) is int and abs(b) < 2**50:
            b = draw(st.sampled_from(ALIASES))(b)
        G.add_edges_from([(a, b, attributes)])
    for kind in draw(st.just([]) | st.lists(st.sampled_from(KINDS), max_size=3)):
        G = view(G, kind)
    return G


N_JOBS = st.sampled_from(THREADS)
WEIGHT = st.sampled_from(["weight"] * 4 + ["other", None])
ALGORITHM = st.sampled_from(["kruskal"] * 12 + ["prim", "boruvka", "borůvka", "dijkstra"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["minimum_spanning_edges", "maximum_spanning_edges"])
@settings(max_examples=300)
@given(graphs(True), ALGORITHM, WEIGHT, st.tuples(*[st.booleans()] * 3), N_JOBS)
def test_spanning_edges(teams, name, G, algorithm, weight, flags, n_jobs):
    assert_parity(name, G, algorithm, weight, *flags, n_jobs=n_jobs)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["minimum_spanning_tree", "maximum_spanning_tree"])
@settings(max_examples=300)
@given(graphs(True), ALGORITHM, WEIGHT, st.booleans(), N_JOBS)
def test_spanning_trees(teams, name, G, algorithm, weight, ignore_nan, n_jobs):
    assert_parity(name, G, weight, algorithm, ignore_nan, n_jobs=n_jobs)


@settings(max_examples=300)
@given(graphs(True), st.booleans(), WEIGHT, st.booleans(), N_JOBS)
def test_partitions(teams, G, minimum, weight, ignore_nan, n_jobs):
    assert_parity(
        "partition_spanning_tree", G, minimum, weight, "partition", ignore_nan, n_jobs=n_jobs
    )


def assert_component_parity(G, n_jobs=None):
    for name in COMPONENT_FUNCTIONS:
        if name != "node_connected_component":
            assert_parity(name, G, n_jobs=n_jobs)
    for node in [*list(G)[:: len(G) // 3 + 1], "absent", []]:
        assert_parity("node_connected_component", G, node, n_jobs=n_jobs)


@pytest.mark.slow
@settings(max_examples=300)
@given(graphs(True), N_JOBS)
def test_components(teams, both_ways, G, n_jobs):
    assert_component_parity(G, n_jobs)


@pytest.mark.parametrize("cls", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@given(seed=st.integers(0, 10**6), extra=st.integers(0, 6))
@settings(max_examples=15)
def test_dense_clusters_with_late_bridges(both_ways, cls, seed, extra):
    # The bridges come last in their nodes' dicts, where no sample of neighbours sees them.
    G = cls(nx.disjoint_union_all(nx.complete_graph(k) for k in (30, 8, 8, 7, 6, 5, 2, 1)))
    G.add_edges_from(reference.random_edges(len(G), extra, seed).T.tolist())
    assert_component_parity(G)


@pytest.mark.parametrize("cls", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("extra", [[], [(0, 0)], [(0, 0), (1, 1)], [(1, 0)], [(0, 1)], [(5, 30)]])
@pytest.mark.parametrize("isolated", [0, 1, 2])
def test_trees_and_near_trees(both_ways, cls, extra, isolated):
    G = nx.balanced_tree(2, 4, cls)
    G.add_edges_from(extra)
    G.add_nodes_from(range(100, 100 + isolated))
    assert_component_parity(G)


@pytest.mark.parametrize("name", [*NODES[:2], lambda i: i << 50, *NODES[3:6]])
@pytest.mark.parametrize("cls", [nx.Graph, nx.MultiGraph])
@pytest.mark.slow
def test_large_graphs_on_the_threads(teams, cls, name):
    u, v = reference.random_edges(8000, 24_000).tolist()
    G = cls((name(a), name(b), {"weight": a * b % 100}) for a, b in zip(u, v, strict=True))
    G.add_edge(name(9000), name(9001))
    for function in FUNCTIONS_WITH_TIES[1:3]:
        assert_parity(function, G, n_jobs=3)
    assert_component_parity(G, 3)


@pytest.mark.parametrize("cls", PLAIN)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.slow
def test_views_in_their_own_order(cls, kind, turned):
    u, v = (reference.random_edges(600, 2500) * 37).tolist()
    u += [0] * 600
    v += range(0, 600 * 37, 37)  # a hub, whose dict is longer than a filter's set
    G = view(cls((a, b, {"weight": a * b % 3}) for a, b in zip(u, v, strict=True)), kind)
    G = view(G, "turned") if turned else G
    for function in *FUNCTIONS_WITH_TIES[1:3], "partition_spanning_tree":
        assert_parity(function, G)
    assert_component_parity(G)


@pytest.mark.parametrize("kind", ["unpickled", "turned", "as_view", "reversed", "most"])
def test_these_kinds_reach_the_engine(engine, kind):
    G = view(nx.DiGraph((reference.random_edges(500, 600) + 1000).T.tolist()), kind)
    assert_component_parity(G)
    assert engine
    assert all(engine)
