"""Turn whatever holds nodes or edges into the batches that `State` takes."""

from dataclasses import replace
from itertools import chain, islice
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import MAX_EDGES, MAX_NODES
from nx_detuf._input.columns import (
    Column,
    arrow_family,
    check_rounding,
    exports_arrow,
    is_from,
    is_missing,
    python_values,
    read_column,
    read_columns,
    table_columns,
    warn,
)
from nx_detuf._input.ids import AS_IDS, IdColumn, are_blank, lined_up, read_ids, warn_of_blanks
from nx_detuf.incremental import _ends
from nx_detuf.incremental._calls import ends_of
from nx_detuf.incremental._state import State

# Two integer columns as they are, or the list u0, v0, u1, v1, ...
Batch = list[Any] | tuple[NDArray, NDArray]
_ARROW_TABLES = "Table", "RecordBatch", "RecordBatchReader"


def _family(column: Column) -> str | None:
    """The `arrow_family` of a column, where one of dicts counts as "struct" too."""
    if isinstance(values := column.values, np.ndarray):
        return "struct" if len(values) and type(values[0]) is dict else None
    return arrow_family(values.type) if hasattr(values, "type") else None


def _check_rounding(state: State, column: Column, values: NDArray) -> None:
    if check_rounding(column, values):
        state.spellings.was_warned_of_rounding()


def _structs(column: Column) -> IdColumn | None:
    """The column's ids, if they are structs."""
    is_struct = len(column) and _family(column) == "struct"
    return read_ids(column, False, keys=True) if is_struct else None


def _nodes(state: State, column: Column, structs: IdColumn | None) -> Any:
    """A column's nodes, as an integer array or as a list. Its `structs`, if any, become tuples."""
    is_integer = type(column.values) is np.ndarray and column.values.dtype.kind in "iu"
    if is_integer and column.missing is None:
        return column.values
    if structs is not None:
        return structs.objects(np.arange(len(column)), as_tuples=True)
    if (family := _family(column)) == "list" and len(column) and column.missing is None:
        raise column.error(TypeError, "an unhashable list", 0, _ends.ONE_NODE)
    values, missing = column.array(), column.missing
    kind = values.dtype.kind
    if kind in "fmM":
        missing = np.isnan(values) if missing is None else missing | np.isnan(values)
    elif kind in "OT" and missing is None and not set(map(type, values)) <= {str, int, tuple}:
        if (row := _ends.first_unhashable(values)) is not None:
            what = "list" if isinstance(values[row], np.ndarray) else type(values[row]).__name__
            raise column.error(TypeError, f"an unhashable {what}", row, _ends.ONE_NODE)
        missing = np.fromiter(map(is_missing, values), np.bool_, len(values))
        _check_rounding(state, column, values)
    if missing is not None and missing.any():
        raise column.error(ValueError, "a missing id", missing.argmax(), "drop the row")
    if kind == "f":
        _check_rounding(state, column, values)
        if float(abs(values).max(initial=0)) < 2**63 and not (values % 1).any():
            return values.astype(np.int64)
    return python_values(column) if kind in "mM" or family == "uuid" else values.tolist()


def _is_plain(data: Any) -> bool:
    """Whether this is an integer column that `State` can take as it is."""
    is_column = type(data) is np.ndarray and data.ndim == 1
    return is_column and data.dtype.kind in "iu" and data.dtype.isnative


def batch_of(state: State, u: Any, v: Any) -> Batch:
    """The batch of two columns."""
    if _is_plain(u) and _is_plain(v) and len(u) == len(v) <= MAX_EDGES:
        return u.view(), v.view()  # reading them as columns would double a small batch's time
    u, v = read_columns(u=u, v=v)
    tails = _nodes(state, u, first := _structs(u))
    if (second := _structs(v)) is not None and first is not None:
        second = lined_up(second, first)
    heads = _nodes(state, v, second)
    if type(tails) is not list and type(heads) is not list:
        return tails, heads
    ends: list[Any] = [None] * (2 * len(tails))
    ends[0::2], ends[1::2] = (x if type(x) is list else x.tolist() for x in (tails, heads))
    if np.count_nonzero(are_blank(ends)) > 1:
        warn_of_blanks([u.name, v.name], AS_IDS)
    return ends


def column_of(state: State, ids: Any) -> list[Any] | NDArray:
    """The nodes of one column, as `batch_of` reads them."""
    (column,) = read_columns(ids=ids)
    nodes: list[Any] | NDArray = _nodes(state, column, _structs(column))
    return nodes


def _unwrapped(data: Any, what: str) -> Any:
    """`data`, or a NumPy array in place of a tensor, whose items would not equal numbers."""
    if is_from("scipy.sparse", data, "sparray", "spmatrix"):
        raise TypeError(f"a sparse matrix is no list of {what}: call add_edge_arrays(*A.nonzero())")
    if is_from("polars", data, "LazyFrame") or is_from("dask.dataframe", data, "DataFrame"):
        raise TypeError(f"a lazy frame is no list of {what}: collect or compute it first")
    library = type(data).__module__.partition(".")[0]
    if isinstance(data, np.ma.MaskedArray) or library in ("pandas", "polars", "pyarrow"):
        return data
    return np.asarray(data) if hasattr(data, "__array__") else data


def _batch_of_table(state: State, columns: list[tuple[Any, Any]], index: list[Any]) -> Batch:
    names = [name for name, _ in columns]
    if len(columns) < 2:
        _ends.check_too_few(names, index)
        return []
    named = (read_column(data, role) for role, (_, data) in zip("uv", columns, strict=False))
    u, v = (replace(c, name=f"{c.role} ({name!r})") for c, name in zip(named, names, strict=False))
    batch = batch_of(state, u, v)
    _ends.check_wide_table(columns)
    _ends.check_table(names, index, batch if type(batch) is list else [])
    return batch


def batch_of_edges(state: State, edges: Any) -> Batch:
    """The batch of a table, or of an iterable of edges."""
    edges = _unwrapped(edges, "edges")
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and edges.shape[1] >= 2:
        _ends.check_shape(*edges.shape)
        batch = batch_of(state, edges[:, 0], edges[:, 1])
        if type(batch) is list:
            _ends.check_table(list(range(edges.shape[1])), [], batch)
        return batch
    index = list(edges.index.names) if is_from("pandas", edges, "DataFrame", "Series") else []
    if (columns := table_columns(edges)) is not None:
        return _batch_of_table(state, columns, index)
    rest = iter(edges)
    for edge in (first := list(islice(rest, 1))):
        _ends.check_first(edge, edges, index)
    ends, sample = ends_of(chain(first, rest))
    if isinstance(edges, nx.Graph) and ends:
        warn("the graph's nodes are read as edges: for its edges, pass G.edges")
    elif ends:
        _ends.check_rows(sample, ends)
    return ends


def nodes_of(state: State, nodes: Any) -> list[Any] | range:
    """A new list of the nodes in a column, or in any iterable. A plain range stays as it is."""
    if type(nodes) is range and nodes.step == 1 and 0 <= nodes.start < nodes.stop <= MAX_NODES:
        return nodes
    if isinstance(nodes, Integral):
        raise TypeError(
            f"nodes must be an iterable, not {nodes}: for that many, pass range({nodes})"
        )
    nodes = _unwrapped(nodes, "nodes")
    if isinstance(nodes, nx.reportviews.OutEdgeView | nx.reportviews.OutEdgeDataView):
        warn(
            "each of the graph's edges is read as one node. For the graph's components, call "
            "IncrementalConnectivity.from_graph(G); to have its edges as nodes, pass a list"
        )
    elif is_from("pandas", nodes, "DataFrame"):
        warn("the frame's column names are read as nodes: for its values, pass a column")
    elif is_from("polars", nodes, "DataFrame") or is_from("pyarrow", nodes, *_ARROW_TABLES):
        raise TypeError("a table is no list of nodes: pass one of its columns")
    elif _is_column(nodes):
        (column,) = read_columns(nodes=nodes)
        values, family = column.values, _family(column)
        kind = values.dtype.kind if isinstance(values, np.ndarray) else ""
        if kind in ("f", "O"):
            _check_rounding(state, column, values)
        has_null = column.missing is not None or (kind in ("m", "M") and np.isnat(values).any())
        # Arrow's scalars, one by one, keep a list or a struct with a null part as a tuple.
        is_arrow = is_from("pyarrow", nodes := column.source, "ChunkedArray")
        if not has_null and (kind in ("m", "M", "V") or (family == "struct" and not is_arrow)):
            return list(_nodes(state, column, _structs(column)))
    return list(nodes)


def _is_column(data: Any) -> bool:
    if hasattr(data, "__array__"):
        return len(getattr(data, "shape", [0])) == 1
    return exports_arrow(data) and not hasattr(data, "__iter__")
