"""Inputs large enough for every pass to be shared among threads."""

import numpy as np
import pandas as pd
import pytest
import reference
from reference import SHAPES, THREADS, assert_components
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from nx_detuf.arrays import component_labels, spanning_forest


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n_jobs", THREADS[1:])
def test_components_against_scipy(teams, shape, n_jobs):
    n = 100_000
    u, v = reference.shaped_edges(shape, n)
    expected = connected_components(coo_array((np.ones(len(u)), (u, v)), (n, n)), False)[1]

    def check():
        assert np.array_equal(component_labels(u, v, n_nodes=n, n_jobs=n_jobs).labels, expected)

    teams.prove(check)


@pytest.mark.parametrize(
    "rename",
    [
        lambda x: 2 * x - 7,
        lambda x: x * 0x1E3779B97F4A7C15,
        lambda x: (x << 40).astype("u8") + np.uint64(2**63),
        lambda x: x.astype(str),
        lambda x: pd.Series(x).astype("string[pyarrow]"),
    ],
)
@pytest.mark.slow
def test_many_sparse_ids(teams, rename):
    u, v = map(rename, reference.random_edges(100_000, 70_000))
    teams.prove(lambda: assert_components(component_labels(u, v, n_jobs=3), u, v))


WEIGHTS = {
    "floats": lambda rng, m: rng.normal(size=m),
    "few": lambda rng, m: rng.integers(0, 4, m),
    "equal": lambda rng, m: np.ones(m),
    "rising": lambda rng, m: np.arange(m),
    "skewed": lambda rng, m: 2.0 ** rng.integers(-900, 900, m) * (rng.random(m) < 0.5),
    "extreme": lambda rng, m: rng.choice(np.array([0, 1, 2**64 - 2, 2**64 - 1], "u8"), m),
    "holes": lambda rng, m: np.where(rng.random(m) < 0.3, np.nan, rng.integers(0, 500, m)),
}


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.slow
def test_forests_of_every_shape(teams, shape, weights):
    u, v = reference.shaped_edges(shape, 25_000)
    weight = WEIGHTS[weights](np.random.default_rng(0), len(u))
    for maximum, ties in (False, "nodes"), (True, "order"):
        expected = reference.kruskal(u, v, weight, maximum, ties)
        for n_jobs in THREADS:
            options = {"maximum": maximum, "ties": ties, "ignore_nan": True, "n_jobs": n_jobs}
            assert spanning_forest(u, v, weight, **options).tolist() == expected


def test_a_forest_against_scipy(teams):
    n = 50_000
    u, v = np.unique(np.sort(reference.random_edges(n, 8 * n), axis=0), axis=1)
    weight = np.random.default_rng(0).permutation(len(u)) + 1.0
    matrix = coo_array((weight, (u.astype(np.int32), v.astype(np.int32))), (n, n))
    expected = np.sort(minimum_spanning_tree(matrix).data)

    def check():
        assert np.array_equal(weight[spanning_forest(u, v, weight, n_jobs=3)], expected)

    teams.prove(check)


@pytest.mark.parametrize("n_jobs", THREADS)
@pytest.mark.parametrize("weighted", [False, True])
def test_a_cycle_of_equal_weights(teams, n_jobs, weighted):
    u = np.arange(100_000)
    weight = np.ones(len(u)) if weighted else None
    assert np.array_equal(spanning_forest(u, np.roll(u, -1), weight, n_jobs=n_jobs), u[:-1])
    by_nodes = spanning_forest(u, np.roll(u, -1), weight, ties="nodes", n_jobs=n_jobs)
    assert by_nodes.tolist() == [0, 99_999, *range(1, 99_998)]
