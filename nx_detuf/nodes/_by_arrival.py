"""Number nodes as a graph does: in their order in u[0], v[0], u[1], ..."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf.columns import Column
from nx_detuf.engine import Team
from nx_detuf.ids import first_seen, ids_of, read_ids
from nx_detuf.nodes._close_integers import Span
from nx_detuf.nodes._table import NodeTable
from nx_detuf.nodes._table_arrays import look_up

LARGE_BATCH = 1 << 14  # from here on, a pass to find the range of the ids is worth its cost
EDGES_PER_ENTRY = 2  # ids must repeat this much before an array in front of a table pays


def columns_by_arrival(u: Column, v: Column, team: Team) -> tuple[NDArray, NDArray, NDArray]:
    """New arrays for columns of ids that are not empty: the numbers of both, and the nodes."""
    parts = [read_ids(u, False), read_ids(v, False)]
    if span := Span.of_ids(parts, team):
        nodes = first_seen(parts[0].data, parts[1].data, *span)
        return *span.numbered(parts[0].data, parts[1].data, nodes, team), nodes
    ids, span = ids_of(parts, team), Span(0, 2 * len(u))
    tails, heads = ids.leaders().reshape(2, -1)
    places = first_seen(tails, heads, *span)
    return *span.numbered(tails, heads, places, team), ids.nodes(places)


def index_integers(
    table: NodeTable, u: NDArray, v: NDArray, add: bool, team: Team
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The table's numbers for two integer columns; -1 for an unknown id, unless `add`."""
    if len(u) < LARGE_BATCH or not (span := Span.of(u, v, len(u) // EDGES_PER_ENTRY, team)):
        return look_up(table, u, v, add, team)
    ids = first_seen(u, v, *span)
    even = np.append(ids, ids[:1]) if len(ids) % 2 else ids
    numbers = np.stack(look_up(table, even[0::2], even[1::2], add, team), axis=1).ravel()
    return span.numbered(u, v, ids, team, numbers[: len(ids)])


def first_places(numbers: NDArray) -> NDArray[np.int64]:
    """Where each number first occurs, if they first occur in order: there the maximum rises."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))


def objects_by_arrival(objects: list[Any]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Each hashable's number, with the equality of a dict, and the place of each first one."""
    numbers = NodeTable().index_objects(objects, True)
    return numbers, first_places(numbers)
