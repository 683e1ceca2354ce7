import networkx as nx
import pytest
from graph_parity import CLASSES, described, is_deferred
from hypothesis import given
from hypothesis import strategies as st

import nx_detuf
from nx_detuf._graphs.deferred import answers


class Own(nx.MultiGraph):
    adjlist_inner_dict_factory = type("Row", (dict,), {})


def expected(G):
    """A filter function keeps G's order, where `G.subgraph` may take that of a set."""
    name = "weakly_connected_components" if G.is_directed() else "connected_components"
    return [nx.subgraph_view(G, filter_node=c.__contains__).copy() for c in getattr(nx, name)(G)]


def assert_subgraphs(G, H=None):
    found, largest = list(nx_detuf.component_subgraphs(G)), nx_detuf.largest_component(G)
    copies = expected(H or G)
    assert list(map(described, found)) == list(map(described, copies))
    assert described(largest) == described(max(copies, key=len))


@given(
    st.lists(st.tuples(st.integers(0, 25), st.integers(0, 25)), max_size=30),
    st.sampled_from([*CLASSES, Own]),
)
def test_against_networkx(edges, kind):
    G = kind(name="whole")
    G.add_node("alone", colour="red")
    G.add_edges_from((u, v, {"weight": k, f"from {u}": 1}) for k, (u, v) in enumerate(edges))
    for graph in G, G.to_undirected(as_view=True), G.subgraph(["alone", *range(20)]):
        assert_subgraphs(graph)


@pytest.mark.parametrize("kind", [*CLASSES, Own])
@pytest.mark.slow
def test_graphs_large_enough_for_the_engine(kind):
    G = kind(EDGES)
    for graph in G, G.subgraph(range(-900, 3000)), kind(EDGES[700:1899]):
        assert_subgraphs(graph)


def test_attributes_are_copied():
    G = nx.Graph([(0, 1, {"w": 1})], name="whole")
    before, H = described(G), nx_detuf.largest_component(G)
    H.graph["x"] = H.nodes[0]["x"] = H[0][1]["x"] = 1
    assert described(G) == before
    assert H[1][0] is H[0][1]


EDGES = [(i * 7 % 4001, i * 11 % 4001, {"w": i}) for i in range(0, 4001, 3)]
EDGES[700:700] = [(-i, -i - 1, {"w": 0}) for i in range(1, 1200)]


@pytest.mark.slow
@pytest.mark.parametrize("kind", CLASSES)
def test_large_and_small_components_of_a_deferred_graph(monkeypatch, kind):
    monkeypatch.setattr(answers, "BATCH", 100)
    G = nx_detuf.from_edgelist(EDGES, kind)
    assert sum(map(is_deferred, nx_detuf.component_subgraphs(G))) == 1
    assert_subgraphs(G, kind(EDGES))
    assert is_deferred(G)


@pytest.mark.parametrize("build", [nx.Graph, nx_detuf.from_edgelist])
def test_an_edit_between_two_components_is_seen(build):
    G = build(EDGES)
    found = nx_detuf.component_subgraphs(G)
    next(found)
    G.add_edge(EDGES[1][0], -1, w=-1)
    assert list(map(described, found)) == list(map(described, expected(G)[1:]))


def test_errors():
    assert list(nx_detuf.component_subgraphs(nx.Graph())) == []
    with pytest.raises(nx.NetworkXPointlessConcept):
        nx_detuf.largest_component(nx.Graph())
    with pytest.raises(TypeError, match="NetworkX graph, not list"):
        nx_detuf.component_subgraphs([(0, 1)])
    with pytest.raises(ValueError, match="n_jobs=0"):
        nx_detuf.component_subgraphs(nx.Graph(), n_jobs=0)
