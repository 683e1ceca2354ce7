"""Read whatever SciPy takes for a graph, and refuse a malformed matrix before it is used."""

import sys
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import MAX_EDGES, MAX_NODES


@dataclass(frozen=True)
class Matrix:
    """A CSR, CSC or COO matrix's own arrays. Only the range of the indices is still unchecked."""

    source: Any
    n: int
    major: NDArray  # the pointers, or a COO matrix's rows
    minor: NDArray
    data: NDArray

    @property
    def format(self) -> str:
        return str(self.source.format)

    def check_indices(self) -> None:
        _check_range(self.minor, self.n)
        if self.format == "coo":
            _check_range(self.major, self.n)


def _malformed(cause: str) -> ValueError:
    return ValueError(f"the sparse matrix is malformed: {cause}")


def _check_range(indices: NDArray, n: int) -> None:
    if len(indices) and (indices.min() < 0 or indices.max() >= n):
        entry = ((indices < 0) | (indices >= n)).argmax()
        raise _malformed(f"entry {entry} has the index {indices[entry]}, outside range({n})")


def _integers(values: Any, name: str) -> NDArray:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "iu":
        raise _malformed(f"{name} must be a one-dimensional array of integers")
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _compressed(matrix: Any, n_major: int) -> tuple[NDArray, NDArray]:
    """The pointers, and the indices that they cover."""
    pointers, indices = _integers(matrix.indptr, "indptr"), _integers(matrix.indices, "indices")
    if len(pointers) != n_major + 1:
        raise _malformed(f"indptr has {len(pointers)} values, not {n_major + 1}")
    if pointers[0] != 0:
        raise _malformed(f"indptr starts at {pointers[0]}, not at 0")
    if (falls := pointers[1:] < pointers[:-1]).any():
        raise _malformed(f"indptr falls after place {falls.argmax()}")
    if pointers[-1] > len(indices):
        raise _malformed(f"indptr ends at {pointers[-1]}, but there are {len(indices)} indices")
    return pointers, indices[: pointers[-1]]


@cache
def _padding_counts() -> bool:
    """Whether the installed SciPy takes a zero inside a block for an edge, as it did up to 1.17."""
    from scipy import sparse

    block = sparse.bsr_array(np.eye(2), blocksize=(2, 2))
    return bool(sparse.csgraph.connected_components(block)[0] == 1)


def _to_csr(matrix: Any) -> Any:
    """SciPy's conversions trust their input, so check the formats that can mislead them."""
    if matrix.format == "bsr":
        height, width = matrix.blocksize
        blocks = _compressed(matrix, matrix.shape[0] // height)[1]
        _check_range(blocks, matrix.shape[1] // width)
        if len(matrix.data) < len(blocks):
            raise _malformed(f"there are {len(blocks)} indices but {len(matrix.data)} blocks")
        if not _padding_counts():
            matrix = matrix.tocsr(copy=True)
            matrix.eliminate_zeros()
    elif matrix.format == "lil":
        lengths = [len(row) for row in matrix.rows]
        if len(lengths) != matrix.shape[0] or lengths != [len(row) for row in matrix.data]:
            raise _malformed("its rows and its data differ in length")
    elif matrix.format == "dia" and matrix.data.shape[:-1] != matrix.offsets.shape:
        raise _malformed("it does not have one offset for each diagonal")
    return matrix.tocsr()


def is_pydata(graph: Any) -> bool:
    return isinstance(graph, getattr(sys.modules.get("sparse"), "SparseArray", ()))


def read_matrix(graph: Any) -> Matrix:
    from scipy import sparse
    from scipy.sparse import csgraph

    if is_pydata(graph):
        graph = graph.to_scipy_sparse(accept_fv=[0, np.inf, np.nan])
    elif np.ma.isMaskedArray(graph):
        graph = csgraph.csgraph_from_masked(np.ma.array(graph.data, mask=np.ma.getmaskarray(graph)))
    elif not sparse.issparse(graph):
        graph = csgraph.csgraph_from_dense(np.asanyarray(graph))
    if graph.ndim != 2:
        raise ValueError("compressed-sparse graph must be 2-D")
    if graph.shape[0] != graph.shape[1]:
        raise ValueError("compressed-sparse graph must be shape (N, N)")
    n = int(graph.shape[0])
    if graph.format not in ("csr", "csc", "coo"):
        graph = _to_csr(graph)
    data = np.asarray(graph.data)
    if graph.format == "coo":
        major, minor = _integers(graph.row, "row"), _integers(graph.col, "col")
        if not major.shape == minor.shape == data.shape:
            raise _malformed("row, col and data differ in length")
    else:
        major, minor = _compressed(graph, n)
        if data.ndim != 1 or len(data) < len(minor):
            raise _malformed(f"there are {len(minor)} indices, but data has shape {data.shape}")
    if n > MAX_NODES or len(minor) > MAX_EDGES:
        raise ValueError(f"a matrix may have at most {MAX_NODES:,} rows, and as many entries")
    return Matrix(graph, n, major, minor, data[: len(minor)])
