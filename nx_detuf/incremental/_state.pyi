from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.ids import Spellings

JOIN: np.dtype[np.void]

_Batch: TypeAlias = list[Any] | tuple[NDArray, NDArray]

class State:
    spellings: Spellings
    def __init__(self, n_jobs: int | None) -> None: ...
    def add_batch(self, batch: _Batch) -> NDArray[np.bool_]: ...
    def add_nodes(self, nodes: list[Any] | range) -> None: ...
    def connected_batch(self, batch: _Batch) -> NDArray[np.bool_]: ...
    def find_batch(self, nodes: list[Any] | NDArray) -> NDArray: ...
    def export(
        self,
    ) -> tuple[
        NDArray[np.uint8], NDArray[np.uint64], list[Any], NDArray[np.void], int, int | None
    ]: ...

def restore(
    kinds: NDArray[np.uint8],
    integers: NDArray[np.uint64],
    objects: list[Any],
    joins: NDArray[np.void],
    n_edges: int,
    n_jobs: int | None,
) -> State: ...
