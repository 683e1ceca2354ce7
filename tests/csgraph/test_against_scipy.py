import copy
import os
import re
from pathlib import Path

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph as theirs

from nx_detuf import csgraph as ours


def narrowed(graph):
    """Before 1.17, SciPy's tree takes only 32-bit indices."""
    graph = copy.copy(graph)
    if getattr(graph, "format", None) == "coo":
        graph.coords = tuple(ends.astype(np.int32) for ends in graph.coords)
    elif hasattr(graph, "indptr"):
        graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    return graph


def assert_same(graph, **options):
    for directed, connection in (True, "weak"), (False, "strong"), (True, "Strong"):
        if connection == "Strong" and not getattr(graph, "has_canonical_format", True):
            continue  # SciPy's own search may not end where entries repeat
        count, labels = ours.connected_components(graph, directed, connection, **options)
        expected = theirs.connected_components(graph, directed, connection)
        assert (type(count), count, labels.dtype) == (int, expected[0], expected[1].dtype)
        assert np.array_equal(labels, expected[1])
        assert ours.connected_components(graph, directed, connection, False) == count
    tree = ours.minimum_spanning_tree(graph, **options)
    expected = theirs.minimum_spanning_tree(narrowed(graph))
    assert tree.nnz == graph.shape[0] - theirs.connected_components(graph)[0]
    tree.eliminate_zeros()
    assert (type(tree), tree.shape) == (type(expected), expected.shape)
    for name in "indptr", "indices", "data":
        np.testing.assert_array_equal(getattr(tree, name), getattr(expected, name), strict=True)


def compressed(kind, data, u, v, n, index_type=np.int32):
    """With its entries unsorted within rows, and repeats kept."""
    order = np.argsort(u, kind="stable")
    matrix = kind((data[order], v[order], np.searchsorted(u[order], range(n + 1))), shape=(n, n))
    matrix.indices, matrix.indptr = (x.astype(index_type) for x in (matrix.indices, matrix.indptr))
    return matrix


def coo(data, u, v, n):
    return sparse.coo_array((data, (u, v)), shape=(n, n))


FORMS = {
    "raw csr": lambda *a: compressed(sparse.csr_array, *a),
    "raw csc, 64 bits": lambda *a: compressed(sparse.csc_array, *a, np.int64),
    "csr_matrix, 64 bits": lambda *a: compressed(sparse.csr_matrix, *a, np.int64),
    "coo": coo,
    "sorted coo": lambda *a: coo(*a).tocsr().tocoo(),
    "coo_matrix": lambda *a: sparse.coo_matrix(coo(*a)),
    "csc": lambda *a: coo(*a).tocsc(),
    "lil": lambda *a: coo(*a).tolil(),
    "dok": lambda *a: coo(*a).todok(),
    "dia": lambda *a: coo(*a).todia(),
    "bsr": lambda *a: coo(*a).tobsr((2 - a[-1] % 2,) * 2),
    "dense": lambda *a: coo(*a).toarray(),
    "np.matrix": lambda *a: coo(*a).toarray().view(np.matrix),
    "masked": lambda *a: np.ma.array(dense := coo(*a).toarray(), mask=dense < 1),
}
VALUES = [
    np.array([0.0, -0.0, 1, 2, -1, 1e-9, np.inf, np.nan, -np.nan]),
    np.array([1, 2, 3], np.float32),
    np.array([1, 2**53, 2**53 + 1, -4]),
    np.array([True]),
]


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
@given(st.integers(1, 12), st.integers(0, 40), st.sampled_from(VALUES), st.integers(0, 999))
def test_every_form(form, n, m, values, seed):
    u, v = reference.random_edges(n, m, seed)
    graph = FORMS[form](np.random.default_rng(seed).choice(values, m), u, v, n)
    before = sparse.coo_array(graph).toarray()
    assert_same(graph)
    ours.minimum_spanning_tree(graph, overwrite=True)
    np.testing.assert_array_equal(sparse.coo_array(graph).toarray(), before)


@pytest.mark.parametrize("shape", reference.SHAPES)
@pytest.mark.parametrize("form", ["raw csr", "raw csc, 64 bits", "sorted coo"])
def test_on_threads(teams, shape, form):
    u, v = reference.shaped_edges(shape, 70_000)
    graph = FORMS[form](np.random.default_rng(0).integers(1, 9, len(u)) / 2, u, v, 90_000)
    teams.prove(lambda: assert_same(graph, n_jobs=3))


def test_a_stored_zero_is_an_edge():
    tree = ours.minimum_spanning_tree(coo([0, 1, 2], [0, 0, 1], [1, 2, 2], 3))
    assert (tree.indices.tolist(), tree.data.tolist()) == ([1, 2], [0, 1])


def test_a_masked_array_that_masks_nothing():
    assert ours.connected_components(np.ma.array(np.zeros((3, 3))), return_labels=False) == 1


def test_no_nodes():
    assert_same(sparse.csr_array((0, 0)))


@pytest.mark.slow
def test_scipys_own_tests_pass_with_ours_in_place():
    code = """
        import sys, pytest, scipy.sparse.csgraph as theirs
        from nx_detuf import csgraph as ours
        calls = dict.fromkeys(ours.__all__, 0)

        def stand_in(name, original):
            def call(*args, **kwargs):
                calls[name] += 1
                setattr(theirs, name, original)  # strong components are handed back to it
                try:
                    return getattr(ours, name)(*args, **kwargs)
                finally:
                    setattr(theirs, name, call)
            call.__name__ = name
            setattr(theirs, name, call)

        for name in calls:
            stand_in(name, getattr(theirs, name))
        chosen = "connected_components or spanning_tree"
        options = ["-q", "-c", sys.argv[1], "-p", "no:cacheprovider", "--noconftest", "-k", chosen]
        assert pytest.main([*options, *sys.argv[2:]]) == 0
        assert min(calls.values()) >= 10, calls
    """
    folder = Path(theirs.__file__).parent / "tests"
    names = "connected_components", "spanning_tree", "index_arrays_dtype", "pydata_sparse"
    files = [path for name in names if (path := folder / f"test_{name}.py").exists()]
    assert "passed" in reference.run_python(code, os.devnull, *files)


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csr_matrix])
def test_zeros_inside_blocks_count_as_they_do_in_the_installed_scipy(kind):
    graph = sparse.kron(kind(np.eye(2)), np.array([[1.0, 0], [0, 2]]), format="bsr")
    assert (graph.format, np.count_nonzero(graph.data == 0)) == ("bsr", 4)
    assert_same(graph)


def test_every_other_public_name_is_scipys_own():
    own = [name for name in theirs.__all__ if getattr(ours, name) is not getattr(theirs, name)]
    assert own == ours.__all__ == ["connected_components", "minimum_spanning_tree"]
    assert dir(ours) == sorted(theirs.__all__)
    assert not hasattr(ours, "pagerank")


def test_importing_it_needs_no_scipy():
    code = """
        import sys
        sys.modules["scipy"] = None
        from nx_detuf.csgraph import *
        from nx_detuf import csgraph
        try:
            csgraph.dijkstra
        except AttributeError as error:
            print(connected_components.__name__, error)
    """
    assert re.match("connected_components 'dijkstra'.* SciPy", reference.run_python(code))
