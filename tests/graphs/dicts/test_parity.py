import pickle
from collections import OrderedDict, UserDict
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import reference
from graph_parity import assert_parity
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


class OwnEdges(nx.Graph):
    def edges(self, *args, **kwargs):
        return list(nx.reportviews.EdgeView(self)(*args, **kwargs))[::-1]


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
KINDS = ["subgraph", "most", "restricted", "edges", "one way", "keys", "as_view", "turned"]
KINDS += ["reversed", "unpickled", "frozen"]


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
            return pickle.loads(pickle.dumps(G)) if type(G) in PLAIN and not nx.is_frozen(G) else G
        case "frozen":
            return nx.freeze(G)
    return G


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
