"""Dates, times and durations as JSON objects, which version 2 of the file format added."""

import datetime
import re
import zoneinfo
from contextlib import suppress
from typing import Any

import numpy as np

from nx_detuf._input.columns import is_from

_MICROSECOND = datetime.timedelta(microseconds=1)
_DTYPE = r"[Mm]8(\[([1-9]\d{0,8})?[A-Za-z]{1,2}\])?"


def _fixed(time: Any) -> Any:
    """The same clock time and offset, with no rules behind it."""
    offset = time.utcoffset()
    return time.replace(tzinfo=None if offset is None else datetime.timezone(offset))


def _zone(time: Any) -> dict[str, Any]:
    key = time.tzinfo.key if type(time.tzinfo) is zoneinfo.ZoneInfo else None
    return {"zone": key} if key else {}


def encoded_time(node: Any) -> dict[str, Any] | None:
    """None for any other node, and for one that would not come back equal."""
    kind = type(node)
    if kind in (np.datetime64, np.timedelta64):
        return {"numpy": node.dtype.str[1:], "ticks": int(node.view(np.int64))}
    if is_from("pandas", node, "Timestamp", "Timedelta"):
        offset = node.utcoffset() if isinstance(node, datetime.datetime) else None
        zone = {} if offset is None else {"offset": offset // _MICROSECOND, **_zone(node)}
        return {"pandas": encoded_time(node.asm8), **zone}
    if kind is datetime.date:
        return {"date": node.isoformat()}
    if kind is datetime.timedelta:
        return {"timedelta": node // _MICROSECOND}
    if kind is datetime.time:
        return {"time": _fixed(node).isoformat()}
    if kind is datetime.datetime and (_zone(node) or _fixed(node) == node):
        return {"datetime": _fixed(node).isoformat(), **_zone(node)}
    return None


def _in_zone(time: Any, key: Any) -> Any:
    """Where the zone is unknown or its rules have changed, the offset alone keeps the moment."""
    if type(key) is str:
        with suppress(zoneinfo.ZoneInfoNotFoundError, OSError):
            for fold in 0, 1:
                zoned = time.replace(tzinfo=zoneinfo.ZoneInfo(key), fold=fold)
                if zoned.utcoffset() == time.utcoffset():
                    return zoned
    return time


def _pandas_time(time: Any, item: dict[str, Any]) -> Any:
    import pandas as pd

    if isinstance(time, np.timedelta64):
        return pd.Timedelta(time)
    if "offset" not in item:
        return pd.Timestamp(time)
    zone = datetime.timezone(item["offset"] * _MICROSECOND)
    return _in_zone(pd.Timestamp(time).tz_localize("UTC").tz_convert(zone), item.get("zone"))


def decoded_time(item: Any) -> Any:
    """None unless `item` is a time."""
    match item:
        case {"numpy": str(name), "ticks": int(ticks)} if re.fullmatch(_DTYPE, name):
            return np.array(ticks, np.int64).view(name)[()]
        case {"pandas": {"numpy": _} as inner} if (time := decoded_time(inner)) is not None:
            return _pandas_time(time, item)
        case {"date": str(text)}:
            return datetime.date.fromisoformat(text)
        case {"timedelta": int(microseconds)}:
            return microseconds * _MICROSECOND
        case {"time": str(text)}:
            return datetime.time.fromisoformat(text)
        case {"datetime": str(text)}:
            return _in_zone(datetime.datetime.fromisoformat(text), item.get("zone"))
    return None
