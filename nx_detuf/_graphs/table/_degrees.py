"""Each node's degree, with the very sums that NetworkX's degree views make."""

from operator import add
from typing import Any

import numpy as np

from nx_detuf._core.sorting import Adjacency
from nx_detuf._graphs.table._picking import picked, sums
from nx_detuf._graphs.table._table import EdgeTable

_MOST_EXACT = 2.0**53  # up to this sum, floats add integers without rounding


def _adds_quietly(value: Any) -> bool:
    """Whether adding this weight can neither raise nor run the caller's code.

    Otherwise NetworkX must add it, so that this happens at the moment when it would.
    """
    return type(value) in (float, bool, np.float64) or (type(value) is int and abs(value) < 2**64)


def degrees(table: EdgeTable, out: bool, into: bool, weight: Any) -> list[Any] | None:
    """Each node's degree, over the edges that go `out`, or come `into` it, or both.

    `weight` is an attribute's name, or None. Returns None if only NetworkX may add those weights.
    """
    edges, n = table.one_row_per_edge(), len(table.nodes)
    weights = None if weight is None else edges.attributes.column(weight, 1)
    if weights is None or (
        weights.dtype.kind in "iub" and np.abs(weights, dtype=np.float64).sum() < _MOST_EXACT
    ):
        sides = [edges.u] * out + [edges.v] * into
        counts: list[Any] = (
            np.sum([np.bincount(ends, weights, n) for ends in sides], 0).astype(np.int64).tolist()
        )
        return counts
    edges = table.without_repeats()  # floats must be added in the order of the dicts
    values = edges.attributes.values(weight, 1)
    if weights.dtype == object and not all(map(_adds_quietly, values)):
        return None

    def summed(side: Adjacency, counts: Any = True) -> list[Any]:
        """For each node, the sum over those of its entries that count."""
        return sums(picked(values, np.where(counts, side.rows, -1), 0), side.starts)

    if table.graph_type.directed:
        parts = [summed(edges.adjacency(incoming)) for incoming in [False] * out + [True] * into]
    elif not (is_loop := edges.u == edges.v).any():
        parts = [summed(edges.adjacency())]
    else:  # a self-loop is in its node's dict once, and NetworkX adds it again at the end
        side = edges.adjacency()
        is_second = is_loop[side.rows] & (side.arcs & 1 == 1)
        parts = [summed(side, ~is_second), summed(side, is_second)]
    return parts[0] if len(parts) == 1 else list(map(add, *parts))
