"""`ignore_nan` and `multigraph`, and keys whose container marks or spells its values."""

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf import IncrementalClusters, IncrementalConnectivity, arrays

NODE, NAN = st.integers(0, 7), float("nan")
ROWS = st.lists(st.tuples(NODE, NODE, st.sampled_from([0.0, 1.0, 2.5, NAN])), min_size=1)
HOLDERS = [np.array, lambda x: [None if w != w else w for w in x], pa.array, pd.Series]


def test_unknown_distances():
    rows = [0, 1, 0], [1, 2, 2], [1.0, NAN, 2.0]
    hierarchy = arrays.single_linkage(*rows, ignore_nan=True)
    assert hierarchy.summary([1, 2]).n_components.tolist() == [2, 1]
    for function in arrays.single_linkage, arrays.constrained_clusters:
        with pytest.raises(ValueError, match=r"row 1.*ignore_nan"):
            function(*rows)


@given(ROWS, st.sampled_from(HOLDERS), st.booleans(), st.integers(1, 8))
def test_rows_without_a_weight_are_skipped(rows, hold, maximum, max_size):
    u, v, weight = map(list, zip(*rows, strict=True))
    kept = [k for k, w in enumerate(weight) if w == w]
    known, nodes = [[x[k] for k in kept] for x in (u, v, weight)], sorted({*u, *v})
    options = {"maximum": maximum, "ignore_nan": True}

    found = arrays.constrained_clusters(u, v, hold(weight), max_size=max_size, **options)
    accepted, refused = reference.greedy(*known, nodes, maximum, max_size=max_size)
    assert found.nodes.tolist() == nodes
    assert found.accepted.tolist() == [kept[k] for k in accepted]
    assert found.refused["max_size"].tolist() == [kept[k] for k in refused["max_size"]]

    G = nx.empty_graph(nodes)
    G.add_edges_from((a, b) for a, b, w in rows if (w >= 1 if maximum else w <= 1))
    found = arrays.single_linkage(u, v, hold(weight), **options).components_at(1)
    assert [set(group) for group in found.groups()] == list(nx.connected_components(G))


def test_a_double_circuit():
    assert arrays.bridge_sizes([0, 0, 1], [1, 1, 2], multigraph=True).tolist() == [0, 0, 1]
    assert arrays.bridge_sizes([0, 0, 1], [1, 1, 2]).tolist() == [1, 1, 1]


@given(st.lists(st.tuples(NODE, NODE), max_size=12), st.sampled_from([None, 8]))
def test_separate_links(edges, n_nodes):
    def hanging(k):
        G = nx.MultiGraph(edges[:k] + edges[k + 1 :])
        G.add_nodes_from(edges[k])
        a, b = (nx.node_connected_component(G, end) for end in edges[k])
        return 0 if a == b else min(len(a), len(b))

    u, v = np.array(edges, np.uint8).reshape(-1, 2).T
    found = arrays.bridge_sizes(u, v, n_nodes=n_nodes, multigraph=True)
    assert found.tolist() == list(map(hanging, range(len(edges))))


def bool8(values):
    return pa.ExtensionArray.from_storage(pa.bool8(), pa.array(values, pa.int8()))


@pytest.mark.parametrize(
    "hold",
    [
        bool8,
        lambda x: pd.Series(pd.arrays.ArrowExtensionArray(bool8(x))),
        lambda x: pa.StructArray.from_arrays([bool8(x)], ["flag"]),
        lambda x: pa.ListArray.from_arrays(range(len(x) + 1), bool8(x)),
        lambda x: list(bool8(x)),
    ],
)
def test_any_true_byte_of_bool8_is_one_key(hold):
    assert arrays.cluster_records(hold([1, 2, 0, None, None])).tolist() == [0, 0, 2, 3, 4]


def test_bool8_is_still_an_id():
    assert arrays.component_labels(bool8([2]), bool8([0])).nodes.tolist() == [0, 1]
    assert IncrementalConnectivity(bool8([1, 2, 0])).nodes == [1, 0]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [(["1,2", "1,2", "3,4"], [0, 0, 2]), (["1,", "1,", "3,4", "3,4"], [0, 1, 2, 2])],
)
def test_a_masked_structured_array(lines, expected):
    keys = np.genfromtxt(lines, delimiter=",", dtype="i8,i8", usemask=True)
    assert arrays.cluster_records(keys).tolist() == expected
    assert len(set(arrays.cluster_records(keys[::-1]))) == len(set(expected))
    assert len(set(IncrementalClusters().add(keys).clusters)) == len(set(expected))


def test_a_masked_field_is_a_missing_id():
    ids = np.genfromtxt(["1,2", "3,"], delimiter=",", dtype="i8,i8", usemask=True)
    assert len(arrays.component_labels(ids[:1], ids[:1]).nodes) == 1
    with pytest.raises(ValueError, match="missing id at row 1"):
        arrays.component_labels(ids, ids)
