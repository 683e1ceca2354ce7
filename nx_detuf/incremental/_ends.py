"""The first two values of an edge are its ends. Warn wherever the input suggests otherwise."""

import re
from collections.abc import Iterable, Mapping, Set, Sized
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from nx_detuf._input.columns import warn

LONGEST_EDGE = 4  # two ends, a key and attributes
SAMPLE = 64  # edges whose ends are looked at
ONE_NODE = (
    "an end must be one node. Give each member of a list a row of its own, as explode does, or "
    "make the list a tuple; if it holds both ends, pass that column alone"
)
_ADVICE = "To choose the ends, call add_edge_arrays(u, v) with their two columns."
_FROM_INDEX = "If the pairs are in the index, pass the index itself."
_PARTNERS = {"source": "target", "src": "dst", "from": "to", "left": "right", "l": "r", "u": "v"}
_STEM_PARTNERS = _PARTNERS | {"1": "2", "a": "b", "x": "y"}
_STEMS = {"id", "index", "key", "node", "record"}


def _named_pair(names: list[Any]) -> list[Any]:
    """Two of these that are named as ends are, such as "src" and "dst", or "id_l" and "id_r"."""
    words = {tuple(re.findall(r"[a-z]+|\d+", x.lower())): x for x in names if type(x) is str}
    for own, name in words.items():
        partners = _PARTNERS if len(own) == 1 else _STEM_PARTNERS if _STEMS & {*own} else {}
        other = tuple(partners.get(word, word) for word in own)
        if other != own and other in words:
            return [name, words[other]]
    return []


def _sample(ends: list[Any], side: int) -> list[Any]:
    """Some of the first ends (side 0) or second ends (side 1) in the list u0, v0, u1, v1, ..."""
    return ends[side :: 2 * (len(ends) // (2 * SAMPLE) + 1)]


def _are_scores(values: list[Any]) -> bool:
    if values and all(isinstance(x, bool | np.bool_) for x in values):
        return True
    is_real = all(isinstance(x, float | np.floating | Decimal) for x in values)
    return is_real and any(abs(float(x)) % 1 > 0 for x in values)


def _are_pairs(values: list[Any]) -> bool:
    return bool(values) and all(isinstance(x, tuple) and len(x) == 2 for x in values)


def check_table(names: list[Any], index: list[Any], ends: list[Any]) -> None:
    """Warn if a table's first two columns seem not to be its ends.

    `names` are its columns', and `index` those of a pandas index. `ends` is empty if they are
    integers.
    """
    sides, doubt = (_sample(ends, 0), _sample(ends, 1)), ""
    if _named_pair(names[:2]):
        return
    if len(index) > 1:
        doubt = f"the index {tuple(index)} is ignored. {_FROM_INDEX}"
    elif pair := _named_pair([*index, *names]):
        doubt = f"{pair[0]!r} and {pair[1]!r} are named as ends are."
    elif sum(are_pairs := list(map(_are_pairs, sides))) == 1:
        doubt = f"{names[are_pairs[1]]!r} holds pairs. If those are the edges, pass it alone."
    elif len(names) > 2 and any(are_scores := list(map(_are_scores, sides))):
        doubt = f"{names[are_scores.index(True)]!r} seems to hold scores."
    if doubt:
        taken = f"the columns {names[0]!r} and {names[1]!r} are taken as the ends of each edge"
        warn(f"{taken}, but {doubt} {_ADVICE}")


def check_too_few(names: list[Any], index: list[Any]) -> None:
    """Raise or warn for a table with fewer than two columns."""
    advice = f"The index {tuple(index)} is ignored. {_FROM_INDEX}" if len(index) > 1 else ""
    if names:
        advice = advice or "If it holds pairs, pass the column itself."
        raise ValueError(f"a table of edges must have two columns, not only {names[0]!r}. {advice}")
    if advice:
        warn(f"the table has no column, so it adds no edge. {advice}")


def check_shape(rows: int, length: int) -> None:
    """Warn of a few long rows, which are probably columns of ends, or an adjacency matrix."""
    if (length >= rows and length > LONGEST_EDGE) or (rows, length) == (2, 4):
        warn(
            f"each of these {rows} rows of {length} values is one edge, between its first two. "
            "If the rows are columns of ends, call add_edge_arrays(u, v); for an adjacency "
            "matrix, add_edge_arrays(*A.nonzero())."
        )


def check_wide_table(columns: list[tuple[Any, Any]]) -> None:
    """`check_shape` for a table that is a matrix: square and of one type, or with no true names."""
    names, rows = [name for name, _ in columns], len(columns[0][1])
    if rows > len(columns) or _named_pair(names[:2]):
        return
    types = {str(data.dtype if hasattr(data, "dtype") else data.type) for _, data in columns}
    is_unnamed = all(re.fullmatch(r"(column_|f)?\d+", str(name)) for name in names)
    if rows and (is_unnamed or (rows == len(columns) and len(types) == 1)):
        check_shape(rows, len(columns))


def check_first(edge: Any, edges: Any, index: list[Any]) -> None:
    """Check the first item of an iterable of edges, before the others are read."""
    if isinstance(edge, Mapping):
        raise TypeError(
            f"edge 0 must be a pair of nodes, not the mapping {edge!r}: pass its two values"
        )
    if len(index) > 1 and (isinstance(edge, str | bytes) or not isinstance(edge, Iterable)):
        raise TypeError(f"edge 0 must be a pair of nodes, not {edge!r}. {_FROM_INDEX}")
    if isinstance(edge, tuple) and getattr(edge, "_fields", ())[:1] == ("Index",):
        warn("each row's index is read as a node: pass the frame, or itertuples(index=False)")
    if isinstance(edges, Sized) and isinstance(edge, Sized) and len(edges) in (2, 3, len(edge)):
        is_long = len(edge) > LONGEST_EDGE and not isinstance(edge, str | bytes)
        check_shape(len(edges), len(edge) * is_long)


def _has_misplaced_scores(first: Any, ends: list[Any]) -> bool:
    """Whether scores stand before two ids, or after a pair."""
    side = int(isinstance(ends[0], tuple))
    return (
        isinstance(ends[side], float | Decimal)
        and (side == 1 or sum(type(value) in (int, str) for value in first) >= 2)
        and _are_scores(_sample(ends, side))
    )


def _seems_a_group(row: Any, is_ragged: bool, ends: list[Any]) -> bool:
    """Whether the values that follow a row's first two seem to be nodes, and no key or weight.

    They must be of the ends' type. A tuple with one such value may still be an edge with a label.
    """
    if not (isinstance(row, Sized) and isinstance(row, Iterable)) or len(row) < 3:
        return False
    a, b, *rest = islice(row, SAMPLE)
    if set(map(type, [b, *rest])) != {type(a)}:
        return False
    if isinstance(row, Set) or (is_ragged and (len(rest) > 1 or not isinstance(row, tuple))):
        return True
    return isinstance(a, str) and any(
        type(x) is type(a) and x == rest[0] for x in ends[: 2 * SAMPLE]
    )


def check_rows(sample: list[Any], ends: list[Any]) -> None:
    """Check edges from an iterable, given the sample of `ends_of`. Named tuples are as a table."""
    first = sample[0]
    names = getattr(getattr(first, "dtype", None), "names", getattr(first, "_fields", None))
    if names and names[0] != "Index":
        check_table(list(names), [], ends)
    elif isinstance(first, tuple | list) and _has_misplaced_scores(first, ends):
        check_table(list(range(len(first))), [], ends)
    elif any(_seems_a_group(row, len(sample) > 1, ends) for row in sample):
        warn(
            "the rows seem to be groups of nodes, but only the first two of each are joined, and "
            "the other members are dropped. To cluster groups, pass them to arrays.cluster_records "
            "as a column of lists; or add an edge from each group's first member to each other one."
        )


def first_unhashable(values: Iterable[Any]) -> int | None:
    """The position of the first value that has no hash, or None."""
    for position, value in enumerate(values):
        try:
            hash(value)
        except TypeError:
            return position
    return None


def name_unhashable(ends: list[Any]) -> None:
    """After a TypeError: if an unhashable end was its cause, raise one that names the edge."""
    if (position := first_unhashable(ends)) is not None:
        cause = f"an unhashable {type(ends[position]).__name__}: {ONE_NODE}"
        cause = "a masked end: drop the row" if ends[position] is np.ma.masked else cause
        raise TypeError(f"edge {position // 2} has {cause}") from None
