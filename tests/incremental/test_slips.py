"""Groups, matrices and a graph's edges, given where something else belongs."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from nx_detuf import IncrementalConnectivity

GROUPS = [["p", "q", "r"], ["r", "s"], ["s", "t", "u", "v", "w"]]
PATH = nx.to_numpy_array(nx.path_graph(6), dtype=int)
NAMED = pd.DataFrame(PATH, list("abcdef"), list("abcdef"))


@pytest.mark.parametrize(
    "groups",
    [
        GROUPS,
        iter(GROUPS),
        list(map(tuple, GROUPS)),
        list(map(np.array, GROUPS)),
        pd.Series(GROUPS),
        pl.Series(GROUPS),
        pa.array(GROUPS),
        [[k, k + 1] for k in range(500)] + [[1, 2, 3]],
        [{1, 2, 3}, {3, 4, 5}],
        [("p", "q", "r"), ("r", "s", "t")],
    ],
)
def test_groups_given_as_edges(groups):
    with pytest.warns(UserWarning, match="members are dropped.*cluster_records") as caught:
        joined = IncrementalConnectivity().add_edges_from(groups)
    assert len(caught) == 1
    assert joined[0]


def test_groups_are_still_read_as_edges():
    ic = IncrementalConnectivity()
    with pytest.warns(UserWarning, match="groups"):
        ic.add_edges_from(GROUPS)
    assert list(ic.components()) == [{"p", "q"}, {"r", "s", "t"}]


@pytest.mark.parametrize(
    "edges",
    [
        [(1, 2), (2, 3, {"w": 1}), (3, 4, 0.5)],
        [(1, 2), (2, 3, 1), (3, 4, 2)],
        [[1, 2, 3], [2, 3, 1], [3, 4, 2]],
        [("a", "b", "knows"), ("b", "c"), ("c", "d", "likes")],
        nx.MultiGraph([(1, 2), (2, 3), (3, 4)]).edges(keys=True, data=True),
        pd.DataFrame({"u": [1, 2, 3], "v": [2, 3, 4], "weight": [1, 1, 1]}),
        pd.DataFrame({"a": [1, 2, 3], "b": [2, 3, 4]} | dict.fromkeys("cdefg", 1)),
    ],
)
def test_plain_edges_get_no_warning(edges):
    assert IncrementalConnectivity().add_edges_from(edges).tolist() == [True] * 3


@pytest.mark.parametrize(
    "matrix",
    [PATH, PATH.tolist(), pd.DataFrame(PATH), NAMED, pl.DataFrame(PATH), pa.table(dict(NAMED))],
)
def test_an_adjacency_matrix_given_as_edges(matrix):
    ic = IncrementalConnectivity()
    with pytest.warns(UserWarning, match="adjacency matrix"):
        ic.add_edges_from(matrix)
    assert (ic.nodes, ic.n_edges) == ([0, 1], 6)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("view", [lambda G: G.edges, lambda G: G.edges(data="weight")])
def test_edges_given_as_nodes(kind, view):
    edges = view(nx.path_graph(3, kind))
    with pytest.warns(UserWarning, match="from_graph"):
        assert IncrementalConnectivity(edges).nodes == list(edges)
    assert IncrementalConnectivity(list(edges)).nodes == list(edges)


@pytest.mark.parametrize("count", [10, np.int64(10)])
def test_a_count_given_as_nodes(count):
    with pytest.raises(TypeError, match=r"range\(10\)"):
        IncrementalConnectivity(count)
