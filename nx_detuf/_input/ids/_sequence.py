"""The ids of several columns as one sequence, whose places run on from column to column."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property, cmp_to_key
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.columns import Coded
from nx_detuf._input.ids._close_integers import Span
from nx_detuf._input.ids._id_column import IdColumn, narrowest
from nx_detuf._input.ids._in_place import Values
from nx_detuf._input.ids._integers import extent
from nx_detuf._input.ids._kinds import ONE_KIND, Kind
from nx_detuf._input.ids._notations import notation_of, survey
from nx_detuf._input.ids._partitioned import match_partitioned
from nx_detuf._input.ids._representatives import match, match_close
from nx_detuf._input.ids._spellings import Notations, look_alike, warn_of_twins
from nx_detuf._input.ids._texts import objects_at, order_at
from nx_detuf._input.objects import objects_of

CLOSE_SPAN = 3  # up to this range for each id, a plain array is no larger than the hash table
MANY = 100_000  # from this many distinct integers on, partitions are faster than one table
MOST_REPEATS = 8  # partitions copy every integer, so with more repeats they take much memory
SAMPLE = 1 << 13


class Ids(ABC):
    """The ids of some columns, one after another. `ids_of` picks the subclass for their kind."""

    dtype: Any = None  # if the ids are compared as integers, a dtype that holds them all

    def __init__(self, parts: list[IdColumn], team: Team) -> None:
        self.parts, self.team = parts, team
        self.starts = np.cumsum([0, *map(len, parts)])

    @cached_property
    def missing(self) -> NDArray[np.bool_] | None:
        return _joined_masks([(len(part), part.missing) for part in self.parts])

    @abstractmethod
    def representatives(self) -> NDArray[np.uint32]:
        """For each place, one place with an equal id, in the first part that has the id.

        A null represents itself.
        """

    @abstractmethod
    def order(self, places: NDArray) -> NDArray:
        """The argsort of the ids at these places."""

    def nodes(self, places: NDArray) -> NDArray:
        """The ids at these places, as the values that went in."""
        nodes = np.empty(len(places), object)
        for part, start in zip(self.parts, self.starts, strict=False):
            own = np.flatnonzero((places >= start) & (places < start + len(part)))
            nodes[own] = objects_of(part.objects(places[own] - start))
        return narrowest(nodes.tolist()) if self.parts[0].kind is Kind.INTEGER else nodes

    def _match_keys(self, keys: NDArray) -> NDArray[np.uint32]:
        """`representatives`, given an integer for each place that is equal where the ids are."""
        return _match_integers(np.split(keys, self.starts[1:-1]), self.missing, self.team)


def _joined_masks(masks: list[tuple[int, NDArray | None]]) -> NDArray[np.bool_] | None:
    """Concatenate masks, each given with its length. None stands for one with nothing set."""
    if all(mask is None for _, mask in masks):
        return None
    return np.concatenate([np.zeros(n, np.bool_) if mask is None else mask for n, mask in masks])


def _match_integers(columns: list[NDArray], missing: Any, team: Team) -> NDArray[np.uint32]:
    """Representatives for the values of some integer columns, by the quickest of three tables."""
    values = Values()
    for column in columns:
        values.add_integers(column)
    most = CLOSE_SPAN * values.length
    first = columns[0][:64]
    may_be_close = int(first.max()) - int(first.min()) < most  # spares hashes a whole pass
    if may_be_close and (span := Span.of(columns, most, team)):
        return match_close(values, missing, *span, team)
    return (match_partitioned if _are_many(columns, missing) else match)(values, missing, team)


def _are_many(columns: list[NDArray], missing: Any) -> bool:
    """Whether the columns seem to hold so many distinct values that partitioning pays.

    It looks at a sample of the largest one: k draws from n values repeat about k² / 2n times.
    """
    length = sum(map(len, columns))
    enough = max(MANY, length // MOST_REPEATS)
    if length - (0 if missing is None else np.count_nonzero(missing)) < enough:
        return False
    column = max(columns, key=len)
    sample = column[:: len(column) // SAMPLE + 1]
    sample = np.sort(sample[sample != 0])  # the usual filler for a null
    return bool(2 * enough * int(np.count_nonzero(sample[1:] == sample[:-1])) < len(sample) ** 2)


class Integers(Ids):
    """Integers that one dtype can hold, NumPy's times of one unit, or the bits of floats."""

    def __init__(self, parts: list[IdColumn], team: Team, dtype: Any) -> None:
        super().__init__(parts, team)
        self.dtype = dtype
        self.columns = [
            p.data.view(np.int64) if p.data.dtype.kind in "mM" else p.data for p in parts
        ]

    @cached_property
    def _all(self) -> NDArray:
        return np.concatenate(self.columns, dtype=self.dtype, casting="unsafe")

    def representatives(self) -> NDArray[np.uint32]:
        return _match_integers(self.columns, self.missing, self.team)

    def order(self, places: NDArray) -> NDArray:
        return np.argsort(self._all[places])

    def nodes(self, places: NDArray) -> NDArray:
        return self._all[places] if self.parts[0].kind is Kind.INTEGER else super().nodes(places)


def _add_arrow(values: Values, chunk: Any) -> None:
    chunk = getattr(chunk, "storage", chunk)
    name, (entries, *buffers) = str(chunk.type), chunk.buffers()[1:]
    data = [np.frombuffer(buffer or b"", np.uint8) for buffer in buffers]

    def items(dtype: Any, count: int) -> NDArray:
        return np.frombuffer(entries, dtype, count, chunk.offset * np.dtype(dtype).itemsize)

    if name.endswith("view"):
        values.add_views(items("V16", len(chunk)), data)
    elif not name.startswith("fixed"):
        values.add_offsets(items("i8" if name.startswith("large") else "i4", len(chunk) + 1), *data)
    elif width := chunk.type.byte_width:
        values.add_fixed(items(f"V{width}", len(chunk)))
    else:
        values.add_objects([b""] * len(chunk))


class Texts(Ids):
    """Strings, bytes or UUIDs. Of a coded column, only the entries are read."""

    def __init__(self, parts: list[IdColumn], team: Team) -> None:
        super().__init__(parts, team)
        self.values, self.kind = Values(), parts[0].kind
        self.is_coded = any(isinstance(part.data, Coded) for part in parts)
        self.masks: list[tuple[int, NDArray | None]] = []
        for part in parts:
            is_coded = isinstance(part.data, Coded)
            data = part.data.entries if is_coded else part.data
            self.masks.append((len(data), None if is_coded else part.missing))
            if isinstance(data, np.ndarray):
                self.values.add_objects(data.tolist())
            elif not isinstance(data, list):
                for chunk in filter(len, data.chunks):
                    _add_arrow(self.values, chunk)
            elif self.kind is Kind.UUID:
                self.values.add_objects([getattr(value, "bytes", None) for value in data])
            else:
                self.values.add_objects(data)

    @cached_property
    def _entries(self) -> NDArray:
        """The place in `values` of each of our places."""
        entries, start = [], 0
        for part, (count, _) in zip(self.parts, self.masks, strict=True):
            own = np.arange(start, start := start + count, dtype=np.uint32)
            entries.append(own.take(part.data.codes) if isinstance(part.data, Coded) else own)
        return np.concatenate(entries)

    def _in_values(self, places: NDArray) -> NDArray:
        return np.ascontiguousarray(self._entries[places] if self.is_coded else places, np.int64)

    def representatives(self) -> NDArray[np.uint32]:
        found = match(self.values, _joined_masks(self.masks), self.team)
        return self._match_keys(found.take(self._entries)) if self.is_coded else found

    def order(self, places: NDArray) -> NDArray:
        return order_at(self.values, self._in_values(places), self.team)

    def nodes(self, places: NDArray) -> NDArray:
        if self.kind is Kind.UUID:
            return super().nodes(places)
        return objects_at(self.values, self._in_values(places), self.kind is Kind.STRING, self.team)


def texts_of(part: IdColumn, team: Team) -> tuple[Values, NDArray | None, NDArray | None]:
    """A column's texts, which of them are null, and its codes if it is `Coded`.

    For such a column, the texts are its entries.
    """
    texts = Texts([part], team)
    return texts.values, texts.masks[0][1], part.data.codes if texts.is_coded else None


class Structs(Ids):
    """Structs, which are equal if each of their fields is, and are ordered field by field."""

    def __init__(self, parts: list[IdColumn], team: Team, advice: str) -> None:
        super().__init__(parts, team)
        columns = zip(*([inner for _, inner in part.fields] for part in parts), strict=True)
        self.fields = [ids_of(list(inner), team, advice) for inner in columns]

    @cached_property
    def _field_representatives(self) -> list[NDArray[np.uint32]]:
        return [ids.representatives() for ids in self.fields]

    def representatives(self) -> NDArray[np.uint32]:
        found, *others = self._field_representatives
        for other in others or [found]:
            found = self._match_keys(found.astype(np.uint64) << np.uint64(32) | other)
        return found

    def order(self, places: NDArray) -> NDArray:
        ranks = []
        for ids, representatives in zip(self.fields, self._field_representatives, strict=True):
            rank = np.zeros(len(representatives), np.int32)
            rank[representatives[places]] = 1
            distinct = np.flatnonzero(rank)
            rank[distinct[ids.order(distinct)]] = np.arange(len(distinct), dtype=np.int32)
            ranks.append(rank[representatives[places]])
        order: NDArray = np.lexsort(ranks[::-1])
        return order


class Objects(Ids):
    """Any ids, through Python's own hashing and order."""

    @cached_property
    def keys(self) -> list[Any]:
        return list(chain.from_iterable(part.keys() for part in self.parts))

    def representatives(self) -> NDArray[np.uint32]:
        keys, (hashes, notations) = objects_of(self.keys), survey(self.keys)
        self._check_twins(notations)
        representatives = self._match_keys(hashes)
        collided: dict[Any, int] = {}  # keys that only have their representative's hash
        for place in np.flatnonzero(keys != keys[representatives]).tolist():
            representatives[place] = collided.setdefault(keys[place], place)
        return representatives

    def order(self, places: NDArray) -> NDArray:
        keys = [self.keys[place] for place in places.tolist()]
        try:
            return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
        except TypeError:
            sorted(places.tolist(), key=cmp_to_key(self._compare))
            raise

    def _check_twins(self, seen: set[Any]) -> None:
        """Warn if the keys hold both an integer and its digits. `seen` has their notations."""
        notations = Notations()
        for notation in seen:
            notations.add(notation)
        distinct = dict.fromkeys(self.keys) if any(notations.rivals.values()) else {}
        for key, notation in zip(distinct, map(notation_of, distinct), strict=True):
            for twin in filter(distinct.__contains__, notations.spellings(key, notation)):
                if look_alike(notation, notation_of(twin)):
                    names = " or ".join(part.column.name for part in self.parts)
                    return warn_of_twins(f"column {names}", key, twin, "ids")

    def _compare(self, a: int, b: int) -> int:
        """Order the ids at two places, or raise an error that names the later one's row."""
        try:
            return -1 if self.keys[a] < self.keys[b] else 1
        except TypeError:
            earlier, later = self.nodes(np.array(sorted([a, b])))
            k = int(np.searchsorted(self.starts, max(a, b), "right")) - 1
            advice = f"it cannot be compared with {earlier!r}"
            row = max(a, b) - self.starts[k]
            raise self.parts[k].column.error(TypeError, f"the id {later!r}", row, advice) from None


def _integer_dtype(parts: list[IdColumn], team: Team) -> Any:
    """A dtype that holds the ids of all parts exactly, or None."""
    if any(isinstance(part.data, list) or part.data.dtype == object for part in parts):
        return None
    dtypes = {part.data.dtype for part in parts}
    if parts[0].kind is not Kind.INTEGER:
        return np.int64 if len(dtypes) == 1 else None
    if not any(p.data.dtype == np.uint64 and extent(p.data, team)[1] >= 2**63 for p in parts):
        return np.int64
    signed = (part.data for part in parts if part.data.dtype.kind == "i")
    return None if any(extent(data, team)[0] < 0 for data in signed) else np.uint64


def lined_up(part: IdColumn, first: IdColumn) -> IdColumn:
    """Order a struct's fields as those of `first`: by name if the names agree, else by position."""
    if (by_name := part.reordered(names := [name for name, _ in first.fields])) is not None:
        return by_name
    if part.fields and names and len(part.fields) != len(names):
        cause = f"a struct of {len(part.fields)} fields"
        advice = f"column {first.column.name} has {len(names)}, and {ONE_KIND}"
        raise part.column.error(TypeError, cause, part.first_row, advice)
    return part


def _kinds_in(part: IdColumn) -> set[Kind | None]:
    alike: dict[Any, Kind] = {Kind.STRUCT: Kind.TUPLE, Kind.NUMBER: Kind.INTEGER}
    return {alike.get(kind, kind) for kind in part.mixture or [part.kind]}


def _check_comparable(parts: list[IdColumn], advice: str) -> None:
    first = parts[0]
    for part in parts:
        if part.kind and first.kind and _kinds_in(part).isdisjoint(_kinds_in(first)):
            advice = f"column {first.column.name} holds {first.kind.value[1]}, and {advice}"
            raise part.column.error(TypeError, f"{part.kind.value[0]} id", part.first_row, advice)


def _is_float64(data: Any, team: Team) -> bool:
    """Whether float64 holds these numbers exactly."""
    if type(data) is list or data.dtype == object:
        return False
    return data.dtype.kind == "f" or max(map(abs, extent(data, team))) <= 2**53


def ids_of(parts: list[IdColumn], team: Team, advice: str = ONE_KIND) -> Ids:
    """Join one or more columns, none of them all null, into a sequence.

    Raises TypeError, ending with `advice`, if their kinds cannot be compared.
    """
    _check_comparable(parts, advice)
    kinds = {part.kind for part in parts}
    if kinds <= {Kind.STRING, Kind.BYTES, Kind.UUID}:
        return Texts(parts, team)
    if kinds <= {Kind.TUPLE, Kind.STRUCT}:
        first = next((part for part in parts if part.fields), parts[0])
        parts = [lined_up(part, first) for part in parts]
        return Objects(parts, team) if Kind.TUPLE in kinds else Structs(parts, team, advice)
    if Kind.MIXED in kinds:
        return Objects(parts, team)
    if Kind.NUMBER not in kinds:
        dtype = _integer_dtype(parts, team)
        return Objects(parts, team) if dtype is None else Integers(parts, team, dtype)
    if not all(_is_float64(part.data, team) for part in parts):
        return Objects(parts, team)
    bits = [replace(p, data=p.data.astype(np.float64, copy=False).view(np.int64)) for p in parts]
    return Integers(bits, team, np.int64)
