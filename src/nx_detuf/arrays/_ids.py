"""Check two columns of ids, and number their nodes 0..n-1."""

import operator
from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf.arrays._columns import Column, is_missing
from nx_detuf.arrays._integers import all_below, extent, mark, translate
from nx_detuf.arrays._kruskal import argsort
from nx_detuf.arrays._table import NodeTable
from nx_detuf.arrays._text import TextTable
from nx_detuf.engine._forest import MAX_NODES
from nx_detuf.engine._team import Team

# Ids go through a plain array while it has at most this many entries for each edge.
DIRECT_SPAN_PER_EDGE = 4
STRINGS_AT_ONCE = 1 << 16  # rows of a NumPy string array that become Python objects together

ONE_KIND = "ids must be all integers or all strings"


@dataclass(frozen=True)
class Numbered:
    """Edges between the nodes 0..n_nodes-1."""

    u: NDArray
    v: NDArray
    n_nodes: int
    ids: NDArray | None = None  # None where a node's number is its id

    def nodes(self) -> NDArray:
        return np.arange(self.n_nodes, dtype=np.int64) if self.ids is None else self.ids


def check_n_nodes(n_nodes: Any) -> int:
    """Return `n_nodes` as a plain integer, or raise."""
    if isinstance(n_nodes, bool) or not hasattr(n_nodes, "__index__"):
        raise TypeError(f"n_nodes must be an integer, not {n_nodes!r}")
    if not 0 <= n_nodes <= MAX_NODES:
        raise ValueError(f"n_nodes must be from 0 to the limit of {MAX_NODES:,}, not {n_nodes:,}")
    return operator.index(n_nodes)


def _is_text(column: Column) -> bool:
    values = column.values
    if not isinstance(values, np.ndarray):
        return True
    return values.dtype.kind in "UT" or isinstance(values[0], str)


def _check_id(column: Column, row: int, value: Any, text: bool) -> None:
    """Raise unless `value` is a string, or if not `text` a whole number."""
    if (column.missing is not None and column.missing[row]) or is_missing(value):
        raise column.error(ValueError, "a missing id", row)
    if isinstance(value, list | tuple | np.ndarray):
        raise column.error(ValueError, "a sequence", row, "a column must be one-dimensional")
    if isinstance(value, str):
        if not text:
            raise column.error(TypeError, "a string among integer ids", row, ONE_KIND)
    elif not isinstance(value, Number) or isinstance(
        value, bool | complex | np.complexfloating | np.timedelta64
    ):
        raise column.error(TypeError, f"an id of type {type(value).__name__}", row, ONE_KIND)
    elif text:
        raise column.error(TypeError, "a number among string ids", row, ONE_KIND)
    elif not _is_whole(value):
        raise column.error(ValueError, f"the fractional id {value}", row, "ids must be whole")


def _is_whole(number: Any) -> bool:
    try:
        return bool(number == int(number))
    except OverflowError:
        return False


def _check_each(column: Column, text: bool) -> None:
    for row, value in enumerate(column.array()):
        if not text or type(value) is not str or column.missing is not None:
            _check_id(column, row, value, text)


def _narrowest(integers: list[int]) -> NDArray:
    for dtype in (np.int64, np.uint64):
        try:
            return np.array(integers, dtype)
        except OverflowError:
            continue
    return np.array(integers, object)


def _integers(column: Column) -> NDArray:
    """The ids in an integer dtype, or as Python integers if none is wide enough."""
    values = column.values
    kind = values.dtype.kind
    if kind in "iuf":
        bad = column.missing
        if kind == "f":
            fractional = ~np.isfinite(values) | (values != np.trunc(values))
            bad = fractional if bad is None else bad | fractional
        if bad is not None and bad.any():
            row = int(bad.argmax())
            _check_id(column, row, values[row], False)
        if kind != "f":
            return np.asarray(values)
        if max(-int(values.min()), int(values.max())) < 2**63:
            return np.asarray(values, np.int64)
    elif column.missing is not None or kind != "O" or set(map(type, values)) != {int}:
        _check_each(column, False)
    return _narrowest(list(map(int, values)))


def _dense(column: Column, n_nodes: int, team: Team) -> NDArray:
    if _is_text(column):
        _check_id(column, 0, column.array()[0], True)
        raise column.error(TypeError, "a string id", 0, "with n_nodes, ids must be integers")
    values = _integers(column)
    if values.dtype == object or not all_below(values, n_nodes, team):
        row = ((values < 0) | (values >= n_nodes)).argmax()
        advice = f"n_nodes={n_nodes} allows only 0 <= id < {n_nodes}"
        raise column.error(ValueError, f"the out-of-range id {values[row]}", row, advice)
    return values


def _renumbered(u: NDArray, v: NDArray, ids: NDArray, order: NDArray, team: Team) -> Numbered:
    """Rewrite our own arrays `u` and `v`, so that the node numbered order[i] becomes i."""
    rank = np.empty(len(ids), np.int32)
    rank[order] = np.arange(len(ids), dtype=np.int32)
    for codes in (u, v):
        translate(codes, 0, rank, codes, team)
    return Numbered(u, v, len(ids), ids)


def _number_compact(
    u: NDArray, v: NDArray, least: int, span: int, dtype: Any, team: Team
) -> Numbered:
    table = np.zeros(span, np.int32)
    mark(u, least, table, team)
    mark(v, least, table, team)
    ids = np.flatnonzero(table)
    if least == 0 and len(ids) == span:
        return Numbered(u, v, span)
    table[ids] = np.arange(len(ids), dtype=np.int32)
    codes = np.empty((2, len(u)), np.int32)
    translate(u, least, table, codes[0], team)
    translate(v, least, table, codes[1], team)
    return Numbered(codes[0], codes[1], len(ids), ids.astype(dtype) + least)


def _number_integers(u: NDArray, v: NDArray, ordered: bool, team: Team) -> Numbered:
    dtype = np.dtype(object)
    if u.dtype == object or v.dtype == object:
        table = NodeTable()
        u, v = table.index_objects(u.tolist(), True), table.index_objects(v.tolist(), True)
    else:
        bounds = *extent(u, team), *extent(v, team)
        least, most = min(bounds), max(bounds)
        dtype = _narrowest([least, most]).dtype
        if dtype.kind != "O" and most - least < min(DIRECT_SPAN_PER_EDGE * len(u), MAX_NODES):
            return _number_compact(u, v, least, most - least + 1, dtype, team)
        table = NodeTable()
        u, v = table.index_integers(u, v, True, team)
    if not ordered:
        return Numbered(u, v, len(table))
    ids = _narrowest(table.nodes()) if dtype.kind == "O" else table.export()[1].view(dtype)
    del table
    order = ids.argsort() if dtype.kind == "O" else argsort(ids, team)
    return _renumbered(u, v, ids[order], order, team)


def _add_strings(table: TextTable, column: Column) -> NDArray[np.int32]:
    values = column.values
    codes = np.empty(len(values), np.int32)
    if column.missing is not None:
        raise column.error(ValueError, "a missing id", column.missing.argmax())
    if isinstance(values, np.ndarray):
        for start in range(0, len(values), STRINGS_AT_ONCE):
            rows = slice(start, start + STRINGS_AT_ONCE)
            if not table.add_objects(values[rows].astype(object, copy=False), codes[rows]):
                _check_each(column, True)
                raise RuntimeError(f"column {column.name} changed during the call")
        return codes
    start = 0
    for chunk in filter(len, values.chunks):
        _, offsets, data = chunk.buffers()
        dtype = np.dtype(np.int32 if str(chunk.type) == "string" else np.int64)
        ends = np.frombuffer(offsets, dtype, len(chunk) + 1, chunk.offset * dtype.itemsize)
        table.add_buffers(ends, np.frombuffer(data or b"", np.uint8), codes[start:])
        start += len(chunk)
    return codes


def number_nodes(
    u: Column, v: Column, n_nodes: int | None, team: Team, ordered: bool = True
) -> Numbered:
    """Number the nodes in ascending order of id. Unless `ordered`, any order, and no ids."""
    if not len(u):
        return Numbered(np.empty(0, np.int32), np.empty(0, np.int32), n_nodes or 0)
    if n_nodes is not None:
        return Numbered(_dense(u, n_nodes, team), _dense(v, n_nodes, team), n_nodes)
    text = _is_text(u)
    table = TextTable()
    u_ids = _add_strings(table, u) if text else _integers(u)
    if _is_text(v) != text:
        _check_id(v, 0, v.array()[0], not text)
        mine, other = ("an integer", "strings") if text else ("a string", "integers")
        raise v.error(TypeError, f"{mine} id", 0, f"column {u.name} holds {other}, and {ONE_KIND}")
    if not text:
        return _number_integers(u_ids, _integers(v), ordered, team)
    v_ids = _add_strings(table, v)
    if not ordered:
        return Numbered(u_ids, v_ids, len(table))
    return _renumbered(u_ids, v_ids, *table.sorted(), team)
