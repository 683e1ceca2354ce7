"""Every kind of id, in every column that can hold it, through every array function."""

import datetime

import column_kinds as kinds
import dask
import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_detuf import arrays, distributed

each_kind = pytest.mark.parametrize("kind", kinds.IDS)
NUMBERS = st.integers(0, 24)


def rank(value):
    return tuple(map(rank, value.values())) if isinstance(value, dict) else value


def first_rows(n_rows, memberships):
    G = nx.empty_graph(n_rows)
    G.add_edges_from((row, key) for row, key in memberships if key[-1] is not None)
    first = {}
    for component in nx.connected_components(G):
        rows = [node for node in component if isinstance(node, int)]
        first |= dict.fromkeys(rows, min(rows))
    return [first[row] for row in range(n_rows)]


def column(data, kind, numbers):
    make, holders = kinds.IDS[kind]
    values = [None if i is None else make(i) for i in numbers]
    return (data.draw(st.sampled_from(holders)) if any(numbers) else list)(values)


@pytest.mark.filterwarnings("ignore:.*the empty string")
@each_kind
@settings(max_examples=25)
@given(data=st.data(), edges=st.lists(st.tuples(NUMBERS, NUMBERS)), more=st.lists(NUMBERS))
def test_components_and_forests(teams, kind, data, edges, more):
    make, n_jobs = kinds.IDS[kind][0], data.draw(st.sampled_from(reference.THREADS))
    u, v = [a for a, _ in edges], [b for _, b in edges]
    G = nx.Graph(edges)
    G.add_nodes_from(more)
    order = sorted(G, key=lambda i: rank(make(i)))
    groups = sorted(sorted(map(order.index, c)) for c in nx.connected_components(G))
    label = {order[i]: k for k, group in enumerate(groups) for i in group}
    tails, heads, nodes = (column(data, kind, numbers) for numbers in (u, v, more))

    found = arrays.component_labels(tails, heads, nodes=nodes, n_jobs=n_jobs)
    assert found.nodes.tolist() == [make(i) for i in order]
    assert found.labels.tolist() == [label[i] for i in order]
    assert [g.tolist() for g in found.groups()] == [[make(order[i]) for i in g] for g in groups]
    assert found.representatives.tolist() == [make(order[group[0]]) for group in groups]
    asked = column(data, kind, v + more)
    assert found.labels_of(asked, n_jobs=n_jobs).tolist() == [label[i] for i in v + more]

    weight = [row % 2 for row in range(len(u))]
    whole = arrays.single_linkage(tails, heads, weight, nodes=nodes).cut(len(groups))
    assert whole.labels.tolist() == found.labels.tolist()
    ranks = [order.index(i) for i in u], [order.index(i) for i in v]
    for ties in "order", "nodes":
        rows = arrays.spanning_forest(tails, heads, weight, ties=ties, n_jobs=n_jobs)
        assert rows.tolist() == reference.kruskal(*ranks, weight, ties=ties)


@pytest.mark.filterwarnings("ignore:.*the empty string")
@each_kind
@settings(max_examples=25)
@given(data=st.data(), rows=st.lists(st.tuples(st.none() | NUMBERS, st.none() | NUMBERS)))
def test_clusters(teams, kind, data, rows):
    n_jobs = data.draw(st.sampled_from(reference.THREADS))
    u, v = (column(data, kind, [row[side] for row in rows]) for side in (0, 1))
    cells = [(r, side, i) for r, row in enumerate(rows) for side, i in enumerate(row)]
    found = arrays.cluster_pairs(u, v, n_jobs=n_jobs)
    assert found.dtype == np.int64
    assert found.tolist() == first_rows(len(rows), [(r, (i,)) for r, _, i in cells])
    found = arrays.cluster_records(u, v, n_jobs=n_jobs)
    assert found.tolist() == first_rows(len(rows), [(r, (side, i)) for r, side, i in cells])


def listed(kind):
    return lambda lists: kinds.chunked(lists, kind(pa.array(lists).type.value_type))


@pytest.mark.filterwarnings("ignore:.*the empty string")
@pytest.mark.parametrize("kind", ["sparse integers", "strings", "bytes", "datetimes", "structs"])
@settings(max_examples=40)
@given(
    lists=st.lists(st.none() | st.lists(st.none() | NUMBERS, max_size=3)),
    holder=st.sampled_from(
        [
            *kinds.PYTHON,
            *(kinds.chunked, kinds.in_pandas(pa.array), kinds.Stream, listed(pa.large_list)),
            lambda lists: pa.array(lists, pa.list_view(pa.array(lists).type.value_type)),
            lambda lists: pl.Series(pa.array(lists)),
            lambda lists: [x if x is None else kinds.objects(x) for x in lists],
        ]
    ),
)
def test_columns_of_lists(teams, kind, lists, holder):
    make, lists = kinds.IDS[kind][0], [*lists, [1]]
    values = [x and [None if i is None else make(i) for i in x] for x in lists]
    expected = first_rows(len(lists), [(r, (i,)) for r, x in enumerate(lists) for i in x or ()])
    assert arrays.cluster_records(holder(values), n_jobs=2).tolist() == expected


@pytest.mark.parametrize(
    "holder",
    [
        np.asarray,
        np.asfortranarray,
        list,
        pl.Series,
        lambda x: pa.array(list(x), pa.list_(pa.int64(), 3)),
    ],
)
def test_columns_of_arrays(holder):
    bands = np.random.default_rng(0).integers(0, 900, (200, 3))
    expected = first_rows(200, [(r, (i,)) for r, x in enumerate(bands.tolist()) for i in x])
    assert arrays.cluster_records(holder(bands)).tolist() == expected


@pytest.mark.filterwarnings("ignore:.*the empty string")
@each_kind
def test_in_dask(kind):
    make = kinds.IDS[kind][0]
    u, v = ([make(i) for i in ends] for ends in reference.random_edges(60, 40).tolist())
    frame = pd.DataFrame({"u": kinds.objects(u), "v": kinds.objects(v)}, dtype=object)
    with dask.config.set({"dataframe.convert-string": False}):
        ddf = dd.from_pandas(frame, npartitions=5)
        labels = distributed.component_labels(ddf, "u", "v")
        forest = distributed.spanning_forest(ddf, "u", "v")
    found = arrays.component_labels(u, v)
    assert (labels.index.tolist(), labels.tolist()) == (found.nodes.tolist(), found.labels.tolist())
    assert forest.index.tolist() == arrays.spanning_forest(u, v).tolist()


def test_nodes_keep_their_type_zone_and_nanoseconds():
    times = pd.Series(pd.to_datetime([1, 2, 3], utc=True)).dt.tz_convert("Asia/Tokyo")
    nodes = arrays.component_labels(times[:2], times[1:]).nodes
    assert list(map(repr, nodes)) == list(map(repr, times))
    assert arrays.component_labels(list(times[:2]), times[1:]).nodes.tolist() == list(times)
    days = arrays.component_labels(*[pl.Series([datetime.date(2020, 1, 1)])] * 2).nodes
    assert type(days[0]) is datetime.date


def test_struct_fields_go_by_name_or_else_by_position():
    u = pa.array([{"a": 1, "b": 2}])
    for v, count in (
        ({"b": 2, "a": 1}, 1),
        ({"b": 1, "a": 2}, 2),
        ({"x": 1, "y": 2}, 1),
        ((1, 2), 1),
    ):
        assert len(arrays.component_labels(u, [v]).nodes) == count
    records = np.array([("b", 1), ("a", 2)], [("site", "U1"), ("n", "i2")])
    assert arrays.component_labels(records, records).nodes.tolist() == [("a", 2), ("b", 1)]
    with pytest.raises(TypeError, match="v has a struct of 1 fields at row 0: column u has 2"):
        arrays.cluster_pairs(u, [{"a": 1}])
