"""The three features run the paper's rounds, on joblib's threads, on every form of graph."""

import re
import threading
from collections import OrderedDict

import networkx as nx
import numpy as np
import pytest
import reference
from graph_parity import is_deferred, outcome

import nx_detuf
from nx_detuf import IncrementalConnectivity, arrays

N, M = 30_000, 45_000
U, V = reference.random_edges(N, M)
EDGES = [(u, v, {"weight": u * v % 9973}) for u, v in zip(U.tolist(), V.tolist(), strict=True)]


class OwnDicts(nx.Graph):
    adjlist_inner_dict_factory = OrderedDict


# Each takes the module that builds the graph: NetworkX, or nx_detuf to leave it deferred.
FORMS = {
    "dicts": lambda _: nx.Graph(EDGES),
    "multigraph": lambda _: nx.MultiGraph(EDGES),
    "subclass": lambda _: OwnDicts(EDGES),
    "subgraph": lambda _: nx.Graph(EDGES).subgraph(range(100, N)),
    "undirected view": lambda _: nx.DiGraph(EDGES).to_undirected(as_view=True),
    "filtered view": lambda _: nx.subgraph_view(nx.Graph(EDGES), filter_edge=lambda u, v: u + v),
    "deferred": lambda home: home.from_edgelist(EDGES),
}
DIRECTED_FORMS = {
    "directed dicts": lambda _: nx.DiGraph(EDGES),
    "directed view": lambda _: nx.DiGraph(EDGES).reverse(copy=False),
    "directed deferred": lambda home: home.from_edgelist(EDGES, nx.DiGraph),
}


def prove_rounds(teams, call, expected, window):
    """Fail unless `call` gives what is expected, from rounds in which a helper has reserved."""

    def check():
        with nx_detuf.profile() as seen, nx.config.backends.detuf(window=window):
            assert outcome(call) == expected
        (call_seen,) = seen.calls
        assert (call_seen.threads, call_seen.declined) == (2, None)
        assert call_seen.rounds > 0
        assert call_seen.edges > 0.9 * M
        assert window == "auto" or call_seen.sequential_edges == 0

    teams.prove(check, "reserved")


@pytest.mark.slow
@pytest.mark.parametrize("window", ["adaptive", 1000])
@pytest.mark.parametrize("form", FORMS | DIRECTED_FORMS)
def test_components_come_from_rounds(teams, form, window):
    G, H = map((FORMS | DIRECTED_FORMS)[form], (nx_detuf, nx))
    function = nx.weakly_connected_components if G.is_directed() else nx.connected_components
    expected = outcome(lambda: function(H))
    prove_rounds(teams, lambda: function(G, backend="detuf", n_jobs=2), expected, window)
    assert is_deferred(G) == ("deferred" in form)


@pytest.mark.slow
@pytest.mark.parametrize("window", ["auto", "adaptive", 1000])
@pytest.mark.parametrize("form", FORMS)
def test_spanning_edges_come_from_rounds(teams, form, window):
    G, H = map(FORMS[form], (nx_detuf, nx))
    expected = outcome(lambda: nx.minimum_spanning_edges(H, data=False))
    options = {"data": False, "backend": "detuf", "n_jobs": 2}
    prove_rounds(teams, lambda: nx.minimum_spanning_edges(G, **options), expected, window)
    assert is_deferred(G) == (form == "deferred")


@pytest.mark.parametrize("window", ["auto", "adaptive", 1000])
@pytest.mark.parametrize("form", ["columns", "tuples", "strings"])
def test_batches_are_united_in_rounds(teams, form, window):
    def call():
        ic = IncrementalConnectivity(n_jobs=2)
        if form == "columns":
            return ic.add_edge_arrays(U, V).tolist()
        name = str if form == "strings" else int
        return ic.add_edges_from((name(u), name(v)) for u, v, _ in EDGES).tolist()

    prove_rounds(teams, call, outcome(lambda: reference.merged(U, V)), window)


def test_auto_gives_the_shuffled_edges_of_a_deferred_graph_to_rounds(teams):
    def call():
        return nx_detuf.connected_components(nx_detuf.from_edgelist(EDGES), n_jobs=2)

    prove_rounds(teams, call, outcome(lambda: nx.connected_components(nx.Graph(EDGES))), "auto")


@pytest.mark.parametrize("form", ["dicts", "multigraph", "subgraph", "undirected view"])
def test_auto_gives_every_edge_of_dicts_and_views_to_the_union_find(form):
    G = FORMS[form](nx)
    with nx_detuf.profile() as seen:
        ours = outcome(lambda: nx_detuf.connected_components(G))
    assert ours == outcome(lambda: nx.connected_components(G))
    assert seen.calls[0].edges == pytest.approx(G.number_of_edges(), abs=20)  # less repeated pairs


@pytest.mark.parametrize("window", ["adaptive", 7])
@pytest.mark.parametrize(
    "call",
    [
        lambda G: next(nx.connected_components(G)),
        lambda G: nx.node_connected_component(G, -1),
        nx.is_connected,
        nx.number_connected_components,
        lambda G: next(nx.minimum_spanning_edges(G)),
    ],
)
@pytest.mark.parametrize("n", [5, 400])
def test_the_published_algorithm_takes_no_short_cut(n, call, window):
    G = nx.empty_graph([-1])
    G.add_edges_from(nx.complete_graph(n).edges)
    expected = call(G)
    with nx_detuf.enable(), nx_detuf.profile() as seen, nx.config.backends.detuf(window=window):
        assert call(G) == expected
    # The engine sees the edges in the graph's order, and its counts depend on nothing else.
    run = arrays.union_edges(*(np.array(G.edges).T + 1), n + 1, window=window)
    (ran,) = seen.calls
    assert (ran.edges, ran.rounds, ran.sequential_edges) == (len(G.edges), run.rounds, 0)


@pytest.mark.parametrize("window", [0, -3, "wide", 2.5, None, True])
def test_a_bad_window_gets_the_error_of_union_edges(window):
    with pytest.raises((TypeError, ValueError)) as caught:
        arrays.union_edges([0], [1], 2, window=window)
    G, ic = nx.path_graph(3), IncrementalConnectivity()
    calls = nx.connected_components, nx.minimum_spanning_edges, lambda G: ic.add_edges_from(G.edges)
    with nx_detuf.enable(), nx.config.backends.detuf(window=window):
        for call in calls:
            with pytest.raises(caught.type, match=re.escape(str(caught.value))):
                call(G)
    assert (len(ic), ic.n_edges) == (0, 0)


def test_each_batch_finds_the_window_anew_and_it_is_not_saved(tmp_path):
    ic = IncrementalConnectivity()
    with nx_detuf.profile() as seen:
        with nx.config.backends.detuf(window=64):
            thread = threading.Thread(target=ic.add_edge_arrays, args=(U[:999], V[:999]))
            thread.start()
            thread.join()
            ic.save(tmp_path / "saved")
        for structure in ic, IncrementalConnectivity.load(tmp_path / "saved"):
            assert structure.add_edge_arrays(U, V).tolist()[999:] == reference.merged(U, V)[999:]
    assert [call.rounds > 0 for call in seen.calls] == [True, False, False]
