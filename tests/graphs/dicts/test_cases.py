"""Small inputs that graph libraries have got wrong."""

import copy
import gc
import pickle
import weakref
from fractions import Fraction

import networkx as nx
import pytest
from graph_parity import assert_parity, outcome
from reference import THREADS

import nx_detuf

nan, inf = float("nan"), float("inf")


def graph(edges, cls=nx.Graph):
    G = cls()
    G.add_weighted_edges_from(edges)
    return G


def edges_of(G, **options):
    return list(nx.minimum_spanning_edges(G, data=False, backend="detuf", **options))


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ([(0, 1, 1), (1, 2, 1), (0, 2, 1)], [(0, 1), (0, 2)]),
        ([(2, 1, 1), (1, 0, 1), (0, 2, 1)], [(2, 1), (2, 0)]),
        ([(0, 1, 0), (0, 2, 1), (1, 2, 1)], [(0, 1), (0, 2)]),
        ([(0, 1, 1e-8), (0, 2, 1e-8), (1, 2, 1e-8)], [(0, 1), (0, 2)]),
        ([(0, 1, 0.0), (0, 2, -0.0), (1, 2, -1)], [(1, 2), (0, 1)]),
        ([(0, 1, 2**53 + 1), (0, 2, 2**53), (1, 2, 0)], [(1, 2), (0, 2)]),
        ([(0, 1, Fraction(1, 3)), (0, 2, 1 / 3), (1, 2, 0)], [(1, 2), (0, 2)]),
        ([(0, 1, inf), (1, 2, -inf)], [(1, 2), (0, 1)]),
        ([(0, 1, nan), (0, 2, nan), (1, 2, 4)], [(1, 2)]),
    ],
)
def test_weights(edges, expected):
    assert edges_of(graph(edges), ignore_nan=True) == expected
    assert_parity("maximum_spanning_edges", graph(edges), ignore_nan=True)


@pytest.mark.parametrize("weight", [1, Fraction(1, 3)])
@pytest.mark.parametrize("function", [nx.minimum_spanning_edges, nx.maximum_spanning_edges])
@pytest.mark.parametrize("pairs", [[(0, 1), (1, 2), (0, 2)], [(2, 1), (1, 0), (0, 2)]])
def test_ties_by_nodes(pairs, function, weight):
    G = graph((a, b, weight) for a, b in pairs)
    found = function(G, data=False, ties="nodes", backend="detuf")
    assert list(map(set, found)) == [{0, 1}, {0, 2}]


def test_bad_options():
    G = nx.Graph([(0, "a")])
    with pytest.raises(TypeError, match="nodes that can be sorted"):
        edges_of(G, ties="nodes")
    with pytest.raises(TypeError, match="only partial"):
        edges_of(nx.Graph([(frozenset("a"), frozenset("b"))]), ties="nodes")
    with pytest.raises(ValueError, match="ties must be"):
        nx_detuf.minimum_spanning_edges(G, ties="edges")
    with pytest.raises(ValueError, match='needs algorithm="kruskal"'):
        nx_detuf.minimum_spanning_tree(G, algorithm="prim", ties="nodes")
    for function in (
        nx_detuf.connected_components,
        nx_detuf.is_tree,
        nx_detuf.maximum_spanning_edges,
    ):
        with pytest.raises(ValueError, match="n_jobs=0"):
            function(G, n_jobs=0)


def test_a_cycle_of_equal_weights(teams):
    G = nx.cycle_graph(100_000)
    expected = list(nx.minimum_spanning_edges(G, data=False))
    assert len(expected) == 99_999
    assert all(edges_of(G, n_jobs=n_jobs) == expected for n_jobs in THREADS)


@pytest.mark.parametrize("edges", [[(0, 1, nan), (1, 2, 1)], [(0, 1, 1), (1, 1, nan)]])
def test_nan_raises_on_iteration(edges):
    G = graph(edges, nx.MultiGraph)
    generator = nx.minimum_spanning_edges(G, backend="detuf")
    with pytest.raises(ValueError, match="NaN found as an edge weight"):
        next(generator)
    assert_parity("minimum_spanning_edges", G)


def test_parallel_edges():
    assert edges_of(graph([(0, 1, 5), (0, 1, 2)], nx.MultiGraph)) == [(0, 1, 1)]


def test_isolated_nodes():
    G = nx.empty_graph(3)
    assert list(nx.connected_components(G, backend="detuf")) == [{0}, {1}, {2}]
    assert nx.to_dict_of_lists(nx.minimum_spanning_tree(G, backend="detuf")) == {
        0: [],
        1: [],
        2: [],
    }


@pytest.mark.parametrize("cls", [nx.Graph, nx.MultiGraph])
def test_the_tree_has_copies_and_the_generator_originals(cls):
    G, inner = cls(name="g"), []
    G.add_node(0, colour=inner)
    G.add_edge(0, 1, weight=2, notes=inner)
    T = nx.minimum_spanning_tree(G, backend="detuf")
    ((*_, original),), ((*_, copied),) = G.edges(data=True), T.edges(data=True)
    for ours, theirs in (T.graph, G.graph), (T.nodes[0], G.nodes[0]), (copied, original):
        assert ours == theirs
        assert ours is not theirs
    assert T.nodes[0]["colour"] is copied["notes"] is inner
    assert T._adj[0][1] is T._adj[1][0]
    assert next(nx.minimum_spanning_edges(G, backend="detuf"))[-1] is original
    T.add_edge(1, 2)
    assert (len(T), T.degree[1], len(G)) == (3, 2, 2)


def test_a_weight_edited_in_place():
    G = graph([(0, 1, 1), (1, 2, 2), (0, 2, 3)])
    assert edges_of(G) == [(0, 1), (1, 2)]
    G[0][1]["weight"] = 9
    assert edges_of(G) == [(1, 2), (0, 2)]


@pytest.mark.parametrize("make", [lambda G: G.subgraph([0, 1, 2]), lambda G: G.copy(as_view=True)])
def test_a_view_of_a_changed_graph(make):
    view = make(G := nx.path_graph(3))
    assert nx.is_connected(view, backend="detuf")
    assert edges_of(view) == [(0, 1), (1, 2)]
    G.remove_edge(0, 1)
    assert list(nx.connected_components(view, backend="detuf")) == [{0}, {1, 2}]
    assert edges_of(view) == [(1, 2)]


def test_edges_added_by_a_call_that_failed():
    G = nx.empty_graph(3)
    assert nx.number_connected_components(G, backend="detuf") == 3
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([(0, 1), (2,)])
    assert nx.number_connected_components(G, backend="detuf") == 2


@pytest.mark.parametrize("way", ["search", "engine", "published"])
@pytest.mark.parametrize("as_view", [False, True])
@pytest.mark.parametrize("moment", range(4))
@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize(
    "change",
    [
        lambda G: G.add_edge(3, 4),
        lambda G: G.add_edge(0, 4),
        lambda G: G.remove_edges_from([(4, 5)]),
        lambda G: G.add_node(9),
        lambda G: G.remove_nodes_from([5]),
    ],
)
@pytest.mark.parametrize("function", [nx.connected_components, nx.minimum_spanning_edges])
def test_a_change_between_two_items(request, function, change, connected, moment, as_view, way):
    if way == "engine":
        request.getfixturevalue("engine")

    def items(backend):
        G = nx.path_graph(6) if connected else nx.Graph([(0, 1), (2, 3), (4, 5)])
        generator = function(G.copy(as_view=True) if as_view else G, backend=backend)
        yield from (item for _, item in zip(range(moment), generator, strict=False))
        change(G)
        yield from generator

    with nx.config.backends.detuf(window="adaptive" if way == "published" else "auto"):
        assert outcome(lambda: items("detuf")) == outcome(lambda: items("networkx"))


@pytest.mark.parametrize("moment", range(3))
@pytest.mark.parametrize("hidden", [{(2, 3), (3, 2)}, {(3, 4)}, {5}, set()])
def test_a_filter_that_changes_its_mind_between_two_components(window, moment, hidden):
    def items(home):
        rule = {(1, 2), (2, 1), (5, 6), (6, 5), 4}
        filters = {"filter_node": lambda v: v not in rule, "filter_edge": lambda *e: e not in rule}
        generator = home.connected_components(nx.subgraph_view(nx.path_graph(9), **filters))
        yield from (item for _, item in zip(range(moment), generator, strict=False))
        rule.clear()
        rule.update(hidden)
        yield from generator

    assert outcome(lambda: items(nx_detuf)) == outcome(lambda: items(nx))


@pytest.mark.parametrize("caching", [False, True])
def test_calls_leave_no_mark(both_ways, caching):
    G = nx.Graph([(0, 1), (2, 3)])
    before = pickle.dumps(G)
    with nx.config(cache_converted_graphs=caching):
        for _ in range(2):  # the suite turns a warning about a cached graph into an error
            nx.minimum_spanning_tree(G, backend="detuf")
            list(nx.connected_components(G, backend="detuf"))
            next(nx.connected_components(G, backend="detuf"))
    assert pickle.dumps(G) == before
    assert copy.deepcopy(G).__networkx_cache__ == {}


def test_other_backends_keep_their_cache_and_a_graph_may_have_none():
    G = nx.path_graph(3)
    G.__networkx_cache__["backends"] = {"other": {1: 2}}
    assert nx.is_tree(G, backend="detuf")
    assert G.__networkx_cache__ == {"backends": {"other": {1: 2}}}
    G.__networkx_cache__ = None
    assert list(nx.connected_components(G, backend="detuf")) == [{0, 1, 2}]


@pytest.mark.parametrize("enabled", [False, True])
def test_the_collector_is_left_as_it_was(enabled):
    try:
        gc.enable() if enabled else gc.disable()
        nx_detuf.minimum_spanning_tree(nx.path_graph(5))
        edges_of(nx.path_graph(5))
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


@pytest.mark.slow
@pytest.mark.parametrize("cls", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("moment", [0, 1, 3000, 3990])
@pytest.mark.parametrize("method", ["add_edges_from", "remove_edges_from"])
@pytest.mark.parametrize("back", [False, True])
def test_components_feed_a_change_that_is_under_way(both_ways, cls, moment, method, back):
    def components(backend):
        G, found = cls((i, i + 1) for i in range(0, 8000, 2)), []
        function = nx.weakly_connected_components if G.is_directed() else nx.connected_components

        def edges():
            for component in function(G, backend=backend):
                found.append(component)
                if len(found) == moment + 1:
                    first = 2 * moment + 2
                    yield (
                        (first, first + 1)
                        if "remove" in method
                        else (first + 2, first * (not back))
                    )

        getattr(G, method)(edges())
        return found

    assert components("detuf") == components("networkx")


def test_a_graph_class_with_its_own_equality():
    class Comparable(nx.Graph):
        def __eq__(self, other):
            return self.adj == other.adj

    G = nx.path_graph(1000, Comparable)
    assert nx.is_connected(G=G, backend="detuf")
    with nx.config.backend_priority(algos=["detuf"], generators=["detuf"]):
        assert nx.minimum_spanning_tree(G) == G


def test_the_collector_frees_an_unfinished_generator_in_a_cycle():
    class Owner:
        pass

    owner, G = Owner(), nx.path_graph(4)
    nx.set_edge_attributes(G, owner, "owner")
    owner.edges = nx.minimum_spanning_edges(G, backend="detuf")
    next(owner.edges)
    alive = weakref.ref(owner)
    del owner, G
    gc.collect()
    assert alive() is None


def test_a_filter_is_asked_what_networkx_asks_it():
    G = nx.subgraph_view(nx.path_graph(4), filter_edge=lambda u, v: 1 / (u - 3))
    assert_parity("is_connected", G)  # which ends before it reads node 3
    assert_parity("minimum_spanning_tree", G)


@pytest.mark.parametrize(
    "call",
    [
        lambda G: next(nx_detuf.connected_components(G)),
        lambda G: nx_detuf.node_connected_component(G, 1),
        nx_detuf.is_connected,
        nx_detuf.is_forest,
    ],
)
def test_an_early_answer_does_not_start_the_engine(call):
    G = nx.cycle_graph(3)
    nx.add_path(G, range(3, 20_000))
    with nx_detuf.profile() as seen:
        assert call(G) in ({0, 1, 2}, False)
    assert [call.edges for call in seen.calls] == [0]
