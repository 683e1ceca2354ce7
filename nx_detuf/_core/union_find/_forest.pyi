from typing import Final

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team

MAX_NODES: int
MAX_EDGES: int

class Forest:
    def __init__(self, n_nodes: int, team: Team, salt: int | None = 0) -> None: ...
    n_nodes: Final[int]
    n_components: Final[int]
    is_randomized: Final[bool]
    def grow(self, n_nodes: int) -> int: ...
    def go_back(self, n_nodes: int, n_components: int, roots: NDArray[np.int32]) -> None: ...
    def roots(self, nodes: NDArray, team: Team) -> NDArray[np.int32]: ...
    def connected(self, u: NDArray, v: NDArray, team: Team) -> NDArray[np.bool_]: ...
    def components(self, team: Team) -> tuple[NDArray[np.int32], NDArray[np.int64]]: ...
