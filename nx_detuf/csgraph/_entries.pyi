import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team

def rows_of(pointers: NDArray, n_entries: int, team: Team) -> NDArray[np.int32]: ...
def is_ascending(rows: NDArray, columns: NDArray) -> bool: ...
def keep_entries(
    chosen: NDArray[np.int64], major: NDArray, minor: NDArray, data: NDArray, n: int, team: Team
) -> tuple[NDArray[np.float64], NDArray[np.int32], NDArray[np.int32]]: ...
