"""Number nodes as a graph does: in their order in u[0], v[0], u[1], ..."""

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.columns import Column
from nx_detuf._input.ids import SPAN_PER_EDGE, Kind, Span, first_seen, ids_of, read_ids
from nx_detuf._input.numbering._node_table import NodeTable
from nx_detuf._input.numbering._table_arrays import look_up, pack


def columns_by_arrival(u: Column, v: Column, team: Team) -> tuple[NDArray, NDArray, NDArray]:
    """Number the int64 or string ids of two columns that have at least one row.

    Returns new arrays: the numbers for u and for v, int32 (m,), and the id of each number.
    """
    ids = ids_of(parts := [read_ids(u, False), read_ids(v, False)], team)
    if parts[0].kind is not Kind.INTEGER:
        (tails, heads), every = ids.representatives().reshape(2, -1), Span(0, 2 * len(u))
        places = first_seen(tails, heads, *every)
        a, b = every.numbered([tails, heads], places, team)
        return a, b, ids.nodes(places)
    if span := Span.of([u.values, v.values], SPAN_PER_EDGE * len(u), team):
        nodes = first_seen(u.values, v.values, *span)
        a, b = span.numbered([u.values, v.values], nodes, team)
        return a, b, nodes
    table = NodeTable()
    return *look_up(table, u.values, v.values, True, team), pack(table)[1].view(np.int64)


def index_distinct(table: NodeTable, ids: NDArray, team: Team) -> NDArray[np.int32]:
    """The table's number for each id of one integer column, or -1: int32. It adds nothing."""
    even = np.append(ids, ids[:1]) if len(ids) % 2 else ids
    return np.stack(look_up(table, even[0::2], even[1::2], False, team), 1).ravel()[: len(ids)]
