"""Input that has a reading, but perhaps not the one that was meant. The suite fails on any warning
that a test does not expect, so the plain calls here show that none fires on them.
"""

import pickle
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import nx_detuf
from nx_detuf import IncrementalClusters, IncrementalConnectivity, arrays


def groups(apart):
    found = arrays.constrained_clusters(
        [*"abc"], [*"bcd"], [0.9, 0.8, 0.99], maximum=True, apart=apart
    )
    return ["".join(group) for group in found.groups()]


@pytest.mark.parametrize("container", [list, tuple, set, iter, np.array])
def test_apart_as_pairs(container):
    assert groups(container([("c", "d")])) == ["abc", "d"]
    assert groups(container([])) == ["abcd"]
    assert groups(container([("a", "b"), ("c", "d"), ("x", "y")])) == ["a", "bc", "d"]


@pytest.mark.parametrize("container", [list, tuple, iter, np.array, lambda x: [*map(list, x)]])
def test_exactly_two_pairs_are_columns_with_a_warning(container):
    with pytest.warns(UserWarning, match=r"apart .* keep 'a' from 'c' .* zip\(\*pairs\)"):
        assert groups(container([("a", "b"), ("c", "d")])) == ["ab", "cd"]


def test_two_pairs_that_are_in_no_doubt():
    pairs, columns = [("a", "b"), ("c", "d")], (["a", "c"], ["b", "d"])
    tables = pd.DataFrame(pairs), [*map(pd.Series, columns)], [*map(np.array, columns)]
    for apart in columns, zip(*pairs, strict=True), set(pairs), *tables:
        assert groups(apart) == ["a", "bc", "d"]


FRAME = pd.DataFrame({"email": ["a", "b", "a"], "phone": ["1", "2", "2"]})
LONG = np.arange(2000)


@pytest.mark.parametrize(
    "cluster", [arrays.cluster_records, lambda *k: IncrementalClusters().add(*k).clusters]
)
@pytest.mark.parametrize(
    "keys",
    [
        [FRAME.email, FRAME.phone],
        (FRAME.email, FRAME.phone),
        pl.from_pandas(FRAME).get_columns(),
        pa.table(FRAME).columns,
        [LONG, -1 - LONG],
    ],
)
def test_keys_in_a_list(cluster, keys):
    with pytest.warns(UserWarning, match=r"keys\[0\] .* read as 2 records.*\*keys"):
        assert cluster(keys).tolist() == [0, 1]
    assert len(cluster(*keys)) == len(keys[0])
    assert cluster([LONG[:128], LONG[127:255]]).tolist() == [0, 0]  # two records with hash bands


TEXTS = {
    "list": list,
    "bytes": lambda x: [None if s is None else s.encode() for s in x],
    "pandas": pd.Series,
    "categorical": pd.Categorical,
    "Polars": lambda x: pl.Series(x, dtype=pl.String),
    "Polars categorical": lambda x: pl.Series(x, dtype=pl.Categorical),
    "Arrow slice": lambda x: pa.array(["", *x], pa.string())[1:],
    "Arrow views": lambda x: pa.chunked_array([x[:1], x[1:]], pa.string_view()),
    "Arrow dictionary": lambda x: pa.array(x, pa.string()).dictionary_encode(),
}


@pytest.mark.parametrize("make", TEXTS.values(), ids=TEXTS)
def test_blanks(make):
    blanks, fine = make(["a@x", "", "b@x", ""]), make([None, "", "b@x", None])
    others, people = make([*"pqrs"]), IncrementalClusters()
    as_keys = {
        lambda x: arrays.cluster_records(x): [0, 1, 2, 1],
        lambda x: arrays.cluster_pairs(others, x): [0, 1, 2, 1],
        lambda x: IncrementalClusters().add(x).clusters: [0, 1, 2, 1],
        lambda x: arrays.constrained_clusters([1], [3], n_nodes=4, distinct=x).labels: [0, 1, 2, 3],
    }
    for call, expected in as_keys.items():
        with pytest.warns(UserWarning, match="column .* empty string .* links records.* None"):
            assert call(blanks).tolist() == expected
        call(fine)
    for call in arrays.component_labels, IncrementalConnectivity().add_edge_arrays:
        with pytest.warns(UserWarning, match="column v has|column u or v has"):
            call(others, blanks)
    people.add(fine)
    for call in people.lookup, lambda x: people.add(x).clusters:
        with pytest.warns(UserWarning, match="empty string"):
            assert call(make([""])).tolist() == [1]


def test_blanks_among_other_keys():
    for keys in [7, "", ""], [["a"], ["", "b"], [""]], np.array(["a", "", ""]):
        with pytest.warns(UserWarning, match="empty string"):
            assert arrays.cluster_records(keys).tolist() == [0, 1, 1]


def saved(people, folder):
    people.save(folder / "saved")
    return IncrementalClusters.load(folder / "saved")


KEEPS = [saved, lambda x, _: pickle.loads(pickle.dumps(x)), lambda x, _: x.copy(), lambda x, _: x]


@pytest.mark.parametrize("keep", KEEPS)
@pytest.mark.parametrize("frame", [FRAME, pl.from_pandas(FRAME)], ids=["pandas", "Polars"])
def test_columns_that_change_places(tmp_path, keep, frame):
    people, email, phone = IncrementalClusters(), frame["email"], frame["phone"]
    people.add(list(email), phone)
    people.add(email, list(phone))
    people = keep(people, tmp_path)
    for call in people.lookup, people.add:
        with pytest.warns(UserWarning, match=r"\['phone', 'email'\].*\['email', 'phone'\].*order"):
            call(phone, email)
    people.add(email, phone.rename("mobile"))


def test_a_batch_that_fails_leaves_no_names():
    people = IncrementalClusters()
    people.add(["x"], ["y"])
    with pytest.raises(UserWarning, match="numbers"):  # which the suite turns into an error
        people.add(FRAME.email, pd.Series([1, 2, 3], name="phone"))
    assert len(people.add(FRAME.phone, FRAME.email).clusters) == 3


@pytest.mark.parametrize("keep", KEEPS)
def test_a_column_that_changes_back(tmp_path, keep):
    people = IncrementalClusters()
    people.add([101])
    with pytest.warns(UserWarning, match="has strings, and its earlier batches had numbers"):
        people.add(["0103", "B7"])
    people = keep(people, tmp_path)
    with pytest.warns(UserWarning, match="has numbers, and its earlier batches had strings"):
        assert people.add([103]).clusters.tolist() == [3]


@pytest.mark.parametrize(
    "call",
    [
        lambda a, b: arrays.constrained_clusters([1], [2], nodes=a, distinct=b),
        lambda a, b: arrays.constrained_clusters([1], [2], nodes=a, same=b),
        lambda a, b: arrays.constrained_clusters([1], [2], apart=(a, b)),
        lambda a, b: arrays.spanning_forest(a, a, b),
        lambda a, b: arrays.cluster_records(a, b.map(lambda x: [x])),
        lambda a, b: IncrementalClusters().add(a, b),
        lambda a, b: IncrementalConnectivity().add_edge_arrays(a, b),
        arrays.cluster_pairs,
        arrays.component_labels,
    ],
)
def test_pandas_indexes_that_disagree(call):
    a = pd.Series([1, 2, 3], index=[*"qpr"])
    with pytest.warns(UserWarning, match="same index labels in different orders.*by position"):
        call(a, a.sort_index())
    for b in a.copy(), a.reset_index(drop=True), a.set_axis([*"prs"]):
        call(a, b)


@pytest.mark.parametrize("nodes", [set("abz"), dict.fromkeys("abz"), nx.empty_graph("abz").nodes])
def test_nodes_with_no_order(nodes):
    for found in (
        arrays.component_labels(["a"], ["b"], nodes=nodes),
        arrays.constrained_clusters(["a"], ["b"], nodes=nodes, max_size=2),
        arrays.single_linkage(["a"], ["b"], [1], nodes=nodes).components_at(1),
    ):
        assert found.sizes.tolist() == [2, 1]
    with pytest.raises(TypeError, match=r"column nodes .* by position"):
        arrays.constrained_clusters(["a"], ["b"], nodes=nodes, distinct=[1, 2, 3])


class Relation:
    """Like DuckDB's, it has a length and items, and lends its rows as an Arrow stream."""

    def __init__(self, **columns):
        self.__arrow_c_stream__ = pa.table(columns).__arrow_c_stream__

    def __len__(self):
        return 2

    def __getitem__(self, name):
        raise TypeError("a column's name is needed")


def test_any_arrow_stream_is_a_table():
    ic = IncrementalConnectivity()
    assert ic.add_edges_from(Relation(u=[1, 2], v=[2, 1])).tolist() == [True, False]
    assert groups(Relation(left=["a", "c"], right=["b", "d"])) == ["a", "bc", "d"]


def test_advice_for_a_null_names_only_what_the_function_takes():
    calls = {
        arrays.bridge_sizes: False,
        arrays.spanning_forest: False,
        lambda u, v: arrays.component_labels(u, v, n_nodes=3): False,
        arrays.component_labels: True,
        arrays.constrained_clusters: True,
    }
    for call, takes_nodes in calls.items():
        with pytest.raises(ValueError, match="missing id at row 1: drop the row") as caught:
            call([1, None], [2, 1])
        assert ("nodes=" in str(caught.value)) == takes_nodes


@pytest.mark.parametrize("table", [FRAME, pl.from_pandas(FRAME), pa.table(FRAME), FRAME.to_numpy()])
def test_advice_for_a_table_as_an_id(table):
    with pytest.raises(ValueError, match=r"column u .* composite id .* list\(zip\(df.a, df.b\)\)"):
        arrays.component_labels(table, table)


@pytest.mark.parametrize("dtype", [object, "str", "string[pyarrow]"])
@pytest.mark.parametrize("make", [pd.Series, pa.array], ids=["pandas", "Arrow"])
def test_a_slice_of_a_categorical_does_not_read_all_its_categories(dtype, make):
    names = pd.Index(np.arange(300_000).astype(str), dtype=dtype)
    batch = make(pd.Categorical.from_codes(np.arange(300_000) // 2 - 1, names))[:100]
    frame = pd.DataFrame(
        dict.fromkeys(["source", "target"], pd.Categorical.from_codes(range(1000), names))
    )
    for _ in range(2):  # the first time for the imports
        tracemalloc.start()
        found = IncrementalClusters().add(batch).clusters
        G = nx_detuf.from_pandas_edgelist(frame)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert (found.tolist(), len(G)) == ([0, 1, *np.arange(2, 100) // 2 * 2], 1000)
    assert peak < 600_000  # two bytes for each category, where a pointer takes eight
