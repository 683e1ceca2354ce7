"""What one Python object is as an id."""

import datetime
import uuid
from enum import Enum
from numbers import Number
from typing import Any

import numpy as np

from nx_detuf.columns import Column, is_missing

ONE_KIND = "ids of different kinds cannot be compared"
KINDS = "ids are integers, strings, bytes, UUIDs, dates, times, or tuples or structs of those"
NO_NULL = (
    "drop the row, and pass its other id in nodes= if that should still count; "
    "or use cluster_pairs, where a null links nothing"
)


class Kind(Enum):
    """Ids of one kind can be compared. Each value is the kind's name: one, and several."""

    INTEGER = "an integer", "integers"
    STRING = "a string", "strings"
    BYTES = "a bytes", "bytes"
    UUID = "a UUID", "UUIDs"
    DATE = "a date", "dates"
    DATETIME = "a datetime", "datetimes without a zone"
    ZONED_DATETIME = "a zoned datetime", "zoned datetimes"
    TIME = "a time", "times without a zone"
    ZONED_TIME = "a zoned time", "zoned times"
    TUPLE = "a tuple", "tuples"
    STRUCT = "a struct", "structs"


# All values of these types are sound ids, and their own keys.
PLAIN_TYPES: dict[type, Kind] = {
    int: Kind.INTEGER,
    **{np.dtype(code).type: Kind.INTEGER for code in np.typecodes["AllInteger"]},
    str: Kind.STRING,
    np.str_: Kind.STRING,
    bytes: Kind.BYTES,
    np.bytes_: Kind.BYTES,
    uuid.UUID: Kind.UUID,
}
_NUMPY_UNITS = {"D": 86_400 * 10**18, "h": 3600 * 10**18, "m": 60 * 10**18} | {
    unit: 1000**power for power, unit in enumerate(("as", "fs", "ps", "ns", "us", "ms", "s"))
}
_EPOCH = datetime.datetime(1970, 1, 1)
_MAX_DEPTH = 32


class NoId(Exception):
    """A value that is no id. The arguments are those of `Column.error`, but for the row."""

    def at(self, column: Column, row: Any) -> Exception:
        kind, cause, advice = self.args
        return column.error(kind, cause, row, advice)


def missing_id(column: Column, row: Any) -> Exception:
    advice = NO_NULL if column.role in ("u", "v") else "drop the row"
    return column.error(ValueError, "a missing id", row, advice)


def _whole(number: Any) -> int:
    try:
        if number == (whole := int(number)):
            return whole
    except OverflowError:
        pass
    raise NoId(ValueError, f"the fractional id {number}", "ids must be whole")


def _attoseconds(span: datetime.timedelta) -> int:
    return span // datetime.timedelta(microseconds=1) * 10**12


def _numpy_time(value: Any) -> tuple[Kind, int]:
    if is_date := np.datetime_data(value.dtype)[0] in ("Y", "M", "W", "D"):
        value = value.astype("M8[D]")
    unit, count = np.datetime_data(value.dtype)
    ticks = int(value.astype(np.int64)) * count * _NUMPY_UNITS[unit]
    return Kind.DATE if is_date else Kind.DATETIME, ticks


def _time(value: Any) -> tuple[Kind, int]:
    """The kind, and a count that is equal for the same moment from any library."""
    if isinstance(value, np.datetime64):
        return _numpy_time(value)
    if not isinstance(value, datetime.datetime | datetime.time):
        return Kind.DATE, _attoseconds(value - _EPOCH.date())
    offset = value.utcoffset()
    if isinstance(value, datetime.time):
        kind = Kind.TIME if offset is None else Kind.ZONED_TIME
        naive = datetime.datetime.combine(_EPOCH, value, None)
    else:
        kind = Kind.DATETIME if offset is None else Kind.ZONED_DATETIME
        if hasattr(value, "asm8"):  # a pandas Timestamp, which may be finer and range further
            return kind, _numpy_time(value.asm8)[1]
        naive = value.replace(tzinfo=None)
    return kind, _attoseconds(naive - _EPOCH - (offset or datetime.timedelta()))


def read_id(value: Any, depth: int = 0) -> tuple[Kind, Any] | None:
    """The kind, and a key that compares as the id does; or None if it or a part of it is null."""
    if (kind := PLAIN_TYPES.get(type(value))) is not None:
        return kind, int(value) if kind is Kind.INTEGER else value
    if isinstance(value, list | np.ndarray):
        raise NoId(ValueError, "a sequence", "a column must be one-dimensional")
    if isinstance(value, tuple) and depth < _MAX_DEPTH:
        parts = [read_id(part, depth + 1) for part in value]
        return None if None in parts else (Kind.TUPLE, tuple(part[1] for part in parts if part))
    if isinstance(value, dict) and not depth:
        return Kind.STRUCT, value
    if not isinstance(value, tuple | dict) and is_missing(value):
        return None
    for base in str, bytes, uuid.UUID:
        if isinstance(value, base):
            return PLAIN_TYPES[base], value
    if isinstance(value, datetime.date | datetime.time | np.datetime64):
        key = _time(value)
        return key[0], key
    if isinstance(value, Number) and not isinstance(
        value, bool | complex | np.complexfloating | np.timedelta64
    ):
        return Kind.INTEGER, _whole(value)
    raise NoId(TypeError, f"an id of type {type(value).__name__}", KINDS)
