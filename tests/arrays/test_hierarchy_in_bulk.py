"""A Hierarchy's answers for whole columns, against its answers one by one."""

import sys
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf.arrays import single_linkage, spanning_forest

LARGE = 2**53
FLOATS = [-np.inf, -1e300, -1, 0, 0.1, 0.30000001, 2049, 65519, 2**24 + 1, LARGE + 2, 1e300, np.inf]
with np.errstate(over="ignore"):
    NUMBERS = [np.array(FLOATS).astype(kind) for kind in ("f2", "f4", "f8", "g")]
NUMBERS += [
    np.array([False, True]),
    np.array([-128, 0, 1, 127], "i1"),
    np.array([-1, 2048, 2049, 2**24, 2**24 + 1]),
    np.array([-(2**63), 0, LARGE, LARGE + 1, LARGE + 2, 2**63 - 1]),
    np.array([0, LARGE + 1, 2**63 - 1, 2**63, 2**64 - 1], "u8"),
]
DATES = [
    np.array(["1000", "2020", "2021", "3000"], "M8[Y]"),
    np.array(["2019-12-31", "2020-01-01", "2020-01-02"], "M8[D]"),
    np.array(["2020-01-01", "2020-01-01T00:00:00.000000001", "2020-01-02"], "M8[ns]"),
    np.array(["1500-01-01", "2020-01-01T00:00:01"], "M8[s]"),
]
DURATIONS = [np.array([0, 1, 5, 1000, 10**9], f"m8[{unit}]") for unit in ("ns", "10s", "D", "M")]
CONTAINERS = [np.asarray, list, np.ndarray.tolist, pd.Series, pd.array, pl.Series, pa.array]


def chain(weights, **options):
    return single_linkage(range(len(weights)), range(1, len(weights) + 1), weights, **options)


def one_by_one(hierarchy, thresholds):
    return [len(hierarchy.nodes) - hierarchy._edges_within(t) for t in thresholds]


@pytest.mark.parametrize("maximum", [False, True])
@pytest.mark.parametrize("family", [NUMBERS, DATES, DURATIONS], ids=["numbers", "dates", "spans"])
def test_a_column_of_thresholds_compares_as_each_does(family, maximum):
    compared = 0
    for weights, values, container in product(family, family, CONTAINERS):
        hierarchy = chain(weights, maximum=maximum)
        if container is pl.Series and values.dtype in ("M8[ns]", "m8[ns]", "g"):
            continue  # one by one, Polars drops the nanoseconds
        if container in (pd.Series, pd.array) and values.dtype == "m8[10s]":
            continue  # and pandas 2 drops the factor of a unit
        try:
            expected = one_by_one(hierarchy, thresholds := container(values[::-1]))
        except (TypeError, ValueError, KeyError, OverflowError, NotImplementedError):
            continue  # the library has no such column
        found = hierarchy.summary(thresholds).n_components.tolist()
        assert found == expected, (weights.dtype, values.dtype, container)
        compared += 1
    assert compared > 3 * len(family) ** 2


@pytest.mark.parametrize(
    "thresholds",
    [[0, 0.5, LARGE + 1], [10**400, 1], [np.float32(0.1), 0.1], iter([0.1]), range(3), (), {1.5}],
)
def test_mixtures_and_other_iterables(thresholds):
    thresholds, hierarchy = list(thresholds), chain(np.array([0.1, 1, LARGE], "f4"))
    found = hierarchy.summary(iter(thresholds)).n_components.tolist()
    assert found == one_by_one(hierarchy, thresholds)


@pytest.mark.parametrize("container", [np.asarray, list, np.ndarray.tolist, pd.Series, pa.array])
@pytest.mark.parametrize("dtype", ["f4", "f8", "i8", "M8[s]"])
def test_no_python_step_for_each_threshold(container, dtype):
    weights, steps = np.arange(5000).astype(dtype), []
    if dtype == "M8[s]" and container in (list, np.ndarray.tolist):
        container = pd.DatetimeIndex
    hierarchy, thresholds = chain(weights), container(weights)
    sys.setprofile(lambda *event: steps.append(None))
    try:
        found = hierarchy.summary(thresholds)
    finally:
        sys.setprofile(None)
    assert found.largest_size.tolist() == list(range(2, 5002))
    assert len(steps) < 2500


@pytest.mark.parametrize(
    ("thresholds", "error", "message"),
    [
        (np.array([1, np.nan]), ValueError, "a threshold cannot be"),
        ([1.0, np.nan], ValueError, "a threshold cannot be"),
        (pa.array([1, None]), ValueError, "a threshold cannot be"),
        (np.array(["a"]), TypeError, "must be a number"),
        (DATES[0], TypeError, "must be a number"),
    ],
)
def test_bad_thresholds(thresholds, error, message):
    with pytest.raises(error, match=message):
        chain([1, 2]).summary(thresholds)


def test_a_column_without_a_zone_warns():
    times = pd.Series(pd.date_range("2024", periods=2, tz="Asia/Tokyo"))
    assert chain(times).summary(times).largest_size.tolist() == [2, 3]
    with pytest.warns(UserWarning, match="Asia/Tokyo"):
        chain(times).summary(times.dt.tz_localize(None))


@given(
    seed=st.integers(0, 1000),
    m=st.integers(0, 25),
    maximum=st.booleans(),
    spell=st.sampled_from([int, "id{}".format]),
)
def test_rows_and_bottlenecks(seed, m, maximum, spell):
    u, v = (list(map(spell, ends.tolist())) for ends in reference.random_edges(14, m, seed))
    weights = np.random.default_rng(seed).choice([0, 1, 2, np.nan], m)
    options = {"maximum": maximum, "ignore_nan": True}
    found = single_linkage(u, v, weights, nodes=(nodes := list(map(spell, range(14)))), **options)
    rows = reference.kruskal(u, v, weights, maximum)
    assert found.rows.tolist() == rows == spanning_forest(u, v, weights, **options).tolist()
    G, expected = nx.empty_graph(nodes), dict.fromkeys(product(nodes, nodes), -1)
    for row in rows:
        for a, b in product(*(nx.node_connected_component(G, end[row]) for end in (u, v))):
            expected[a, b] = expected[b, a] = row
        G.add_edge(u[row], v[row])
    assert found.bottlenecks(*zip(*expected, strict=True)).tolist() == list(expected.values())


def test_bottlenecks_name_a_bad_column():
    hierarchy = chain([1, 2])
    assert hierarchy.bottlenecks([], []).tolist() == []
    with pytest.raises(KeyError, match="column b has the unknown id 7 at row 1"):
        hierarchy.bottlenecks([0, 1], [1, 7])
    with pytest.raises(ValueError, match="unequal length"):
        hierarchy.bottlenecks([0, 1], [1])
    with pytest.raises(ValueError, match="read-only"):
        hierarchy.rows[0] = 5


def test_heights_of_your_own():
    hierarchy = single_linkage([0, 1, 2], [1, 2, 3], [0.7, 0.5, 0.4], n_nodes=5, maximum=True)
    linkage = hierarchy.to_scipy(heights=lambda r: np.subtract(1, r, out=r))
    assert linkage[:, 2].tolist() == pytest.approx([0.3, 0.5, 0.6, np.inf])
    assert np.array_equal(linkage[:, [0, 1, 3]], hierarchy.to_scipy()[:, [0, 1, 3]])
    assert hierarchy.path(0, 1) == [(0, 1, 0.7)]
    assert chain([]).to_scipy(heights=abs).shape == (0, 4)


@pytest.mark.parametrize(
    ("heights", "error", "message"),
    [
        (lambda w: 5 - w, ValueError, "the weight 2 gets 3.0 after 4.0"),
        (lambda w: w - 2, ValueError, "the weight 1 gets -1.0$"),
        (lambda w: np.where(w == 2, np.nan, w), ValueError, "the weight 2 gets nan"),
        (lambda w: 1, ValueError, "one value for each of 2 weights"),
        ([1, 2], TypeError, "a function of the weights"),
    ],
)
def test_bad_heights(heights, error, message):
    with pytest.raises(error, match=message):
        chain([1, 2]).to_scipy(heights=heights)
