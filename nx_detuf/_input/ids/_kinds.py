"""What one Python object is as an id. The rules of docs/ids.rst start here.

An *id* must sort among its kind. A *key* is only compared for equality, so it may be any hashable.
"""

import datetime
import uuid
from contextlib import suppress
from enum import Enum
from numbers import Number
from typing import Any

import numpy as np

from nx_detuf._input.columns import MAX_DEPTH, Column, attoseconds, is_missing, is_sequence

ONE_KIND = "ids of different kinds cannot be compared"
KINDS = "ids are integers, strings, bytes, UUIDs, dates, times, or tuples or structs of those"
SEQUENCE = "a sequence"
ONE_DIMENSION = "a column must be one-dimensional"
NO_LIST = "make it a tuple to compare it whole, or pass it to cluster_records as a key of its own"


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
    # Only keys have these kinds.
    NUMBER = "a fractional", "numbers"
    DURATION = "a duration", "durations"
    OTHER = "another kind of", "other objects"
    MIXED = "a mixed", "several other kinds"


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
_TIMES = datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64
_SCALARS = float, np.generic, *_TIMES
_ONLY_KEYS = bool, np.bool_, complex, np.complexfloating, datetime.timedelta, np.timedelta64


class NoId(Exception):
    """A value that is no id. The arguments are those of `Column.error`, but for the row."""

    def at(self, column: Column, row: Any) -> Exception:
        kind, cause, advice = self.args
        return column.error(kind, cause, row, advice)


def missing_id(column: Column, row: Any) -> Exception:
    """The error for a null in this row, with advice that fits the function that was called."""
    advice = "drop the row"
    if column.beside_nodes:
        advice += ", and pass its other id in nodes= if that should still count"
    if column.role in ("u", "v"):
        advice += "; or use cluster_pairs, where a null links nothing"
    return column.error(ValueError, "a missing id", row, advice)


def _number(number: Any, is_key: bool) -> tuple[Kind, Any]:
    is_real = not isinstance(number, complex | np.complexfloating)
    try:
        if is_real and number == (whole := int(number)):
            return Kind.INTEGER, whole
    except OverflowError:
        pass
    if not is_key:
        raise NoId(ValueError, f"the fractional id {number}", "ids must be whole")
    return Kind.NUMBER, number.item() if isinstance(number, np.generic) else number


def _time_kind(value: Any) -> Kind:
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return Kind.DURATION
    if isinstance(value, np.datetime64):
        is_date = np.datetime_data(value.dtype)[0] in ("Y", "M", "W", "D")
        return Kind.DATE if is_date else Kind.DATETIME
    if isinstance(value, datetime.time):
        return Kind.TIME if value.utcoffset() is None else Kind.ZONED_TIME
    if isinstance(value, datetime.datetime):
        return Kind.DATETIME if value.utcoffset() is None else Kind.ZONED_DATETIME
    return Kind.DATE


def read_id(value: Any, is_key: bool = False, depth: int = 0) -> tuple[Kind, Any] | None:
    """A value's kind, and a hashable that is equal for equal ids. None if it, or a part, is null.

    Raises NoId for a value that is no id, or with `is_key` no key.
    """
    if (kind := PLAIN_TYPES.get(type(value))) is not None:
        return kind, int(value) if kind is Kind.INTEGER else value
    if isinstance(value, tuple) and depth < MAX_DEPTH:
        parts = [read_id(part, is_key, depth + 1) for part in value]
        return None if None in parts else (Kind.TUPLE, tuple(part[1] for part in parts if part))
    if isinstance(value, dict) and not depth:
        return Kind.STRUCT, value
    if not isinstance(value, _SCALARS) and is_sequence(type(value)):
        fault = ("a list inside a tuple", NO_LIST) if depth else (SEQUENCE, ONE_DIMENSION)
        raise NoId(ValueError, *fault)
    if not isinstance(value, tuple | dict) and is_missing(value):
        return None
    for base in str, bytes, uuid.UUID:
        if isinstance(value, base):
            return PLAIN_TYPES[base], value
    if is_key or not isinstance(value, _ONLY_KEYS):
        if isinstance(value, _TIMES):
            kind = _time_kind(value)
            return kind, (kind, attoseconds(value))
        if isinstance(value, Number | np.bool_):
            return _number(value, is_key)
    if is_key and not isinstance(value, tuple):
        with suppress(TypeError):
            hash(value)
            return Kind.OTHER, value
    advice = "a key must be hashable" if is_key else KINDS
    raise NoId(TypeError, f"an id of type {type(value).__name__}", advice)
