from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.numbering import NodeIndex

class NotPlain(Exception): ...

def graph_changed() -> RuntimeError: ...
def positions(index: NodeIndex, nodes: list[Any]) -> NDArray[np.int32]: ...

class Scan:
    def __init__(
        self,
        index: NodeIndex,
        adjacency: Any,
        wanted: NDArray[np.bool_] | None = None,
        small: int = ...,
        sample: int = 0,
        with_values: bool = True,
    ) -> None: ...
    whole: Final[NDArray[np.bool_]]
    degrees: Final[NDArray[np.int32]]
    def edges(self, directed: bool) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
