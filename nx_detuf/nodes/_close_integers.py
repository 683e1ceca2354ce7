"""Number integers that lie close together through a plain array.

It hashes and compares nothing and is far smaller than a hash table, so every caller tries it first.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from nx_detuf.engine import MAX_NODES, Team
from nx_detuf.ids import extent, translate

SPAN_PER_EDGE = 4  # up to here the array is no larger than the ids


class Span(NamedTuple):
    """range(least, least + length)"""

    least: int
    length: int

    @classmethod
    def of(cls, u: NDArray, v: NDArray, longest: int, team: Team) -> Self | None:
        """That of two integer columns, unless it is longer than `longest` or leaves int64."""
        bounds = *extent(u, team), *extent(v, team)
        span = cls(min(bounds), max(bounds) - min(bounds) + 1)
        return span if span.length <= min(longest, MAX_NODES) and max(bounds) < 2**63 else None

    def numbered(
        self, u: NDArray, v: NDArray, ids: NDArray, team: Team, numbers: NDArray | None = None
    ) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """New columns, in which ids[i] has become numbers[i], or by default i."""
        table, ends = np.zeros(self.length, np.int32), np.empty((2, len(u)), np.int32)
        numbers = np.arange(len(ids), dtype=np.int32) if numbers is None else numbers
        table[ids - self.least] = numbers
        translate(u, self.least, table, ends[0], team)
        translate(v, self.least, table, ends[1], team)
        return ends[0], ends[1]
