from typing import Final

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest

class Candidates:
    def __init__(
        self, forest: Forest, u: NDArray, v: NDArray, rows: NDArray[np.int32] | None, team: Team
    ) -> None: ...
    count: Final[int]
    def drop_internal(self, verdicts: NDArray[np.uint8] | None = None) -> None: ...
