"""Check the options of the rounds."""

import operator
from typing import Any


def as_integer(value: Any, expected: str) -> int:
    """Return an argument as a plain integer. For a bool or a non-integer, say what was expected."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{expected}, not {value!r}")
    return operator.index(value)


def check_window(window: Any, policies: tuple[str, ...] = ("auto", "adaptive")) -> int | str:
    """Return `window` as a plain length or one of `policies`, or raise."""
    expected = f"window must be an integer of at least 1 or one of {policies}"
    if isinstance(window, str):
        if window in policies:
            return window
    elif (length := as_integer(window, expected)) >= 1:
        return length
    raise ValueError(f"{expected}, not {window!r}")


def salt_of(seed: Any) -> int:
    """Spread any integer seed over the 32 bits that pick the linking priorities."""
    if not hasattr(seed, "__index__"):
        raise TypeError(f"seed must be an integer, not {seed!r}")
    return operator.index(seed) * 0x9E3779B97F4A7C15 % 2**64 >> 32
