import numpy as np
from numpy.typing import NDArray

def group_by(
    groups: NDArray, n_groups: int, values: NDArray[np.int32] | None = None
) -> tuple[NDArray[np.int64], NDArray]: ...
def distinct_pairs(
    a: NDArray, b: NDArray, n: int
) -> tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.int64]]: ...
