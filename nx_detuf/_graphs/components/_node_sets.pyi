from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.components._labels import Arcs
from nx_detuf._input.numbering import NodeIndex

class NodeGroups:
    def __len__(self) -> int: ...
    def component(self, label: int) -> set[Any]: ...
    def listed(self, label: int) -> list[Any]: ...
    def union(self, count: int) -> set[Any]: ...

def node_groups(
    nodes: list[Any], members: NDArray[np.int32], starts: NDArray[np.int64]
) -> NodeGroups: ...

class NodeSets(NodeGroups):
    def __init__(
        self,
        nodes: list[Any],
        labels: NDArray[np.int32],
        sizes: NDArray[np.int64],
        searched: NDArray[np.bool_],
        arcs: Arcs | None,
    ) -> None: ...
    def follow_view(
        self, index: NodeIndex, neighbours_of: Callable[[Any], Iterable[Any]]
    ) -> None: ...
    def component_of(self, node: int, source: Hashable) -> set[Any]: ...
