"""Read lists and NumPy, pandas, Polars and Arrow columns, without importing those libraries."""

from collections.abc import Mapping, Set
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import MAX_EDGES
from nx_detuf._input.columns._arrow import exported_column, exports_arrow, from_arrow, plain_layout
from nx_detuf._input.columns._column import Coded, Column, ValuesAndMask, codes_in_use, is_from
from nx_detuf._input.columns._doubts import check_indexes
from nx_detuf._input.objects import objects_of

SHORT_COLUMN = 100_000  # rows; it may be a slice of one that has far more categories
ONE_COLUMN = (
    "pass one column. To make a composite id of several, pass tuples, such as "
    "list(zip(df.a, df.b)), or a column of structs"
)


def _from_pandas(data: Any) -> ValuesAndMask:
    import pandas as pd

    if isinstance(data.dtype, np.dtype):
        return data.to_numpy(), None
    data = getattr(data, "array", data)
    if isinstance(data, pd.arrays.ArrowExtensionArray):
        return from_arrow(plain_layout(data.__arrow_array__()))
    missing = np.asarray(data.isna())
    if isinstance(data, pd.Categorical):
        if len(data.categories) > len(data):  # or a slice would cost as much as its whole
            data = data.remove_unused_categories()
        categories = read_column(data.categories, "categories").array()
        if len(categories) and set(map(type, categories)) == {str}:
            codes, used = codes_in_use(data.codes, missing, len(categories))
            return Coded(codes, categories[used]), missing
        values = categories[data.codes] if len(categories) else data.codes
    elif isinstance(data.dtype, pd.DatetimeTZDtype):
        values = data.tz_convert(None).to_numpy()
    elif data.dtype.kind in "iufb" and hasattr(data.dtype, "numpy_dtype"):
        values = data.to_numpy(data.dtype.numpy_dtype, na_value=0)
    else:
        values = np.asarray(data)
    return values, missing


def _from_polars(data: Any) -> ValuesAndMask:
    import polars as pl

    is_nested = data.dtype in (pl.List, pl.Array, pl.Struct)
    is_wide = "Int128" in str(data.dtype)  # Arrow has no such type
    if (is_nested or data.dtype in (pl.String, pl.Binary)) and not is_wide and find_spec("pyarrow"):
        return from_arrow(plain_layout(data.to_arrow(compat_level=pl.CompatLevel.newest())))
    missing = data.is_null().to_numpy() if data.null_count() else None
    if data.dtype in (pl.Categorical, pl.Enum):
        entries = data.drop_nulls().unique()
        physical = entries.to_physical().to_numpy()
        ranks = np.zeros(int(physical.max(initial=0)) + 1, np.int32)
        ranks[physical] = np.arange(len(entries))
        codes = ranks[data.to_physical().fill_null(0).to_numpy()]
        return Coded(codes, _from_polars(entries.cast(pl.String))[0]), missing
    if data.dtype == pl.Time and (data.to_physical() % 1000 != 0).any():
        data = data.to_physical().cast(pl.Duration("ns"))  # datetime.time has no nanoseconds
    if is_nested or is_wide:
        return objects_of(data.to_list()), missing
    if missing is not None and (data.dtype.is_integer() or data.dtype == pl.Boolean):
        data = data.fill_null(strategy="zero")
    return data.to_numpy(), missing


def _masked_rows(mask: NDArray) -> NDArray[np.bool_]:
    """A masked array's mask. That of a structured one has a flag for each field, and any counts."""
    if mask.dtype.names is None:
        return mask
    flags = np.ascontiguousarray(mask).view(np.bool_).reshape(*mask.shape, mask.itemsize)
    return np.asarray(flags.any(axis=-1))


def _values_and_mask(data: Any, name: str) -> ValuesAndMask:
    if isinstance(data, np.ndarray):
        if type(data) is not np.ndarray and np.ma.isMaskedArray(data):
            return np.asarray(data), _masked_rows(np.ma.getmaskarray(data))
        return np.asarray(data), None
    if is_from("pandas", data, "Series", "Index") or is_from(
        "pandas.api.extensions", data, "ExtensionArray"
    ):
        return _from_pandas(data)
    if is_from("polars", data, "Series"):
        return _from_polars(data)
    if is_from("pyarrow", data, "Array", "ChunkedArray"):
        return from_arrow(data)
    if isinstance(data, np.generic | str | bytes | Set | Mapping) or not hasattr(data, "__len__"):
        raise TypeError(f"column {name} must be an array or a list, not {type(data).__name__}")
    if hasattr(data, "__array__") or isinstance(data, memoryview):
        return np.asarray(data), None
    _check_length(len(data), name)
    return objects_of(data), None


def _without_categories(series: Any) -> Any:
    """A Polars series, decoded if it has categories. Even an Enum's `dtype` reads them all."""
    import polars as pl

    may_be_coded = series.to_physical().dtype in (pl.UInt8, pl.UInt16, pl.UInt32)
    if may_be_coded and series.to_frame().select(pl.col(pl.Enum, pl.Categorical)).width:
        return series.cast(pl.String)
    return series


def _imported(data: Any, name: str) -> Any:
    """Return what `data` wraps or exports, if that is an Arrow column; and otherwise `data`.

    That covers pandas' Arrow types, Polars' extension types, and Arrow's PyCapsule interface.
    """
    if type(data) in (np.ndarray, list):  # small batches would feel the questions below
        return data
    if is_from("pyarrow", data, "Array", "ChunkedArray"):
        return plain_layout(data)
    if is_from("polars", data, "Series") and len(data) < SHORT_COLUMN:
        data = _without_categories(data)
    kind: Any = getattr(data, "dtype", None)
    if hasattr(kind, "pyarrow_dtype") and type(data).__module__.startswith("pandas"):
        plain = plain_layout(getattr(data, "array", data).__arrow_array__())
        return data if plain.type == kind.pyarrow_dtype and "view" not in str(kind) else plain
    if is_from("polars", data, "Series") and hasattr(kind, "ext_storage"):
        return plain_layout(data.to_arrow()) if find_spec("pyarrow") else data.ext.storage()
    if not exports_arrow(data):
        return data
    if is_from("pandas", data, "Series") or is_from("polars", data, "Series"):
        return data
    if hasattr(type(data), "columns") or is_from("pyarrow", data, "RecordBatchReader"):
        raise ValueError(f"column {name} must be one-dimensional, but is a table: {ONE_COLUMN}")
    if not find_spec("pyarrow"):
        if hasattr(data, "__len__"):
            return data
        raise ImportError(f"column {name} is an Arrow column, which needs pyarrow to be read")
    return plain_layout(exported_column(data))


def _check_length(length: int, name: str) -> None:
    if length > MAX_EDGES:
        raise ValueError(f"column {name} has {length:,} rows; the limit is {MAX_EDGES:,} edges")


def read_column(data: Any, role: str) -> Column:
    """The column for the parameter `role`, sharing the memory of `data` where it can."""
    if type(data) is Column:
        return data
    label = getattr(data, "name", None)
    name = f"{role} ({label!r})" if isinstance(label, str) and label not in ("", role) else role
    index = data.index if is_from("pandas", data, "Series") else None
    values, missing = _values_and_mask(data := _imported(data, name), name)
    if isinstance(values, np.ndarray):
        if values.ndim != 1:
            shape = f"has shape {values.shape}" + f": {ONE_COLUMN}" * (values.ndim == 2)
            raise ValueError(f"column {name} must be one-dimensional, but {shape}")
        _check_length(len(values), name)
        values = values.view() if values.dtype.isnative else _native(values)
    missing = missing if missing is not None and missing.any() else None
    return Column(role, name, values, missing, data, index=index)


def _native(values: NDArray) -> NDArray:
    return values.astype(values.dtype.newbyteorder("="))


def read_own(data: Any, role: str) -> Column:
    """`read_column` for what may be the `nodes` of one of our results. See `Column.is_own`."""
    return replace(read_column(data, role), is_own=True)


def check_lengths(lengths: list[tuple[Column, int]]) -> None:
    """Check that columns, each given with its number of rows, can be paired by position."""
    first, expected = lengths[0]
    for other, length in lengths:
        if length != expected:
            raise ValueError(
                f"columns of unequal length: {first.name} has {expected} rows and {other.name} "
                f"has {length}, so row {min(expected, length)} is incomplete"
            )
    check_indexes([column for column, _ in lengths])


def read_columns(**columns: Any) -> list[Column]:
    """Read columns that must have one length."""
    read = [read_column(data, role) for role, data in columns.items()]
    check_lengths([(column, len(column)) for column in read])
    return read
