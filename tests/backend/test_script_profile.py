"""What `--profile` adds to a profile. Each sample is taken by hand, so no test depends on time."""

import gc
import sys
import threading
import tracemalloc

import networkx as nx
import pytest

import nx_detuf
from nx_detuf._recording import PROFILES
from nx_detuf.backend import _script_profile
from nx_detuf.backend._script_profile import EARLY_FILLS, ScriptProfile
from nx_detuf.backend._stacks import (
    FILLING,
    METHODS,
    NETWORKX,
    OURS,
    OWN_WORK,
    Activity,
    activity_of,
)


@pytest.fixture
def profile(monkeypatch):
    monkeypatch.setattr(_script_profile._thread, "start_new_thread", lambda *_: None)
    with nx_detuf.enable():
        yield (opened := ScriptProfile())
    PROFILES.discard(opened)


def activities(code, filename="script.py", **variables):
    """What a sample would show at the start of each function that some code runs."""
    found = set()

    def on_event(frame, event, _):
        if event == "call":
            found.add(activity_of(frame))

    before = sys.getprofile()
    sys.setprofile(on_event)
    try:
        exec(compile(code, filename, "exec"), {"nx": nx, "nx_detuf": nx_detuf} | variables)
    finally:
        sys.setprofile(before)
    return found


def path(n=2000):
    return nx_detuf.from_edgelist((i, i + 1) for i in range(n))


@pytest.mark.parametrize(
    ("code", "kind", "name"),
    [
        ("nx.minimum_spanning_tree(G)", OURS, "minimum_spanning_tree"),
        ("next(sets)", OURS, "connected_components"),
        ("nx.attracting_components(D).__next__()", OURS, "condensation"),
        ("nx.from_edgelist(G.edges)", OURS, "from_edgelist"),
        ("nx_detuf.arrays.cluster_pairs([1], [2])", OURS, "cluster_pairs"),
        ("stream.add_edge_arrays([1], [2])", OURS, "IncrementalConnectivity.add_edge_arrays"),
        ("G.has_edge(0, 1)", FILLING, ""),
        ("nx.core_number(G)", FILLING, ""),
        ("nx.core_number(G)", NETWORKX, "core_number"),
        ("nx.set_node_attributes(G, 1, 'a')", NETWORKX, "set_node_attributes"),
        ("nx_detuf.minimum_spanning_tree(G, algorithm='prim')", NETWORKX, "minimum_spanning_tree"),
        ("G.remove_node(0)", METHODS, "Graph.remove_node"),
        ("list(D.edges(data=True))", METHODS, "OutEdgeDataView.__iter__"),
        ("G.size('weight')", METHODS, ""),
        ("import json; json.dumps(1)", OWN_WORK, ""),
    ],
)
def test_a_sample_names_the_activity_and_its_line(profile, code, kind, name):
    found = activities(
        f"\n{code}",
        G=path(),
        D=nx.gnm_random_graph(400, 400, seed=0, directed=True),
        sets=nx.connected_components(path()),
        stream=nx_detuf.IncrementalConnectivity(),
    )
    assert ("script.py:2", kind, name) in found


def test_a_function_that_we_lack_has_a_row_of_its_own_and_a_callback_is_the_scripts(profile):
    code = "def weight(*edge):\n    return 1\nnx.dijkstra_path(G, 0, 2, weight)"
    activities(code, G=nx.path_graph(3))  # the first call compiles NetworkX's decorators
    found = activities(code, G=nx.path_graph(3))
    assert {each for each in found if each.kind != FILLING and each.line != "script.py:0"} == {
        ("script.py:3", NETWORKX, "dijkstra_path"),
        ("script.py:1", OWN_WORK, ""),
    }


def test_an_installed_library_is_charged_to_the_line_that_called_it():
    library = {"nx": nx}
    exec(compile("def f(): nx.path_graph(2)", "/site-packages/library.py", "exec"), library)
    found = activities("\n\nf()", f=library["f"])
    assert {("script.py:3", OWN_WORK, ""), ("script.py:3", NETWORKX, "path_graph")} <= found


def test_another_threads_graph_code_counts_while_the_main_thread_waits(profile):
    entered, done = threading.Lock(), threading.Lock()
    entered.acquire(), done.acquire()
    waiting = map(type(done).acquire, [done])  # which blocks with no frame of its own
    thread = threading.Thread(target=lambda: entered.release() or nx.empty_graph(waiting))
    thread.start()
    entered.acquire()
    profile.main_thread = None
    try:
        while (found := profile._activity()).kind == OWN_WORK:
            pass
    finally:
        done.release()
        thread.join()
    assert found[1:] == (NETWORKX, "empty_graph")


def report_of(profile, capsys):
    profile.report()
    return [" ".join(line.split()) for line in capsys.readouterr().err.splitlines()]


def test_the_largest_rows_come_first_and_the_rest_are_summed_by_kind(profile, capsys):
    for k in range(1, 14):
        profile.seconds[Activity(f"s.py:{k}", OWN_WORK)] = k
    profile.seconds[Activity("s.py:20", NETWORKX, "pagerank")] = 110
    lines = report_of(profile, capsys)
    assert lines[:3] == [
        "line seconds share spent in",
        "s.py:20 110.00 55% NetworkX: pagerank",
        "s.py:13 13.00 6% the script's own work",
    ]
    assert lines[6] == "other lines 10.00 5% the script's own work"
    assert lines[12:] == ["in all 201.00", "", "no call has reached nx-detuf"]


@pytest.mark.parametrize(("n_nodes", "n_edges"), [(9999, 1500), (60, 9000), (40, 9000), (500, 500)])
def test_an_early_fill_is_named_only_if_the_graph_grows_large(
    enabled, profile, capsys, n_nodes, n_edges
):
    code = """G = nx.Graph()
for k in range(n_edges):
    if not G.has_edge(u := k % n_nodes, v := k // n_nodes % n_nodes):
        G.add_edge(u, v)
nx.Graph([(0, 1)]).has_edge(0, 1)"""
    exec(compile(code, "s.py", "exec"), given := {"nx": nx} | locals())
    is_large = given["G"].size() >= 1000
    assert (report_of(profile, capsys)[-2:] == [EARLY_FILLS, "s.py:3"]) == is_large


def test_the_sums_are_those_of_a_profile_that_keeps_every_call(profile):
    with nx_detuf.profile() as seen:
        for n in 3, 2000, 3000:
            G = path(n)
            sets = nx.connected_components(G)
            nx.is_tree(G), next(sets), nx_detuf.minimum_spanning_tree(G, algorithm="prim")
    assert len(seen.calls) > 9 and len(seen.fills) == 2
    assert sorted(repr(profile).splitlines()) == sorted(repr(seen).splitlines())


def test_its_memory_does_not_grow_with_the_calls(profile):
    def held_after(count):
        for _ in range(count):
            G = nx.path_graph(3)
            nx.is_connected(G), nx_detuf.connected_components(G)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    held_after(10)
    tracemalloc.start()
    try:
        assert -held_after(20) + held_after(2000) < 20_000
    finally:
        tracemalloc.stop()
    assert profile.calls["connected_components", None].count == 2030
