"""The stored forms of an IncrementalClusters: the file of docs/formats.rst, and the pickle.

Both hold the same sections. Every later release must read each version, and tests/fixtures has one.
"""

import os
import struct
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.ids import Kind
from nx_detuf._input.numbering.keys import Stored
from nx_detuf.incremental import _codec
from nx_detuf.incremental._files import Format, stored_jobs

FORMAT = Format("IncrementalClusters", b"\x89DETUC\r\n", version=2, pickle_version=2)
N_KEY_TABLES = 5
SECTIONS_PER_KEY = 3 * N_KEY_TABLES + 3
_TIMES = {
    "date": Kind.DATE,
    "datetime": Kind.DATETIME,
    "zoned datetime": Kind.ZONED_DATETIME,
    "time": Kind.TIME,
    "zoned time": Kind.ZONED_TIME,
    "duration": Kind.DURATION,
}
_TIME_NAMES = {kind: name for name, kind in _TIMES.items()}
T = TypeVar("T")


class Snapshot(NamedTuple):
    """All the data of an IncrementalClusters. `ids` has the cluster of each record."""

    ids: NDArray[np.int32]
    keys: list[Stored]
    n_jobs: int | None
    names: list[str]  # of the key columns, with "" for one that has had none

    @property
    def version(self) -> int:
        """The oldest format that can hold it, so that earlier releases open all that they can."""
        return 2 if any(self.names) else 1


def _sections(snapshot: Snapshot, foreign: list[Any] | None) -> Iterator[memoryview]:
    """Yield the sections. A key that has no stored form goes into `foreign`, or else raises."""

    def encoded(key: Any) -> dict[str, Any] | None:
        if type(key) is Kind and key in _TIME_NAMES:
            return {"kind": _TIME_NAMES[key]}
        if type(key) is Decimal:
            return {"decimal": str(key)}
        if type(key) is Fraction:
            return {"fraction": [hex(key.numerator), hex(key.denominator)]}
        if foreign is None:
            raise TypeError(
                f"save cannot store a key of the type {type(key).__name__}: it holds real numbers, "
                "strings, bytes, UUIDs, dates, times, durations, and tuples or structs of them. "
                "Use pickle for other keys."
            )
        foreign.append(key)
        return {"object": len(foreign) - 1}

    def raw(array: Any, dtype: str) -> memoryview:
        return np.ascontiguousarray(array, dtype).view(np.uint8).data

    yield raw([stored_jobs(snapshot.n_jobs)], "<i4")
    yield raw(snapshot.ids, "<i4")
    for keys in snapshot.keys:
        for first_rows, (entries, data) in zip(keys.first_rows, keys.tables, strict=False):
            yield from (raw(first_rows, "<i4"), raw(entries, "<i8"), raw(data, "u1"))
        yield raw(keys.first_rows[-1], "<i4")
        for values in keys.objects, keys.fields:
            yield memoryview(_codec.encode(values, encoded)[0])
    if snapshot.version >= 2:
        yield memoryview(_codec.encode(snapshot.names, encoded)[0])


def _snapshot(sections: list[Any], foreign: list[Any]) -> Snapshot:
    def decoded(item: Any) -> Any:
        match item:
            case {"kind": str(name)}:
                return _TIMES.get(name)
            case {"decimal": str(text)}:
                return None if (number := Decimal(text)).is_nan() else number
            case {"fraction": [str(above), str(below)]}:
                return Fraction(int(above, 16), int(below, 16))
            case {"object": int(place)} if 0 <= place < len(foreign):
                return foreign[place]
        return None

    def array(section: Any, dtype: str) -> NDArray:
        return np.frombuffer(section, dtype).astype(dtype.removeprefix("<"), copy=False)

    def stored(own: list[Any]) -> Stored:
        *tables, objects, fields = own
        contents = zip(tables[1::3], tables[2::3], strict=True)
        found = Stored(
            [array(section, "<i4") for section in tables[::3]],
            [(array(entries, "<i8"), array(data, "u1")) for entries, data in contents],
            _codec.decode(objects, decoded),
            _codec.decode(fields, decoded),
        )
        if not all(type(names) is tuple for names in found.fields):
            raise ValueError("the names of its structs are no lists")
        return found

    names = None
    if len(sections) % SECTIONS_PER_KEY == 3:  # from version 2 on
        sections, names = sections[:-1], _codec.decode(sections[-1], decoded)
    if len(sections) % SECTIONS_PER_KEY != 2 or len(sections[0]) != 4:
        raise ValueError("its sections do not fit together")
    starts = range(2, len(sections), SECTIONS_PER_KEY)
    keys = [stored(sections[start : start + SECTIONS_PER_KEY]) for start in starts]
    names = [""] * len(keys) if names is None else names
    if [type(name) for name in names] != [str] * len(keys):
        raise ValueError("its names do not fit its key columns")
    n_jobs = int(array(sections[0], "<i4")[0]) or None
    return Snapshot(array(sections[1], "<i4"), keys, n_jobs, names)


def save(snapshot: Snapshot, path: str | os.PathLike[str]) -> None:
    body: list[Any] = []
    for section in _sections(snapshot, None):
        body += [struct.pack("<Q", len(section)), section, bytes(-len(section) % 8)]
    FORMAT.write(path, snapshot.version, body)


def load(path: str | os.PathLike[str], restore: Callable[[Snapshot], T]) -> T:
    rest, sections = FORMAT.read(path), []
    with FORMAT.checking(str(path)):
        while rest:
            (size,) = struct.unpack_from("<Q", rest)
            if 8 + size > len(rest):
                raise ValueError("a section exceeds its length")
            sections.append(rest[8 : 8 + size])
            rest = rest[8 + size + -size % 8 :]
        return restore(_snapshot(sections, []))


def to_pickle(snapshot: Snapshot) -> dict[str, Any]:
    """Built-in types and the user's own keys, so that the pickle depends on nothing private."""
    foreign: list[Any] = []
    sections = list(map(bytes, _sections(snapshot, foreign)))
    return {"version": snapshot.version, "sections": sections, "objects": foreign}


def from_pickle(stored: dict[str, Any], restore: Callable[[Snapshot], T]) -> T:
    with FORMAT.checking_pickle(stored["version"]):
        return restore(_snapshot(stored["sections"], stored["objects"]))
