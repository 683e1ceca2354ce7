"""Warn of input that we can read, but perhaps not as it was meant."""

import sys
import warnings
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.columns._column import Column

MAX_DEPTH = 32  # of the tuples that an id may nest


def warn(message: str) -> None:
    """Issue a UserWarning that points at the caller's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("nx_detuf.", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _are_reordered(a: Any, b: Any) -> bool:
    """Whether two pandas indexes of one length have the same labels in different orders."""
    if a.is_(b) or (a.is_monotonic_increasing and b.is_monotonic_increasing) or a.equals(b):
        return False
    return bool(a.isin(b).all() and b.isin(a).all())


def check_indexes(columns: list[Column]) -> None:
    """Warn where pandas would have paired the rows of these columns differently."""
    indexed = [column for column in columns if column.index is not None]
    for other in indexed[1:]:
        if indexed[0].index.nlevels == other.index.nlevels and _are_reordered(
            indexed[0].index, other.index
        ):
            return warn(
                f"columns {indexed[0].name} and {other.name} have the same index labels in "
                "different orders, and their rows are paired by position. To pair them by label, "
                "reindex one like the other; to keep this, pass one as to_numpy()."
            )


def is_coarse(value: Any) -> bool:
    """Whether a float is so large that its type cannot tell neighbouring integers apart."""
    return bool(2.0 ** (np.finfo(type(value)).nmant + 1) <= abs(value) < np.inf)


def coarse_in(value: Any, depth: int = 0) -> Any:
    """The value if it `is_coarse`, or the first such float within it if it is a tuple; or None."""
    if isinstance(value, tuple) and depth < MAX_DEPTH:
        return next(filter(None, (coarse_in(part, depth + 1) for part in value)), None)
    return value if isinstance(value, float | np.floating) and is_coarse(value) else None


def warn_of_rounding(subject: str, value: Any, place: str = "") -> None:
    warn(
        f"{subject} has the id {value:.0f}{place} as a {type(value).__name__}, which rounds "
        "integers of that size, so distinct ids may have merged. A null in an integer column often "
        "turns it into floats: load the ids with a nullable integer type, or as strings."
    )


def check_rounding(column: Column, ids: NDArray, rows: Any = None) -> bool:
    """Warn of the first coarse float among these ids or their `rows`. Returns whether it did."""
    if ids.dtype.kind == "f":
        rows = np.flatnonzero(abs(ids) >= 2.0 ** (np.finfo(ids.dtype).nmant + 1))
    elif rows is None:
        may_be = any(issubclass(kind, float | np.floating | tuple) for kind in set(map(type, ids)))
        rows = range(len(ids) * may_be)
    for row in rows:
        if value := coarse_in(ids[row]):
            warn_of_rounding(f"column {column.name}", value, f" at row {column.row_of(row)}")
            return True
    return False
