"""Objects that a dict keeps apart, although they are one id, or look like one.

The *spellings* of an id are the objects that name it, each in some notation. A NumPy time names a
date or a moment, with no zone or in UTC. pandas holds a day as its midnight. A UUID is its 16
bytes. An integer and its digits only look alike, and stay two ids.
"""

import datetime
import sys
import uuid
from collections.abc import Iterator
from typing import Any

import numpy as np

from nx_detuf._input.columns import attoseconds, is_coarse, is_from, is_missing, warn

# The notations. A NumPy time has its dtype as a string instead, such as "<M8[ns]".
INTEGER, DIGITS, UUID, BYTES = "integer", "digits", "uuid", "bytes"
DATE, NAIVE, PANDAS, ZONED, SPAN = "date", "naive", "pandas", "zoned", "span"
ROUNDED, MISSING = "rounded", "missing"
REPEATED = "repeated"  # a zoned time in the hour that clocks repeat, which Python cannot compare

_FAMILIES = {DIGITS: INTEGER, BYTES: UUID, NAIVE: DATE, PANDAS: DATE, ZONED: DATE}
_PAIRS = [{INTEGER, DIGITS}, {UUID, BYTES}, {PANDAS, DATE}, {PANDAS, NAIVE}]
_EPOCH = datetime.datetime(1970, 1, 1)
MAX_NOTATIONS = 64  # in one family. Each costs a look-up, and only long tuples have more.


def _datetime_notation(node: datetime.datetime) -> str:
    is_pandas = type(node) is not datetime.datetime and is_from("pandas", node, "Timestamp")
    if (offset := node.utcoffset()) is None:
        return PANDAS if is_pandas else NAIVE
    if type(node.tzinfo) is datetime.timezone:
        return ZONED
    clock = datetime.datetime.combine(node.date(), node.timetz()) if is_pandas else node
    is_repeated = clock.replace(fold=1 - node.fold).utcoffset() != offset
    if is_pandas and hasattr(node.tzinfo, "localize"):  # pytz ignores `fold`, but the hash does not
        is_repeated = bool(node.astimezone(node.tzinfo).fold)
    return REPEATED if is_repeated else ZONED


def rare_notation(node: Any) -> str | None:
    """`notation_of` for all but strings, tuples, and Python's own bytes and integers."""
    if isinstance(node, uuid.UUID):
        return UUID
    if node is getattr(sys.modules.get("pandas"), "NA", _EPOCH):
        return MISSING
    if not isinstance(node, (float, int, np.generic, datetime.date, datetime.timedelta)):
        return None
    if is_missing(node):
        return MISSING
    if isinstance(node, float | np.floating):
        return ROUNDED if is_coarse(node) else INTEGER if float(node).is_integer() else None
    if isinstance(node, np.datetime64 | np.timedelta64):
        unit = np.datetime_data(node.dtype)[0]
        is_vague = node.dtype.kind == "m" and unit in ("Y", "M", "generic")
        return None if is_vague else str(node.dtype.str)
    if isinstance(node, datetime.date):
        return _datetime_notation(node) if isinstance(node, datetime.datetime) else DATE
    if isinstance(node, bytes):
        return BYTES if len(node) == 16 else None
    is_integer = isinstance(node, int | np.integer)
    return SPAN if isinstance(node, datetime.timedelta) else INTEGER if is_integer else None


def parts_of(notation: Any) -> list[Any]:
    """The notations within that of a tuple, at any depth; or a list of this one notation."""
    is_tuple = type(notation) is tuple
    return [leaf for part in notation for leaf in parts_of(part)] if is_tuple else [notation]


def _is_numpy(notation: Any) -> bool:
    return notation is not None and notation[0] in "<>"


def _family(notation: Any) -> Any:
    """One notation that stands for all those which may spell the same id."""
    if type(notation) is tuple:
        return tuple(map(_family, notation))
    if _is_numpy(notation):
        return DATE if notation[1] == "M" else SPAN
    return _FAMILIES.get(notation, notation)


def meet(a: Any, b: Any) -> bool:
    """Whether nodes of these notations can be one id, or look alike."""
    pairs = zip(parts_of(a), parts_of(b), strict=False)
    return _family(a) == _family(b) and all(
        x == y or _is_numpy(x) or _is_numpy(y) or {x, y} in _PAIRS for x, y in pairs
    )


def look_alike(a: Any, b: Any) -> bool:
    """For two notations that `meet`: whether nodes in them only look alike, as 2 and "2" do."""
    return any(x != y and DIGITS in (x, y) for x, y in zip(parts_of(a), parts_of(b), strict=True))


def _time_as(ticks: int, notation: str) -> Any:
    """A time, given in attoseconds, in this notation. Raises ValueError if that would round it."""
    if _is_numpy(notation):
        if np.datetime_data(notation)[0] in ("Y", "M"):  # whose lengths vary
            time = np.datetime64(ticks // attoseconds(np.timedelta64(1, "D")), "D").astype(notation)
        else:
            unit = attoseconds(np.array(1, np.int64).view(notation)[()])
            time = np.array(ticks // unit, np.int64).view(notation)[()]
    elif ticks % 10**12 and (pandas := sys.modules.get("pandas")) and notation != DATE:
        zone = {"tz": "UTC"} if notation == ZONED else {}
        time = (pandas.Timedelta if notation == SPAN else pandas.Timestamp)(ticks // 10**9, **zone)
    else:
        time = datetime.timedelta(microseconds=ticks // 10**12)
        if notation != SPAN:
            time = _EPOCH.replace(tzinfo=datetime.UTC if notation == ZONED else None) + time
            time = time.date() if notation == DATE else time
    if attoseconds(time) != ticks:
        raise ValueError("the notation is too coarse")
    return time


def _spelled(node: Any, own: Any, notation: Any) -> Any:
    """A node, whose notation is `own`, in another notation."""
    if own == notation:
        return node
    if type(notation) is tuple:
        return tuple(map(_spelled, node, own, notation))
    if notation in (INTEGER, DIGITS):
        return int(node) if notation == INTEGER else str(int(node))
    if notation in (UUID, BYTES):
        return uuid.UUID(bytes=bytes(node)) if notation == UUID else node.bytes
    return _time_as(attoseconds(node), notation)


def pinned(node: Any, notation: Any) -> Any:
    """The node, with a fixed offset in place of the zone of each time that is REPEATED."""
    if type(notation) is tuple and REPEATED in parts_of(notation):
        return tuple(map(pinned, node, notation))
    return node.astimezone(datetime.timezone(node.utcoffset())) if notation == REPEATED else node


class Notations:
    """The notations that have been seen, each with its *rivals*: the others that it can `meet`."""

    def __init__(self) -> None:
        self.rivals: dict[Any, list[Any]] = {}
        self._families: dict[Any, list[Any]] = {}

    def rivals_of(self, notation: Any) -> list[Any]:
        if (known := self.rivals.get(notation)) is not None:
            return known
        family = self._families.get(_family(notation), ())
        return [other for other in family if other != notation and meet(notation, other)]

    def add(self, notation: Any) -> list[Any]:
        """Note a notation, and return its rivals."""
        rivals = self.rivals_of(notation)
        if notation not in self.rivals:
            if len(family := self._families.setdefault(_family(notation), [])) < MAX_NOTATIONS:
                family.append(notation)
                for rival in rivals:
                    self.rivals[rival].append(notation)
            self.rivals[notation] = rivals
        return rivals

    def spellings(self, node: Any, notation: Any) -> Iterator[Any]:
        """Yield the node in each rival notation that can hold it."""
        for rival in self.rivals_of(notation):
            try:
                yield _spelled(node, notation, rival)
            except (OverflowError, ValueError):
                continue


def warn_of_twins(subject: str, a: Any, b: Any, noun: str) -> None:
    warn(
        f"{subject} has both {a!r} and {b!r}, which are two {noun}: a number does not equal its "
        "digits. If they should be one, give them one type."
    )
