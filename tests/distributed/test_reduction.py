import os

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
import reference
from dask.distributed import Client, LocalCluster
from dask_frames import from_parts, partitioned
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_detuf import arrays, distributed

IDS = [
    lambda x: x,
    lambda x: x * 0x1E3779B97F4A7C15,
    lambda x: pd.array(x.astype(str), "string[pyarrow]"),
    lambda x: pd.Categorical(x.astype(str)),
]


def edge_frame(n, m, seed=0, ids=IDS[0]):
    rng = np.random.default_rng(seed)
    u, v = reference.random_edges(n, m, seed)
    u[:1] = v[:1] = n  # a node that has only a self-loop
    columns = {"a": ids(u), "b": ids(v), "w": rng.integers(0, 3, m), "row": np.arange(m)}
    return pd.DataFrame(columns, index=rng.integers(0, 5, m))


def assert_same_as_arrays(ddf, frame, weight="w", maximum=False):
    rows = arrays.spanning_forest(frame.a, frame.b, frame.get(weight), maximum=maximum)
    forest = distributed.spanning_forest(ddf, "a", "b", weight, maximum=maximum)
    pd.testing.assert_frame_equal(forest, frame.iloc[rows], check_index_type=False)
    expected = arrays.component_labels(frame.a, frame.b)
    labels = distributed.component_labels(ddf, "a", "b")
    assert labels.index.tolist() == expected.nodes.tolist()
    assert labels.tolist() == expected.labels.tolist()


@settings(max_examples=40)
@given(
    m=st.integers(0, 200),
    cuts=st.lists(st.integers(0, 200), max_size=9),
    ids=st.sampled_from(IDS),
    weight=st.sampled_from(["w", None]),
    maximum=st.booleans(),
)
@pytest.mark.slow
def test_any_partitioning_on_threads(m, cuts, ids, weight, maximum):
    frame = edge_frame(80, m, m, ids)
    assert_same_as_arrays(partitioned(frame, cuts), frame, weight, maximum)


def test_partitions_of_different_dtypes_keep_large_ids_exact():
    big = pd.DataFrame({"a": [2**60, 2**60 + 1], "b": [2**60 + 1, 2**60 + 2]})
    ddf = from_parts([big, pd.DataFrame({"a": [1.0], "b": [2.0]})])
    assert distributed.spanning_forest(ddf, "a", "b").a.tolist() == [2**60, 2**60 + 1, 1]
    assert distributed.component_labels(ddf, "a", "b").tolist() == [0, 0, 1, 1, 1]


@pytest.mark.parametrize("dtype", ["int64", "uint8", "Int64"])
def test_partitions_of_different_dtypes_stay_numbers_where_nothing_is_rounded(dtype):
    parts = [
        pd.DataFrame({"a": [1], "b": [2]}, dtype=dtype),
        pd.DataFrame({"a": [3.0], "b": [2.0]}),
    ]
    forest = distributed.spanning_forest(from_parts(parts), "a", "b")
    pd.testing.assert_frame_equal(forest, pd.concat(parts))


def test_labels_read_only_the_id_columns(tmp_path, monkeypatch):
    frame, read, original = edge_frame(50, 100), [], pyarrow.parquet.ParquetFile.read
    frame.to_parquet(tmp_path / "edges.parquet", index=False)

    def spy(self, columns=None, **options):
        read.append(sorted(columns))
        return original(self, columns, **options)

    monkeypatch.setattr(pyarrow.parquet.ParquetFile, "read", spy)
    labels = distributed.component_labels(dd.read_parquet(tmp_path), "a", "b")
    assert labels.tolist() == arrays.component_labels(frame.a, frame.b).labels.tolist()
    assert read == [["a", "b"]]


@pytest.mark.parametrize(
    "damage",
    [
        {"a": [(77, np.nan)]},
        {"b": [(95, np.nan), (31, 0.5)]},
        {"w": [(5, np.nan)], "b": [(60, 0.5)]},
        {"w": [(64, np.nan), (99, np.nan)]},
    ],
)
def test_errors_are_those_of_arrays(damage):
    frame = edge_frame(50, 100).astype(float)
    for name, cells in damage.items():
        for row, value in cells:
            frame.iloc[row, frame.columns.get_loc(name)] = value
    with pytest.raises(ValueError, match="at row") as expected:
        arrays.spanning_forest(frame.a, frame.b, frame.w)
    with pytest.raises(ValueError, match="at row") as found:
        distributed.spanning_forest(partitioned(frame, [10, 10, 30, 60, 90]), "a", "b", "w")
    assert str(found.value) == str(expected.value)


def test_other_errors():
    ddf = partitioned(frame := edge_frame(5, 10), [5])
    with pytest.raises(ValueError, match="the weight column 'score' is missing"):
        distributed.spanning_forest(ddf, "a", "b", "score")
    with pytest.raises(ValueError, match="the target column 'c' is missing"):
        distributed.component_labels(ddf, "a", "c")
    with pytest.raises(TypeError, match="must be a Dask DataFrame"):
        distributed.component_labels(frame, "a", "b")
    with pytest.raises(TypeError, match="a string among integer ids at row 10"):
        distributed.component_labels(from_parts([frame, frame.astype(str)]), "a", "b")


def test_without_dask_the_error_names_the_extra():
    code = """
        import sys
        sys.modules["dask"] = sys.modules["pandas"] = None
        from nx_detuf import distributed
        try:
            distributed.component_labels(None, "a", "b")
        except ImportError as error:
            print(error)
    """
    assert "nx-detuf[dask]" in reference.run_python(code)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
class TestCluster:
    @pytest.fixture(scope="class")
    @staticmethod
    def client():
        options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": None}
        with LocalCluster(2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
            yield client

    @pytest.mark.parametrize("seed", range(len(IDS)))
    def test_random_partitionings(self, client, seed):
        frame = edge_frame(3000, 10_000, seed, IDS[seed])
        cuts = np.random.default_rng(seed).integers(0, len(frame), 6).tolist()
        before = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert_same_as_arrays(partitioned(frame, cuts + cuts[:1]), frame, maximum=bool(seed % 2))
        after = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert sum(after.values()) > sum(before.values())

    def test_a_worker_is_killed_halfway(self, client, tmp_path):
        frame, mark, tests = edge_frame(3000, 16_000), tmp_path / "killed", os.getpid()
        mark.with_name("seen").mkdir()

        def die_once_halfway(part):
            if len(part) and os.getpid() != tests:
                (mark.with_name("seen") / str(part.row.iloc[0])).touch()
                if len(os.listdir(mark.with_name("seen"))) > 8 and not mark.exists():
                    mark.write_text(str(os.getpid()))
                    os.kill(os.getpid(), 9)  # Windows has no name for SIGKILL
            return part

        ddf = partitioned(frame, range(1000, 16_000, 1000))
        assert_same_as_arrays(ddf.map_partitions(die_once_halfway, meta=frame[:0]), frame)
        assert int(mark.read_text()) not in client.run(os.getpid).values()
