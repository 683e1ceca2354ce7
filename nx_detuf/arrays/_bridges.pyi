import numpy as np
from numpy.typing import NDArray

from nx_detuf.engine import Team

def hanging_sizes(
    u: NDArray, v: NDArray, merged: NDArray[np.bool_], n_nodes: int, team: Team
) -> NDArray[np.int64]: ...
