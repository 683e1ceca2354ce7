import numpy as np
from numpy.typing import NDArray

def merges(u: NDArray[np.int32], v: NDArray[np.int32], n_nodes: int) -> NDArray[np.int64]: ...
