from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.numbering._node_table import NodeTable

def look_up(
    table: NodeTable, u: NDArray, v: NDArray, add: bool, team: Team
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def add_range(table: NodeTable, start: int, stop: int) -> None: ...
def nodes_at(table: NodeTable, indexes: NDArray[np.int32]) -> NDArray: ...
def pack(table: NodeTable) -> tuple[NDArray[np.uint8], NDArray[np.uint64], list[Any]]: ...
def unpack(
    kinds: NDArray[np.uint8], integers: NDArray[np.uint64], objects: list[Any]
) -> NodeTable: ...
