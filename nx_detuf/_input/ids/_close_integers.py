"""Number integers that lie close together through a plain array.

It hashes and compares nothing and is far smaller than a hash table, so every caller tries it first.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import MAX_NODES
from nx_detuf._input.ids._integers import extent, translate

SPAN_PER_EDGE = 4  # up to here the array is no larger than the ids


class Span(NamedTuple):
    """The integers in range(least, least + length)."""

    least: int
    length: int

    @classmethod
    def of(cls, columns: Sequence[NDArray], longest: int, team: Team) -> Self | None:
        """The span of some integer columns; or None if it exceeds `longest`, or leaves int64."""
        bounds = [bound for column in columns for bound in extent(column, team)]
        span = cls(min(bounds), max(bounds) - min(bounds) + 1)
        return span if span.length <= min(longest, MAX_NODES) and max(bounds) < 2**63 else None

    def numbered(
        self, columns: Sequence[NDArray], ids: NDArray, team: Team
    ) -> list[NDArray[np.int32]]:
        """Translate columns that hold only `ids`: ids[i] becomes i."""
        *cuts, total = accumulate(map(len, columns))
        table, found = np.zeros(self.length, np.int32), np.split(np.empty(total, np.int32), cuts)
        table[ids - self.least] = np.arange(len(ids), dtype=np.int32)
        for column, out in zip(columns, found, strict=True):
            translate(column, self.least, table, out, team)
        return found
