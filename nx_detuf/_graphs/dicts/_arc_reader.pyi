from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.components import Arcs, NodeGroups
from nx_detuf._graphs.dicts._scan import Scan
from nx_detuf._input.numbering import NodeIndex

class ArcReader:
    scans: Final[list[Scan]]
    def __init__(self, index: NodeIndex, sides: tuple[Any, ...]) -> None: ...
    def watch(self, adjacency: dict[Any, Any]) -> None: ...
    def read(self, expected: int) -> tuple[Arcs, NDArray[np.int32], NDArray[np.int32]]: ...
    def have_changed(self, sets: NodeGroups, label: int) -> bool: ...
