"""What a column's NumPy array leaves out: its library's own Python values, and its time zone."""

from typing import Any

import numpy as np

from nx_detuf._input.columns._column import Column, is_from
from nx_detuf._input.columns._reading import read_column


def _type_of(data: Any) -> Any:
    """The pandas, Polars or Arrow type of a column's values, under any coding."""
    if is_from("pyarrow", data, "Array", "ChunkedArray"):
        kind = data.type
    else:
        kind = getattr(data, "dtype", None)
    if is_from("pandas", kind, "CategoricalDtype"):
        kind = kind.categories.dtype
    return getattr(kind, "pyarrow_dtype", kind)


def zone_of(column: Column) -> str | None:
    """The time zone of a column of times, whose `values` are in UTC."""
    kind = _type_of(column.source)
    zone = getattr(kind, "tz", None) or getattr(kind, "time_zone", None)
    return None if zone is None else str(zone)


def is_dates(column: Column) -> bool:
    """Whether a column of `datetime64` holds days, and not moments."""
    unit = np.datetime_data(column.values.dtype)[0]
    return unit in ("Y", "M", "W", "D") or str(_type_of(column.source)).startswith("date64")


def values_at(column: Column, rows: Any) -> list[Any]:
    """`python_values` for some rows."""
    data, values = column.source, column.values
    if isinstance(values, np.ndarray) and values.dtype.kind not in "mM":
        return list(values[rows].tolist())
    if is_from("pyarrow", data, "Array", "ChunkedArray"):
        data = data.take(rows)
    elif is_from("polars", data, "Series"):
        data = data.gather(rows)
    else:
        data = data.take(rows) if type(data).__module__.startswith("pandas") else values[rows]
    return python_values(read_column(data, column.role))


def python_values(column: Column) -> list[Any]:
    """The objects that the column's own library gives for its rows, none of which is missing."""
    data, values = column.source, column.array()
    is_time = values.dtype.kind in "mM"
    if not is_time and not is_from("pyarrow", _type_of(data), "BaseExtensionType"):
        return list(values.tolist())
    if is_from("pyarrow", data, "Array", "ChunkedArray") and not _has_nanoseconds(values):
        return list(data.to_pylist())
    if is_from("pyarrow", data, "Array", "ChunkedArray"):
        return [_exactly(scalar, value) for scalar, value in zip(data, values, strict=True)]
    objects = list(data if hasattr(data, "dtype") else values)
    if is_from("polars", data, "Series") and _has_nanoseconds(values):  # which Polars would drop
        for row in np.flatnonzero(values.view(np.int64) % 1000):
            objects[row] = values[row]
    return objects


def _has_nanoseconds(values: Any) -> bool:
    is_fine = values.dtype.kind in "mM" and np.datetime_data(values.dtype)[0] == "ns"
    return is_fine and bool((values.view(np.int64) % 1000).any())


def _exactly(scalar: Any, value: Any) -> Any:
    """An Arrow time's Python value, unless that would lose nanoseconds: then NumPy's `value`."""
    try:
        found = scalar.as_py()
    except ValueError:  # without pandas, no Python type has nanoseconds
        return value
    return found if hasattr(found, "asm8") or not value.view(np.int64) % 1000 else value
