from collections.abc import Iterable, Iterator
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.numbering import NodeIndex

EDGE: np.dtype[np.void]

class EdgeList:
    def __init__(
        self, index: NodeIndex, multigraph: bool, weight: Any, partition: Any, ignore_nan: Any
    ) -> None: ...
    def __len__(self) -> int: ...
    index: Final[NodeIndex]
    is_multigraph: Final[bool]
    floats_are_exact: Final[bool]
    included: Final[list[int]]
    excluded: Final[list[int]]
    def columns(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]]: ...
    def read_dicts(self, adjacency: Any, directed: bool) -> None: ...
    def read_tuples(self, edges: Iterable[tuple[Any, ...]]) -> None: ...
    def weights(self, rows: NDArray[np.int32]) -> list[Any]: ...
    def tuples(
        self, rows: NDArray[np.int64], keys: Any, data: Any
    ) -> Iterator[tuple[Any, ...]]: ...
