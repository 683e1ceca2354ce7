"""`carry_ids` against a plain loop."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
import reference
from column_kinds import IDS, INTEGER, NULLABLE, STRING
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf.arrays import carry_ids, cluster_records


def by_loop(previous, labels, next_id=None):
    """The fields of the result, as lists."""
    first_rows = {}
    clusters = [first_rows.setdefault(label, row) for row, label in enumerate(labels)]
    known = [(old, c) for old, c in zip(previous, clusters, strict=True) if old not in (None, -1)]
    shared = Counter(known)
    id_of, kept, first_cluster, first_id = {}, set(), {}, {}
    for old, cluster in sorted(shared, key=lambda pair: (-shared[pair], pair)):
        first_cluster.setdefault(old, cluster)
        first_id.setdefault(cluster, old)
        if old not in kept and cluster not in id_of:
            kept.add(old)
            id_of[cluster] = old
    next_id = max(first_cluster, default=-1) + 1 if next_id is None else next_id
    new = [cluster for cluster in first_rows.values() if cluster not in id_of]
    id_of |= {cluster: next_id + k for k, cluster in enumerate(new)}
    retired = sorted(first_cluster.keys() - kept)
    return {
        "ids": [id_of[cluster] for cluster in clusters],
        "retired": retired,
        "survivors": [id_of[first_cluster[old]] for old in retired],
        "created": [id_of[cluster] for cluster in new],
        "origins": [first_id.get(cluster, -1) for cluster in new],
        "next_id": next_id + len(new),
    }


def fields(carried):
    *columns, next_id = vars(carried).values()
    assert {column.dtype for column in columns} == {np.dtype(np.int64)}
    assert type(next_id) is int
    return {name: np.asarray(value).tolist() for name, value in vars(carried).items()}


def test_a_split_a_merge_and_a_new_record():
    carried = carry_ids([7, 7, 7, 9, 9, -1], list("aabaac"))
    assert list(fields(carried).values()) == [[7, 7, 10, 7, 7, 11], [9], [7], [10, 11], [7, -1], 12]
    assert repr(carried) == "Carried(n_records=6, retired=1, created=2, next_id=12)"


def test_the_first_run_and_a_deleted_clusters_id():
    assert carry_ids([None] * 3, list("xyx")).ids.tolist() == [0, 1, 0]
    assert carry_ids([3, -1], list("ab"), next_id=9).ids.tolist() == [3, 9]


@given(
    rows=st.lists(st.tuples(st.none() | st.integers(-1, 6), st.integers(0, 6)), max_size=40),
    scale=st.sampled_from([1, 1, 10**18]),
    gap=st.none() | st.integers(1, 3),
    n_jobs=st.sampled_from(reference.THREADS),
)
def test_against_a_loop(teams, rows, scale, gap, n_jobs):
    previous = [old if old in (None, -1) else old * scale for old, _ in rows]
    labels = [label for _, label in rows]
    next_id = gap and max([-1, *filter(lambda old: old is not None, previous)]) + gap
    found = carry_ids(previous, labels, next_id=next_id, n_jobs=n_jobs)
    assert fields(found) == by_loop(previous, labels, next_id)


def draw(seed, count=60):
    return np.random.default_rng(seed).integers(0, 12, (2, count)).tolist()


@pytest.mark.parametrize("kind", INTEGER)
def test_every_container_of_integers(kind):
    previous, labels = draw(1)
    assert fields(carry_ids(*map(INTEGER[kind], (previous, labels)))) == by_loop(previous, labels)


@pytest.mark.parametrize("make", [*NULLABLE.values(), pd.Series, lambda x: np.array(x, float)])
def test_every_container_of_nulls(make):
    previous, labels = draw(2)
    previous = [[None, -1, *range(10)][old] for old in previous]
    assert fields(carry_ids(make(previous), labels)) == by_loop(previous, labels)
    with pytest.raises(ValueError, match=f"labels has a null at row {previous.index(None)}: every"):
        carry_ids(labels, make(previous))


def test_labels_of_every_kind():
    previous, labels = draw(3)
    columns = [make([f"c{label}" for label in labels]) for make in STRING.values()]
    for name, containers in IDS.values():
        columns += [make([name(label + 1) for label in labels]) for make in containers]
    columns += [
        [label / 4 for label in labels],
        [[1, "a", 2.5, (1,)][k % 4] * (1 + k // 4) for k in labels],
    ]
    for column in columns[:-1]:
        assert fields(carry_ids(previous, column)) == by_loop(previous, labels)
    assert fields(carry_ids(previous, columns[-1])) == by_loop(previous, columns[-1])


@pytest.mark.parametrize("shape", ["churn", "one split", "one merge", "chain"])
def test_on_threads(teams, shape):
    rng, rows = np.random.default_rng(0), np.arange(150_000)
    old = rng.integers(0, 60_000, len(rows))
    previous, labels = {
        "churn": (old, np.where(rng.random(len(rows)) < 0.4, rng.permutation(old), old)),
        "one split": (rows * 0 + 5, old),
        "one merge": (old * 10**9, rows * 0),
        "chain": (rows[::-1] // 2, (rows + 1) // 2),
    }[shape]
    expected = by_loop(previous.tolist(), labels.tolist())

    def check():
        assert fields(carry_ids(previous, labels, n_jobs=3)) == expected

    teams.prove(check)


def test_deleting_a_record_changes_no_other_id_and_no_input():
    keys = np.random.default_rng(0).integers(0, 300, 1000)
    before = carry_ids(np.full(1000, -1), cluster_records(keys)).ids
    previous = before[1:].copy()
    after = carry_ids(previous, cluster_records(keys[1:]))
    assert after.ids.tolist() == previous.tolist() == before[1:].tolist()


@pytest.mark.parametrize(
    ("previous", "options", "error", "message"),
    [
        ([1], {}, ValueError, "previous has 1 rows and labels has 2"),
        ([1, 2.5], {}, ValueError, "previous has the fractional id 2.5 at row 1: an id from"),
        (np.array([np.inf, 1]), {}, ValueError, "fractional id inf at row 0"),
        ([None, -2], {}, ValueError, "the id -2, which is below -1, at row 1"),
        (np.array([0, 2**63], "u8"), {}, ValueError, "too large for int64, at row 1"),
        ([None, 2**70], {}, ValueError, "too large for int64, at row 1"),
        ([None, "7"], {}, TypeError, "a string id at row 1: an id from the last run is a whole"),
        ([True, False], {}, TypeError, "type bool at row 0"),
        ([3, 4], {"next_id": 4}, ValueError, "at least 5, since previous has the id 4, but is 4"),
        ([-1, -1], {"next_id": -1}, ValueError, "at least 0, since ids start at 0"),
        ([3, 4], {"next_id": 5.0}, TypeError, "next_id must be an integer"),
        ([2**63 - 1, -1], {}, ValueError, "too large for int64"),
        ([3, 4], {"n_jobs": 0}, ValueError, "n_jobs=0"),
    ],
)
def test_errors(previous, options, error, message):
    with pytest.raises(error, match=message):
        carry_ids(previous, ["a", "b"], **options)


def test_the_largest_ids_and_a_warning_of_rounded_ones():
    assert carry_ids([2**63 - 2, -1], [0, 1]).ids.tolist() == [2**63 - 2, 2**63 - 1]
    assert carry_ids([2**63 - 1], [0]).next_id == 2**63
    with pytest.warns(UserWarning, match="rounds integers"):
        carry_ids(pd.Series([2**60, None]), [0, 1])
