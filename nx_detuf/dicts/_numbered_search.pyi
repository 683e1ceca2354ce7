from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf.nodes import NodeIndex

class NumberedSearch:
    def __init__(
        self,
        index: NodeIndex,
        sides: tuple[Any, ...],
        exact: Callable[[Any], list[Any]] | None,
        given: NDArray[np.integer],
    ) -> None: ...
    def start(self, node: int, source: Hashable) -> None: ...
    def spreads_to(self, count: int) -> bool: ...
    def next_component(self, is_last: bool = False) -> set[Any]: ...
    def latest(self, count: int) -> list[Any]: ...
