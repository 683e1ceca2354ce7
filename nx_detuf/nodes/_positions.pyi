from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class NodeIndex:
    def __init__(self, nodes: Iterable[Any], is_part: bool = False) -> None: ...
    @property
    def nodes(self) -> list[Any]: ...
    def numbers(self, nodes: list[Any]) -> NDArray[np.int32]: ...
