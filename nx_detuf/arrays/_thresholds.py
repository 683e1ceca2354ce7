"""Compare a threshold with weights, without NumPy's silent rounding and overflow."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.columns import attoseconds, is_from, is_missing, read_column, warn


def _time_bound(threshold: Any, dtype: np.dtype, zone: str | None) -> int:
    if isinstance(threshold, Number) and not isinstance(threshold, np.timedelta64):
        raise TypeError(f"the weights are times, but the threshold is the number {threshold!r}")
    if dtype.kind == "M" and zone not in (None, "UTC") and not getattr(threshold, "tzinfo", None):
        warn(f"the weights are in {zone} time, but the threshold has no zone: it is taken as UTC")
    if hasattr(threshold, "to_numpy"):  # pandas keeps nanoseconds, which NumPy's constructors drop
        threshold = threshold.to_numpy()
    exact = datetime.datetime if dtype.kind == "M" else datetime.time | datetime.timedelta
    if isinstance(threshold, exact):
        return attoseconds(threshold)
    if np.isnat(time := dtype.type(threshold)):
        raise ValueError(f"a threshold cannot be {threshold!r}")
    return attoseconds(time, np.datetime_data(dtype)[0])


def comparable(
    threshold: Any, weights: NDArray, zone: str | None
) -> Callable[[Any], tuple[Any, Any]]:
    """A function that gives a weight and the threshold in forms that may be compared."""
    if is_from("pyarrow", threshold, "Scalar"):
        threshold = threshold.as_py()
    if is_missing(threshold):
        raise ValueError(f"a threshold cannot be {threshold!r}")
    kind = weights.dtype.kind
    if kind in "mM":
        time = _time_bound(threshold, weights.dtype, zone)
        return lambda weight: (attoseconds(weight), time)
    if kind != "O" and not isinstance(threshold, Number | np.bool_) and len(weights):
        raise TypeError(f"a threshold must be a number, not {threshold!r}")
    # Python compares integers with floats exactly, where NumPy rounds. Other floats stay in NumPy
    # where the threshold fits, so that a float32 weight of 0.1 passes the threshold 0.1.
    if kind == "f" and weights.dtype != np.float64:
        exact = threshold.item() if isinstance(threshold, np.generic) else threshold
        if abs(exact) <= int(np.finfo(weights.dtype).max):
            return lambda weight: (weight, threshold)
    bound = threshold.item() if isinstance(threshold, np.integer | np.floating) else threshold
    if kind != "O":
        return lambda weight: (weight.item(), bound)
    # Beside a decimal, a float stands for what was typed: the shortest decimal that gives it.
    typed = Decimal(str(threshold)) if isinstance(threshold, float | np.floating) else bound
    return lambda weight: (weight, typed if isinstance(weight, Decimal) else bound)


def _as_array(thresholds: Any) -> NDArray | None:
    """A list's or a column's thresholds, unless that would change one, or one is missing."""
    if type(thresholds) is list:
        types = set(map(type, thresholds))
        if len(types) == 1 and isinstance(thresholds[0], float | np.number):
            # NumPy would bring durations to their finest unit, which may overflow.
            return None if types == {np.timedelta64} else np.array(thresholds)
        if not types <= {int, float}:
            return None
        return np.array(thresholds) if max(map(abs, thresholds), default=0) <= 2**53 else None
    if len(getattr(thresholds, "shape", [0])) != 1:
        return None
    column = read_column(thresholds, "thresholds")
    return column.values if column.missing is None and type(column.values) is np.ndarray else None


def _in_one_unit(weights: NDArray, bounds: NDArray) -> tuple[NDArray, NDArray] | None:
    """Two arrays of times in the finer of their units, unless that would round or overflow."""
    try:
        common = np.promote_types(weights.dtype, bounds.dtype)
        if all((x.astype(common).astype(x.dtype) == x).all() for x in (weights, bounds)):
            return weights.astype(common), bounds.astype(common)
    except (TypeError, OverflowError):
        pass
    return None


def _in_one_type(weights: NDArray, bounds: NDArray) -> tuple[NDArray, NDArray]:
    """Two arrays of numbers in a type that rounds neither: if need be, as Python's own."""
    common = np.promote_types(weights.dtype, bounds.dtype)
    integers = [x for x in (weights, bounds) if x.dtype.kind in "iu"]
    if common == np.float64 and any(max(int(x.max()), -int(x.min())) > 2**53 for x in integers):
        common = np.dtype(object)
    return weights.astype(common, copy=False), bounds.astype(common, copy=False)


def comparable_columns(
    thresholds: Any, weights: NDArray, zone: str | None
) -> tuple[NDArray, NDArray] | None:
    """`comparable` in bulk: the weights and the thresholds, as arrays that compare as it does.

    Returns None if the thresholds must be taken one by one. That also names a bad one.
    """
    kind = weights.dtype.kind
    if kind == "O" or not len(weights) or (bounds := _as_array(thresholds)) is None:
        return None
    if bounds.dtype.kind not in (kind if kind in "mM" else "biuf") or not len(bounds):
        return None
    if np.isnan(bounds).any():
        return None
    comparable(first := next(iter(thresholds)), weights, zone)  # it may warn of a missing zone
    if kind == "f" and weights.itemsize < 8:
        bounds = bounds.astype(np.promote_types(bounds.dtype, np.float64))
        if not isinstance(first, np.generic):  # NumPy rounds Python's numbers to the weights' type
            fits = abs(bounds) <= np.finfo(weights.dtype).max
            bounds[fits] = bounds[fits].astype(weights.dtype)
    return (_in_one_unit if kind in "mM" else _in_one_type)(weights, bounds)


def as_floats(values: NDArray) -> NDArray[np.float64]:
    """Numbers as they are, durations in seconds, and dates in seconds after the earliest."""
    if not len(values):
        return np.empty(0)
    if isinstance(values[0], datetime.time):
        return np.array([attoseconds(time) / 10**18 for time in values])
    if is_from("pandas", values[0], "Period"):
        values = np.array([period.start_time.to_datetime64() for period in values])
    if isinstance(values[0], np.datetime64 | datetime.date):
        earliest = values.min(keepdims=True)  # an array, or pandas would convert the objects
        values = values - earliest
    if isinstance(values[0], datetime.timedelta):
        return np.array([duration.total_seconds() for duration in values])
    if isinstance(values[0], np.timedelta64):
        values = np.array(list(values)) if values.dtype == object else values
        if np.datetime_data(values.dtype)[0] in ("Y", "M", "generic"):
            values = values.astype("m8[s]")
        return np.asarray(values / np.timedelta64(1, "s"))
    return values.astype(np.float64)
