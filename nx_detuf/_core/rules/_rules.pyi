from typing import Final

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.rules._tokens import Tokens

RULES: tuple[str, ...]

class Rules:
    def __init__(
        self,
        n_nodes: int,
        n_rows: int,
        max_size: int | None = None,
        distinct: Tokens | None = None,
        same: NDArray[np.int32] | None = None,
        apart: Tokens | None = None,
    ) -> None: ...
    verdicts: Final[NDArray[np.uint8]]
