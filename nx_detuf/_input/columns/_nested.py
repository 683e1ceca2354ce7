"""Take apart columns of lists, and columns of structs."""

import sys
from array import array
from collections import deque
from dataclasses import replace
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import MAX_EDGES
from nx_detuf._input.columns._arrow import arrow_family
from nx_detuf._input.columns._column import Column, is_from
from nx_detuf._input.columns._doubts import warn
from nx_detuf._input.columns._reading import check_lengths, read_column
from nx_detuf._input.columns._values import python_values
from nx_detuf._input.objects import objects_of

# A short list of arrays may be a batch of records with several values each, such as hash bands. So
# without names, only this few arrays of more than this length are taken for columns.
MOST_KEYS, LONG_CELL = 32, 1024


def is_sequence(kind: type) -> bool:
    """Whether values of this type are lists, or arrays of any library."""
    if issubclass(kind, list | np.ndarray | array | deque | range):
        return True
    marks = "__array__", "__arrow_c_array__", "__arrow_c_stream__"
    is_array = any(hasattr(kind, mark) for mark in marks) and not issubclass(kind, np.generic)
    return issubclass(kind, _arrow_lists()) or is_array


def _arrow_lists() -> Any:
    """The type of Arrow's list scalars, for `isinstance`; or () if pyarrow is not imported."""
    return getattr(sys.modules.get("pyarrow"), "ListScalar", ())


def _cell(column: Column, row: int, cell: Any) -> Any:
    """The members of one row's array from another library, as a NumPy array without nulls."""
    if isinstance(cell, _arrow_lists()) and (cell := cell.values) is None:
        return ()
    if getattr(cell, "ndim", 1) != 1:
        raise column.error(ValueError, "an array that is not one-dimensional", row)
    inner = read_column(cell, column.role)
    values = inner.values
    if inner.missing is None and isinstance(values, np.ndarray) and values.dtype.kind != "M":
        return values
    values = objects_of(python_values(inner))
    return values if inner.missing is None else values[~inner.missing]


def _inner(column: Column, data: Any, name: str, rows: NDArray | None) -> Column:
    """Read the members of a column's lists, or one field of its structs, as a column."""
    inner = read_column(data, column.role)
    return replace(inner, name=name, rows=rows, is_own=column.is_own, index=column.index)


def _member_rows(column: Column, lengths: NDArray) -> NDArray[np.int32]:
    """For lists of these lengths, the row of each member."""
    if (total := int(lengths.sum())) > MAX_EDGES:
        raise ValueError(f"column {column.name} has {total:,} values; the limit is {MAX_EDGES:,}")
    return np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)


def _arrow_members(column: Column) -> Column:
    import pyarrow as pa
    import pyarrow.compute as pc

    lists = column.values
    try:
        lists.validate()
        lengths = pc.list_value_length(lists).fill_null(0).to_numpy()
        chunks = [chunk.flatten() for chunk in lists.chunks if len(chunk)]
    except pa.ArrowInvalid as error:
        raise ValueError(f"column {column.name} is malformed: {error}") from None
    values = pa.chunked_array(chunks, lists.type.value_type)
    if lengths.min(initial=0) < 0 or lengths.sum() != len(values):
        raise ValueError(f"column {column.name} is malformed: its offsets fall")
    return _inner(column, values, column.name, _member_rows(column, lengths))


def _object_members(column: Column) -> Column:
    items = column.values.tolist()
    types = set(map(type, items))
    own = {kind for kind in types if issubclass(kind, list | np.ndarray | set | frozenset)}
    foreign = set(filter(is_sequence, types - own))
    if not own and not foreign:
        return column
    if column.missing is not None or not types <= {list, np.ndarray}:
        nulls = np.zeros(len(items), np.bool_) if column.missing is None else column.missing
        items = [
            () if is_null or x is None else x if type(x) in own or type(x) in foreign else (x,)
            for x, is_null in zip(items, nulls.tolist(), strict=True)
        ]
    if foreign:
        items = [_cell(column, r, x) if type(x) in foreign else x for r, x in enumerate(items)]
    arrays = [x for x in items if isinstance(x, np.ndarray)]
    if any(x.ndim != 1 for x in arrays):
        row = next(r for r, x in enumerate(items) if getattr(x, "ndim", 1) != 1)
        raise column.error(ValueError, "an array that is not one-dimensional", row)
    lengths = np.fromiter(map(len, items), np.int64, len(items))
    rows = _member_rows(column, lengths)
    layouts = {(type(x), x.dtype) for x in arrays}
    if len(layouts) == 1 and type(arrays[0]) is np.ndarray and sum(map(len, arrays)) == len(rows):
        return _inner(column, np.concatenate(arrays), column.name, rows)
    members = np.fromiter(chain.from_iterable(items), object, len(rows))
    return _inner(column, members, column.name, rows)


def _are_columns(items: Any) -> bool:
    """Whether a list seems to hold key columns, as `groupby` takes them, and not records."""
    if not 0 < len(items) <= MOST_KEYS or not all(is_sequence(type(item)) for item in items):
        return False
    if any(getattr(item, "ndim", 1) != 1 or not hasattr(item, "__len__") for item in items):
        return False
    labels = {getattr(item, "name", None) for item in items}
    are_named = len(labels) == len(items) and all(type(x) is str and x for x in labels)
    are_chunked = all(is_from("pyarrow", item, "ChunkedArray") for item in items)
    return len(set(map(len, items))) == 1 and (
        are_named or are_chunked or len(items[0]) > LONG_CELL
    )


def _members(data: Any, role: str) -> tuple[Column, int]:
    """A column with each list replaced by its members, and how many rows it had."""
    if type(data) in (list, tuple) and _are_columns(data):
        warn(
            f"column {role} is a {type(data).__name__} of {len(data)} columns, which is read as "
            f"{len(data)} records. Pass each column as an argument of its own, as f(*keys) does."
        )
    if isinstance(data, np.ndarray) and data.ndim == 2:
        flat = read_column(data.ravel(), role)
        return replace(flat, rows=_member_rows(flat, np.full(len(data), data.shape[1]))), len(data)
    column = read_column(data, role)
    values = column.values
    if is_from("pyarrow", values, "ChunkedArray") and arrow_family(values.type) == "list":
        return _arrow_members(column), len(column)
    is_objects = isinstance(values, np.ndarray) and values.dtype == object
    return _object_members(column) if is_objects else column, len(column)


def read_members(columns: dict[str, Any]) -> tuple[list[Column], int]:
    """Columns of one length, with each list replaced by its members; and that length."""
    read = [_members(data, role) for role, data in columns.items()]
    check_lengths(read)
    return [column for column, _ in read], read[0][1]


def _dict_fields(column: Column, missing: NDArray | None) -> dict[Any, Any]:
    """For a column of dicts, an object array of each key's values."""
    rows = np.arange(len(column)) if missing is None else np.flatnonzero(~missing)
    dicts = column.values[rows].tolist()
    names = dicts[0].keys()
    for k, (row, other) in enumerate(zip(rows, dicts, strict=True)):
        if other.keys() != names and column.is_own and len(other) == len(names):
            dicts[k] = dict(zip(names, other.values(), strict=True))
        elif other.keys() != names:
            advice = f"it has {list(other)}, and row {column.row_of(rows[0])} has {list(names)}"
            raise column.error(TypeError, "a struct with other fields", row, advice)
    fields = {name: np.full(len(column), None) for name in names}
    for name, values in fields.items():
        values[rows] = objects_of(list(map(itemgetter(name), dicts)))
    return fields


def fields_of(column: Column, missing: NDArray | None) -> list[tuple[Any, Column]]:
    """The named fields of Arrow structs, of NumPy records, or of dicts that are not `missing`."""
    values = column.values
    fields: Any
    if not isinstance(values, np.ndarray):
        fields = zip((field.name for field in values.type), values.flatten(), strict=True)
    elif values.dtype.names is not None:
        fields = ((name, values[name]) for name in values.dtype.names)
    else:
        fields = _dict_fields(column, missing).items()
    return [
        (name, _inner(column, data, f"{column.name}, field {name!r},", column.rows))
        for name, data in fields
    ]
