"""`IncrementalClusters` against one call of `cluster_records`, and against a plain loop."""

import copy
import datetime
import inspect
import pickle
import sys
import uuid
from collections import UserString
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nx_detuf import IncrementalClusters
from nx_detuf.arrays import cluster_records


def told(update):
    arrays = update.clusters, update.retired, update.survivors
    assert {array.dtype for array in arrays} == {np.dtype(np.int64)}
    return [array.tolist() for array in arrays]


def started():
    clusters = IncrementalClusters()
    assert told(clusters.add(["a", "b"], [1, 2])) == [[0, 1], [], []]
    return clusters


def test_a_late_record_joins_two_clusters():
    clusters = started()
    assert told(clusters.add(["b", "c"], [1, 3])) == [[0, 3], [1], [0]]
    assert clusters.clusters([1, 3, 1]).tolist() == [0, 3, 0]
    assert repr(clusters) == "IncrementalClusters(n_records=4, n_clusters=2)"


def test_only_ids_that_were_handed_out_retire():
    assert told(IncrementalClusters().add(["a", "b", "b"], [1, 2, 1])) == [[0, 0, 0], [], []]


def test_a_lookup_adds_nothing():
    clusters = started()
    before = clusters.__getstate__()
    assert clusters.lookup(["b", "z", "b"], [None, 9, 1]).tolist() == [1, -1, 0]
    assert (clusters.__getstate__(), clusters.n_clusters) == (before, 2)
    assert IncrementalClusters().lookup(["a"]).tolist() == [-1]


def test_a_column_that_changes_kind():
    clusters = IncrementalClusters()
    clusters.add([1, 2])
    with pytest.warns(UserWarning, match=r"keys\[0\] has strings, and its earlier .* numbers"):
        assert clusters.add(["2"]).clusters.tolist() == [2]
    assert clusters.add([2.0, "x"]).clusters.tolist() == [1, 4]  # both kinds, and so no warning


@pytest.mark.parametrize(
    ("first", "later"),
    [
        ([("a", 2)], [("a", "2")]),
        ([datetime.date(2026, 1, 1)], [datetime.datetime(2026, 1, 1)]),
        ([b"a"], ["a"]),
        ([uuid.UUID(int=1)], [uuid.UUID(int=1).bytes]),
    ],
)
def test_other_kinds_do_not_match(first, later):
    clusters = IncrementalClusters()
    clusters.add(first)
    with pytest.warns(UserWarning, match="never match"):
        assert clusters.lookup(later).tolist() == [-1]


@pytest.mark.filterwarnings("ignore:.*the empty string")
@pytest.mark.parametrize(
    "spellings",
    [
        [[1], [1.0], [True], np.uint8([1]), [Decimal(1)], [1 + 0j], np.longdouble([1, 0.5])],
        [np.uint64([2**64 - 1]), [2**64 - 1], [2**64 - 1, -7], [Fraction(2**64 - 1), 0.5]],
        [[0.5], np.float32([0.5]), [Fraction(1, 2)], [Decimal("0.50")]],
        [["é\ud800"], np.array(["é\ud800"]), pd.Categorical(pd.Index(["é\ud800"], object))],
        [[""], pa.array([""]), pl.Series([""]), [np.str_("")]],
        [[{"a": 1, "b": 2}], [{"b": 2, "a": 1}], [(1, 2.0)], pa.array([{"x": 1, "y": 2}])],
        [np.array(["2026-01-01"], "M8[D]"), [datetime.date(2026, 1, 1)]],
    ],
)
def test_equal_keys_meet_whatever_their_dtype(spellings):
    clusters = IncrementalClusters()
    assert [clusters.add(column).clusters[0] for column in spellings] == [0] * len(spellings)


def test_an_object_that_equals_a_string():
    keys = ["a", UserString("a"), UserString("b"), "b", memoryview(b"c"), b"c"]
    clusters = IncrementalClusters()
    with pytest.warns(UserWarning, match="bytes"):
        ids = [clusters.add([key]).clusters[0] for key in keys]
    assert ids == cluster_records(keys).tolist() == [0, 0, 2, 2, 4, 4]


def test_keys_with_the_same_bits_stay_apart():
    clusters = IncrementalClusters()
    for column in np.int64([-1]), np.uint64([2**64 - 1]), [2**65 - 1], np.uint8([255]):
        clusters.add(column)
    assert clusters.n_clusters == 4


def categories(values):
    return pd.Series(pd.Categorical(values))


ARROW = [
    list,
    pa.array,
    lambda x: pl.Series(pa.array(x)),
    lambda x: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(x))),
]
MIXED = [1, 2, "x", "y", b"x", 0.5, (1, "x"), 2**63, 2**70, datetime.date(2026, 1, 1), None]
small = st.integers(0, 9)
COLUMNS = [
    (st.none() | small, [*ARROW, pd.Series, categories, lambda x: pd.array(x, "UInt8")]),
    (st.none() | small.map(lambda k: "ab"[k % 2] * k), [*ARROW, pd.Series, categories]),
    (st.none() | small.map(lambda k: k / 2), [*ARROW, pd.Series]),
    (small.map(lambda k: 2**63 - 5 + k), [list, np.uint64]),
    (st.none() | st.lists(st.integers(0, 40), max_size=3), ARROW),
    (st.none() | st.lists(small.map(str), max_size=2), ARROW),
    (st.fixed_dictionaries({"a": small.map(bool), "b": st.sampled_from("xyz")}), ARROW),
    (st.none() | small.map(lambda k: datetime.datetime(2026, 1, 1, k)), [*ARROW, pd.Series]),
    (st.sampled_from(MIXED), [list]),
]


def saved(clusters, folder):
    clusters.save(folder / "saved")
    return IncrementalClusters.load(folder / "saved")


RESTARTS = [
    lambda x, _: x,
    lambda x, _: x.copy(),
    lambda x, _: copy.deepcopy(x),
    lambda x, _: pickle.loads(pickle.dumps(x, 0)),
    saved,
]


@pytest.mark.filterwarnings("ignore:.*the empty string")
@pytest.mark.filterwarnings("ignore:.*never match")
@settings(max_examples=200)
@given(st.data())
def test_any_split_gives_the_answer_of_one_call(tmp_path, data):
    kinds = data.draw(st.lists(st.sampled_from(COLUMNS), min_size=1, max_size=3))
    rows = st.lists(st.tuples(*(values for values, _ in kinds)), max_size=6)
    clusters, held, table = IncrementalClusters(), [[] for _ in kinds], []
    for batch in data.draw(st.lists(rows, max_size=6)):
        new = [[row[k] for row in batch] for k in range(len(kinds))]
        keys = [data.draw(st.sampled_from(x))(own) for (_, x), own in zip(kinds, new, strict=True)]
        alone = [cluster_records(*map(list.__add__, held, ([x] for x in row)))[-1] for row in batch]
        assert clusters.lookup(*keys).tolist() == [x if x < len(table) else -1 for x in alone]
        ids, retired, survivors = told(clusters.add(*keys))
        assert retired == sorted(set(table) - set(clusters.clusters().tolist()))
        table = [dict(zip(retired, survivors, strict=True)).get(x, x) for x in table] + ids
        held = list(map(list.__add__, held, new))
        clusters = data.draw(st.sampled_from(RESTARTS))(clusters, tmp_path)
        assert table == clusters.clusters().tolist() == cluster_records(*held).tolist()
        assert (len(clusters), clusters.n_clusters) == (len(table), len(set(table)))


@pytest.mark.parametrize(
    ("keys", "error", "message"),
    [
        ((), TypeError, "at least one key column"),
        ((["c"],), TypeError, "first batch had 2 key columns, and this has 1"),
        ((["c"], [1, 2]), ValueError, "unequal length"),
        ((["c"], [[[1]]]), ValueError, r"column keys\[1\]"),
        ((["c"], ["1"]), UserWarning, "never match"),
    ],
)
def test_a_bad_batch_changes_nothing(keys, error, message):
    clusters = started()
    before = clusters.__getstate__()
    for call in clusters.add, clusters.lookup:
        with pytest.raises(error, match=message):
            call(*keys)
        assert clusters.__getstate__() == before
    assert told(clusters.add(["d", "c"], [1, 3])) == [[0, 3], [], []]


@pytest.mark.parametrize("is_first", [False, True])
def test_a_failure_at_any_call_changes_nothing(is_first):
    """Stands for Ctrl-C and MemoryError, which may come wherever a function is called."""
    old = ["a", "b", "c"], [1, 2, 3], [{"x": 1}, None, None]
    new = ["b", "d", "c"], [1, 4, 4], [None, {"y": 0.5}, None]
    failures = 0

    def fail(frame, event, argument):
        nonlocal fuse
        is_ours = event == "call" and frame.f_globals["__name__"].startswith("nx_detuf.")
        if is_ours and not frame.f_code.co_flags & inspect.CO_GENERATOR and (fuse := fuse - 1) < 0:
            raise MemoryError

    while True:
        clusters, fuse = IncrementalClusters(), failures
        if not is_first:
            clusters.add(*old)
        before = clusters.__getstate__()
        try:
            sys.setprofile(fail)
            clusters.add(*new)
            break
        except MemoryError:
            failures += 1
        finally:
            sys.setprofile(None)
        assert clusters.__getstate__() == before
        assert told(clusters.add(*new)) == (
            [[0, 1, 1], [], []] if is_first else [[0, 2, 2], [1], [0]]
        )
    assert failures > 50


def test_a_key_may_not_use_the_object():
    clusters = IncrementalClusters()

    class Nosy:
        def __hash__(self):
            return len(clusters)

    with pytest.raises(RuntimeError, match="IncrementalClusters was used from inside"):
        clusters.add([Nosy()])
    assert len(clusters) == 0


def test_later_changes_to_a_column_do_not_reach_the_keys():
    clusters, numbers = IncrementalClusters(), np.arange(3)
    update = clusters.add(numbers)
    numbers[:] = update.clusters[:] = 9
    assert clusters.lookup([2, 9]).tolist() == [2, -1]
    assert told(pickle.loads(pickle.dumps(update))) == told(update)


def test_rows_must_exist():
    clusters = started()
    assert clusters.clusters([]).tolist() == []
    for rows in [0, -1], [0, 2], [0, 2**70]:
        with pytest.raises(IndexError, match=r"unknown record .* at row 1: there are 2 records"):
            clusters.clusters(rows)
    for rows in ["0"], np.array([True, False]):
        with pytest.raises(TypeError, match="column rows"):
            clusters.clusters(rows)
    with pytest.raises(ValueError, match="n_jobs=0"):
        IncrementalClusters(n_jobs=0)
