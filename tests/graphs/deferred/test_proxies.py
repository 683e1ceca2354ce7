"""When a graph fills itself, and that it is an ordinary graph before, during and after."""

import copy
import gc
import json
import pickle
import sysconfig
import threading
import weakref
from collections.abc import MutableMapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_parity import CLASSES, described, is_deferred
from reference import run_python

import nx_detuf
from nx_detuf._graphs.deferred.graphs import deferral_of
from nx_detuf._graphs.table import _attributes, _filling, _growth

EDGES = [(i, i + 1 + i % 3, {"weight": i % 5}) for i in range(2000) if i % 50 < 45]


def deferred(kind=nx.Graph):
    G = nx_detuf.from_edgelist(EDGES, kind)
    assert deferral_of(G).table()
    assert type(G) is kind
    return G


def test_a_whole_job_under_a_priority_builds_no_dicts():
    df = nx.to_pandas_edgelist(H := nx.Graph(EDGES))
    with nx.config.backend_priority(algos=["detuf"], generators=["detuf"]):
        G = nx.from_pandas_edgelist(df, edge_attr="weight")
        assert (len(G), G.number_of_nodes(), G.is_directed()) == (len(H), len(H), False)
        found = list(nx.connected_components(G)), nx.node_connected_component(G, 7), nx.is_tree(G)
        frame = nx.to_pandas_edgelist(T := nx.minimum_spanning_tree(G))
        assert is_deferred(G) and is_deferred(T)
        assert not is_deferred(nx.from_pandas_edgelist(df[:10])) and is_deferred(nx.Graph(df))
    H = nx.from_pandas_edgelist(df, edge_attr="weight")
    assert found == (list(nx.connected_components(H)), nx.node_connected_component(H, 7), False)
    assert frame.equals(nx.to_pandas_edgelist(nx.minimum_spanning_tree(H)))


def test_edges_with_data_are_the_graphs_own():
    G = deferred()
    assert all(data is G[u][v] for u, v, data in nx_detuf.minimum_spanning_edges(G))
    assert all(G[u][v] is G[v][u] for u, v in G.edges)


def test_a_tree_shares_its_graphs_nan_objects():
    df = nx.to_pandas_edgelist(nx.Graph(EDGES)).assign(gap=float("nan"))
    G = nx_detuf.from_pandas_edgelist(df, edge_attr=True)
    T = nx_detuf.minimum_spanning_tree(G)
    assert is_deferred(T)
    assert all(data == G[u][v] for u, v, data in T.edges(data=True))


def test_defer_can_be_turned_off():
    G = deferred()
    with nx.config.backends.detuf(defer=False):
        for made in nx_detuf.from_edgelist(EDGES), nx_detuf.minimum_spanning_tree(G):
            assert type(made._adj) is type(vars(made)) is dict


@pytest.mark.parametrize("kind", CLASSES)
def test_filling_leaves_nothing_of_ours(kind):
    G, H = deferred(kind), kind(EDGES)
    table = weakref.ref(deferral_of(G).table())
    for graph in G, H:
        _ = graph.adj, graph.nodes, graph.degree, graph.edges, graph.adjacency()
    assert table() is None
    assert type(vars(G)) is dict and list(vars(G)) == list(vars(H))
    assert type(G.adj._atlas) is type(G.nodes._nodes) is type(G.degree._succ) is dict
    assert G.edges._nodes_nbrs.__self__ is G._adj


def filled_copy(G):
    H = G.copy()  # which is deferred too
    H.adjacency()
    return H


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize(
    "duplicate",
    [copy.copy, copy.deepcopy, filled_copy, lambda G: pickle.loads(pickle.dumps(G))],
)
def test_a_copy_holds_nothing_of_ours(kind, duplicate):
    G = deferred(kind)
    _ = G.adj, G.nodes
    H = duplicate(G)
    assert type(H._adj) is type(H._node) is type(vars(H)) is dict
    assert H.adj._atlas is H._adj is getattr(H, "_succ", H._adj)
    assert described(H) == described(duplicate(kind(EDGES)))


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_of_a_graph_and_its_earlier_views(protocol):
    G = deferred()
    data = pickle.dumps(
        (nx.classes.coreviews.AdjacencyView(G._adj), G.copy(as_view=True), G), protocol
    )
    assert b"detuf" not in data
    adjacency, view, H = pickle.loads(data)
    H.add_edge("a", "b")
    assert "b" in adjacency["a"] and view.has_edge("b", "a")


def test_stand_ins_compare_as_dicts():
    assert deferred()._adj == deferred()._adj
    assert nx.Graph(EDGES)._adj == deferred()._adj != deferred(nx.DiGraph)._adj
    assert nx.utils.graphs_equal(deferred(), nx.Graph(EDGES))


@pytest.mark.skipif(
    bool(sysconfig.get_config_var("Py_GIL_DISABLED")), reason="frees a replaced __dict__ only later"
)
def test_a_deferred_graph_is_freed_without_the_collector():
    gc.disable()
    try:
        G = deferred()
        list(nx_detuf.connected_components(G))
        graph, table = weakref.ref(G), weakref.ref(deferral_of(G).table())
        del G
        assert graph() is table() is None
    finally:
        gc.enable()


def test_threads_make_the_first_use_at_once(monkeypatch):
    fills, dicts_of, barrier, G = [], _filling.dicts_of, threading.Barrier(6), deferred()

    def slowly(table):
        fills.append(table)
        threading.Event().wait(0.05)
        return dicts_of(table)

    def use(k):
        barrier.wait()
        G.nodes[0][k] = G[0][1][k] = k

    monkeypatch.setattr(_growth, "dicts_of", slowly)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(use, range(6)))
    assert len(fills) == 1
    assert set(G.nodes[0]) == set(G[1][0]) - {"weight"} == set(range(6))


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
@pytest.mark.parametrize("step", ["attribute_dicts", "neighbour_dicts", "zipped_dict"])
def test_a_failed_filling_leaves_the_graph_whole(monkeypatch, error, step):
    def fail(*_):
        raise error

    G = deferred()
    with monkeypatch.context() as patch, pytest.raises(error):
        patch.setattr(_attributes if step == "attribute_dicts" else _filling, step, fail)
        G.remove_edge(0, 1)
    assert is_deferred(G) and gc.isenabled()
    assert G.number_of_edges() == nx.Graph(EDGES).number_of_edges() and is_deferred(G)
    assert described(G) == described(nx.Graph(EDGES))


def test_an_edit_from_within_the_filling_is_kept(monkeypatch):
    G, dicts_of = deferred(), _filling.dicts_of

    def interrupted(table):  # as by a signal handler
        monkeypatch.undo()
        G.add_edge("a", "b")
        return dicts_of(table)

    monkeypatch.setattr(_growth, "dicts_of", interrupted)
    assert G.has_edge("a", "b")


def test_after_overlapping_fillings_have_failed_the_next_use_fills(monkeypatch):
    G, failures = deferred(), []

    def fail(table):
        failures.append(table)
        if len(failures) == 1:  # as by a signal handler
            with pytest.raises(MemoryError):
                G.has_edge(0, 1)
        raise MemoryError

    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(_growth, "dicts_of", fail)
        G.has_edge(0, 1)
    assert len(failures) == 2 and is_deferred(G)
    G.add_edge("a", "b")
    assert not is_deferred(G)
    assert described(G) == described(nx.Graph([*EDGES, ("a", "b")]))


def test_a_small_input_loads_no_numpy():
    code = """
        import sys, networkx as nx
        with nx.config.backend_priority(algos=["detuf"], generators=["detuf"]):
            G = nx.compose(nx.from_edgelist([(0, 1)]), nx.from_edgelist(zip("ab", "bc")))
            print(len(G), "nx_detuf.backend._convert" in sys.modules, "numpy" in sys.modules)
    """
    assert run_python(code) == "5 True False"


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("look", [joblib.hash, pickle.dumps, lambda G: pickle.dumps([G, G], 0)])
@pytest.mark.parametrize(
    "derive", [lambda G: G, lambda G: G.copy(as_view=True), lambda G: [G.adj, G][1]]
)
def test_looking_changes_nothing(kind, look, derive):
    G = derive(deferred(kind))
    assert look(G) == look(G) == look(derive(deferred(kind)))


def test_joblib_finds_its_cached_answer(tmp_path):
    cached, G = joblib.Memory(tmp_path, verbose=0).cache(edge_count), deferred()
    assert cached(G) == len(EDGES)
    assert cached.check_call_in_cache(G)
    assert cached.check_call_in_cache(nx.from_edgelist(EDGES))


def edge_count(G):
    return sum(len(row) for _, row in G.adjacency()) // 2


@pytest.mark.parametrize("take", [dict, copy.copy, lambda d: d.copy(), lambda d: dict(d.items())])
def test_attributes_taken_whole_are_networkxs(take):
    G = deferred()
    assert {k: type(x) for k, x in take(vars(G)).items()} == {
        k: type(x) for k, x in vars(nx.from_edgelist(EDGES)).items()
    }


READERS = [
    lambda d: pd.DataFrame(d).shape,
    lambda d: pd.DataFrame.from_dict(d, orient="index").shape,
    lambda d: pd.DataFrame([d]).shape,
    lambda d: pd.Series(d).index.tolist(),
    lambda d: pd.Series([3, 1]).map(d).tolist(),
    lambda d: pd.json_normalize(d).shape,
    lambda d: np.array(d).shape,
    lambda d: np.array([d, d]).shape,
    lambda d: np.ndim(d),
    lambda d: json.dumps(d),
    lambda d: json.dumps(d, indent=1),
    lambda d: nx.Graph(d).number_of_edges(),
    lambda d: (isinstance(d, dict), isinstance(d, MutableMapping), isinstance(d, Sequence)),
    lambda d: len({**d}) + len(dict(d)) + len(d.__class__(d)),
    lambda d: len(dict.keys(d)),
]


@pytest.mark.parametrize("place", ["_node", "_adj"])
@pytest.mark.parametrize("read", READERS)
def test_a_stand_in_is_read_as_its_dict_or_refused(read, place):
    edges = [(k, k + 1) for k in range(1000)]
    G = nx_detuf.from_edgelist(edges)
    assert is_deferred(G)
    try:
        found = read(getattr(G, place))
    except TypeError:
        assert read in (READERS[9], READERS[10], READERS[-1])  # compiled code that demands a dict
    else:
        assert found == read(getattr(nx.Graph(edges), place))


def test_a_bare_iter_puts_the_dicts_in_place():
    G = deferred()
    assert next(iter(G)) == 0 and is_deferred(G)
    iter(G)
    assert type(G._adj) is dict
