"""The keys that one column has had in all its batches, each with a row that had it.

A key's value decides which table holds it, and never its container or dtype.
"""

import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from numbers import Number
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.columns import warn
from nx_detuf._input.ids import (
    AS_KEYS,
    IdColumn,
    Kind,
    Values,
    count_blanks,
    ids_of,
    texts_of,
    warn_of_blanks,
)
from nx_detuf._input.numbering._ascending import numbers_of
from nx_detuf._input.numbering._key_table import Pool, link_to_owners, with_room
from nx_detuf._input.numbering._node_table import NodeTable

# The tables, in the order in which files hold them. All but the last are pools.
SIGNED, LARGE, STRINGS, BYTES, UUIDS, OBJECTS = range(6)
_TEXTS = {Kind.STRING: STRINGS, Kind.BYTES: BYTES, Kind.UUID: UUIDS}
_KINDS = "numbers", "numbers", "strings", "bytes", "UUIDs"


class Stored(NamedTuple):
    """All that a `Keys` knows."""

    owners: list[NDArray]  # for each table
    pools: list[tuple[NDArray, NDArray]]
    objects: list[Any]
    fields: list[tuple[Any, ...]]


def _placed(key: Any) -> tuple[int, Any]:
    """The table for a key that `read_id` gave, and what that table files."""
    if isinstance(key, tuple):
        return OBJECTS, key
    if isinstance(key, int | np.integer):
        key = int(key)
        return SIGNED if -(2**63) <= key < 2**63 else LARGE if 0 < key < 2**64 else OBJECTS, key
    if isinstance(key, str | bytes):
        return STRINGS if isinstance(key, str) else BYTES, key
    if isinstance(key, uuid.UUID):
        return UUIDS, key.bytes
    if type(key) is not float:  # `2 + 0j` or a UserString equals a value that a pool holds
        for plain in hash, lambda x: int(x.real), str, memoryview.tobytes:
            with suppress(Exception):  # its own methods may not expect a stranger
                if hash(twin := plain(key)) == hash(key) and twin == key:
                    return _placed(twin)
    return OBJECTS, key


def _kind_of(key: Any) -> str:
    if not isinstance(key, tuple):
        table = SIGNED if isinstance(key, Number) else _placed(key)[0]
        return "other objects" if table == OBJECTS else _KINDS[table]
    is_time = key and type(key[0]) is Kind
    return str(key[0].value[1]) if is_time else f"({', '.join(map(_kind_of, key))})"


def _kinds_of(keys: list[Any]) -> set[str]:
    samples = {tuple(map(type, key)) if type(key) is tuple else type(key): key for key in keys}
    return set(map(_kind_of, samples.values()))


def _values(table: int, items: Any) -> Values:
    values = Values()
    if table <= LARGE:
        dtype = np.int64 if table == SIGNED else np.uint64
        values.add_integers(np.array(items, dtype) if type(items) is list else items)
    else:
        values.add_objects(items)
    return values


class Keys:
    """Its owner keeps threads apart, and after a failure goes `back_to` a `mark`."""

    def __init__(self) -> None:
        self.pools, self.objects = [Pool(k > LARGE) for k in range(OBJECTS)], NodeTable()
        self.owners: list[NDArray] = [np.empty(0, np.int32)] * (OBJECTS + 1)
        self.kinds: frozenset[str] = frozenset()
        self.fields: tuple[tuple[Any, ...], ...] = ()  # of structs, in the order that came first

    def _counts(self) -> list[int]:
        return [*map(len, self.pools), len(self.objects)]

    def mark(self) -> tuple[Any, ...]:
        return self._counts(), self.kinds, self.fields

    def back_to(self, mark: tuple[Any, ...]) -> None:
        counts, self.kinds, self.fields = mark
        self.objects.truncate(counts[OBJECTS])
        for pool, count in zip(self.pools, counts, strict=False):
            pool.truncate(count)

    def links(
        self, part: IdColumn, rows: NDArray, add: bool, team: Team
    ) -> Iterator[tuple[NDArray, NDArray]]:
        """Rows, each beside an earlier one with its key. `rows` has one for each key of `part`."""
        if not part.kind:
            return
        counts = self._counts()
        if (blanks := count_blanks(part)) and ((add and blanks > 1) or self._has_blank(team)):
            warn_of_blanks([part.column.name], AS_KEYS)
        for table, numbers in self._numbers(self._lined_up(part, add), add, team):
            before, after = counts[table], self._counts()[table]
            owners = self.owners[table] = with_room(self.owners[table], before, after)
            owners[before:after] = -1
            yield link_to_owners(numbers, rows, owners, team)

    def _has_blank(self, team: Team) -> bool:
        pools = self.pools[STRINGS], self.pools[BYTES]
        return any(pool.find(_values(STRINGS, [""]), None, team)[0] >= 0 for pool in pools)

    def _lined_up(self, part: IdColumn, add: bool) -> IdColumn:
        """Structs with the names of an earlier one, in another order, match it by name."""
        if not part.fields:
            return part
        part = replace(part, fields=[(name, self._lined_up(x, add)) for name, x in part.fields])
        for names in self.fields:
            if (by_name := part.reordered(names)) is not None:
                return by_name
        if add and len(own := dict(part.fields)) == len(part.fields):
            self.fields += (tuple(own),)
        return part

    def _numbers(self, part: IdColumn, add: bool, team: Team) -> Iterator[tuple[int, NDArray]]:
        """Tables, and each key's number in them, or -1."""
        number, missing = Pool.add if add else Pool.find, part.missing
        if part.kind in _TEXTS:
            self._meet({_KINDS[table := _TEXTS[part.kind]]}, part, add)
            values, masked, codes = texts_of(part, team)
            found = number(self.pools[table], values, masked, team)
            found = found if codes is None else found.take(codes)
            yield table, found if codes is None or missing is None else np.where(missing, -1, found)
        elif part.kind is Kind.INTEGER and part.data.dtype != object:
            self._meet({_KINDS[SIGNED]}, part, add)
            values = _values(SIGNED, part.data)
            if part.data.dtype == np.uint64 and (large := part.data >= 2**63).any():
                others = ~large if missing is None else ~large | missing
                yield LARGE, number(self.pools[LARGE], values, others, team)
                missing = large if missing is None else large | missing
            yield SIGNED, number(self.pools[SIGNED], values, missing, team)
        else:
            codes, places = numbers_of(ids_of([part], team), False, team)
            self._meet(_kinds_of(keys := part.keys_at(places)), part, add)
            tables, keys = map(list, zip(*map(_placed, keys), strict=True))
            for table in sorted(set(tables)):
                members = [k for k, own in enumerate(tables) if own == table]
                items, found = [keys[k] for k in members], np.full(len(keys) + 1, -1, np.int32)
                if table == OBJECTS:
                    found[members] = self.objects.index_objects(items, add)
                else:
                    found[members] = number(self.pools[table], _values(table, items), None, team)
                yield table, found.take(codes)

    def _meet(self, kinds: set[str], part: IdColumn, add: bool) -> None:
        """Warn of a new kind of key, or of a batch with only one of the column's several kinds."""
        if self.kinds and (not kinds <= self.kinds or len(kinds) == 1 < len(self.kinds)):
            named = kinds - self.kinds or kinds
            new, old = (" and ".join(sorted(x)) for x in (named, self.kinds - named))
            warn(
                f"column {part.column.name} has {new}, and its earlier batches had {old}. Keys of "
                "different kinds never match: if these should, give them one type."
            )
        if add:
            self.kinds |= kinds

    def stored(self) -> Stored:
        """Later batches leave its arrays alone."""
        owners = [rows[:count] for rows, count in zip(self.owners, self._counts(), strict=True)]
        pools = [pool.arrays() for pool in self.pools]
        return Stored(owners, pools, self.objects.nodes(), list(self.fields))

    @classmethod
    def restored(cls, stored: Stored, n_rows: int, team: Team) -> Self:
        """Raises ValueError for what `stored` could not have given."""
        self = cls()
        for table, (entries, data) in enumerate(stored.pools):
            values = _values(table, entries) if table <= LARGE else Values()
            if table > LARGE:
                ends = np.concatenate([[0], entries])
                if (np.diff(ends) < 0).any() or ends[-1] != len(data):
                    raise ValueError("its texts do not fit their lengths")
                values.add_offsets(ends, data)
            self.pools[table].extend(values, np.arange(len(entries)), team)
        self.objects.index_objects(stored.objects, True)
        self.owners, self.fields = [np.array(x, np.int32) for x in stored.owners], (*stored.fields,)
        if list(map(len, self.owners)) != self._counts() or len(self.objects) != len(
            stored.objects
        ):
            raise ValueError("its keys and their records do not fit together")
        if any(len(rows) and not 0 <= rows.min() <= rows.max() < n_rows for rows in self.owners):
            raise ValueError("a key names a record that does not exist")
        held = (kind for kind, pool in zip(_KINDS, self.pools, strict=True) if len(pool))
        self.kinds = frozenset(_kinds_of(stored.objects)).union(held)
        return self
