import datetime
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster import hierarchy as scipy_hierarchy
from scipy.spatial.distance import pdist

from nx_detuf.arrays import single_linkage

PATH = [0, 1, 2], [1, 2, 3]


@given(
    seed=st.integers(0, 1000),
    m=st.integers(0, 60),
    maximum=st.booleans(),
    n_jobs=st.sampled_from(reference.THREADS),
)
def test_every_threshold(teams, seed, m, maximum, n_jobs):
    n = 30
    u, v = reference.random_edges(n, m, seed)
    weight = np.random.default_rng(seed).integers(-3, 4, m)
    found = single_linkage(u, v, weight, n_nodes=n, maximum=maximum, n_jobs=n_jobs)
    linkage = found.to_scipy()
    assert scipy_hierarchy.is_valid_linkage(linkage)
    assert sorted(scipy_hierarchy.dendrogram(linkage, no_plot=True)["leaves"]) == list(range(n))
    thresholds = [2, -np.inf, -3, -0.5, 0, np.int8(1), 3, np.inf]
    for t, count, largest in zip(thresholds, *found.summary(thresholds), strict=True):
        kept = weight >= t if maximum else weight <= t
        labels = reference.labels(u[kept], v[kept], range(n))[1]
        assert found.components_at(t).labels.tolist() == labels
        assert (count, largest) == (len(set(labels)), np.bincount(labels).max())
        if np.isfinite(t) and (real := weight[u != v]).size:
            height = real.max() - t if maximum else t - min(real.min(), 0)
            flat = scipy_hierarchy.fcluster(linkage, height, "distance")
            assert pd.factorize(flat)[0].tolist() == labels


def test_linkage_matrix_is_scipys():
    distances = pdist(np.random.default_rng(0).random((200, 2)))
    found = single_linkage(*np.triu_indices(200, 1), distances)
    assert np.array_equal(found.to_scipy(), scipy_hierarchy.linkage(distances, "single"))
    assert repr(found) == "Hierarchy(n_nodes=200, merges=199, n_components=1, maximum=False)"


def test_components_that_never_meet_join_at_infinity():
    linkage = single_linkage([0], [1], [0.5], n_nodes=5000).to_scipy()
    assert linkage[:, 2].tolist() == [0.5] + [np.inf] * 4998
    assert linkage[-1, 3] == 5000
    assert len(scipy_hierarchy.dendrogram(linkage, no_plot=True)["leaves"]) == 5000


@pytest.mark.parametrize(
    ("weight", "threshold", "count"),
    [
        (np.array([2**53, 2**53 + 1, 2**53 + 2]), 2.0**53, 3),
        (np.array([2**53, 2**53 + 1, 2**53 + 2]), np.float64(2**53), 3),
        (np.array([2.0**53, 2.0**53 + 4, 2.0**60]), 2**53 + 3, 3),
        (np.array([0, 1, 2], "u1"), -1, 4),
        (np.array([0.1, 0.2, 0.3], "f4"), 0.1, 3),
        (np.array([0.1, 0.2, 0.3], "f2"), 1e10, 1),
        ([Fraction(1, 3), 1 / 3, 1], 1 / 3, 3),
        (np.array([1, 2, 3], "M8[ns]"), pd.Timestamp(2), 2),
        (np.array([1, 2, 3], "M8[D]"), "1970-01-03", 2),
        (np.array([1, 2, 3], "M8[h]"), datetime.datetime.fromisoformat("1970-01-01T03+02:00"), 3),
        (np.array([1, 2, 3], "m8[s]"), datetime.timedelta(seconds=2.5), 2),
    ],
)
def test_thresholds_compare_exactly(weight, threshold, count):
    assert single_linkage(*PATH, weight).components_at(threshold).n_components == count


@pytest.mark.parametrize(
    ("weight", "maximum", "heights"),
    [
        ([0.25, 1.0, 0.5], True, [0, 0.5, 0.75]),
        ([-np.inf, -2, np.inf], False, [0, 0, np.inf]),
        ([-np.inf, -2, np.inf], True, [0, 0, np.inf]),
        (np.array([5, 6, 8], "M8[m]"), False, [0, 60, 180]),
        (np.array([5, 6, 8], "m8[s]"), False, [5, 6, 8]),
        ([datetime.date(2020, 1, day) for day in (1, 2, 2)], False, [0, 86400, 86400]),
    ],
)
def test_heights(weight, maximum, heights):
    assert single_linkage(*PATH, weight, maximum=maximum).to_scipy()[:, 2].tolist() == heights


def test_string_ids_and_bad_thresholds():
    found = single_linkage(["b", "c"], ["a", "b"], [1, 2])
    assert found.components_at(1).nodes.tolist() == found.nodes.tolist() == ["a", "b", "c"]
    with pytest.raises(ValueError, match="threshold cannot be nan"):
        found.components_at(np.nan)
    with pytest.raises(TypeError, match="threshold must be a number"):
        found.components_at("1")
    with pytest.raises(TypeError, match="thresholds must be a sequence"):
        found.summary(1)
