"""The depth-first searches read the whole graph only when NetworkX is bound to read much of it."""

from itertools import islice, pairwise

import networkx as nx
import pytest
import reference

import nx_detuf
from nx_detuf._graphs.dicts import _arc_reader, depth_first, strong


@pytest.fixture
def readings(monkeypatch):
    """A list that gets an item whenever a whole graph is read."""
    seen = []

    def reader(*args):
        seen.append(None)
        return _arc_reader.ArcReader(*args)

    for module in depth_first, strong:
        monkeypatch.setattr(module, "ArcReader", reader)
    return seen


@pytest.mark.parametrize(
    "name", ["articulation_points", "biconnected_components", "biconnected_component_edges"]
)
@pytest.mark.parametrize("is_view", [False, True])
def test_blocks_near_the_start(readings, name, is_view):
    G = nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), *pairwise([0, *range(5, 10_000)])])
    G = G.subgraph(range(9000)) if is_view else G
    expected, found = list(getattr(nx, name)(G)), getattr(nx_detuf, name)(G)
    assert list(islice(found, 2)) == expected[:2]
    assert not nx_detuf.is_biconnected(G)
    assert not readings
    assert list(found) == expected[2:]
    assert len(readings) == 1


@pytest.mark.skipif(not strong.ends_early(), reason="NetworkX starts with a pass over all nodes")
class TestStrongComponents:
    def test_near_the_start(self, readings):
        G = nx.DiGraph([(0, 1), (1, 0), *pairwise(range(2, 2000))])
        assert next(nx_detuf.strongly_connected_components(G)) == {0, 1}
        assert not nx_detuf.is_strongly_connected(G)
        assert not readings
        assert nx_detuf.number_strongly_connected_components(G) == 1999
        assert len(readings) == 1

    def test_of_a_dense_graph(self, readings):
        G = nx.DiGraph(reference.random_edges(400, 130_000).T.tolist())
        assert next(nx_detuf.strongly_connected_components(G)) == set(G)
        assert nx_detuf.is_strongly_connected(G)
        assert nx_detuf.number_strongly_connected_components(G) == 1
        assert not readings


def test_a_dense_graph_that_networkx_would_read_in_full_is_ours(readings):
    assert list(nx_detuf.articulation_points(nx.complete_graph(300))) == []
    assert len(readings) == 1
