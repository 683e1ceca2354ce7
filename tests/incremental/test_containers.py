"""Every container, on every method that takes nodes or edges."""

import datetime
import pickle
import uuid
from decimal import Decimal
from zoneinfo import ZoneInfo

import column_kinds as kinds
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

from nx_detuf import IncrementalConnectivity

A, B = [1, 2, 7], [2, 3, 8]
PAIRS = list(zip(A, B, strict=True))
COLUMNS = {"a": A, "b": B, "weight": [0.5, 0.25, 0.125]}


class Tensor:
    """As in PyTorch, an item is an object that equals no number."""

    def __init__(self, values):
        self.values = np.array(values)
        self.shape = self.values.shape

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __len__(self):
        return len(self.values)

    def __getitem__(self, i):
        return Tensor(self.values[i])


TABLES = {
    "pandas": lambda: pd.DataFrame(COLUMNS),
    "pandas, tuple labels": lambda: pd.DataFrame({("x", "a"): A, ("x", "b"): B}),
    "pandas, one label twice": lambda: pd.DataFrame(PAIRS, columns=["id", "id"]),
    "pandas index": lambda: pd.MultiIndex.from_arrays([A, B]),
    "pandas tuples": lambda: pd.Series(PAIRS),
    "pandas structs": lambda: pd.Series(pd.arrays.ArrowExtensionArray(TABLES["arrow structs"]())),
    "polars": lambda: pl.DataFrame(COLUMNS),
    "polars structs": lambda: pl.DataFrame(COLUMNS).to_struct(),
    "polars lists": lambda: pl.Series(list(map(list, PAIRS))),
    "arrow": lambda: pa.table(COLUMNS),
    "arrow batch": lambda: pa.record_batch(COLUMNS),
    "arrow reader": lambda: pa.table(COLUMNS).to_reader(),
    "arrow structs": lambda: pa.table(COLUMNS).to_struct_array(),
    "arrow lists": lambda: pa.array(PAIRS),
    "arrow scalars": lambda: zip(pa.array(A), pa.array(B), strict=True),
    "records": lambda: pd.DataFrame(COLUMNS).to_records(index=False),
    "tensor": lambda: Tensor(PAIRS),
}


@pytest.mark.parametrize("table", TABLES)
def test_a_table_is_read_by_rows(table):
    ic = IncrementalConnectivity()
    assert ic.add_edges_from(TABLES[table]()).tolist() == [True] * 3
    assert ic.spanning_edges() == PAIRS


@pytest.mark.parametrize(
    ("edges", "error", "message"),
    [
        (scipy.sparse.csr_array(np.ones((3, 3))), TypeError, "add_edge_arrays"),
        (scipy.sparse.dok_matrix(np.ones((3, 3))), TypeError, "add_edge_arrays"),
        (pl.LazyFrame(COLUMNS), TypeError, "collect"),
        (pl.DataFrame({"a": A}), ValueError, "two columns"),
        ([{"a": 1, "b": 2}], TypeError, "not the mapping"),
        (pd.DataFrame({"a": [1, None], "b": [1, 2]}), ValueError, r"\('a'\) has a missing id"),
    ],
)
def test_what_is_no_edge_list(edges, error, message):
    ic = IncrementalConnectivity()
    with pytest.raises(error, match=message):
        ic.add_edges_from(edges)
    assert (len(ic), ic.n_edges) == (0, 0)


@pytest.mark.parametrize(
    ("edges", "message", "expected"),
    [
        (np.arange(40).reshape(2, 20), "add_edge_arrays", [(0, 1), (20, 21)]),
        (Tensor(np.arange(40).reshape(2, 20)), "add_edge_arrays", [(0, 1), (20, 21)]),
        ((range(9), range(9, 18)), "add_edge_arrays", [(0, 1), (9, 10)]),
        (np.eye(5, dtype=int), "adjacency matrix", [(1, 0)]),
        (pd.DataFrame({"a": [5], "b": [6]}).itertuples(), "index=False", [(0, 5)]),
        (nx.empty_graph([(0, 1)]), "G.edges", [(0, 1)]),
    ],
)
def test_doubtful_edges_are_read_by_rows_with_a_warning(edges, message, expected):
    ic = IncrementalConnectivity()
    with pytest.warns(UserWarning, match=message) as caught:
        ic.add_edges_from(edges)
    assert ic.spanning_edges() == expected
    assert caught[0].filename == __file__


def test_doubtful_nodes():
    with pytest.warns(UserWarning, match="column names"):
        assert IncrementalConnectivity(pd.DataFrame(COLUMNS)).nodes == list(COLUMNS)
    with pytest.warns(UserWarning, match="missing value"):
        assert len(IncrementalConnectivity(pd.Series([1, None]))) == 2
    with pytest.raises(ValueError, match="None cannot be a node"):
        IncrementalConnectivity(pa.array([1, None]))
    for table in "polars", "arrow", "arrow batch":
        with pytest.raises(TypeError, match="one of its columns"):
            IncrementalConnectivity(TABLES[table]())
    with pytest.raises(TypeError, match="sparse matrix"):
        IncrementalConnectivity(scipy.sparse.eye_array(2))
    assert IncrementalConnectivity(Tensor(A)).nodes == A


def assert_every_method_meets(make, a, b, c):
    """`make` holds values in a column. The single calls name them by the values themselves."""
    ic = IncrementalConnectivity(make([a, b, c]))
    assert all(node in ic for node in (a, b, c))
    ic.add_nodes_from(make([c, a]))
    assert ic.add_edge_arrays(make([a]), make([b])).tolist() == [True]
    assert ic.add_edges_from(zip(make([b]), make([a]), strict=True)).tolist() == [False]
    assert not ic.add_edge(*make([a, b]))
    assert (len(ic), ic.connected(a, b), ic.connected(a, c)) == (3, True, False)
    assert ic.connected_arrays(make([a, a]), [b, c]).tolist() == [True, False]
    assert ic.path(*make([b, a])) == [b, a]
    assert all(node in ic for node in make([a, c]))
    fresh = IncrementalConnectivity()
    fresh.add_edge_arrays(make([a]), make([b]))
    assert fresh.component(a) == {a, b}


@pytest.mark.parametrize("kind", kinds.ANY)
@pytest.mark.parametrize("nodes", [(1, 2, 3), ("a", "b", "c")])
def test_columns_of_plain_nodes(kind, nodes):
    assert_every_method_meets(kinds.ANY[kind], *nodes)


NOON = datetime.datetime(2020, 1, 1, 12)
RICH = {
    "uuid": lambda i: uuid.UUID(int=i << 8),
    "bytes": lambda i: b"a" + bytes(i),
    "date": lambda i: datetime.date(2020, 1, i),
    "time": lambda i: datetime.time(i),
    "naive": lambda i: NOON.replace(day=i),
    "zoned": lambda i: NOON.replace(day=i, tzinfo=ZoneInfo("Asia/Tokyo")),
    "duration": datetime.timedelta,
}


@pytest.mark.parametrize(
    "kind",
    ["list", "pandas", "pandas index", "pandas categorical", "pandas arrow", "polars", "arrow"],
)
@pytest.mark.parametrize("rich", RICH)
def test_a_columns_node_is_the_single_calls_node(kind, rich):
    make = kinds.ANY[kind]
    if rich == "uuid" and "arrow" in kind:

        def make(values):
            array = pa.array([value.bytes for value in values], pa.uuid())
            return array if kind == "arrow" else pd.Series(pd.arrays.ArrowExtensionArray(array))

    assert_every_method_meets(make, *map(RICH[rich], (1, 2, 3)))


@pytest.mark.parametrize("make", [pd.Series, pl.Series, pa.array])
@pytest.mark.parametrize("times", [np.array([1, 2], "M8[ns]"), np.array([1, 2], "M8[D]")])
def test_numpy_times_find_a_columns_nodes_and_stay_one_with_them(make, times):
    ic = IncrementalConnectivity()
    ic.add_edge_arrays(make(times[:1]), make(times[1:]))
    assert len(ic) == 2
    assert ic.connected(*times)
    assert ic.connected_arrays(times[:1], times[1:]).all()
    stored = pickle.loads(pickle.dumps(IncrementalConnectivity(times)))
    stored.add_edge_arrays(make(times[:1]), make(times[1:]))
    assert (len(stored), stored.n_components) == (2, 1)


FRAMES = [
    pd.DataFrame,
    pl.DataFrame,
    pa.table,
    lambda columns: pl.DataFrame(columns).to_struct(),
    lambda columns: pd.DataFrame(columns).to_records(index=False),
    lambda columns: pd.DataFrame(columns).itertuples(index=False),
]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"match_weight": [6.5], "p": [0.98], "l": [1], "r": [2]}, "'l' and 'r' are named"),
        ({"n": [3], "m": [4], "unique_id_l": [1], "unique_id_r": [2]}, "'unique_id_l' and"),
        ({"weight": [3], "source": [1], "target": [2]}, "'source' and 'target'"),
        ({"p": [0.5], "one": ["a"], "other": ["b"]}, "'p' seems to hold scores"),
        ({"one": ["a"], "p": [Decimal("0.5")], "other": ["b"]}, "'p' seems to hold scores"),
        ({"is_match": [True], "one": ["a"], "other": ["b"]}, "'is_match' seems to hold scores"),
    ],
)
def test_a_table_whose_ends_come_later(frame, columns, doubt):
    ic, names = IncrementalConnectivity(), list(columns)
    taken = f"columns {names[0]!r} and {names[1]!r} are taken as the ends.*{doubt}.*add_edge_arrays"
    with pytest.warns(UserWarning, match=taken):
        ic.add_edges_from(frame(columns))
    assert ic.nodes == [columns[name][0] for name in names[:2]]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    "columns",
    [
        {"x": [0.5], "y": [1.5]},
        {"source": [0.5], "target": [1.5], "weight": [2]},
        {"user": ["a"], "item": [7], "rating": [4.5]},
        {"one": [1], "other": [2], "name_l": ["a"], "name_r": ["b"]},
    ],
)
def test_a_table_that_raises_no_doubt(frame, columns):
    assert IncrementalConnectivity().add_edges_from(frame(columns)).tolist() == [True]


@pytest.mark.parametrize("rows", [np.array, list])
def test_bare_rows_with_scores_first(rows):
    with pytest.warns(UserWarning, match="columns 0 and 1 are taken.*0 seems to hold scores"):
        IncrementalConnectivity().add_edges_from(rows([(1.0, 1, 2), (0.5, 2, 3)]))


def test_pairs_in_the_index():
    index = pd.MultiIndex.from_tuples([(4, 1), (7, 4)], names=["first", "second"])
    frame, ic = pd.DataFrame({"name": [0, 1], "city": [1, 1]}, index), IncrementalConnectivity()
    named = r"index \('first', 'second'\) is ignored.*pass the index itself"
    with pytest.warns(UserWarning, match=named):
        ic.add_edges_from(frame)
    with pytest.warns(UserWarning, match=named):
        ic.add_edges_from(frame[[]])
    with pytest.raises(ValueError, match=f"not only 'name'.*{named}"):
        ic.add_edges_from(frame[["name"]])
    with pytest.raises(TypeError, match="pass the index itself"):
        ic.add_edges_from(frame.name)
    assert ic.nodes == [0, 1]
    with pytest.warns(UserWarning, match="0 holds pairs"):
        ic.add_edges_from((frame.name / 2).items())
    with pytest.warns(UserWarning, match="'src' and 'dst' are named"):
        ic.add_edges_from(pd.DataFrame({"src": A, "dst": B, "n": A}).set_index("src"))


@pytest.mark.parametrize(("frame", "pair"), [(pd.DataFrame, (1, 2)), (pa.table, {"l": 1, "r": 2})])
def test_pairs_in_one_field(frame, pair):
    with pytest.warns(UserWarning, match="'pair' holds pairs.*pass it alone"):
        IncrementalConnectivity().add_edges_from(frame({"pair": [pair], "score": [0.5]}))
    with pytest.raises(ValueError, match=r"not only 'pair'.*pass the column itself"):
        IncrementalConnectivity().add_edges_from(frame({"pair": [pair]}))


@pytest.mark.parametrize("frame", FRAMES)
def test_an_end_that_is_a_list(frame):
    ic = IncrementalConnectivity()
    with pytest.raises(TypeError, match=r"(\('near'\) has|edge 0 has) an unhashable list.*explode"):
        ic.add_edges_from(frame({"id": [1, 2], "near": [[2, 3], [4]]}))
    assert len(ic) == 0


def test_a_masked_record_array():
    ic, records = IncrementalConnectivity(), np.ma.array(TABLES["records"]())
    records["weight"][0] = np.ma.masked
    assert ic.add_edges_from(records).all() and ic.spanning_edges() == PAIRS
    records["b"][1] = np.ma.masked
    with pytest.raises(TypeError, match="edge 1 has a masked end"):
        ic.add_edges_from(records)
