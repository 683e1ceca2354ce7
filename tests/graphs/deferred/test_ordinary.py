"""Under `enable`, every new graph of the process is ours. Nobody may be able to tell."""

import copy
import gc
import inspect
import pickle
import sys
import sysconfig
import threading
import uuid
import weakref
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import networkx as nx
import pytest
from graph_parity import CLASSES, described, is_deferred, plainly
from networkx.utils import backends

from nx_detuf._graphs.deferred import _deferral
from nx_detuf._graphs.table import _growth

pytestmark = pytest.mark.usefixtures("enabled")
by_counting = pytest.mark.skipif(
    bool(sysconfig.get_config_var("Py_GIL_DISABLED")), reason="frees a replaced __dict__ only later"
)


class Thing:
    pass


def path(kind=nx.Graph, n=3000):
    G = kind()
    G.add_edges_from((k, k + 1) for k in range(n))
    return G


def same_as_networkx(script):
    assert repr(script()) == repr(plainly(script))


@pytest.mark.parametrize("kind", CLASSES)
def test_it_has_networkxs_class_and_a_subclass_is_left_alone(kind):
    G, sub = kind(name="a", backend="detuf"), type("Sub", (kind,), {})()
    assert type(G) is kind and G.graph == {"name": "a"} and is_deferred(G)
    assert type(vars(sub)) is type(sub._adj) is dict
    assert vars(kind.__new__(kind)) == {}


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("n", [0, 3, 3000])
@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda G: pickle.loads(pickle.dumps(G))]
)
def test_copies_and_pickles_carry_nothing_of_ours(kind, n, duplicate):
    views = (
        [] if kind().is_directed() else [lambda G: G.subgraph([0, 1])]
    )  # the others do not pickle
    for derive in [lambda G: G, nx.freeze, *views]:
        H = duplicate(derive(path(kind, n)))
        expected = plainly(lambda: derive(path(kind, n)))  # noqa: B023
        assert type(vars(H)) is dict and vars(H).keys() - {"adj"} == vars(expected).keys() - {"adj"}
        assert list(H.edges) == list(expected.edges)
        assert b"detuf" not in pickle.dumps(derive(path(kind, n)))


@pytest.mark.parametrize(
    "take", [lambda G: G.edges, lambda G: G.degree, iter, lambda G: G.add_edge]
)
def test_a_part_of_a_graph_pickles_as_networkxs(take):
    G = path()
    data = pickle.dumps((take(G), G))
    assert b"detuf" not in data
    assert type(pickle.loads(data)[0]) is type(pickle.loads(pickle.dumps(take(plainly(path)))))


@pytest.mark.parametrize("kind", CLASSES)
def test_methods_and_views_pass_for_networkxs(kind):
    G, H = path(kind), plainly(lambda: path(kind))
    for name in "add_edge", "add_nodes_from", "size", "subgraph":
        ours, theirs = getattr(G, name), getattr(H, name)
        assert ours.__self__ is G and ours == getattr(kind, name).__get__(G)
        assert (ours.__name__, ours.__doc__) == (theirs.__name__, theirs.__doc__)
        assert inspect.signature(ours) == inspect.signature(theirs)
    views = G.edges, G.degree, G.edges()
    assert [view.__class__ for view in views] == [type(H.edges), type(H.degree), type(H.edges())]
    assert is_deferred(G)
    G.adjacency()
    assert (type(G.edges), type(G.degree)) == (type(H.edges), type(H.degree))


def test_methods_outlive_the_filling_the_freezing_and_the_graph():
    def script():
        G = path()
        add, nodes = G.add_edge, G.nodes
        G.has_edge(0, 1), add("a", "b"), nx.freeze(G), add("b", "c")
        G = path()
        G.graph = {"name": "replaced"}
        add, adjacency, subgraph = G.add_edge, G.adj, G.subgraph
        del G
        add("a", 0)
        found = subgraph([0, "a"]).copy(), dict(adjacency[0]), add("b", 0), dict(adjacency[0])
        return list(nodes)[-3:], described(found[0]), found[1:], path().size()

    same_as_networkx(script)


@pytest.mark.parametrize("change", [lambda G: G.add_node("new"), lambda G: G.add_edge(0, 9)])
@pytest.mark.parametrize("view", [lambda G: G, lambda G: G.degree, lambda G: G.edges(data=True)])
def test_a_change_while_iterating_raises_as_in_networkx(change, view):
    def script():
        G, seen = path(), []
        try:
            for item in view(G):
                seen.append(item)
                change(G)
        except RuntimeError as error:
            return seen, error
        return seen

    same_as_networkx(script)


@pytest.mark.parametrize("early", [False, True])
def test_replaced_factories_methods_and_classes_are_honoured(monkeypatch, early):
    class Loud(nx.Graph):
        def add_edge(self, u, v):
            super().add_edge(u, v, loud=True)

    def patch_class(name, value):
        return lambda G: monkeypatch.setattr(nx.Graph, name, value)

    for change in [
        lambda G: setattr(G, "edge_attr_dict_factory", OrderedDict),
        lambda G: setattr(G, "__class__", Loud),
        lambda G: setattr(G, "add_edges_from", lambda edges: G.add_node("replaced")),
        lambda G: vars(G).update(_node={0: {}}, _adj={0: {}}),
        patch_class("add_edge", lambda G, u, v: G.add_node("patched")),
        *[patch_class("node_dict_factory", OrderedDict)] * early,
        *[patch_class("adjlist_inner_dict_factory", OrderedDict)] * early,
    ]:

        def script(change=change):
            if early:
                change(nx.Graph())
            change(G := path(n=3))
            G.add_edge(0, "a")
            G.add_weighted_edges_from([(0, "b", 1)])
            monkeypatch.undo()
            return described(G)

        same_as_networkx(script)


def test_adding_clears_networkxs_cache():
    G = path()
    for add in lambda: G.add_edge(0, 5), lambda: G.add_nodes_from([]):
        G.__networkx_cache__["answer"] = 1
        add()
        assert G.__networkx_cache__ == {} and is_deferred(G)


def test_nodes_and_values_are_the_callers_own_objects():
    node, nan, value, weight = 10**30, float("nan"), [1], 1.5
    G = path()
    G.add_edge(node, nan, value=value, weight=weight)
    assert nan in G and float("nan") not in G and G.size("weight") == 3001.5 and is_deferred(G)
    assert all(a is b for a, b in zip(list(G)[-2:], (node, nan), strict=True))
    assert G[node][nan]["value"] is value and G[nan][node]["weight"] is weight


@by_counting
@pytest.mark.parametrize("n", [0, 3, 40_000])
@pytest.mark.parametrize("ask", [len, str, list, nx.number_connected_components])
def test_del_frees_it_without_the_collector(n, ask):
    gc.disable()
    try:
        G, thing = path(n=n), Thing()
        G.add_node(0, thing=thing)
        ask(G)
        graph, thing = weakref.ref(G), weakref.ref(thing)
        del G
        assert graph() is thing() is None
    finally:
        gc.enable()


def test_the_collector_frees_a_cycle_through_an_attribute():
    G = path()
    G.add_edge(0, "a", owner=G)
    assert nx.is_connected(G) and is_deferred(G)
    graph = weakref.ref(G)
    del G
    gc.collect()
    assert graph() is None


@by_counting
@pytest.mark.parametrize(
    "add", [lambda G, x: G.add_node(5, state=x), lambda G, x: G.add_edge(5, 4, state=x)]
)
def test_an_overwritten_object_is_freed_at_once(add):
    G, thing = path(), Thing()
    add(G, thing)
    assert is_deferred(G)
    thing = weakref.ref(thing)
    add(G, None)
    assert thing() is None


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("spell", [int, lambda k: uuid.UUID(int=k)])  # whose hash is Python code
@pytest.mark.parametrize("ask", [len, str, lambda G: G.has_edge(0, 1)])
def test_threads_add_and_ask_at_once(monkeypatch, kind, spell, ask):
    monkeypatch.setattr(_deferral, "LOG_ROWS", 500)
    G, barrier, interval = kind(), threading.Barrier(4), sys.getswitchinterval()

    def work(k):  # on nodes of its own, as it must on a plain graph
        barrier.wait()
        for i in range(k * 10_000, k * 10_000 + 3000):
            assert not G.add_edge(spell(i), spell(i + 1), weight=i)
            if i % 10_000 == 2000:
                assert spell(i) in G
                with suppress(RuntimeError):  # from a plain graph's loop over its nodes
                    ask(G)

    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(work, range(4)))
    finally:
        sys.setswitchinterval(interval)
    starts = [i for k in range(4) for i in range(k * 10_000, k * 10_000 + 3000)]
    assert sorted(G.edges(data="weight")) == [(spell(i), spell(i + 1), i) for i in starts]


STEPS = [(_growth, "_batch"), (_growth, "_joined"), (_growth, "dicts_of")]


def busy(G):
    for k in range(20_000):
        G.add_edge(k, -k)
    return str(G), G.has_edge(1, -1)


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
@pytest.mark.parametrize(("module", "step"), STEPS)
def test_a_step_that_fails_loses_nothing(monkeypatch, error, module, step):
    def fail(*_):
        raise error

    G = path()
    with monkeypatch.context() as patch, pytest.raises(error):
        patch.setattr(module, step, fail)
        busy(G)
    assert is_deferred(G) and gc.isenabled()
    H = plainly(path)
    H.add_edges_from((k, -k) for k in range(G.number_of_edges() - 3000))
    assert H.size() > 10_000 and described(G) == described(H)


@pytest.mark.parametrize(("module", "step"), STEPS)
def test_an_edit_from_within_a_step_is_kept(monkeypatch, module, step):
    G, original = path(), getattr(module, step)

    def interrupted(*args):  # as by a signal handler
        monkeypatch.undo()
        G.add_edge("a", "b")
        return original(*args)

    monkeypatch.setattr(module, step, interrupted)
    busy(G)
    assert G.has_edge("a", "b") and G.number_of_edges() == 23_001


@pytest.mark.parametrize("make", [path, lambda: nx.minimum_spanning_tree(path())])
def test_another_backend_finds_the_dicts(monkeypatch, make):
    def convert(G, **options):
        return "converted", type(G._adj), type(G.__networkx_cache__["backends"])

    other = SimpleNamespace(convert_from_nx=convert, is_tree=lambda G: G, can_run=lambda *_: True)
    monkeypatch.setitem(backends.backend_info, "other", {})
    monkeypatch.setitem(backends._loaded_backends, "other", other)
    G = make()
    assert nx.is_tree(G) and is_deferred(G) and G.__networkx_cache__ == {}
    assert nx.is_tree(G, backend="other") == ("converted", dict, dict)
    assert type(G.__networkx_cache__) is dict and G.__networkx_cache__["backends"]["other"]
