"""Spanning forests and components of Dask DataFrames. Needs the extra ``nx-detuf[dask]``.

An edge that the forest of its own partition rejects is in no global forest. So each partition is
reduced on its own, and the results are merged up a tree. Only neighbours merge, and rows stay in
their order until the last step, so ties still go to the earlier row of the whole frame.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nx_detuf import arrays
from nx_detuf.arrays._columns import Fault

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["component_labels", "spanning_forest"]

# A merge holds its inputs and their concatenation, so a wider one needs more memory.
_FAN_IN = 2
_ROLES = ("u", "v", "weight")  # in the order in which `arrays` checks them

_Reducer = Callable[["pd.DataFrame"], "pd.DataFrame"]


class _Part(NamedTuple):
    """What remains of some consecutive partitions. Dask can weigh a tuple, and so spill it.

    A bad value travels as data, since its row in the whole frame is known only at the top.
    """

    n_rows: int
    frame: pd.DataFrame | None  # None if there were no rows, or a fault
    fault: Fault | None = None


def _reduced(n_rows: int, frame: pd.DataFrame, reducer: _Reducer) -> _Part:
    try:
        return _Part(n_rows, reducer(frame) if n_rows else None)
    except (ValueError, TypeError) as error:
        if not hasattr(error, "fault"):
            raise
        return _Part(n_rows, None, error.fault)


def _leaf(frame: pd.DataFrame, reducer: _Reducer) -> _Part:
    return _reduced(len(frame), frame, reducer)


def _merge(reducer: _Reducer, *parts: _Part) -> _Part:
    from dask.dataframe.dispatch import concat

    n_rows, faults, frames, starts = 0, [], [], []
    for part in parts:
        if part.fault is not None:
            faults.append(replace(part.fault, row=part.fault.row + n_rows))
        elif part.frame is not None:
            frames.append(part.frame)
            starts.append(n_rows)
        n_rows += part.n_rows
    if faults:
        return _Part(n_rows, None, min(faults, key=lambda f: (_ROLES.index(f.role), f.row)))
    if len(frames) < 2:
        return _Part(n_rows, frames[0] if frames else None)
    merged = _reduced(n_rows, concat(_exactly_alike(frames)), reducer)
    if merged.fault is not None:  # each side was sound, so the second differs in kind
        return merged._replace(fault=replace(merged.fault, row=starts[1]))
    return merged


def _exactly_alike(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Keep pandas from rounding large integers to floats where partitions differ in dtype."""
    first, *others = frames
    for place, dtype in enumerate(first.dtypes):
        kinds = {dtype.kind, *(frame.dtypes.iloc[place].kind for frame in others)}
        if len(kinds) > 1 and kinds <= set("iuf"):
            frames = [frame.astype({first.columns[place]: object}) for frame in frames]
    return frames


def _check(ddf: Any, **columns: Hashable) -> None:
    try:
        import dask.dataframe as dd
    except ImportError as error:
        raise ImportError(
            "nx_detuf.distributed needs Dask: install the extra nx-detuf[dask]"
        ) from error
    if not isinstance(ddf, dd.DataFrame):
        raise TypeError(
            f"ddf must be a Dask DataFrame, not {type(ddf).__name__}; "
            "for columns in memory, use nx_detuf.arrays"
        )
    names = list(ddf.columns)
    for role, name in columns.items():
        if names.count(name) != 1:
            cause = "is ambiguous" if name in names else "is missing"
            raise ValueError(f"the {role} column {name!r} {cause}: the frame has {names}")


def _reduce(ddf: Any, first: _Reducer, later: _Reducer) -> pd.DataFrame | None:
    """Reduce each partition by `first`, and their concatenations by `later`."""
    from dask import delayed

    parts = [delayed(_leaf)(partition, first) for partition in ddf.to_delayed()]
    while len(parts) > 1:
        parts = [
            delayed(_merge)(later, *parts[start : start + _FAN_IN])
            for start in range(0, len(parts), _FAN_IN)
        ]
    whole = parts[0].compute()
    if whole.fault is not None:
        raise whole.fault.error()
    return whole.frame


def _forest(
    frame: pd.DataFrame, columns: list[Hashable], maximum: bool, final: bool = False
) -> pd.DataFrame:
    # A task takes one thread, because Dask already runs one task on each of its own.
    rows = arrays.spanning_forest(
        *(frame[name] for name in columns), maximum=maximum, n_jobs=None if final else 1
    )
    return frame.take(rows if final else np.sort(rows))


def _stars(frame: pd.DataFrame, source: Hashable, target: Hashable) -> pd.DataFrame:
    """An edge from each node to the first of its component, which keeps lone nodes too."""
    import pandas as pd

    found = arrays.component_labels(frame[source], frame[target], n_jobs=1)
    # Labels are numbered by first node, so their running maximum rises exactly there.
    first = np.flatnonzero(np.diff(np.maximum.accumulate(found.labels), prepend=-1))
    columns = {"u": found.nodes, "v": found.nodes[first][found.labels]}
    return pd.DataFrame(columns, dtype=found.nodes.dtype, copy=False)


def spanning_forest(
    ddf: Any,
    source: Hashable,
    target: Hashable,
    weight: Hashable | None = None,
    *,
    maximum: bool = False,
) -> pd.DataFrame:
    """Find the minimum spanning forest of a Dask DataFrame of edges.

    It runs on the active Dask ``Client`` if there is one, and otherwise on Dask's local threads.

    Parameters
    ----------
    ddf : dask.dataframe.DataFrame
        One edge in each row.
    source, target, weight : column label
        The columns that `nx_detuf.arrays.spanning_forest` calls `u`, `v` and `weight`.
    maximum : bool
        Take the heaviest edges first.

    Returns
    -------
    pandas.DataFrame
        The forest's rows, with their index and all their columns, in Kruskal's order. Ties go to
        the earlier row of the whole frame.
    """
    columns = {"source": source, "target": target} | ({} if weight is None else {"weight": weight})
    _check(ddf, **columns)
    reducer = partial(_forest, columns=list(columns.values()), maximum=maximum)
    forest = _reduce(ddf, reducer, reducer)
    return ddf._meta.copy() if forest is None else reducer(forest, final=True)


def component_labels(ddf: Any, source: Hashable, target: Hashable) -> pd.Series:
    """Label the connected components of a Dask DataFrame of edges, reading only two columns.

    Returns
    -------
    pandas.Series
        The labels of `nx_detuf.arrays.component_labels`, indexed by node in ascending order.
    """
    _check(ddf, source=source, target=target)
    import pandas as pd

    stars = _reduce(
        ddf[list(dict.fromkeys([source, target]))],
        partial(_stars, source=source, target=target),
        partial(_stars, source="u", target="v"),
    )
    found = arrays.component_labels(*(([], []) if stars is None else (stars["u"], stars["v"])))
    return pd.Series(found.labels, pd.Index(found.nodes, name="node"), name="component")
