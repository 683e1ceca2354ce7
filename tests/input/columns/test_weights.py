import datetime
from decimal import Decimal

import column_kinds as kinds
import numpy as np
import pandas as pd
import polars as pl
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from reference import THREADS

from nx_detuf.arrays import constrained_clusters, spanning_forest

DTYPES = ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", ">f8", ">i4"]
OPTIONS = {"maximum": st.booleans(), "ties": st.sampled_from(["order", "nodes"])}
TRIANGLE = [0, 0, 1], [1, 2, 2]
nan, inf = float("nan"), float("inf")


@pytest.mark.parametrize("n_jobs", THREADS)
@given(
    weight=st.sampled_from(DTYPES).flatmap(lambda dtype: arrays(dtype, st.integers(0, 120))),
    n=st.integers(1, 40),
    **OPTIONS,
)
def test_any_dtype_is_ordered_exactly(teams, n_jobs, weight, n, maximum, ties):
    u, v = reference.random_edges(n, len(weight), n) * 10**12
    rows = spanning_forest(u, v, weight, maximum=maximum, ties=ties, ignore_nan=True, n_jobs=n_jobs)
    assert rows.tolist() == reference.kruskal(u, v, weight, maximum, ties)


@given(
    weight=st.lists(
        st.sampled_from([0, -0.0, True, 1.0, 2**53, 2**53 + 1, 2.0**53, 10**400, None, nan, -inf])
        | st.fractions(0, 2, max_denominator=3)
        | st.floats(),
        max_size=40,
    ),
    **OPTIONS,
)
def test_python_objects_are_ordered_as_python_orders_them(weight, maximum, ties):
    u, v = reference.random_edges(12, len(weight)).astype(str)
    rows = spanning_forest(u, v, weight, maximum=maximum, ties=ties, ignore_nan=True)
    assert rows.tolist() == reference.kruskal(u, v, weight, maximum, ties)


@pytest.mark.parametrize("kind", kinds.ANY)
@pytest.mark.parametrize("weight", [[2.5, 0.0, -1.0], [2**53 + 1, 2**53, 0], [True, False, False]])
def test_weight_columns(kind, weight):
    rows = spanning_forest(*TRIANGLE, kinds.ANY[kind](weight))
    assert rows.tolist() == reference.kruskal(*TRIANGLE, weight)
    found = constrained_clusters(*TRIANGLE, kinds.ANY[kind](weight), max_size=2)
    assert found.accepted.tolist() == rows[:1].tolist()


DAY = datetime.datetime(2020, 1, 1)


@pytest.mark.parametrize("kind", kinds.NULLABLE)
@pytest.mark.parametrize(
    ("low", "high"),
    [
        (2**60, 2**60 + 1),
        (-0.5, 0.5),
        (False, True),
        (DAY, DAY.replace(microsecond=1)),
        (datetime.timedelta(-1), datetime.timedelta(1)),
        (DAY.date(), datetime.date(2021, 1, 1)),
        (Decimal("0.10"), Decimal("0.11")),
    ],
)
def test_null_weights(kind, low, high):
    weight = kinds.NULLABLE[kind]([high, None, low])
    assert spanning_forest(*TRIANGLE, weight, ignore_nan=True).tolist() == [2, 0]
    with pytest.raises(ValueError, match="column weight has a NaN or missing weight at row 1"):
        spanning_forest(*TRIANGLE, weight)


@pytest.mark.parametrize(
    "weight",
    [
        np.array([3, "NaT", -2], "M8[ns]"),
        np.array([3, "NaT", -2], "m8[D]"),
        np.array([3, "NaT", -2], "M8[s]").astype(">M8[s]"),
        pd.Series(pd.to_datetime([3, None, -2], utc=True)).dt.tz_convert("Asia/Tokyo"),
        pl.Series([3, None, -2]).cast(pl.Datetime("ns", "UTC")),
        np.ma.array([3, -9, -2], mask=[0, 1, 0]),
        np.array([1 + np.finfo(np.longdouble).eps, nan, 1], np.longdouble),
        [np.int64(2**53 + 1), pd.NA, np.float64(2**53)],
    ],
)
def test_other_missing_weights(weight):
    assert spanning_forest(*TRIANGLE, weight, ignore_nan=True).tolist() == [2, 0]
    with pytest.raises(ValueError, match="missing weight at row 1"):
        spanning_forest(*TRIANGLE, weight)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"ties": "random"}, ValueError, "ties must be .* not 'random'"),
        ({"weight": [1]}, ValueError, "u has 2 rows and weight has 1"),
        ({"weight": [1, "2"]}, TypeError, "weight has a weight of type str at row 1"),
        ({"weight": np.array([1j, 2])}, TypeError, "type complex128 at row 0"),
        ({"weight": [1, pd.Timestamp(1)]}, TypeError, "weight of another kind at row 1"),
        ({"weight": np.ones((2, 2))}, ValueError, "weight must be one-dimensional"),
    ],
)
def test_bad_weights(options, error, message):
    with pytest.raises(error, match=message):
        spanning_forest([0, 1], [1, 2], **options)
