"""What keeps a grown graph in columns, and what fills it."""

import io
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_parity import CLASSES, described, is_deferred, plainly

import nx_detuf
from nx_detuf._graphs.table import GrowingTable

ROWS = [(i * 7 % 3001, i * 7 % 3001 + 1 + i % 3, i % 11 / 10) for i in range(20_000) if i % 50 < 9]
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "weight"])


def grown(kind=nx.Graph, rows=ROWS):
    G = kind()
    G.add_node("first", colour=[0])
    for u, v, weight in rows:
        G.add_edge(u, v, weight=weight)
    G.add_edges_from([(1, -1), (1, -2, {"label": "a"})])
    return G


def questions(G):
    components = nx.weakly_connected_components if G.is_directed() else nx.connected_components
    return repr(
        [
            (len(G), 7 in G, "x" in G, [] in G, list(G), list(G.nodes), str(G)),
            (G.number_of_nodes(), G.number_of_edges(), G.size(), G.size(weight="weight")),
            (G.degree, G.degree[7], G.degree(7), G.degree([7, 8]), G.degree(weight="weight")),
            (G.edges, G.edges(), len(G.edges), G.edges(data="weight"), len(G.edges(data=True))),
            list(components(G)),
        ]
    )


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("kind", CLASSES)
def test_questions_need_no_dicts_and_adding_goes_on(kind):
    def script():
        G = grown(kind)
        found = [questions(G)]
        G.add_weighted_edges_from(ROWS[::-1] * 6)
        G.add_nodes_from(["a", ("b", {"x": 1})])
        found.append(questions(G))
        graphs = [G, G.subgraph(range(2000)).copy(), G.subgraph(set(range(1300))).copy()]
        graphs += [] if G.is_directed() else [nx.minimum_spanning_tree(G)]
        return graphs, found + [questions(H) for H in graphs]

    (ours, found), (theirs, expected) = script(), plainly(script)
    assert all(map(is_deferred, ours))
    assert found == expected
    assert list(map(described, ours)) == list(map(described, theirs))


@pytest.mark.parametrize("kind", CLASSES)
def test_a_builders_graph_grows(kind):
    G = nx_detuf.from_pandas_edgelist(FRAME, edge_attr=True, create_using=kind)
    H = nx.from_pandas_edgelist(FRAME, edge_attr=True, create_using=kind)
    keys = [[X.add_edge(*ROWS[0][:2], x=1), X.add_edge(7.0, "new")] for X in (G, H)]
    with nx_detuf.enable():
        assert keys[0] == keys[1] and questions(G) == plainly(lambda: questions(H))
    assert is_deferred(G)
    assert described(G) == described(H)


@pytest.mark.usefixtures("enabled")
def test_a_copy_of_each_component_needs_no_dicts():
    def script():
        G = grown(rows=[(u, u // 4 * 4, w) for u, _, w in ROWS])
        return G, [described(G.subgraph(c).copy()) for c in nx.connected_components(G)]

    (G, found), (_, expected) = script(), plainly(script)
    assert is_deferred(G) and len(found) > 500
    assert found == expected


@pytest.mark.usefixtures("enabled")
def test_asking_for_nodes_by_turns_makes_no_table(monkeypatch):
    monkeypatch.setattr(GrowingTable, "joined", None)
    G, sizes = nx.Graph(), []
    print(G, file=io.StringIO())
    for i in range(40_000):
        if i // 2 not in G:
            G.add_node(i // 2)
        G.add_edge(i // 2, i // 4)
        sizes.append((len(G), next(iter(G)), G.number_of_edges() if i == 3 else None))
    assert is_deferred(G)
    assert sizes == [(i // 2 + 1, 0, 2 if i == 3 else None) for i in range(40_000)]


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("start", [0, 5000])
@pytest.mark.parametrize(
    "ask", [lambda G: G.number_of_edges(), lambda G: G.degree[0], nx.number_connected_components]
)
def test_asking_for_more_by_turns_soon_fills_the_dicts(start, ask):
    def script():
        G = nx.star_graph(start)
        return G, [(G.add_edge(0, -i), ask(G)) for i in range(60)]

    (G, found), (_, expected) = script(), plainly(script)
    assert not is_deferred(G)
    assert found == expected


@pytest.mark.usefixtures("enabled")
def test_very_many_small_questions_fill_the_dicts():
    G = nx.path_graph(2000)
    assert {next(iter(G.degree)) for _ in range(50)} == {(0, 1)} and not is_deferred(G)
    G = nx.path_graph(2000)
    assert sum(G.degree[n] for n in G) == 3998 and is_deferred(G)
    assert sum(G.degree[n % 2000] for n in range(20_000)) == 39_980 and not is_deferred(G)


@pytest.mark.usefixtures("enabled")
def test_repeats_do_not_pile_up():
    nx.number_connected_components(grown())  # imports
    G, sizes = nx.Graph(), []
    tracemalloc.start()
    try:
        for k in range(12):
            G.add_weighted_edges_from((i % 30, i % 29, i + k) for i in range(50_000))
            sizes.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert is_deferred(G) and max(sizes[6:]) < 1.3 * max(sizes[:3])
    expected = plainly(
        lambda: nx.Graph((i % 30, i % 29, {"weight": i + 11}) for i in range(50_000))
    )
    assert described(G) == described(expected)


BUILDERS = [
    lambda G: nx.from_pandas_edgelist(FRAME, edge_attr="weight", create_using=G),
    lambda G: nx.from_edgelist((row[:2] for row in ROWS), G),
    lambda G: nx.from_scipy_sparse_array(nx.to_scipy_sparse_array(nx.path_graph(900)), False, G),
]


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("build", BUILDERS)
@pytest.mark.parametrize("is_new_ours", [False, True])
def test_an_empty_instance_defers_and_comes_back(kind, build, is_new_ours):
    with nx_detuf.enable():
        G = kind(name="cleared") if is_new_ours else plainly(lambda: kind(name="cleared"))
        assert build(G) is G and is_deferred(G)
    assert described(G) == described(build(kind(name="cleared")))


@pytest.mark.parametrize("build", BUILDERS)
@pytest.mark.parametrize(
    "hold", [lambda G: G.nodes, lambda G: G.copy(as_view=True), lambda G: G._adj, vars]
)
def test_what_refers_to_a_plain_instance_sees_its_edges(build, hold):
    held, expected = hold(G := nx.Graph()), hold(H := nx.Graph())
    with nx_detuf.enable():
        assert build(G) is G
    build(H)
    if hold is vars:
        held, expected = held["_adj"], expected["_adj"]
    assert list(held) == list(expected) != []


@pytest.mark.parametrize("build", BUILDERS)
def test_a_frozen_or_full_instance_is_treated_as_in_networkx(build):
    with nx_detuf.enable():
        with pytest.raises(nx.NetworkXError, match="Frozen"):
            build(nx.freeze(nx.Graph()))
        G = build(grown())
    assert described(G) == described(build(grown()))


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize(
    "read",
    [
        lambda text: nx.read_weighted_edgelist(io.BytesIO(text.encode()), nodetype=int),
        lambda text: nx.parse_edgelist(text.splitlines(), create_using=nx.MultiGraph(), data=False),
        lambda text: nx.parse_adjlist(text.splitlines(), create_using=nx.DiGraph),
        lambda text: nx.Graph(np.loadtxt(io.StringIO(text))[:, :2].tolist()),
    ],
)
def test_readers_defer(read):
    text = "\n".join(" ".join(map(str, row)) for row in ROWS)
    assert is_deferred(G := read(text))
    assert described(G) == described(plainly(lambda: read(text)))


@pytest.mark.usefixtures("enabled")
def test_defer_can_be_turned_off():
    with nx.config.backends.detuf(defer=False):
        assert type(vars(grown())) is dict
