"""Reduce a Dask DataFrame of edges to one small frame.

An edge that the forest of its own partition rejects is in no global forest. So each partition is
reduced on its own, and the results are merged up a tree. Only neighbours merge, and rows stay in
their order until the last step, so ties still go to the earlier row of the whole frame.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nx_detuf._input.columns import Fault
from nx_detuf.distributed._wrapping import each, gathered, unwrap, wrap

if TYPE_CHECKING:
    import pandas as pd

# A merge holds its inputs and their concatenation, so a wider one needs more memory.
_FAN_IN = 2
_ROLES = ("u", "v", "nodes", "weight")  # in the order in which `arrays` checks them

_Reducer = Callable[["pd.DataFrame"], "pd.DataFrame"]


class Reduced(NamedTuple):
    """What remains of some consecutive partitions. Dask can weigh a tuple, and so spill it.

    A bad value travels as data, since its row in the whole frame is known only at the top.
    """

    n_rows: int
    frame: Any  # None if there were no rows, or a fault
    fault: Fault | None = None


def reduced(n_rows: int, frame: pd.DataFrame, reducer: Callable[[Any], Any]) -> Reduced:
    try:
        return Reduced(n_rows, reducer(frame) if n_rows else None)
    except (ValueError, TypeError) as error:
        if not hasattr(error, "fault"):
            raise
        return Reduced(n_rows, None, error.fault)


def leaves(ddf: Any, reducer: Callable[[Any], Any]) -> Any:
    """A wrapped `Reduced` for each partition."""
    return each(partial(_leaf, reducer), ddf.optimize(fuse=False))


def _leaf(reducer: _Reducer, _: int, frame: pd.DataFrame) -> Any:
    return wrap(reduced(len(frame), frame, reducer))


def first_fault(parts: list[Reduced]) -> Fault | None:
    """The fault that `arrays` would report for these consecutive partitions, or None."""
    starts = accumulate((part.n_rows for part in parts), initial=0)
    faults = [
        replace(part.fault, row=part.fault.row + start)
        for part, start in zip(parts, starts, strict=False)
        if part.fault is not None
    ]
    return min(faults, key=lambda f: (_ROLES.index(f.role), f.row), default=None)


def _merged(reducer: _Reducer, parts: list[Reduced]) -> Reduced:
    from dask.dataframe.dispatch import concat

    n_rows = sum(part.n_rows for part in parts)
    if (fault := first_fault(parts)) is not None:
        return Reduced(n_rows, None, fault)
    frames = [part.frame for part in parts if part.frame is not None]
    if len(frames) < 2:
        return Reduced(n_rows, frames[0] if frames else None)
    merged = reduced(n_rows, concat(_exactly_alike(frames)), reducer)
    if merged.fault is not None:  # each side was sound, so the second differs in kind
        return merged._replace(fault=replace(merged.fault, row=parts[0].n_rows))
    return merged


def _merge(reducer: _Reducer, _: int, wrapped: pd.DataFrame) -> Any:
    return wrap(_merged(reducer, unwrap(wrapped)))


def _would_round(columns: list[pd.Series]) -> bool:
    """Whether pandas would join these as floats that cannot tell some of their integers apart."""
    import pandas as pd

    integers = [column for column in columns if column.dtype.kind in "iu"]
    if not integers or not all(column.dtype.kind in "iuf" for column in columns):
        return False
    common = pd.concat([column.iloc[:1] for column in columns]).dtype
    if common.kind != "f":
        return False
    limit = 2 ** (np.finfo(getattr(common, "numpy_dtype", common)).nmant + 1)
    return any(max(-int(c.min()), int(c.max())) >= limit for c in integers if c.count())


def _exactly_alike(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Where partitions differ in dtype, keep large integers as objects."""
    dtypes = zip(*(frame.dtypes for frame in frames), strict=True)
    for place, (name, found) in enumerate(zip(frames[0].columns, dtypes, strict=True)):
        if len(set(map(str, found))) > 1 and _would_round([f.iloc[:, place] for f in frames]):
            frames = [frame.astype({name: object}) for frame in frames]
    return frames


def reduce_frame(ddf: Any, first: _Reducer, later: _Reducer) -> pd.DataFrame | None:
    """Reduce each partition by `first`, and their concatenations by `later`."""
    parts = leaves(ddf, first)
    while parts.npartitions > 1:
        parts = each(partial(_merge, later), gathered(parts, _FAN_IN))
    (whole,) = unwrap(parts.compute())
    if whole.fault is not None:
        raise whole.fault.error()
    return whole.frame
