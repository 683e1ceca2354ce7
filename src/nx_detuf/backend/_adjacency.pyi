from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class NotPlain(Exception): ...

def graph_changed() -> RuntimeError: ...

class NodeIndex:
    def __init__(self, nodes: Iterable[Any]) -> None: ...
    @property
    def nodes(self) -> list[Any]: ...
    def rows_of(self, adjacency: Any) -> list[Any]: ...
    def numbers(self, nodes: list[Any]) -> NDArray[np.int32]: ...

class Scan:
    def __init__(
        self,
        index: NodeIndex,
        rows: list[Any],
        which: NDArray[np.int32] | None = None,
        small: int = ...,
        sample: int = ...,
        skip_small: bool = False,
    ) -> None: ...
    @property
    def n_entries(self) -> int: ...
    def edges(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
