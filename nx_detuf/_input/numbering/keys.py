"""The keys that one column has had in all its batches, each with the first row that had it.

Which table holds a key depends on its value alone, and never on its container or dtype.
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
from nx_detuf._input.numbering._key_table import KeyTable, link_to_first_rows, with_room
from nx_detuf._input.numbering._node_table import NodeTable
from nx_detuf._input.numbering.ascending import numbers_of

# The tables, in the order of the saved files. All are KeyTables but the last, a NodeTable.
SIGNED, LARGE, STRINGS, BYTES, UUIDS, OBJECTS = range(6)
_TEXTS = {Kind.STRING: STRINGS, Kind.BYTES: BYTES, Kind.UUID: UUIDS}
_KINDS = "numbers", "numbers", "strings", "bytes", "UUIDs"


class Stored(NamedTuple):
    """All the data of a `Keys`, for saving it."""

    first_rows: list[NDArray]  # for each table, the first row that had each of its keys
    tables: list[tuple[NDArray, NDArray]]
    objects: list[Any]
    fields: list[tuple[Any, ...]]


def _placed(key: Any) -> tuple[int, Any]:
    """For a key that `read_id` gave: the table that it belongs in, and the value to file there."""
    if isinstance(key, tuple):
        return OBJECTS, key
    if isinstance(key, int | np.integer):
        key = int(key)
        return SIGNED if -(2**63) <= key < 2**63 else LARGE if 0 < key < 2**64 else OBJECTS, key
    if isinstance(key, str | bytes):
        return STRINGS if isinstance(key, str) else BYTES, key
    if isinstance(key, uuid.UUID):
        return UUIDS, key.bytes
    if type(key) is not float:  # `2 + 0j` or a UserString may equal a value of a KeyTable
        for plain in hash, lambda x: int(x.real), str, memoryview.tobytes:
            with suppress(Exception):  # its own methods may not expect a stranger
                if hash(twin := plain(key)) == hash(key) and twin == key:
                    return _placed(twin)
    return OBJECTS, key


def _kind_of(key: Any) -> str:
    """The name of a key's kind, for a warning."""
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
    """The keys of one column. It is not thread-safe. After a failure, go `back_to` a `mark`."""

    def __init__(self) -> None:
        self.tables, self.objects = [KeyTable(k > LARGE) for k in range(OBJECTS)], NodeTable()
        self.first_rows: list[NDArray] = [np.empty(0, np.int32)] * (OBJECTS + 1)
        self.kinds: frozenset[str] = frozenset()
        self.fields: tuple[tuple[Any, ...], ...] = ()  # the structs' field names, as first seen

    def _counts(self) -> list[int]:
        return [*map(len, self.tables), len(self.objects)]

    def mark(self) -> tuple[Any, ...]:
        return self._counts(), self.kinds, self.fields

    def back_to(self, mark: tuple[Any, ...]) -> None:
        counts, self.kinds, self.fields = mark
        self.objects.truncate(counts[OBJECTS])
        for table, count in zip(self.tables, counts, strict=False):
            table.truncate(count)

    def links(
        self, part: IdColumn, rows: NDArray, add: bool, team: Team
    ) -> Iterator[tuple[NDArray, NDArray]]:
        """Yield links, as two int32 columns, from rows to the first rows that had their keys.

        `rows` has the row of each key of `part`. With `add`, new keys are remembered.
        """
        if not part.kind:
            return
        counts = self._counts()
        if (blanks := count_blanks(part)) and ((add and blanks > 1) or self._has_blank(team)):
            warn_of_blanks([part.column.name], AS_KEYS)
        for table, numbers in self._numbers(self._lined_up(part, add), add, team):
            before, after = counts[table], self._counts()[table]
            first_rows = self.first_rows[table] = with_room(self.first_rows[table], before, after)
            first_rows[before:after] = -1
            yield link_to_first_rows(numbers, rows, first_rows, team)

    def _has_blank(self, team: Team) -> bool:
        tables = self.tables[STRINGS], self.tables[BYTES]
        return any(table.find(_values(STRINGS, [""]), None, team)[0] >= 0 for table in tables)

    def _lined_up(self, part: IdColumn, add: bool) -> IdColumn:
        """Reorder a struct's fields, if an earlier batch had the same names in another order."""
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
        """Yield each table that some key belongs in, with every key's number there, or -1."""
        number, missing = KeyTable.add if add else KeyTable.find, part.missing
        if part.kind in _TEXTS:
            self._meet({_KINDS[table := _TEXTS[part.kind]]}, part, add)
            values, masked, codes = texts_of(part, team)
            found = number(self.tables[table], values, masked, team)
            found = found if codes is None else found.take(codes)
            yield table, found if codes is None or missing is None else np.where(missing, -1, found)
        elif part.kind is Kind.INTEGER and part.data.dtype != object:
            self._meet({_KINDS[SIGNED]}, part, add)
            values = _values(SIGNED, part.data)
            if part.data.dtype == np.uint64 and (large := part.data >= 2**63).any():
                others = ~large if missing is None else ~large | missing
                yield LARGE, number(self.tables[LARGE], values, others, team)
                missing = large if missing is None else large | missing
            yield SIGNED, number(self.tables[SIGNED], values, missing, team)
        else:
            codes, places = numbers_of(ids_of([part], team), False, team)
            self._meet(_kinds_of(keys := part.keys_at(places)), part, add)
            homes, keys = map(list, zip(*map(_placed, keys), strict=True))
            for table in sorted(set(homes)):
                members = [k for k, home in enumerate(homes) if home == table]
                items, found = [keys[k] for k in members], np.full(len(keys) + 1, -1, np.int32)
                if table == OBJECTS:
                    found[members] = self.objects.index_objects(items, add)
                else:
                    found[members] = number(self.tables[table], _values(table, items), None, team)
                yield table, found.take(codes)

    def _meet(self, kinds: set[str], part: IdColumn, add: bool) -> None:
        """Warn if a batch has a new kind of key, or only one of the column's several kinds."""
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
        """A snapshot, whose arrays later batches do not change."""
        first_rows = [rows[:n] for rows, n in zip(self.first_rows, self._counts(), strict=True)]
        tables = [table.arrays() for table in self.tables]
        return Stored(first_rows, tables, self.objects.nodes(), list(self.fields))

    @classmethod
    def restored(cls, stored: Stored, n_rows: int, team: Team) -> Self:
        """Raises ValueError for what `stored` could not have given."""
        self = cls()
        for table, (entries, data) in enumerate(stored.tables):
            values = _values(table, entries) if table <= LARGE else Values()
            if table > LARGE:
                ends = np.concatenate([[0], entries])
                if (np.diff(ends) < 0).any() or ends[-1] != len(data):
                    raise ValueError("its texts do not fit their lengths")
                values.add_offsets(ends, data)
            self.tables[table].extend(values, np.arange(len(entries)), team)
        self.objects.index_objects(stored.objects, True)
        self.first_rows = [np.array(rows, np.int32) for rows in stored.first_rows]
        self.fields = tuple(stored.fields)
        if list(map(len, self.first_rows)) != self._counts() or len(self.objects) != len(
            stored.objects
        ):
            raise ValueError("its keys and their records do not fit together")
        if any(((rows < 0) | (rows >= n_rows)).any() for rows in self.first_rows):
            raise ValueError("a key names a record that does not exist")
        held = (kind for kind, table in zip(_KINDS, self.tables, strict=True) if len(table))
        self.kinds = frozenset(_kinds_of(stored.objects)).union(held)
        return self
