"""Number the ids of whole columns 0..n-1, in ascending order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import MAX_NODES, as_integer, node_range
from nx_detuf._input.columns import Column
from nx_detuf._input.ids import (
    AS_IDS,
    AS_KEYS,
    SPAN_PER_EDGE,
    Ids,
    Kind,
    Span,
    all_below,
    check_blanks,
    ids_of,
    mark,
    read_ids,
    translate,
)
from nx_detuf._input.numbering._node_table import NodeTable
from nx_detuf._input.numbering._table_arrays import look_up, pack
from nx_detuf._input.numbering.by_arrival import index_distinct


@dataclass(frozen=True)
class NumberedEdges:
    """Edges between the nodes 0..n_nodes-1."""

    u: NDArray
    v: NDArray
    n_nodes: int
    ids: NDArray | None = None  # None where a node's number is its id
    more: NDArray | None = None  # the number of each of the further `nodes`, if there are any

    def nodes(self, team: Team) -> NDArray:
        return node_range(self.n_nodes, team) if self.ids is None else self.ids


def check_n_nodes(n_nodes: Any) -> int:
    """Return `n_nodes` as a plain integer, or raise."""
    if not 0 <= (count := as_integer(n_nodes, "n_nodes must be an integer")) <= MAX_NODES:
        raise ValueError(f"n_nodes must be from 0 to the limit of {MAX_NODES:,}, not {count:,}")
    return count


def _dense(column: Column, n_nodes: int, team: Team, checked: bool) -> NDArray:
    """A column whose ids are the node numbers themselves. If `checked`, their range is checked."""
    if (part := read_ids(column, False)).kind is None:  # it is empty
        return np.empty(0, np.int32)
    if part.kind is not Kind.INTEGER:
        cause = f"{part.kind.value[0]} id"
        raise column.error(TypeError, cause, 0, "with n_nodes, ids must be integers")
    values: NDArray = part.data
    if values.dtype == object or (checked and not all_below(values, n_nodes, team)):
        row = ((values < 0) | (values >= n_nodes)).argmax()
        advice = f"n_nodes={n_nodes} allows only 0 <= id < {n_nodes}"
        raise column.error(ValueError, f"the out-of-range id {values[row]}", row, advice)
    return values


def _number_close(columns: list[NDArray], span: Span, team: Team) -> NumberedEdges:
    """Number the columns u, v and perhaps `nodes`, whose integers all lie in `span`."""
    marks = np.zeros(span.length, np.int32)
    for column in columns:
        mark(column, span.least, marks, team)
    ids = np.flatnonzero(marks)
    del marks
    if not (are_numbers := span == (0, len(ids))):
        ids += span.least
        columns = span.numbered(columns, ids, team)
    u, v, *more = columns
    return NumberedEdges(u, v, len(ids), None if are_numbers else ids, *more)


def _number_scattered(u: NDArray, v: NDArray, dtype: Any, team: Team) -> NumberedEdges:
    """Number two columns of integers in ascending order, through a `NodeTable`.

    `numbers_of` is no slower, but on 10M edges between 1M ids it takes twice the memory.
    """
    u, v = look_up(table := NodeTable(), u, v, True, team)
    ids, rank = pack(table)[1].view(dtype), np.empty(len(table), np.int32)
    ids.sort()  # NumPy's sort is vectorised; with the look-up, it still beats its argsort
    rank[index_distinct(table, ids, team)] = np.arange(len(ids), dtype=np.int32)
    for numbers in u, v:
        translate(numbers, 0, rank, numbers, team)
    return NumberedEdges(u, v, len(ids), ids)


def numbers_of(ids: Ids, ordered: bool, team: Team) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Number the distinct ids, in ascending order if `ordered`.

    Returns each place's number or -1 for a null, int32, and for each number a place that has it,
    int64.
    """
    representatives = ids.representatives()
    represents = representatives == np.arange(len(representatives), dtype=np.uint32)
    places = np.flatnonzero(represents if ids.missing is None else represents & ~ids.missing)
    del represents
    check_n_nodes(len(places))
    if ordered:
        places = places[ids.order(places)]
    numbers = np.empty(len(representatives), np.int32)
    if ids.missing is not None:
        numbers.fill(-1)
    numbers[places] = np.arange(len(places), dtype=np.int32)
    translate(representatives, 0, numbers, representatives.view(np.int32), team)
    return representatives.view(np.int32), places


def number_distinct(column: Column, ordered: bool, team: Team) -> tuple[NDArray, NDArray]:
    """`numbers_of` for one column without nulls. On one thread, each place is its id's first."""
    if not len(column):
        return np.empty(0, np.int32), np.empty(0, np.int64)
    return numbers_of(ids_of([read_ids(column, False)], team), ordered, team)


def number_keys(column: Column, team: Team) -> tuple[NDArray[np.int32], int]:
    """A new array with a number for each row's key, or -1 for a null; and how many keys differ."""
    if not (part := read_ids(column, True, keys=True)).kind:
        return np.full(len(column), -1, np.int32), 0
    check_blanks([part], AS_KEYS)
    numbers, places = numbers_of(ids_of([part], team), False, team)
    return numbers, len(places)


def number_nodes(
    u: Column,
    v: Column,
    n_nodes: int | None,
    team: Team,
    ordered: bool = True,
    checked: bool = True,
    nodes: Column | None = None,
) -> NumberedEdges:
    """Number the ids of some edges, and of any further `nodes`.

    With `n_nodes`, the ids are their own numbers; and unless `checked`, the caller must check their
    range. Otherwise they are numbered in ascending order, or if not `ordered` in any order.
    """
    columns = [column for column in (u, v, nodes) if column is not None and len(column)]
    if not columns:
        return NumberedEdges(np.empty(0, np.int32), np.empty(0, np.int32), n_nodes or 0)
    if n_nodes is not None:
        u_ids, v_ids = (_dense(ends, n_nodes, team, checked) for ends in (u, v))
        more = _dense(nodes, n_nodes, team, checked) if nodes else None
        return NumberedEdges(u_ids, v_ids, n_nodes, None, more)
    parts = [read_ids(column, False) for column in columns]
    ids, m = ids_of(parts, team), len(u)
    check_blanks(parts[: 2 * bool(m)], AS_IDS)
    if ids.dtype and m and all(part.kind is Kind.INTEGER for part in parts):
        integers = [part.data for part in parts]
        if span := Span.of(integers, SPAN_PER_EDGE * sum(map(len, parts)) // 2, team):
            return _number_close(integers, span, team)
        if ordered and len(parts) == 2:
            return _number_scattered(parts[0].data, parts[1].data, ids.dtype, team)
    numbers, places = numbers_of(ids, ordered, team)
    found = ids.nodes(places) if ordered else None
    return NumberedEdges(numbers[:m], numbers[m : 2 * m], len(places), found, numbers[2 * m :])
