import numpy as np
from numpy.typing import NDArray

def curves_of(
    u: NDArray, v: NDArray, merged: NDArray[np.bool_], n_nodes: int, arriving: bool
) -> list[NDArray[np.int64]]: ...
