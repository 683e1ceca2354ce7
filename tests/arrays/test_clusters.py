import array
import datetime
from decimal import Decimal
from fractions import Fraction

import column_kinds as kinds
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reference import run_python

from nx_detuf.arrays import (
    cluster_pairs,
    cluster_records,
    component_labels,
    single_linkage,
    spanning_forest,
)


@pytest.mark.filterwarnings("ignore:.*the empty string")
@pytest.mark.parametrize(
    ("call", "columns", "expected"),
    [
        (cluster_pairs, (["a", "x", "c"], ["b", "y", "b"]), [0, 1, 0]),
        (cluster_pairs, (["a", "b", None, "a"], [None, None, None, "c"]), [0, 1, 2, 0]),
        (cluster_pairs, ([None, None], [1, 1]), [0, 0]),
        (cluster_pairs, ([], []), []),
        (cluster_pairs, (np.array([-1, 5]), np.array([7, 2**64 - 1], "u8")), [0, 1]),
        (cluster_records, (["x", "p", "q"], ["y", "x", "y"]), [0, 1, 0]),
        (cluster_records, ([[1, 2], [], [7], [3, 2], [9, 3]],), [0, 1, 2, 0, 0]),
        (cluster_records, ([{"a"}, "b", ["c", "b"], np.nan, np.nan],), [0, 1, 1, 3, 4]),
        (cluster_records, ([(1, 2), (2, 1), (1, 2), (1, None), (1, None)],), [0, 1, 0, 3, 4]),
        (cluster_records, (pa.array([{"a": 1, "b": None}] * 2 + [{"a": 1, "b": 0}]),), [0, 1, 2]),
        (cluster_records, (np.ma.array([[1, 2], [3, 2], [3, 4]], mask=[[0, 1]] * 3),), [0, 1, 1]),
        (
            cluster_records,
            (pl.Series([[2**100], [1], [2**100]], dtype=pl.List(pl.Int128)),),
            [0, 1, 0],
        ),
        (
            cluster_pairs,
            ([(0.0, 0.5), (2.0, 2.5), (9.5, 9.0)], [(1.5, 1.0), (1.5, 1.0), (8.0, 8.5)]),
            [0, 0, 2],
        ),
        (cluster_records, ([10115, "ZZ1", 10115, None, "ZZ1"],), [0, 1, 0, 3, 1]),
        (cluster_records, ([[1, 2], ["a"], [3, "a"]],), [0, 1, 1]),
        (cluster_records, (pa.array([[1, 0.5], [2], [0.5]]),), [0, 1, 0]),
        (cluster_records, ([None, True, 1.0, False, -0.0, None],), [0, 1, 1, 3, 3, 5]),
        (
            cluster_records,
            (np.array([0.0, 0.5, -0.0, np.inf, np.inf, np.nan]),),
            [0, 1, 0, 3, 3, 5],
        ),
        (
            cluster_records,
            ([0.5, Decimal("0.5"), Fraction(1, 2), 0.5 + 0j, 0.1, Decimal("0.1")],),
            [0, 0, 0, 0, 4, 5],
        ),
        (cluster_pairs, (np.array([0.5, 0.1], "f4"), np.array([0.1, 0.5])), [0, 0]),
        (cluster_pairs, (np.array([0.1, 2], "f4"), np.array([3, 0.1])), [0, 1]),
        (cluster_pairs, (np.array([2**53 + 1, 7]), np.array([0.5, 7.0])), [0, 1]),
        (cluster_pairs, (np.array([1, 2]), np.array([0.5, 1.0])), [0, 0]),
        (cluster_pairs, (np.array([1, 2], "m8[s]"), np.array([5, 1000], "m8[ms]")), [0, 0]),
        (cluster_pairs, ([frozenset("ab"), frozenset("c")], [None, frozenset("ba")]), [0, 0]),
        (cluster_records, (pd.cut([1, 9, 2], 2),), [0, 1, 0]),
        (cluster_records, ([datetime.datetime(2020, 1, 1), datetime.date(2020, 1, 1)],), [0, 1]),
        (cluster_records, (list(pa.array([1, None, None, 1])),), [0, 1, 2, 0]),
        (cluster_records, (["", "", None, None], [np.nan] * 4), [0, 0, 2, 3]),
    ],
)
def test_cases(call, columns, expected):
    assert call(*columns).tolist() == expected


def test_records_with_no_match():
    found = component_labels(["b"], ["c"], nodes=["d", "c", "a"])
    assert (found.nodes.tolist(), found.labels.tolist()) == (list("abcd"), [0, 1, 1, 2])


def test_ids_that_only_look_alike():
    assert component_labels([b"a"], [b"a\0"]).nodes.tolist() == [b"a", b"a\0"]
    assert component_labels([("web", 1)], [("shop", 1)]).nodes.tolist() == [("shop", 1), ("web", 1)]


def test_a_cut_is_exact_despite_ties():
    hierarchy = single_linkage([0, 1, 2], [1, 2, 3], [1, 1, 1], nodes=[9])
    assert [group.tolist() for group in hierarchy.cut(3).groups()] == [[0, 1, 2], [3], [9]]
    assert [hierarchy.cut(np.int8(k)).n_components for k in range(2, 6)] == [2, 3, 4, 5]
    for k in 1, 6:
        with pytest.raises(ValueError, match=f"from 2, with every edge, to 5, with none, not {k}"):
            hierarchy.cut(k)
    with pytest.raises(TypeError, match="must be an integer"):
        hierarchy.cut(2.0)


@pytest.mark.parametrize("make", [lambda i: 2 * i, lambda i: f"{2 * i:04}\0", lambda i: b"%d" % i])
@pytest.mark.parametrize("count", [2, 400])
def test_labels_of_few_and_many(make, count):
    ids = [make(i) for i in range(1000)]
    found = component_labels(ids[0:900:2], ids[1:900:2])
    label = dict(zip(found.nodes.tolist(), found.labels.tolist(), strict=True))
    labels = found.labels_of(pd.Series(ids[5 : 5 + count]))
    assert (labels.dtype, labels.tolist()) == (np.int32, [label[x] for x in ids[5 : 5 + count]])
    with pytest.raises(KeyError, match=f"column ids has the unknown id .* at row {count}"):
        found.labels_of(ids[:count] + ids[998:])


DAY, NOON = datetime.date(2020, 1, 1), datetime.datetime(2020, 1, 1, 12)
FOUND = component_labels([1], [2])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (cluster_records, TypeError, "at least one key column"),
        (lambda: cluster_pairs([1], [1, 2]), ValueError, "u has 1 rows and v has 2, so row 1"),
        (
            lambda: cluster_records([[1, 2], []], pd.Series([1], name="phone")),
            ValueError,
            r"keys\[0\] has 2 rows and keys\[1\] \('phone'\) has 1, so row 1",
        ),
        (lambda: cluster_records(pa.array([[], [[1]]])), ValueError, "a sequence at row 1"),
        (lambda: cluster_records([np.ones(2), np.ones(())]), ValueError, "dimensional at row 1"),
        (lambda: cluster_records(pl.DataFrame({"a": [1]})), ValueError, "is a table"),
        (lambda: cluster_records(pd.DataFrame({"a": [1]})), ValueError, "is a table"),
        (lambda: cluster_records("email"), TypeError, "must be an array or a list, not str"),
        (lambda: cluster_pairs([1, 2], [None, "a"]), TypeError, "v has a string id at row 1"),
        (lambda: cluster_pairs(["a"], [b"a"]), TypeError, "v has a bytes id .* holds strings"),
        (lambda: cluster_pairs([DAY], [NOON]), TypeError, "v has a datetime id .* holds dates"),
        (lambda: cluster_pairs([10, 20], ["p", "p"]), TypeError, r"call cluster_records\(u, v\)"),
        (lambda: cluster_pairs([1, "a"], [DAY, DAY]), TypeError, "v has a date id at row 0"),
        (lambda: cluster_pairs([{"a": 1}], [{"b": "1"}]), TypeError, "field 'b', has a string id"),
        (
            lambda: cluster_pairs([1, {2}], [1, 1]),
            TypeError,
            "set at row 1: a key must be hashable",
        ),
        (lambda: cluster_records(["a", {"a": 1}]), TypeError, "a struct among string ids at row 1"),
        (lambda: cluster_records([(1, [2])]), ValueError, "list inside a tuple at row 0: make it"),
        *[
            (
                lambda make=make: cluster_records(make([{"n": 1, "tags": ["a"]}])),
                ValueError,
                "field 'tags', has a list inside a struct at row 0: make it a tuple.*of its own",
            )
            for make in (list, pa.array, pl.Series)
        ],
        (lambda: cluster_pairs([1], [1], n_jobs=0), ValueError, "n_jobs=0"),
        (
            lambda: component_labels([("a", 1), ("b", 1)], [("b", 1), ("a", "x")]),
            TypeError,
            r"v has the id \('a', 'x'\) at row 1: it cannot be compared with \('a', 1\)",
        ),
        (lambda: component_labels([1], [2], nodes=[3], n_nodes=4), ValueError, "not both"),
        (lambda: component_labels([1], [2], nodes=["a"]), TypeError, "nodes has a string id"),
        (lambda: component_labels([1], [2], nodes=[1, None]), ValueError, "nodes has a missing"),
        (lambda: FOUND.labels_of([1, None]), ValueError, "missing id at row 1: drop the row"),
        (lambda: FOUND.labels_of(["a"]), TypeError, "ids has a string id .* holds integers"),
        (lambda: component_labels([], []).labels_of([1]), KeyError, "unknown id 1 at row 0"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_rounded_keys_warn_with_their_records_row():
    with pytest.warns(UserWarning, match="at row 2 as a float64"):
        cluster_records(pa.array([[1.0, 2.0, 3.0], None, [2.0**60]]))


@pytest.mark.parametrize(
    ("call", "columns", "message", "expected"),
    [
        (cluster_records, ([(0, 1, 2), (2, 7), (4, 5)],), "tuple is one value.*list is", [0, 1, 2]),
        (cluster_records, ([10115, "ZZ1", "10115"],), "both 10115 and '10115'", [0, 1, 2]),
        (cluster_records, ([[7, "a"], ["7"]],), "both 7 and '7'", [0, 1]),
        (cluster_records, ([{"zip": 7}, {"zip": "7"}],), "field 'zip', has both 7 and '7'", [0, 1]),
        (cluster_records, ([(2.0**60, "a")],), "at row 0 as a float, which rounds", [0]),
        (cluster_records, ([{"n": 2.0**60, "s": "a"}],), "at row 0 as a float64, which", [0]),
        (cluster_pairs, ([("b", 2)], [("b", "2")]), r"both \('b', 2\) and \('b', '2'\)", [0]),
        (spanning_forest, ([("b", 2)], [("b", "2")]), "a number does not equal its digits", [0]),
        (spanning_forest, ([("a", (2.0**60,))], [("a", (1,))]), "which rounds integers", [0]),
    ],
)
def test_doubtful_keys_keep_their_reading_and_warn(call, columns, message, expected):
    with pytest.warns(UserWarning, match=message) as caught:
        assert call(*columns).tolist() == expected
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "values", ["abbc", [1, 2, 2, 3], pd.date_range("2020", periods=3, tz="UTC")[[0, 1, 1, 2]]]
)
@pytest.mark.parametrize("dtype", [None, "category", object])
def test_cells_that_pandas_made(values, dtype):
    df = pd.DataFrame({"k": [1, 1, 2, 3], "v": pd.Series(list(values), dtype=dtype)})
    assert cluster_records(df.groupby("k").v.unique()).tolist() == [0, 0, 2]


@pytest.mark.parametrize(
    "cell",
    [pd.array, pd.Series, pd.Index, pd.Categorical, pl.Series, pa.array, pa.scalar, kinds.Capsule],
)
def test_cells_that_are_arrays_of_any_library(cell):
    cells = [cell([1, 2, None]), cell([None, 9]), None, cell([2]), array.array("i", [9]), range(1)]
    assert cluster_records(kinds.objects(cells)).tolist() == [0, 1, 2, 0, 1, 5]


@pytest.mark.parametrize("make", [list, pa.array, pl.Series])
@pytest.mark.parametrize("nest", [False, True])
def test_structs_match_by_position_wherever_they_were_accepted(make, nest):
    def structs(s, i, rows):
        return make([{s: a, i: {i: b} if nest else b} for a, b in rows])

    u, v = structs("ls", "lt", [("b", 1), ("c", 2)]), structs("rs", "rt", [("a", 1), ("d", 1)])
    found = component_labels(u, v)
    assert found.labels_of(u).tolist() == found.labels_of(v).tolist() == [0, 1]
    assert found.labels_of(found.nodes).tolist() == found.labels.tolist() == [0, 0, 1, 1]
    assert found.labels_of([{"lt": {"lt": 2} if nest else 2, "ls": "c"}]).tolist() == [1]
    assert len(component_labels(u[:1], v[:1], nodes=found.nodes).nodes) == 4
    tuples = [("z", (1,) if nest else 1)] * 2
    assert component_labels(u, tuples).labels_of(tuples).tolist() == [0, 0]


def test_changed_labels_are_refused():
    found = component_labels([1], [2])
    found.labels[0] = 10**9
    with pytest.raises(ValueError, match="labels has been changed"):
        found.groups()


def test_arrow_columns_that_point_outside_their_data():
    def damaged(array, word, value):
        buffers = array.buffers()
        words = np.frombuffer(buffers[1], np.int32).copy()
        whole = pa.Array.from_buffers(
            array.type,
            len(array),
            [None, pa.py_buffer(words), *buffers[2 : 2 if array.type.num_fields else None]],
            children=[array.values] if array.type.num_fields else None,
        )
        words[word] = value
        return whole

    views = pa.array(["a" * 20] * 3, pa.string_view())
    columns = [damaged(pa.array(x), 1, 10**9) for x in (["a", "b", "c"], [[1], [2], [3]])]
    if hasattr(views.type, "has_variadic_buffers"):  # pyarrow 18 cannot build views from buffers
        columns += [damaged(views, 6, 99), damaged(views, 7, -1)]
    for column in columns:
        with pytest.raises(ValueError, match="offsets"):
            cluster_records(column)


def test_polars_without_pyarrow():
    code = """
        import sys
        sys.modules["pyarrow"] = None
        import polars as pl
        from nx_detuf.arrays import cluster_records
        for values in ["a", None, "a"], [[1], None, [2, 1]], [{"a": b"1"}, None, {"a": b"1"}]:
            print(cluster_records(pl.Series(values)).tolist())
    """
    assert run_python(code).splitlines() == ["[0, 1, 0]"] * 3
