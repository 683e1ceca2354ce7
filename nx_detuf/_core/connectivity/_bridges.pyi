import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team

def find_bridges(u: NDArray, v: NDArray, n_nodes: int, team: Team) -> NDArray[np.int64]: ...
