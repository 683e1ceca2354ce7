"""Find equal ids: among the rows of columns, or in a sorted array of nodes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.columns import Column, read_own, warn
from nx_detuf._input.ids._blanks import AS_KEYS, check_blanks
from nx_detuf._input.ids._id_column import IdColumn, read_ids
from nx_detuf._input.ids._integers import translate
from nx_detuf._input.ids._kinds import Kind
from nx_detuf._input.ids._sequence import ids_of

NODES_PER_SEARCH = 64  # a binary search costs about as much as hashing this many nodes
TUPLES_SAMPLED = 4096
_TWO_KINDS = (
    "the two ends of a pair must be of one kind. If each column is a key of its own, call "
    "cluster_records(u, v)"
)


def _check_tuples(part: IdColumn) -> None:
    """Tuples of several lengths, with members all of one type, were probably meant as lists."""
    tuples = [x for x in part.data[:: len(part) // TUPLES_SAMPLED + 1] if type(x) is tuple]
    if len(set(map(len, tuples))) > 1 and len(set(map(type, chain.from_iterable(tuples)))) == 1:
        warn(
            f"column {part.column.name} has tuples of several lengths. A tuple is one value, which "
            "must match as a whole, and a list is several: pass lists if any member should match."
        )


def read_keys(column: Column) -> IdColumn:
    """Read one key column of `cluster_records`, whose lists have been taken apart already."""
    if (part := read_ids(column, True, keys=True)).kind is Kind.TUPLE and column.rows is None:
        _check_tuples(part)
    return part


def links_of(columns: list[Column], rows: NDArray, team: Team) -> Iterator[tuple[NDArray, NDArray]]:
    """Yield pairs of columns (u, v) of edges between rows, which connect the rows that share a key.

    Each row is linked to the row of its key's representative, and a null to its own row. `columns`
    is one column, or two whose keys are matched with each other. `rows` is 0, 1, 2, ... for each
    row.
    """
    read = (read_ids(x, True, keys=True) if columns[1:] else read_keys(x) for x in columns)
    if not (parts := [part for part in read if part.kind]):
        return
    check_blanks(parts, AS_KEYS)
    representatives = ids_of(parts, team, _TWO_KINDS).representatives()
    if (member_rows := columns[0].rows) is not None:
        translate(representatives, 0, member_rows, representatives.view(np.int32), team)
        yield member_rows, representatives
        return
    first, second = representatives[: len(rows)], representatives[len(rows) :]
    yield rows, first
    if len(second):  # a place in the first column wraps round, and so stays
        yield rows, np.minimum(second, second - np.uint32(len(rows)), out=second)


def _are_own_places(nodes: NDArray, part: IdColumn) -> bool:
    """Whether each id is its own index in `nodes`: those are 0..n-1, and the ids are integers."""
    is_range = nodes.dtype == np.int64 and nodes[0] == 0 and nodes[-1] == len(nodes) - 1
    return bool(is_range and part.kind is Kind.INTEGER and part.data.dtype != object)


def _searched(nodes: NDArray, part: IdColumn) -> NDArray | None:
    """`_places` by binary search, or None unless NumPy can compare ids and nodes exactly."""
    if part.kind is Kind.INTEGER and nodes.dtype == np.int64 and np.can_cast(part.data.dtype, "i8"):
        wanted = part.data
    elif {Kind.STRING: str, Kind.BYTES: bytes}.get(part.kind or Kind.TUPLE) is type(nodes[0]):
        wanted = part.column.array().astype(object)
    else:
        return None
    places = np.minimum(nodes.searchsorted(wanted), len(nodes) - 1)
    found: NDArray = np.where(nodes[places] == wanted, places, len(nodes))
    return found


def _places(nodes: NDArray, part: IdColumn, team: Team) -> NDArray:
    """Each id's index in the sorted `nodes`, or len(nodes) or more if it has none."""
    places: NDArray | None = None
    if not part.kind or not len(nodes):
        places = np.full(len(part), len(nodes))
    elif part.missing is None and _are_own_places(nodes, part):
        places = np.minimum(part.data.astype(np.uint64), len(nodes)).view(np.int64)
    elif part.missing is None and NODES_PER_SEARCH * len(part) < len(nodes):
        places = _searched(nodes, part)
    if places is None:
        known = read_ids(read_own(nodes, "nodes"), False)
        if part.fields and known.fields and len(part.fields) == len(known.fields):
            # Fields that go by name may be in the order of any node that has those names.
            names = {name for name, _ in part.fields}
            if like := next((x for x in nodes if x.keys() == names), None):
                fields = dict(part.fields)
                pairs = zip(known.fields, like, strict=False)
                part = replace(part, fields=[(name, fields[own]) for (name, _), own in pairs])
        places = ids_of([known, part], team).representatives()[len(nodes) :]
    return places


def places_or_beyond(nodes: NDArray, column: Column, team: Team) -> NDArray:
    """`places_in`, with a place of len(nodes) or more for a null or an unknown id."""
    return _places(nodes, read_ids(column, True), team)


def places_in(nodes: NDArray, column: Column, team: Team) -> NDArray:
    """Each id's index in `nodes`, which are distinct and sorted. An unknown id is a KeyError."""
    places = _places(nodes, part := read_ids(column, False), team)
    if len(places) and places.max() >= len(nodes):
        row = (places >= len(nodes)).argmax()
        cause = f"the unknown id {part.objects(np.array([row]))[0]!r}"
        raise column.error(KeyError, cause, row, "to count ids that have no edge, pass nodes=")
    return places
