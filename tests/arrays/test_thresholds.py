import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import column_kinds as kinds
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from nx_detuf.arrays import single_linkage, spanning_forest

PATH = [0, 1], [1, 2]
TIMES = np.array(["2020-01-01", "2020-01-02"], "M8[ns]")
TOKYO = ZoneInfo("Asia/Tokyo")


def edges_within(weight, threshold, maximum=False):
    hierarchy = single_linkage(*PATH, weight, maximum=maximum)
    return 3 - hierarchy.components_at(threshold).n_components


@pytest.mark.parametrize(
    ("weight", "threshold", "expected"),
    [
        (TIMES, datetime.datetime.max, 2),
        (TIMES, datetime.datetime(2300, 1, 1), 2),
        (TIMES, datetime.date(1600, 1, 1), 0),
        (TIMES, np.datetime64("2300"), 2),
        (TIMES, "1600-01", 0),
        (TIMES, pd.Timestamp("2020-01-01") + pd.Timedelta(1, "ns"), 1),
        (np.array(["1000", "3000"], "M8[Y]"), np.datetime64(5, "ns"), 1),
        (np.array([1, 5], "m8[ns]"), datetime.timedelta.max, 2),
        (np.array([1, 5], "m8[ns]"), datetime.timedelta.min, 0),
        (np.array([1, 5], "m8[ns]"), np.timedelta64(10**6, "D"), 2),
        (np.array([1, 5], "m8[10s]"), np.timedelta64(49, "s"), 1),
        (np.array([1, np.inf], "f4"), 1e300, 1),
        (np.array([1, np.inf], "f2"), 10**400, 1),
        (np.array([-np.inf, 1], "f4"), -1e300, 1),
        (np.array([1, 5], "u1"), -1, 0),
        (np.array([1, 5], "u1"), pa.scalar(300), 2),
    ],
)
def test_thresholds_outside_the_weights_range(weight, threshold, expected):
    assert edges_within(weight, threshold) == expected
    assert edges_within(weight, threshold, maximum=True) == 2 - expected


@pytest.mark.parametrize(
    "make",
    [
        lambda s: s,
        lambda s: s.astype("category"),
        lambda s: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(s))),
        pa.array,
        pl.from_pandas,
    ],
)
def test_a_threshold_with_no_zone(make):
    weight = make(pd.Series(TIMES).dt.tz_localize("Asia/Tokyo"))
    evening = datetime.datetime(2020, 1, 1, 20)
    with pytest.warns(UserWarning, match="Asia/Tokyo time.* taken as UTC"):
        assert edges_within(weight, evening) == 2
    assert edges_within(weight, evening.replace(tzinfo=TOKYO)) == 1
    assert edges_within(weight, datetime.datetime.min.replace(tzinfo=TOKYO)) == 0


CLOCK = [datetime.time(9, 30), datetime.time(8)]
PERIODS = [pd.Period("2020-03"), pd.Period("2020-02")]


@pytest.mark.parametrize(
    ("weight", "lighter", "heights"),
    [
        *[
            (make(CLOCK), CLOCK[1], [28_800, 34_200])
            for make in (list, pd.Series, pl.Series, pa.array)
        ],
        *[(make(PERIODS), PERIODS[1], [0, 29 * 86_400]) for make in (list, pd.Series, pd.Index)],
        (pl.Series([1001, 1000]).cast(pl.Time), datetime.time(microsecond=1), [1e-6, 1.001e-6]),
        (pa.array([1001, 1000], pa.time64("ns")), datetime.time(microsecond=1), [1e-6, 1.001e-6]),
    ],
)
def test_other_ordered_weights(weight, lighter, heights):
    assert spanning_forest(*PATH, weight).tolist() == [1, 0]
    assert edges_within(weight, lighter) == 1
    assert single_linkage(*PATH, weight).to_scipy()[:, 2].tolist() == pytest.approx(heights)


@pytest.mark.parametrize("typed", [float, np.float32, np.float64, pa.scalar, Decimal])
@pytest.mark.parametrize("kind", [name for name in kinds.NULLABLE if name != "pandas nullable"])
@pytest.mark.parametrize("maximum", [False, True])
def test_a_typed_threshold_beside_decimal_scores(kind, typed, maximum):
    scores = list(map(Decimal, ["0.80", "0.90", "0.70"]))
    hierarchy = single_linkage([0, 2, 4], [1, 3, 5], kinds.ANY[kind](scores), maximum=maximum)
    thresholds = [typed(str(x) if typed is Decimal else x) for x in (0.7, 0.8, 0.9)]
    expected = [3, 4, 5] if maximum else [5, 4, 3]
    assert [hierarchy.components_at(t).n_components for t in thresholds] == expected
    assert hierarchy.summary(thresholds).n_components.tolist() == expected
    assert hierarchy.to_scipy()[1, 2] == pytest.approx(0.1 if maximum else 0.8)


def test_decimals_finer_than_a_float_stay_apart():
    scores = [Decimal("0.8"), Decimal("0.80000000000000000001")]
    assert edges_within(scores, 0.8) == 1
    assert edges_within([Decimal("0.8"), 0.8], 0.8) == 2
