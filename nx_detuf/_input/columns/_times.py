"""Times of any library as Python integers, which neither round nor overflow."""

import datetime
from typing import Any

import numpy as np

_SECOND = 10**18
_UNITS = {unit: 1000**i for i, unit in enumerate(["as", "fs", "ps", "ns", "us", "ms", "s"])}
_UNITS |= {u: n * _SECOND for u, n in [("m", 60), ("h", 3600), ("D", 86_400), ("W", 604_800)]}
_UNITS |= {"M": 2_629_746 * _SECOND, "Y": 31_556_952 * _SECOND}  # as NumPy casts such durations
_EPOCH = datetime.datetime(1970, 1, 1)


def attoseconds(time: Any, plain_unit: str = "s") -> int:
    """A duration's length, or in UTC the time since 1970, or for a time of day since midnight."""
    time = getattr(time, "asm8", time)  # pandas may be finer and range further than its base class
    if isinstance(time, np.datetime64 | np.timedelta64):
        if time.dtype.kind == "M" and np.datetime_data(time.dtype)[0] in ("Y", "M"):
            time = time.astype("M8[D]")
        unit, step = np.datetime_data(time.dtype)
        ticks = int(time.view(np.int64)) * step
        return ticks * int(_UNITS.get(unit, _UNITS.get(plain_unit, _SECOND)))
    if isinstance(time, datetime.datetime | datetime.time):
        offset, time = time.utcoffset() or datetime.timedelta(), time.replace(tzinfo=None)
        naive = datetime.datetime.combine(_EPOCH, time) if isinstance(time, datetime.time) else time
        time = naive - _EPOCH - offset
    elif isinstance(time, datetime.date):
        time -= _EPOCH.date()
    return int(time // datetime.timedelta(microseconds=1)) * 10**12
