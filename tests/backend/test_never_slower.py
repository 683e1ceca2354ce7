"""What keeps scripts of many small questions, or without NumPy, from losing time.

`benchmarks.loops` has the times. These tests check the answers, and which way they came.
"""

import random

import networkx as nx
import pytest
from graph_parity import CLASSES, described, is_deferred
from reference import run_python

import nx_detuf
from nx_detuf._graphs import table
from nx_detuf._graphs.deferred import graphs


def clusters(kind, build=nx_detuf.from_edgelist):
    """A hub and 1,000 small clusters, with loops, repeats, and nodes that are equal but differ."""
    rng = random.Random(0)
    edges = [(-1, -i, {}) for i in range(2, 50)]
    for start in range(0, 4000, 4):
        for _ in range(4):
            u, v = (rng.choice([int, float])(start + rng.randrange(4)) for _ in "uv")
            edges.append((u, v, {rng.choice("ab"): rng.random()}))
    G = build(edges, kind)
    G.graph["name"] = "clusters"
    return G


def small_sets():
    return [{*range(start, start + 5)} for start in range(0, 4000, 4)] + [{-9, -1, -40, -3}, set()]


@pytest.mark.parametrize("kind", CLASSES)
def test_many_small_copies_cut_the_table_only_at_first(monkeypatch, kind):
    cuts, induced = [], table.induced
    monkeypatch.setattr(table, "induced", lambda *x: cuts.append(1) or induced(*x))
    G, plain = clusters(kind), clusters(kind, nx.from_edgelist)
    for nodes in small_sets():
        H = G.subgraph(nodes).copy()
        assert described(H) == described(plain.subgraph(nodes).copy())
        for *_, data in H.edges(data=True):
            data["a"] = "the copy's own"
        H.clear()
    assert 0 < len(cuts) < 25
    assert is_deferred(G)
    for graph in G, plain:  # the dicts that served the copies now get a late edge, and become G's
        graph.add_edge(0, 4, b=1)
    assert described(G) == described(plain)


@pytest.mark.parametrize("kind", CLASSES)
def test_the_view_of_a_set_has_the_parts_of_networkxs_own(kind):
    def parts(G):
        view = G.subgraph({-1, -2, 0, 1, "absent"})
        assert view._graph is G
        assert view.graph is G.graph
        types = {name: type(part) for name, part in vars(view).items()}
        return types, repr([*view.nodes(data=True), *view.edges(data=True)])

    G = clusters(kind)
    assert is_deferred(G)
    assert parts(G) == parts(clusters(kind, nx.from_edgelist))


def test_a_small_copy_sees_what_was_added_after_many_others():
    G = clusters(nx.Graph)
    for nodes in small_sets():
        G.subgraph(nodes).copy()
    view = G.subgraph({-2, -3})
    G.add_edge(-2, -3, late=True)
    assert view.copy().edges[-2, -3] == {"late": True}
    assert is_deferred(G)


@pytest.mark.parametrize(("size", "stays"), [(3, False), (30, True)])
def test_many_calls_for_tiny_components_fill_the_graph(size, stays):
    edges = [(i, i + 1) for i in range(9000) if (i + 1) % size]
    G = nx_detuf.from_edgelist(edges)
    with nx_detuf.enable():
        assert nx.node_connected_component(G, 0) == set(range(size))
        assert is_deferred(G)
        for start in range(0, 9000, size):
            assert nx.node_connected_component(G, start) == set(range(start, start + size))
    assert is_deferred(G) == stays


def test_many_calls_for_the_bridges_of_tiny_components():
    G, plain = clusters(nx.Graph), clusters(nx.Graph, nx.from_edgelist)
    for root in list(plain)[:400]:
        assert repr(list(nx_detuf.bridges(G, root))) == repr(list(nx.bridges(plain, root)))


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize(("ask", "stays"), [(list, False), (lambda G: [next(iter(G))], True)])
def test_many_whole_loops_over_the_nodes_fill_the_graph(ask, stays):
    G = nx.path_graph(2000)
    for count in range(100):
        assert ask(G) == ask(range(2000 + count))
        assert is_deferred(G) or count > 20
        G.add_edge(0, 2000 + count)
    assert is_deferred(G) == stays


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize(
    ("call", "is_prepared"),
    [
        (lambda G: G.subgraph([0, 1]), False),
        (lambda G: G.copy(as_view=True), False),
        (nx.minimum_spanning_tree, False),
        (lambda G: list(nx.bridges(G)), False),
        (lambda G: G.copy(), True),
    ],
)
def test_a_graph_that_would_be_filled_at_once_is_never_deferred(monkeypatch, call, is_prepared):
    G, asked = nx.path_graph(3), []
    graphs.fill_graph(G)
    # A constructor reads this setting just before it defers.
    monkeypatch.setattr(type(nx.config.backends.detuf), "defer", property(asked.append), False)
    call(G)
    assert bool(asked) == is_prepared


SCRIPT = """
    import sys, networkx as nx, nx_detuf
    size, question = int(sys.argv[1]), sys.argv[2]
    edges = [(i, i + 1, {"weight": i % 7}) for i in range(size)]
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        G = nx.from_edgelist(edges)
        found = eval(question)
    print("numpy" in sys.modules, *dict.fromkeys(call.declined for call in seen.calls))
    G = nx.from_edgelist(edges)
    assert found and found == eval(question)
"""
NO_NUMPY = "importing NumPy would take longer than the call saves"
DECLINED = f"False {NO_NUMPY}"


@pytest.mark.parametrize(
    ("size", "question", "expected"),
    [
        (100_000, "str(G), max(G.degree)", "False"),
        (40_000, "list(nx.connected_components(G))", DECLINED),
        (60_000, "list(nx.connected_components(G))", "True None"),
        (60_000, "G[0] and list(nx.connected_components(G))", DECLINED),
        (15_000, "list(nx.minimum_spanning_edges(G))", DECLINED),
        (20_000, "nx.minimum_spanning_tree(G).size('weight')", "True None"),
        (20_000, "G[0] and list(nx.minimum_spanning_edges(G))", DECLINED),
        (30_000, "G[0] and nx.minimum_spanning_tree(G).size('weight')", "True None"),
        (30_000, "list(nx.bridges(G, 0))", DECLINED),
        (20_000, "list(nx.bridges(G))", "True None"),
        (2000, "nx.is_connected(G, backend='detuf') and not seen.fills", "True None"),
        (40_000, "[nx.is_connected(G) for _ in range(70)]", f"True {NO_NUMPY} None"),
    ],
)
@pytest.mark.slow
def test_numpy_is_imported_only_when_that_pays(size, question, expected):
    assert run_python(SCRIPT, size, question) == expected


def test_components_load_no_module_of_another_job():
    code = """
        import sys, networkx as nx, nx_detuf
        G = nx_detuf.from_edgelist((str(i), str(i + 2)) for i in range(5000))
        print(len(list(nx_detuf.connected_components(G))), *sys.modules)
    """
    count, *modules = run_python(code).split()
    others = "_input.ids", "_input.columns", "_core.kruskal", "_core.connectivity", "joblib"
    assert (count, [name for name in modules if name.endswith(others)]) == ("2", [])
