import copy
import io
import weakref
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from graph_parity import CLASSES
from reference import run_python

import nx_detuf
from nx_detuf import _recording
from nx_detuf._backend_info import ALGORITHMS, FUNCTIONS


def figures(seen):
    return [(call.name, call.edges, call.declined is not None) for call in seen.calls]


@pytest.mark.parametrize("name", ALGORITHMS)
def test_each_algorithm_is_one_call_however_it_is_reached(name):
    G = nx.path_graph(4000, nx.DiGraph if FUNCTIONS[name][1].directed else nx.Graph)
    arguments = (G, 0) if name == "node_connected_component" else (G,)
    with nx_detuf.profile() as seen:
        getattr(nx, name)(*arguments)  # this one does not reach us
        getattr(nx_detuf, name)(*arguments)
        getattr(nx, name)(*arguments, backend="detuf")
        with nx_detuf.enable():
            getattr(nx, name)(*arguments)
    assert [(call.name, call.declined) for call in seen.calls] == [(name, None)] * 3


def test_declined_calls_say_why():
    small, large = nx.path_graph(3), nx.path_graph(4000)
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        nx.minimum_spanning_edges(small)
        nx.minimum_spanning_edges(large, "prim")
        nx.minimum_spanning_edges(large, "prim", backend="detuf")
    too_small, declined, handed_back = (call.declined for call in seen.calls)
    assert "too small" in too_small
    assert "Kruskal" in declined
    assert handed_back == declined
    assert {(call.edges, call.rounds) for call in seen.calls} == {(0, 0)}


def test_generators_count_their_own_edges_as_they_are_advanced():
    with nx_detuf.profile() as seen:
        first, second = (nx_detuf.minimum_spanning_edges(nx.path_graph(n)) for n in (10, 20))
        assert [call.edges for call in seen.calls] == [0, 0]
        assert next(second) == (0, 1, {})
        nx_detuf.arrays.union_edges([0], [1], 2)  # which is nobody's
        assert len(list(first)) == 9
    assert [call.edges for call in seen.calls] == [9, 19]
    assert len(list(second)) == 18


def test_seconds_count_the_call_and_its_steps_but_not_the_callers_time(monkeypatch):
    clock = [0]
    monkeypatch.setattr(_recording, "perf_counter", lambda: clock[0])

    def pairs():
        clock[0] += 1
        yield 0, 1

    class SlowNode:
        def __hash__(self):
            clock[0] += 1
            return 0

    G = nx.empty_graph([1, SlowNode(), SlowNode()])
    with nx_detuf.profile() as seen:
        nx_detuf.IncrementalConnectivity().add_edges_from(pairs())
        start = clock[0]
        for _ in nx_detuf.connected_components(G):
            clock[0] += 1000
    assert [call.seconds for call in seen.calls] == [1, clock[0] - start - 3000]
    assert seen.calls[1].seconds > 0


def test_a_generator_that_is_closed_lets_its_graph_go():
    alive = weakref.ref(G := nx.empty_graph(5))
    with nx_detuf.profile():
        components = nx_detuf.connected_components(G)
    del G
    assert next(components) == {0}
    assert alive() is not None
    components.close()
    assert alive() is None


def test_batches_from_any_thread():
    ic = nx_detuf.IncrementalConnectivity()
    with nx_detuf.profile() as seen, ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: ic.add_edge_arrays(range(n), range(1, n + 1)), range(200)))
        ic.add_edge(1, 2)
    name = "IncrementalConnectivity.add_edge_arrays"
    assert sorted(figures(seen)) == [(name, n, False) for n in range(200)]


def test_profiles_overlap_and_end_with_an_error_too():
    first, second, G = nx_detuf.profile(), nx_detuf.profile(), nx.path_graph(3)
    earlier = first.__enter__()
    nx_detuf.is_tree(G)
    with pytest.raises(KeyError), second as later:
        nx_detuf.is_forest(G)
        first.__exit__(None, None, None)
        nx_detuf.node_connected_component(G, 7)
    nx_detuf.is_connected(G)
    assert [call.name for call in earlier.calls] == ["is_tree", "is_forest"]
    assert [call.name for call in later.calls] == ["is_forest", "node_connected_component"]


def test_the_table_is_summed_by_name():
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        assert str(seen) == "no call has reached nx-detuf"
        for n in 3, 1001, 3, 2001:
            list(nx.minimum_spanning_edges(nx.path_graph(n), data=False))
    assert str(seen).splitlines() == [
        "call                    count  edges  threads  rounds  sequential  answered by",
        "minimum_spanning_edges      2      0        1       0           0  "
        "NetworkX: the graph is too small to gain",
        "minimum_spanning_edges      2  3,000        1       0       3,000  nx-detuf",
    ]


def deferred_path(n_edges, kind=nx.Graph):
    return nx_detuf.from_edgelist(((i, i + 1) for i in range(n_edges)), kind)


@pytest.mark.parametrize(
    "use",
    [
        lambda G: G.has_edge(0, 1),
        lambda G: list(G.adj.items()),  # through the standard library's `Mapping`
        lambda G: copy.deepcopy(G),
        lambda G: nx.to_dict_of_lists(G),
        lambda G: nx.write_edgelist(G, io.BytesIO()),  # through one of NetworkX's decorators
    ],
)
@pytest.mark.parametrize("kind", CLASSES)
def test_a_fill_names_the_users_line_and_counts_as_networkx_does(use, kind):
    edges = [(i % 1500, (i + 1) % 1500) for i in range(2000)] + [(0, 0), (0, 0), (1, 1)]
    G = nx_detuf.from_edgelist(edges, kind)
    with nx_detuf.profile() as seen:
        use(G), use(G)
    expected = use.__code__.co_filename, use.__code__.co_firstlineno, kind(edges).size()
    assert [(fill.filename, fill.lineno, fill.edges) for fill in seen.fills] == [expected]


def test_only_graphs_of_a_thousand_edges_count_as_fills():
    with nx_detuf.profile() as seen:
        for n in 3, 999, 1000:
            deferred_path(n).has_edge(0, 1)
        nx_detuf.is_connected(deferred_path(5000))
        nx_detuf.from_edgelist([(0, 1)] * 5000).has_edge(0, 1)
    assert [fill.edges for fill in seen.fills] == [1000]


def test_the_table_of_fills_is_summed_by_line_and_stays_short():
    with nx_detuf.profile() as seen:
        for i in range(30):
            exec(compile("G[0]", f"cell{i // 2}", "exec"), {"G": deferred_path(1000 + i)})
    lines = [" ".join(line.split()) for line in str(seen).splitlines()]
    assert lines[2:4] == ["filled the dicts graphs edges", "cell14:1 2 2,057"]
    assert lines[12:] == ["cell5:1 2 2,021", "5 more lines 10 10,045"]


def test_a_profile_of_declined_calls_loads_no_numpy():
    code = """
        import sys, networkx as nx, nx_detuf
        with nx_detuf.enable(), nx_detuf.profile() as seen:
            nx.is_connected(nx.path_graph(3))
        print(seen.calls[0].name, "numpy" in sys.modules)
    """
    assert run_python(code) == "is_connected False"
