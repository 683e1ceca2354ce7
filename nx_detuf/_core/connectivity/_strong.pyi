import numpy as np
from numpy.typing import NDArray

def search_strongly(
    starts: NDArray[np.int64], neighbours: NDArray[np.int32], ends_early: bool, traced: bool
) -> tuple[
    NDArray[np.int32], NDArray[np.int64], NDArray[np.int32], NDArray[np.int64], NDArray[np.int64]
]: ...
def labels_of_groups(
    members: NDArray[np.int32], starts: NDArray[np.int64], by_smallest: bool
) -> tuple[NDArray[np.int32], NDArray[np.int64]]: ...
