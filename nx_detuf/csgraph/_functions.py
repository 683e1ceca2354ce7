"""The two public functions, with SciPy's arguments and results."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.kruskal import kruskal
from nx_detuf._core.union_find import Forest, Labeller
from nx_detuf._jobs import check_n_jobs, threads
from nx_detuf.csgraph._entries import is_ascending, keep_entries, rows_of
from nx_detuf.csgraph._matrices import Matrix, is_pydata, read_matrix


def connected_components(
    csgraph: Any,
    directed: bool = True,
    connection: str = "weak",
    return_labels: bool = True,
    *,
    n_jobs: int | None = None,
) -> Any:
    """Label the components of a matrix, as `scipy.sparse.csgraph.connected_components` does.

    Parameters
    ----------
    csgraph : sparse matrix or array_like
        A square matrix. Each stored entry is an edge.
    directed : bool
        If false, `connection` has no effect.
    connection : {"weak", "strong"}
        Strong components are found by SciPy.
    return_labels : bool
        If false, return only the number of components.
    n_jobs : int, optional
        Number of threads, as in joblib. The result does not depend on it.

    Returns
    -------
    n_components : int
    labels : numpy.ndarray
        For each node its component, as int32.

    Examples
    --------
    >>> from nx_detuf.csgraph import connected_components
    >>> connected_components([[0, 0, 1], [0, 0, 0], [0, 0, 0]])
    (2, array([0, 1, 0], dtype=int32))
    """
    check_n_jobs(n_jobs)
    if connection.lower() not in ("weak", "strong"):
        raise ValueError("connection must be 'weak' or 'strong'")
    matrix = read_matrix(csgraph)
    if directed and connection.lower() == "strong":
        from scipy.sparse.csgraph import connected_components as by_scipy

        matrix.check_indices()
        return by_scipy(matrix.source, directed, connection, return_labels)
    with threads(n_jobs, len(matrix.minor), light=True) as team:
        labeller = Labeller(matrix.n, team)
        add = labeller.add if matrix.format == "coo" else labeller.add_compressed
        if not add(matrix.major, matrix.minor):
            matrix.check_indices()
            raise RuntimeError("the matrix changed during the call")
        count = labeller.n_components
        return (count, labeller.labels()) if return_labels else count


def _keys(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """SciPy sorts every NaN last. Of all their bit patterns, NumPy's own orders after infinity."""
    if len(weights) and np.isnan(weights.min()):
        return np.where(np.isnan(weights), np.nan, weights)
    return weights


def _may_sum_entries(matrix: Matrix) -> bool:
    """SciPy's conversions from COO, and to float64, sort each row and add up repeated entries."""
    if matrix.format == "coo":
        return not is_ascending(matrix.major, matrix.minor)
    return matrix.data.dtype != np.float64 and not matrix.source.has_canonical_format


def _tree(matrix: Matrix, n_jobs: int | None) -> tuple[NDArray, NDArray, NDArray]:
    """The tree's data, indices and pointers: by columns for a CSC matrix, else by rows."""
    weights = matrix.data.astype(np.float64, copy=False)
    major, minor = matrix.major, matrix.minor
    with threads(n_jobs, len(minor)) as team:
        if matrix.format != "coo":
            major = rows_of(major, len(minor), team)
        # SciPy breaks ties by an entry's place in the CSR form.
        u, v, ties = (minor, major, "ends") if matrix.format == "csc" else (major, minor, "order")
        chosen = kruskal(Forest(matrix.n, team), u, v, _keys(weights), team, ties=ties)
        return keep_entries(chosen, major, minor, weights, matrix.n, team)


def minimum_spanning_tree(
    csgraph: Any, overwrite: bool = False, *, n_jobs: int | None = None
) -> Any:
    """Find the tree that `scipy.sparse.csgraph.minimum_spanning_tree` finds, ties included.

    Parameters
    ----------
    csgraph : sparse matrix or array_like
        A square matrix. Each stored entry is an undirected edge.
    overwrite : bool
        Has no effect: the input is never changed.
    n_jobs : int, optional
        Number of threads, as in joblib. The result does not depend on it.

    Returns
    -------
    scipy.sparse.csr_array
        The chosen entries, as float64; a ``csr_matrix`` for a matrix class. An edge of weight zero
        stays a stored entry, where SciPy drops it.

    Examples
    --------
    >>> from nx_detuf.csgraph import minimum_spanning_tree
    >>> minimum_spanning_tree([[0, 1, 5], [0, 0, 2], [0, 0, 0]]).toarray()
    array([[0., 1., 0.],
           [0., 0., 2.],
           [0., 0., 0.]])
    """
    from scipy import sparse

    check_n_jobs(n_jobs)
    matrix = read_matrix(csgraph)
    matrix.check_indices()
    if _may_sum_entries(matrix):
        matrix = read_matrix(matrix.source.tocsr(copy=True).astype(np.float64, copy=False))
    build = sparse.csc_array if matrix.format == "csc" else sparse.csr_array
    tree = build(_tree(matrix, n_jobs), shape=(matrix.n, matrix.n)).tocsr()
    if is_pydata(csgraph):
        return type(csgraph).from_scipy_sparse(tree, fill_value=csgraph.fill_value)
    return sparse.csr_matrix(tree) if isinstance(csgraph, sparse.spmatrix | np.matrix) else tree
