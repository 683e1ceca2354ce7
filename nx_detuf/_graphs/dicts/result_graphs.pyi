from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.dicts._edge_list import EdgeList

def tree_dicts(
    edges: EdgeList, accepted: NDArray[np.int64], source: dict[Any, Any]
) -> tuple[dict[Any, Any], dict[Any, Any]]: ...
def copy_subgraph(
    nodes: list[Any],
    attributes: dict[Any, Any],
    adjacency: dict[Any, Any],
    directed: bool,
    multi: bool,
    shown: set[Any] | None = None,
    as_view: bool = False,
) -> tuple[dict[Any, Any], ...]: ...
