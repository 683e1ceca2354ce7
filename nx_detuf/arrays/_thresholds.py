"""Compare a threshold with weights, without NumPy's silent rounding and overflow."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.columns import attoseconds, is_from, is_missing, warn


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
