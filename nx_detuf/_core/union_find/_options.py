"""Check the options of the rounds."""

import operator
from typing import Any


def check_window(window: Any, policies: tuple[str, ...] = ("auto", "adaptive")) -> int | str:
    """Return `window` as a plain length or one of `policies`, or raise."""
    expected = f"window must be an integer of at least 1 or one of {policies}, not {window!r}"
    if isinstance(window, str):
        if window not in policies:
            raise ValueError(expected)
        return window
    if isinstance(window, bool) or not hasattr(window, "__index__"):
        raise TypeError(expected)
    if window < 1:
        raise ValueError(expected)
    return operator.index(window)


def salt_of(seed: Any) -> int:
    """Spread any integer seed over the 32 bits that pick the linking priorities."""
    if not hasattr(seed, "__index__"):
        raise TypeError(f"seed must be an integer, not {seed!r}")
    return operator.index(seed) * 0x9E3779B97F4A7C15 % 2**64 >> 32
