from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._core.union_find._forest import Forest

class Counts(NamedTuple):
    rounds: int
    collisions: int
    work: int
    sequential_edges: int
    offered: int

def is_shuffled(u: NDArray, v: NDArray) -> bool: ...
def is_dense(n_nodes: int, n_edges: int) -> bool: ...
def unite(
    forest: Forest,
    u: NDArray,
    v: NDArray,
    team: Team,
    merged: NDArray[np.bool_] | None = None,
    window: int | str = "auto",
    check: bool = False,
) -> Counts: ...
