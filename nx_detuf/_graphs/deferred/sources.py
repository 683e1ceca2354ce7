"""Make tables from frames and matrices. A table is a copy, which later edits cannot reach."""

import sys
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import MAX_EDGES
from nx_detuf._graphs.deferred._log import are_immutable
from nx_detuf._graphs.table import EdgeTable, GraphType, Nodes, TypedAttributes
from nx_detuf._input.columns import Column, is_from, read_columns
from nx_detuf._input.numbering import NodeIndex
from nx_detuf._input.numbering.by_arrival import columns_by_arrival
from nx_detuf._input.objects import objects_of
from nx_detuf._jobs import threads

_STRINGS = "String", "Categorical", "string_view[pyarrow]"


def _has_nan(numbers: NDArray) -> bool:
    """Whether a column must be kept as objects. A NaN equals only itself, so its object matters."""
    return numbers.dtype.kind == "f" and bool(np.isnan(numbers).any())


def _of_objects(ends: list[Any]) -> tuple[NDArray, NDArray, list[Any], Any]:
    """Number the edges (ends[0], ends[1]), (ends[2], ends[3]), ...

    Returns the table's `u` and `v`, its list of nodes, and its `end_objects`.
    """
    index = NodeIndex([])
    u, v = index.add(ends).reshape(-1, 2).T.copy()
    end_objects = None if index.is_uniform else tuple(objects_of(ends).reshape(-1, 2).T)
    return u, v, index.nodes, end_objects


def _numbers(series: Any) -> NDArray | None:
    """A pandas or Polars series as an array, if iterating over it gives Python numbers."""
    if is_from("polars", series, "Series"):
        is_real = str(series.dtype).startswith(("Int", "UInt", "Float", "Bool"))
        if not is_real or series.null_count() or str(series.dtype).endswith("128"):
            return None
    elif not isinstance(series.dtype, np.dtype):
        arrow = getattr(series.dtype, "pyarrow_dtype", None)
        if arrow is None or series.dtype.kind not in "iuf" or series.hasnans:
            return None
    values: NDArray = series.to_numpy()
    is_plain = values.dtype.kind in "iufb" and values.itemsize <= 8 and values.dtype.isnative
    return values if is_plain else None


def _strings(series: Any) -> Column | None:
    """The series as a column, if its type shows that iterating over it gives only `str`."""
    kind = series.dtype
    if is_from("pandas", kind, "CategoricalDtype"):
        if len(kind.categories) > len(series):  # or a slice would cost as much as its whole
            series = series.cat.remove_unused_categories()
        if set(map(type, series.dtype.categories)) != {str}:
            return None
    elif str(kind) not in _STRINGS and getattr(kind, "type", None) is not str:
        return None
    column = read_columns(id=series)[0]
    return None if isinstance(column.values, np.ndarray) or column.missing is not None else column


def _values(series: Any) -> NDArray:
    """A new array of the values that iterating over the series gives."""
    if (numbers := _numbers(series)) is not None:
        return numbers.astype(object) if _has_nan(numbers) else numbers.copy()
    if is_from("pandas", series.dtype, "StringDtype") or series.dtype == np.dtype(object):
        return np.array(series, object)
    return objects_of(list(series))


def _fit_int64(values: NDArray | None) -> bool:
    return values is not None and values.dtype.kind in "iu" and values.max() < 2**63


def _of_columns(
    G: Any, source: Any, target: Any, named: dict[Any, Any], key: Any, n_jobs: int | None
) -> EdgeTable | None:
    """The table of some pandas or Polars series, or None if their ids cannot be deferred."""
    attributes = TypedAttributes(
        {name: _values(series) for name, series in named.items()}, len(source)
    )
    keys = None if key is None else _values(key)
    if keys is not None and keys.dtype.kind not in "iub":
        keys = objects_of(objects := keys.tolist())
        if not are_immutable(objects):
            return None
    tails: Column | None
    heads: Column | None
    numbers: Any = _numbers(source), _numbers(target)
    if all(map(_fit_int64, numbers)):
        tails, heads = read_columns(u=numbers[0], v=numbers[1])
    elif (tails := _strings(source)) is None or (heads := _strings(target)) is None:
        ends: list[Any] = [None] * (2 * len(source))
        ends[0::2], ends[1::2] = _values(source).tolist(), _values(target).tolist()
        if not are_immutable(ends):
            return None
        u, v, objects, end_objects = _of_objects(ends)
        return EdgeTable(GraphType.of(G), Nodes(objects), u, v, attributes, keys, end_objects)
    with threads(n_jobs, len(source), light=numbers[0] is not None) as team:
        u, v, nodes = columns_by_arrival(tails, heads, team)
    return EdgeTable(GraphType.of(G), Nodes(nodes), u, v, attributes, keys)


def of_frame(
    G: Any, df: Any, source: Any, target: Any, edge_attr: Any, edge_key: Any, n_jobs: int | None
) -> EdgeTable | None:
    """The table of a pandas or Polars frame, or None if NetworkX must read it."""
    reserved = [source, target] + [edge_key] * (G.is_multigraph() and edge_key is not None)
    if edge_attr is True:
        names = [name for name in df.columns if name not in reserved]
    elif isinstance(edge_attr, list | tuple):
        names = list(edge_attr)
    else:
        names = [] if edge_attr is None else [edge_attr]
    if edge_attr is not None and not names:
        return None
    if not all(type(name) in (str, int) and name in df.columns for name in reserved + names):
        return None
    ends, named = [df[name] for name in reserved], {name: df[name] for name in names}
    kinds = (getattr(sys.modules.get(library), "Series", None) for library in ("pandas", "polars"))
    if not set(map(type, [*ends, *named.values()])) <= set(kinds):
        return None
    key = ends[2] if len(ends) > 2 else None
    # pandas has no answer to some questions about Arrow's rarer types, though it can iterate them.
    with suppress(NotImplementedError, TypeError, ValueError):
        return _of_columns(G, ends[0], ends[1], named, key, n_jobs)
    return None


def of_matrix(G: Any, A: Any, parallel_edges: Any, name: Any) -> EdgeTable | None:
    """The table of a square SciPy matrix, or None if it is malformed or has no entry."""
    n = A.shape[0]
    if A.format in ("csr", "csc"):
        counts = np.diff(A.indptr)
        if len(counts) != n or counts.min() < 0 or counts.sum() != len(A.indices):
            return None
        major = np.repeat(np.arange(n, dtype=np.int32), counts)
        u, v = (major, A.indices) if A.format == "csr" else (A.indices, major)
    else:
        A = A.tocoo()
        u, v = A.row, A.col
    weights = A.data.copy()
    if not u.shape == v.shape == weights.shape or not len(u):
        return None
    u, v = np.array([u, v])  # a copy that no other thread can change after the check
    if u.dtype.kind != "i" or min(u.min(), v.min()) < 0 or max(u.max(), v.max()) >= n:
        return None
    return _of_entries(G, n, u, v, weights, parallel_edges, name)


def of_array(
    G: Any, A: NDArray, is_edge: NDArray, parallel_edges: Any, name: Any, nodelist: Any
) -> EdgeTable | None:
    """The table of a square NumPy array, whose edges are set in the mask `is_edge`.

    Returns None if the nodes of `nodelist` cannot be deferred.
    """
    A = np.asarray(A)  # it may be an `np.matrix`
    counts, nodes = np.count_nonzero(is_edge, axis=1), np.arange(len(A), dtype=np.int32)
    u, v = nodes.repeat(counts), np.broadcast_to(nodes, A.shape)[is_edge]
    table = _of_entries(G, len(A), u, v, A[is_edge], parallel_edges, name)
    if table is None or nodelist is None:
        return table
    given = list(nodelist)  # NetworkX iterates twice, and may then get two objects for one NaN
    if len(given) != len(A) or not are_immutable(given) or any(x != x for x in given):
        return None
    index = NodeIndex([])
    numbers, objects, u, v = index.add(given), objects_of(given), table.u, table.v
    end_objects = None if index.is_uniform else (objects[u], objects[v])
    return replace(
        table, nodes=Nodes(index.nodes), u=numbers[u], v=numbers[v], end_objects=end_objects
    )


def _of_entries(
    G: Any, n: int, u: NDArray, v: NDArray, weights: NDArray, parallel_edges: Any, name: Any
) -> EdgeTable | None:
    """The table of a matrix's entries, given as new arrays; or None if it would be too large.

    The weights become the attribute `name`, unless that is None.
    """
    graph_type = GraphType.of(G)
    if graph_type.multi and not graph_type.directed:
        u, v, weights = (column[u <= v] for column in (u, v, weights))
    if graph_type.multi and weights.dtype.kind in "iu" and parallel_edges:
        if weights.sum(dtype=np.float64, where=weights > 0) > MAX_EDGES:
            return None
        u, v = (column.repeat(np.maximum(weights, 0).astype(np.int64)) for column in (u, v))
        weights = np.ones(len(u), np.int64)
    if weights.dtype.kind not in "iufb" or weights.itemsize > 8 or _has_nan(weights):
        weights = objects_of(weights.tolist())
    u, v = u.astype(np.int32, copy=False), v.astype(np.int32, copy=False)
    attributes = TypedAttributes({} if name is None else {name: weights}, len(u))
    return EdgeTable(graph_type, Nodes(np.arange(n)), u, v, attributes)
