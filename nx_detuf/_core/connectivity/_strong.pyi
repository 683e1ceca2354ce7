import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity._adjacency import Adjacency

_Nodes = NDArray[np.int32]
_Places = NDArray[np.int64]

def search_strongly(
    adjacency: Adjacency, ends_early: bool
) -> tuple[_Nodes, _Places, _Nodes, _Places, _Places]: ...
