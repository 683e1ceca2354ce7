import numpy as np
from numpy.typing import NDArray

def search_blocks(
    starts: NDArray[np.int64], neighbours: NDArray[np.int32], with_back_edges: bool
) -> tuple[
    NDArray[np.int64], NDArray[np.int64], NDArray[np.int32], NDArray[np.int32], NDArray[np.int64]
]: ...
