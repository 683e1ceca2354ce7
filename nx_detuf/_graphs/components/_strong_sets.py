"""A directed graph's strong components, as NetworkX's sets."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_detuf._core.connectivity import Adjacency, search_strongly
from nx_detuf._graphs.components._node_sets import node_groups


class StrongSets:
    """Search a graph as NetworkX does, and keep what it found.

    Parameters
    ----------
    nodes : list of length n
    adjacency : Adjacency
        Each node's successors, in NetworkX's order.
    heads : sequence, or None
        For each row, the object that names its head there, as in `Arcs.objects`. A set gets the
        object of the row through which the search found the node.
    ends_early : bool
        As in `search_strongly`.

    Attributes
    ----------
    sets : NodeGroups
        The components, in NetworkX's order.
    visits : NodeGroups
        For each component, the nodes whose neighbours NetworkX reads since the one before.
    """

    def __init__(
        self, nodes: list[Any], adjacency: Adjacency, heads: Sequence[Any] | None, ends_early: bool
    ) -> None:
        members, starts, visits, visit_starts, found_by = search_strongly(adjacency, ends_early)
        objects = nodes
        if heads is not None:
            objects, found = nodes.copy(), np.flatnonzero(found_by >= 0)
            for node, row in zip(found.data, adjacency.rows[found_by[found]].data, strict=True):
                if heads[row] is not None:
                    objects[node] = heads[row]
        self.sets = node_groups(objects, members, starts)
        self.visits = node_groups(nodes, visits, visit_starts)
