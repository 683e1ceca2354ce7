import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.rules import Rules
from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest

class Buckets:
    def __len__(self) -> int: ...
    def unite_in_rounds(
        self, forest: Forest, team: Team, out: NDArray[np.int64], window: int | str
    ) -> int: ...
    def unite_in_turn(
        self, forest: Forest, team: Team, out: NDArray[np.int64], rules: Rules | None = None
    ) -> int: ...
