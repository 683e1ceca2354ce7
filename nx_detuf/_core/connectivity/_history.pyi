import numpy as np
from numpy.typing import NDArray

class History:
    def trace(self, a: int, b: int) -> tuple[list[int], list[int]] | None: ...

def history_of(u: NDArray[np.int32], v: NDArray[np.int32], n_nodes: int) -> History: ...
