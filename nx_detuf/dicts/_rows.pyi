from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf.components import Arcs, NodeSets
from nx_detuf.nodes import NodeIndex

class Rows:
    def __init__(self, index: NodeIndex, sides: tuple[Any, ...]) -> None: ...
    def read(self, expected: int) -> tuple[Arcs, NDArray[np.int32], NDArray[np.int32]]: ...
    def have_changed(self, sets: NodeSets, label: int) -> bool: ...
