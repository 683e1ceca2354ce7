"""Each node's degree, with the very sums that NetworkX's degree views make."""

from operator import add
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.sorting import group_by
from nx_detuf._graphs.table._picking import picked, sums
from nx_detuf._graphs.table._table import EdgeTable, woven

_MOST_EXACT = 2.0**53


def _adds_quietly(value: Any) -> bool:
    """Without an error or any of the caller's code, which must come at NetworkX's moment."""
    return type(value) in (float, bool, np.float64) or (type(value) is int and abs(value) < 2**64)


def degrees(table: EdgeTable, out: bool, into: bool, weight: Any) -> list[Any] | None:
    """Counting the edges that go out, or in, or both. None if only NetworkX can add the weights."""
    edges, n = table.counted(), len(table.nodes)
    weights = None if weight is None else edges.attributes.column(weight, 1)
    if weights is None or (
        weights.dtype.kind in "iub" and np.abs(weights, dtype=np.float64).sum() < _MOST_EXACT
    ):
        sides = [edges.u] * out + [edges.v] * into
        counts: list[Any] = (
            np.sum([np.bincount(ends, weights, n) for ends in sides], 0).astype(np.int64).tolist()
        )
        return counts
    edges = table.distinct()  # floats must be added in the order of the dicts
    values = edges.attributes.values(weight, 1)
    if weights.dtype == object and not all(map(_adds_quietly, values)):
        return None

    def summed(owners: NDArray, rows: NDArray) -> list[Any]:
        starts, order = group_by(owners, n)
        return sums(picked(values, rows[order]), starts)

    u, v, rows = edges.u, edges.v, np.arange(len(values))
    if table.kind.directed:
        parts = [summed(ends, rows) for ends in [u] * out + [v] * into]
    elif not (is_loop := u == v).any():
        parts = [summed(woven(u, v), rows.repeat(2))]
    else:  # a loop is in its node's dict once, and is then added again
        once = woven(np.ones_like(is_loop), ~is_loop)
        parts = [summed(woven(u, v)[once], rows.repeat(2)[once]), summed(u[is_loop], rows[is_loop])]
    return parts[0] if len(parts) == 1 else list(map(add, *parts))
