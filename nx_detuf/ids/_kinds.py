"""What one Python object is as an id."""

import datetime
import uuid
from enum import Enum
from numbers import Number
from typing import Any

import numpy as np

from nx_detuf.columns import Column, attoseconds, is_missing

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


def _time_kind(value: Any) -> Kind:
    if isinstance(value, np.datetime64):
        is_date = np.datetime_data(value.dtype)[0] in ("Y", "M", "W", "D")
        return Kind.DATE if is_date else Kind.DATETIME
    if isinstance(value, datetime.time):
        return Kind.TIME if value.utcoffset() is None else Kind.ZONED_TIME
    if isinstance(value, datetime.datetime):
        return Kind.DATETIME if value.utcoffset() is None else Kind.ZONED_DATETIME
    return Kind.DATE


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
        kind = _time_kind(value)
        return kind, (kind, attoseconds(value))
    if isinstance(value, Number) and not isinstance(
        value, bool | complex | np.complexfloating | np.timedelta64
    ):
        return Kind.INTEGER, _whole(value)
    raise NoId(TypeError, f"an id of type {type(value).__name__}", KINDS)
