"""Turn weights into keys: a numeric column that orders exactly as the weights do."""

import datetime
from dataclasses import dataclass
from itertools import pairwise
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.columns._column import Column, is_from, is_missing

_ORDERED_TYPES = (Number, np.bool_, np.datetime64, datetime.date, datetime.time, datetime.timedelta)


@dataclass(frozen=True)
class Weights:
    """A column of weights that has been checked."""

    values: NDArray  # as the user knows them
    keys: NDArray
    rows: NDArray[np.int32] | None  # those that have a weight, or None for all

    @classmethod
    def equal(cls, count: int) -> "Weights":
        """Weights that all tie."""
        zeros = np.broadcast_to(np.uint8(0), count)
        return cls(zeros, zeros, None)


def _as_numbers(values: list[Any]) -> NDArray | None:
    """The values in a NumPy dtype that orders them as Python does, if there plainly is one."""
    types = set(map(type, values))
    if types <= {int, bool}:
        try:
            return np.array(values, np.int64)
        except OverflowError:
            return None
    if types <= {float, np.float64} or (len(types) == 1 and isinstance(values[0], np.generic)):
        array = np.array(values)
        return array if array.dtype.kind in "iufb" and array.itemsize <= 8 else None
    return None


def object_keys(values: list[Any], maximum: bool, keep_ties: bool) -> NDArray:
    """Keys for Python objects, none of them NaN.

    Unless `keep_ties`, the keys reproduce `sorted(reverse=maximum)` even where comparisons are not
    transitive, as between float32 and float.
    """
    if (numbers := _as_numbers(values)) is not None:
        return numbers
    order = sorted(range(len(values)), key=values.__getitem__, reverse=maximum)
    ranks = np.arange(len(order))
    if keep_ties:
        ascending = (values[i] for i in (reversed(order) if maximum else order))
        steps = [bool(a < b) for a, b in pairwise(ascending)]
        ranks[1:] = np.cumsum(steps[::-1] if maximum else steps)
    keys = np.empty_like(ranks)
    keys[order] = -ranks if maximum else ranks
    return keys


def _is_ordered(value: Any) -> bool:
    if isinstance(value, complex | np.complexfloating):
        return False
    return isinstance(value, _ORDERED_TYPES) or is_from("pandas", value, "Period")


def _missing_objects(column: Column, values: NDArray) -> NDArray[np.bool_]:
    missing = np.zeros(len(values), np.bool_) if column.missing is None else column.missing.copy()
    for row, value in enumerate(values):
        if missing[row] or is_missing(value):
            missing[row] = True
        elif isinstance(value, list | tuple | np.ndarray):
            raise column.error(ValueError, "a sequence", row, "a column must be one-dimensional")
        elif not _is_ordered(value):
            cause = f"a weight of type {type(value).__name__}"
            raise column.error(TypeError, cause, row, "weights must be real numbers or times")
    return missing


def _missing(column: Column, values: NDArray) -> NDArray[np.bool_] | None:
    if values.dtype.kind not in "iufbmM":
        return _missing_objects(column, values)
    # The minimum is NaN or NaT if any value is, and it needs no mask.
    if values.dtype.kind in "fmM" and np.isnan(values.min()):
        is_nan: NDArray[np.bool_] = np.isnan(values)
        return is_nan if column.missing is None else is_nan | column.missing
    return column.missing


def _is_numpy_number(value: Any) -> bool:
    return isinstance(value, np.generic) and value.dtype.kind in "iufb"


def _ranked_objects(column: Column, values: NDArray, rows: NDArray, maximum: bool) -> NDArray:
    """Keys for a column of objects, from Python's own order of those in `rows`."""
    # NumPy scalars compare with other types by rounding, so take their exact Python values.
    present = [x.item() if _is_numpy_number(x) else x for x in values[rows]]
    try:
        found = object_keys(present, maximum, keep_ties=True)
    except TypeError:
        for row, value in zip(rows, present, strict=True):
            try:
                sorted([present[0], value])
            except TypeError as error:
                raise column.error(TypeError, "a weight of another kind", row, str(error)) from None
        raise
    keys = np.zeros(len(values), found.dtype)
    keys[rows] = found
    return keys


def read_weights(column: Column, maximum: bool, ignore_nan: bool) -> Weights:
    """Check a column of weights."""
    values = column.array()
    if not len(values):
        return Weights(np.empty(0), np.empty(0), None)
    if values.dtype == object and (numbers := _as_numbers(values.tolist())) is not None:
        values = numbers
    missing = _missing(column, values)
    rows = None
    if missing is not None and missing.any():
        if not ignore_nan:
            advice = "drop such rows or set ignore_nan"
            raise column.error(ValueError, "a NaN or missing weight", missing.argmax(), advice)
        rows = np.flatnonzero(~missing).astype(np.int32)
    if values.dtype.kind in "mM":
        keys = values.view(np.int64)
    elif values.dtype.kind not in "iufb":
        present = np.arange(len(values)) if rows is None else rows
        keys = _ranked_objects(column, values, present, maximum)
    elif values.itemsize > 8:
        keys = np.unique(values, return_inverse=True)[1]
    else:
        keys = values
    return Weights(values, keys, rows)
