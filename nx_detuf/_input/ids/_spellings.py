"""Objects that a dict keeps apart, but that are one id, or look like one.

NumPy's time names a date or a moment, with no zone or in UTC. pandas holds a day as its midnight.
A UUID is its 16 bytes. An integer and its digits only look alike, and stay two ids.
"""

import datetime
import sys
import uuid
from collections.abc import Iterator
from typing import Any

import numpy as np

from nx_detuf._input.columns import attoseconds, is_coarse, is_from, is_missing, warn

# The forms. That of NumPy's time is its dtype as a string, such as "<M8[ns]".
INTEGER, DIGITS, UUID, BYTES = "integer", "digits", "uuid", "bytes"
DATE, NAIVE, PANDAS, ZONED, SPAN = "date", "naive", "pandas", "zoned", "span"
ROUNDED, MISSING = "rounded", "missing"
REPEATED = "repeated"  # a zoned time in the hour that clocks repeat, which Python cannot compare

_FAMILIES = {DIGITS: INTEGER, BYTES: UUID, NAIVE: DATE, PANDAS: DATE, ZONED: DATE}
_PAIRS = [{INTEGER, DIGITS}, {UUID, BYTES}, {PANDAS, DATE}, {PANDAS, NAIVE}]
_EPOCH = datetime.datetime(1970, 1, 1)
MAX_FORMS = 64  # of one family. Only long tuples have more, and each is a look-up for a new node.


def _datetime_form(node: datetime.datetime) -> str:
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


def rare_form(node: Any) -> str | None:
    """`form_of` for all but strings, bytes, tuples and Python's integers."""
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
        return _datetime_form(node) if isinstance(node, datetime.datetime) else DATE
    if isinstance(node, bytes):
        return BYTES if len(node) == 16 else None
    is_integer = isinstance(node, int | np.integer)
    return SPAN if isinstance(node, datetime.timedelta) else INTEGER if is_integer else None


def parts_of(form: Any) -> list[Any]:
    return [leaf for part in form for leaf in parts_of(part)] if type(form) is tuple else [form]


def _is_numpy(form: Any) -> bool:
    return form is not None and form[0] in "<>"


def _family(form: Any) -> Any:
    if type(form) is tuple:
        return tuple(map(_family, form))
    return (DATE if form[1] == "M" else SPAN) if _is_numpy(form) else _FAMILIES.get(form, form)


def meet(a: Any, b: Any) -> bool:
    """Whether nodes of these forms can be one id, or look alike."""
    pairs = zip(parts_of(a), parts_of(b), strict=False)
    return _family(a) == _family(b) and all(
        x == y or _is_numpy(x) or _is_numpy(y) or {x, y} in _PAIRS for x, y in pairs
    )


def look_alike(a: Any, b: Any) -> bool:
    """For forms that meet: whether they only look alike."""
    return any(x != y and DIGITS in (x, y) for x, y in zip(parts_of(a), parts_of(b), strict=True))


def _time_as(ticks: int, form: str) -> Any:
    if _is_numpy(form):
        if np.datetime_data(form)[0] in ("Y", "M"):  # whose lengths vary
            time = np.datetime64(ticks // attoseconds(np.timedelta64(1, "D")), "D").astype(form)
        else:
            unit = attoseconds(np.array(1, np.int64).view(form)[()])
            time = np.array(ticks // unit, np.int64).view(form)[()]
    elif ticks % 10**12 and (pandas := sys.modules.get("pandas")) and form != DATE:
        zone = {"tz": "UTC"} if form == ZONED else {}
        time = (pandas.Timedelta if form == SPAN else pandas.Timestamp)(ticks // 10**9, **zone)
    else:
        time = datetime.timedelta(microseconds=ticks // 10**12)
        if form != SPAN:
            time = _EPOCH.replace(tzinfo=datetime.UTC if form == ZONED else None) + time
            time = time.date() if form == DATE else time
    if attoseconds(time) != ticks:
        raise ValueError("the form is too coarse")
    return time


def _spelled(node: Any, own: Any, form: Any) -> Any:
    if own == form:
        return node
    if type(form) is tuple:
        return tuple(map(_spelled, node, own, form))
    if form in (INTEGER, DIGITS):
        return int(node) if form == INTEGER else str(int(node))
    if form in (UUID, BYTES):
        return uuid.UUID(bytes=bytes(node)) if form == UUID else node.bytes
    return _time_as(attoseconds(node), form)


def pinned(node: Any, form: Any) -> Any:
    """The node, with a fixed offset in place of the zone of a repeated time."""
    if type(form) is tuple and REPEATED in parts_of(form):
        return tuple(map(pinned, node, form))
    return node.astimezone(datetime.timezone(node.utcoffset())) if form == REPEATED else node


class Forms:
    """The forms that have been seen, each with its rivals: those others that it meets."""

    def __init__(self) -> None:
        self.rivals: dict[Any, list[Any]] = {}
        self._families: dict[Any, list[Any]] = {}

    def rivals_of(self, form: Any) -> list[Any]:
        if (known := self.rivals.get(form)) is not None:
            return known
        return [x for x in self._families.get(_family(form), ()) if x != form and meet(form, x)]

    def add(self, form: Any) -> list[Any]:
        """Returns its rivals."""
        rivals = self.rivals_of(form)
        if form not in self.rivals:
            if len(family := self._families.setdefault(_family(form), [])) < MAX_FORMS:
                family.append(form)
                for rival in rivals:
                    self.rivals[rival].append(form)
            self.rivals[form] = rivals
        return rivals

    def spellings(self, node: Any, form: Any) -> Iterator[Any]:
        """The node in each rival form that can hold it."""
        for rival in self.rivals_of(form):
            try:
                yield _spelled(node, form, rival)
            except (OverflowError, ValueError):
                continue


def warn_of_twins(owner: str, a: Any, b: Any, noun: str) -> None:
    warn(
        f"{owner} has both {a!r} and {b!r}, which are two {noun}: a number does not equal its "
        "digits. If they should be one, give them one type."
    )
