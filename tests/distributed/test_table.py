import logging
import os

import column_kinds as kinds
import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import reference
from dask.distributed import Client, LocalCluster
from dask.sizeof import sizeof
from dask_frames import from_parts, partitioned
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_detuf import arrays, distributed
from nx_detuf.distributed import _blocks, _messages, _table, _wrapping


@pytest.fixture
def rounds(monkeypatch, caplog):
    """Let no task hold more than a partition. Calling it gives the number of rounds so far."""
    monkeypatch.setattr(_table, "MIN_CAPACITY", 1)
    caplog.set_level(logging.INFO, "nx_detuf.distributed")
    with dask.config.set({"dataframe.shuffle.method": "tasks"}):  # the quickest on tiny frames
        yield lambda: sum(record.name == "nx_detuf.distributed" for record in caplog.records)


def frame_of(u, v):
    return pd.DataFrame({"a": u, "b": v})


def evenly(frame, count):
    return partitioned(frame, np.arange(1, count) * len(frame) // count)


def assert_table(ddf, u, v):
    table = distributed.component_table(ddf, "a", "b")
    found = table.compute()
    assert list(found.columns) == ["node", "component"]
    assert list(found.dtypes) == list(table.dtypes)
    nodes, labels = reference.labels(u, v)
    smallest = {}
    expected = {x: smallest.setdefault(label, x) for x, label in zip(nodes, labels, strict=True)}
    assert len(found) == len(nodes)
    assert dict(zip(found.node, found.component, strict=True)) == expected
    return table


@pytest.mark.slow
@settings(max_examples=15)
@given(n=st.integers(1, 150), m=st.integers(0, 150), cuts=st.lists(st.integers(0, 150), max_size=6))
def test_any_partitioning(rounds, n, m, cuts):
    u, v = reference.random_edges(n, m, m) - 50
    assert_table(partitioned(frame_of(u, v), cuts), u, v)


@pytest.mark.parametrize("is_shuffled", [False, True])
@pytest.mark.parametrize("shape", ["path", "star", "random", "pairs"])
@pytest.mark.slow
def test_few_rounds_and_no_large_task(rounds, monkeypatch, shape, is_shuffled):
    u, v = reference.shaped_edges(shape, 12_000)
    rows = np.random.default_rng(0).permutation(len(u)) if is_shuffled else slice(None)
    sizes, distinct = [], _blocks.number_distinct
    monkeypatch.setattr(
        _blocks, "number_distinct", lambda c, *a: sizes.append(len(c)) or distinct(c, *a)
    )
    assert_table(evenly(frame_of(u[rows], v[rows]), 12), u, v)
    assert 1 <= rounds() <= 8
    assert max(sizes) <= 4 * len(u) // 12


@pytest.mark.parametrize("kind", kinds.IDS)
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*the empty string")
def test_every_kind_of_id(rounds, kind):
    make = kinds.IDS[kind][0]
    u, v = ([make(i) for i in ends] for ends in reference.random_edges(60, 40).tolist())
    frame = pd.DataFrame({"a": kinds.objects(u), "b": kinds.objects(v)}, dtype=object)
    table = distributed.component_table(evenly(frame, 3), "a", "b").compute()
    found = arrays.component_labels(u, v)
    assert rounds() and len(table) == len(found.nodes)
    assert table.component.tolist() == found.representatives[found.labels_of(table.node)].tolist()
    assert len(arrays.component_labels(table.node, table.node).nodes) == len(table)


@pytest.mark.parametrize(
    ("kind", "dtypes", "expected"),
    [
        ("close integers", ["i1", "f8", object], "int64"),
        ("close integers", ["i1", "i4", "i2"], "int32"),
        ("close integers", ["Int16"] * 3, "Int16"),
        ("close integers", ["f8"] * 3, "f8"),
        ("datetimes", ["M8[us]", "M8[ns]", "M8[us]"], "M8[ns]"),
        ("strings", ["string[pyarrow]"] * 3, "string[pyarrow]"),
        ("strings", ["string[pyarrow]", "category", object], object),
        ("bytes", [pd.ArrowDtype(pa.binary())] * 3, pd.ArrowDtype(pa.binary())),
        ("datetimes", ["M8[us]"] * 3, "M8[us]"),
        ("datetimes", ["M8[us]", "M8[ns]", object], object),
    ],
)
@pytest.mark.slow
@pytest.mark.parametrize("capacity", [1, 1000])
@pytest.mark.filterwarnings("ignore:.*the empty string")
def test_dtypes(rounds, monkeypatch, capacity, kind, dtypes, expected):
    monkeypatch.setattr(_table, "MIN_CAPACITY", capacity)
    u, v = (
        [kinds.IDS[kind][0](i) for i in ends] for ends in reference.random_edges(40, 30).tolist()
    )
    frame = pd.DataFrame({"a": u, "b": v}, dtype=object)
    parts = [frame[k::3].astype(dtype) for k, dtype in enumerate(dtypes)]
    assert list(assert_table(from_parts(parts), u, v).dtypes) == [expected] * 2
    assert bool(rounds()) == (capacity == 1)


def test_one_empty_string_draws_no_warning_from_the_later_steps(rounds):
    u, v = ["", "a", "c", "d"], ["a", "b", "d", "e"]
    ddf = evenly(frame_of(u, v), 2)
    assert_table(ddf, u, v)
    assert distributed.component_labels(ddf, "a", "b").tolist() == reference.labels(u, v)[1]


@pytest.mark.parametrize(("low", "dtype"), [(1, "uint64"), (-1, object)])
def test_signed_and_unsigned_partitions(rounds, low, dtype):
    u, v = [low, 5, 2**64 - 1, 2**63 + 1], [7, 6, 7, 2**63 + 2]
    parts = [frame_of(u[:2], v[:2]), frame_of(*np.array([u[2:], v[2:]], "u8"))]
    assert assert_table(from_parts(parts), u, v).dtypes["node"] == dtype


@pytest.mark.parametrize("count", [1, 3])
def test_the_table_joins_to_the_users_frame(rounds, count):
    frame = frame_of(*(np.array([[1, 2, 5], [2, 3, 6]], "u8") + 2**60))
    table = assert_table(ddf := evenly(frame, count), frame.a, frame.b)
    assert list(table.dtypes) == ["uint64"] * 2
    assert len(ddf.merge(table, left_on="a", right_on="node").compute()) == 3
    assert len(frame.join(distributed.component_labels(ddf, "a", "b"), on="a")) == 3
    assert distributed.component_labels(ddf, "a", "b").index.dtype == "uint64"


@pytest.mark.parametrize(
    "dtype", ["u8", "Int32", "string[pyarrow]", object, "M8[s]", pd.CategoricalDtype([1, 2])]
)
@pytest.mark.parametrize("rows", [0, 1])
def test_tiny_tables_have_the_ids_dtype(dtype, rows):
    frame = frame_of([1], [2]).astype(dtype)[:rows]
    table = distributed.component_table(from_parts([frame]), "a", "b")
    assert list(table.dtypes) == list(table.compute().dtypes) == [frame.a.dtype] * 2
    assert len(table) == 2 * rows


@pytest.mark.parametrize("m", [0, 2])
@pytest.mark.parametrize("capacity", [1, 1000])
def test_lone_records(rounds, monkeypatch, capacity, m):
    monkeypatch.setattr(_table, "MIN_CAPACITY", capacity)
    ddf, nodes = evenly(frame_of([1, 2], [2, 3])[:m], 2), evenly(frame_of([3, 9, 9], 0), 3).a
    found = distributed.component_table(ddf, "a", "b", nodes=nodes).compute()
    expected = [(1, 1), (2, 1), (3, 1), (9, 9)] if m else [(3, 3), (9, 9)]
    assert sorted(found.itertuples(index=False)) == expected
    assert bool(rounds()) == (capacity == 1)


def test_more_nodes_than_a_dictionarys_indices_can_count():
    coded = pd.ArrowDtype(pa.dictionary(pa.int8(), pa.string()))
    u, v = ([f"{side}{k}" for k in range(100)] for side in "uv")
    ddf = from_parts([frame_of(pd.Series(u, dtype=coded), pd.Series(v, dtype=coded))])
    assert list(assert_table(ddf, u, v).dtypes) == [coded] * 2


def test_bad_lone_records():
    ddf = evenly(frame_of([1, 2], [2, 3]), 2)
    for nodes, error, message in (
        ([3], TypeError, "nodes must be a Dask Series, not list"),
        (
            evenly(frame_of([3, 4, None], 0), 3).a,
            ValueError,
            r"nodes \('a'\) has a missing id at row 2",
        ),
        (evenly(frame_of(["x"], 0), 1).a, TypeError, r"nodes \('a'\) has a string id at row 0"),
    ):
        with pytest.raises(error, match=message):
            distributed.component_table(ddf, "a", "b", nodes=nodes)


def test_structs_whose_names_differ(rounds):
    def structs(names, numbers):
        return kinds.in_pandas(pa.array)([dict(zip(names, ("s", k), strict=True)) for k in numbers])

    ddf = evenly(frame_of(structs("pq", [2, 2, 5, 7]), structs("xy", [1, 3, 6, 6])), 4)
    table = distributed.component_table(ddf, "a", "b").compute()
    found = sorted(([*a.values()][1], [*b.values()][1]) for a, b in table.itertuples(index=False))
    assert found == [(1, 1), (2, 1), (3, 1), (5, 5), (6, 5), (7, 5)]
    assert list(table.dtypes) == [ddf.a.dtype] * 2
    assert distributed.component_labels(ddf, "a", "b").tolist() == [0, 0, 0, 1, 1, 1]


def test_errors_name_the_column_and_the_row():
    frame = frame_of(*reference.random_edges(50, 100).astype(float))
    frame.loc[[95, 31], "b"] = np.nan, 0.5
    with pytest.raises(ValueError, match=r"v \('b'\) has the fractional id 0.5 at row 31"):
        distributed.component_table(partitioned(frame, [10, 10, 30, 60]), "a", "b")
    parts = [frame[:10], frame[:0], frame[:10].astype(str)]
    with pytest.raises(TypeError, match=r"u \('a'\) has a string among integer ids at row 10"):
        distributed.component_table(from_parts(parts), "a", "b")
    with pytest.raises(ValueError, match="the target column 'c' is missing"):
        distributed.component_table(from_parts(parts), "a", "c")


def test_missing_replies_are_an_error():
    with pytest.raises(RuntimeError, match="other rows"):
        _messages.answers(_messages._frame(), 3)


def test_dask_can_weigh_a_box():
    blocks = _blocks.Blocks.of_edges(*np.arange(10**5, dtype="u8").reshape(2, -1))
    assert sizeof(_wrapping.wrap(blocks)) >= 14 * 10**5


def test_the_default_shuffle_without_a_client(rounds):
    u, v = reference.random_edges(300, 200)
    with dask.config.set({"dataframe.shuffle.method": None}):
        assert_table(
            evenly(frame_of(u.astype(str), v.astype(str)), 4), u.astype(str), v.astype(str)
        )
    assert rounds()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_on_a_cluster_whose_worker_is_killed(rounds, tmp_path):
    u, v = (ends.astype(str) for ends in reference.random_edges(6000, 5000))
    dd.from_pandas(frame_of(u, v), npartitions=5).to_parquet(tmp_path / "edges")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": None}
    killed = []

    def kill_in_round_two(record):
        if record.args[0] == 2:
            killed.append(min(client.run(os.getpid).values()))
            os.kill(killed[0], 9)  # Windows has no name for SIGKILL
        return True

    # Each worker, and each one that is started again, has a hash seed of its own.
    seeds = {"distributed.nanny.pre-spawn-environ.PYTHONHASHSEED": "random"}
    logger = logging.getLogger("nx_detuf.distributed")
    with (
        dask.config.set(seeds | {"dataframe.shuffle.method": None}),
        LocalCluster(2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        logger.addFilter(kill_in_round_two)
        try:
            table = assert_table(dd.read_parquet(tmp_path / "edges"), u, v)
        finally:
            logger.removeFilter(kill_in_round_two)
        table.to_parquet(tmp_path / "components")
        assert killed and killed[0] not in client.run(os.getpid).values()
    assert len(pd.read_parquet(tmp_path / "components")) == len({*u, *v})
