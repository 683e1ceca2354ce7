"""The loop without rounds, and the orders of edges that could make a union-find quadratic."""

import numpy as np
import pytest
import reference
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from nx_detuf import csgraph
from nx_detuf.arrays import component_labels, spanning_forest


def tree_edges(shape, n):
    ids = np.arange(1, n)
    above = {"path": ids - 1, "star": ids * 0, "comb": np.maximum(ids - 2 + ids % 2, 0)}
    return above[shape], ids


@pytest.mark.parametrize("shape", ["path", "star", "comb"])
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_trees_in_every_direction(teams, shape, step, mirrored, n_jobs):
    # The second half asks again about each node and the far end. Quadratic work would take hours.
    n = 500_000
    ends = np.array(tree_edges(shape, n))[:, ::step]
    ends = np.hstack([ends, [ends[1, ::-1], np.full(n - 1, n - 1)]])
    u, v = n - 1 - ends if mirrored else ends
    found = component_labels(u, v, n_nodes=n + 1, n_jobs=n_jobs)
    assert (found.sizes.tolist(), found.labels[-1], found.labels.sum()) == ([n, 1], 1, 1)
    rows = spanning_forest(u, v, np.arange(len(u)), n_nodes=n + 1, n_jobs=n_jobs)
    assert np.array_equal(rows, np.arange(n - 1))


@pytest.mark.parametrize("groups", [1, 2, 50_000])
def test_many_edges_on_more_nodes_than_fit_the_cache(teams, groups):
    # One group makes a largest tree, whose bits screen the later edges.
    n = 600_000
    u, v = reference.random_edges(n - 50_000, 5 * n)
    v += u % groups - v % groups
    expected = connected_components(coo_array((np.ones(len(u)), (u, v)), (n, n)), False)[1]

    def check():
        found = component_labels(u, v, n_nodes=n, n_jobs=3)
        assert np.array_equal(found.labels, expected)
        assert np.array_equal(found.sizes, np.bincount(expected))

    teams.prove(check)
    v[-7] = n
    with pytest.raises(ValueError, match=f"out-of-range id {n} at row {len(v) - 7}"):
        component_labels(u, v, n_nodes=n, n_jobs=3)


def test_threads_that_race_for_a_few_nodes(teams):
    for seed in range(20):
        # Every thread's chunk holds the same edges.
        u, v = np.tile(reference.random_edges(20_000, 16_384, seed), 8)
        expected = connected_components(coo_array((np.ones(len(u)), (u, v)), (20_000,) * 2))[1]

        def check(u=u, v=v, expected=expected):
            found = component_labels(u, v, n_nodes=20_000, n_jobs=4)
            assert np.array_equal(found.labels, expected)
            assert found.n_components == expected.max() + 1

        teams.prove(check)


def one_way_matrix(shape, n, index_type):
    """Half of the nodes form a dense core. One entry alone ties each of some others to it."""
    rng = np.random.default_rng(n)
    core, pointing, pointed_at, pairs, _alone = np.split(
        rng.permutation(n) if shape != "banded" else np.arange(n),
        np.array([10, 12, 14, 18]) * n // 20,
    )
    u = rng.integers(0, len(core), 12 * n)
    v = np.minimum(u + rng.integers(1, 30, len(u)), u.max()) if shape == "banded" else u[::-1]
    u = np.concatenate([core[u], pointing, rng.choice(core, len(pointed_at)), pairs[::2]])
    v = np.concatenate([core[v], rng.choice(core, len(pointing)), pointed_at, pairs[1::2]])
    if shape in ("upper", "lower"):
        u, v = np.sort([u, v], axis=0)[:: 1 if shape == "upper" else -1]
    matrix = coo_array((np.ones(len(u)), (u, v)), (n, n)).tocsr()
    matrix.indptr = matrix.indptr.astype(index_type)
    matrix.indices = matrix.indices.astype(index_type)
    return matrix


@pytest.mark.parametrize("shape", ["mixed", "upper", "lower", "banded"])
@pytest.mark.parametrize(("n", "index_type"), [(20_000, np.int64), (200_000, np.int32)])
def test_dense_matrices_that_are_not_symmetric(teams, shape, n, index_type):
    matrix = one_way_matrix(shape, n, index_type)
    count, expected = connected_components(matrix, directed=False)

    def check(n_jobs=3):
        for form in (matrix, matrix.T):
            found = csgraph.connected_components(form, directed=False, n_jobs=n_jobs)
            assert found[0] == count
            assert np.array_equal(found[1], expected)

    check(n_jobs=1)
    teams.prove(check)


@pytest.mark.parametrize("bad", [-1, 20_000])
@pytest.mark.parametrize("shape", ["mixed", "banded"])
def test_a_bad_index_is_found_in_every_pass(shape, bad):
    matrix = one_way_matrix(shape, 20_000, np.int32)
    for entry in [0, *range(matrix.nnz - 1, 0, -matrix.nnz // 40)]:
        broken = matrix.copy()
        broken.indices[entry] = bad
        with pytest.raises(ValueError, match=f"entry {entry} has the index {bad}"):
            csgraph.connected_components(broken, directed=False)


@pytest.mark.parametrize("dtype", [np.int8, np.int16])
def test_a_narrow_negative_id_is_not_taken_for_a_large_one(dtype):
    u, v = np.array([[0, 1, 2], [1, -3, 3]], dtype)
    with pytest.raises(ValueError, match="out-of-range id -3 at row 1"):
        component_labels(u, v, n_nodes=100_000)
