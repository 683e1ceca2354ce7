from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class NodeSets:
    def __init__(
        self,
        nodes: list[Any],
        labels: NDArray[np.int32],
        sizes: NDArray[np.int64],
        searched: NDArray[np.uint8],
        u: NDArray[np.int32],
        v: NDArray[np.int32],
        directed: bool,
        spelt: list[Any] | None,
    ) -> None: ...
    def component(self, label: int) -> set[Any]: ...
    def component_of(self, node: int, source: Hashable) -> set[Any]: ...
    def union(self, count: int) -> set[Any]: ...
