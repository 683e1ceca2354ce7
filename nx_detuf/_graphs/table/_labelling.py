"""A table's components, as labels and as NetworkX's sets."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from nx_detuf._core.sorting import interleave
from nx_detuf._graphs.components import Arcs, NodeSets, label, needs_search
from nx_detuf._graphs.table._attributes import TypedAttributes
from nx_detuf._graphs.table._table import EdgeTable
from nx_detuf._jobs import Options


class Labelling:
    """Components are numbered in the order in which NetworkX yields them."""

    def __init__(self, table: EdgeTable, options: Options) -> None:
        self.table = replace(table, attributes=TypedAttributes({}, 0), memo={})  # avoids a cycle
        self.labels, self.sizes = label(len(table.nodes), table.u, table.v, options)

    @cached_property
    def sets(self) -> NodeSets:
        nodes = self.table.nodes
        if self.table.end_objects:  # the search then decides which object a set gets for a node
            searched = np.ones(len(self.sizes), np.bool_)
        else:
            kind = type(nodes.objects[0])  # that of all nodes
            integers = nodes.array if kind is int else None
            searched = needs_search(self.labels, self.sizes, integers, kind is str)
        arcs = self._arcs() if searched.any() else None
        return NodeSets(nodes.objects, self.labels, self.sizes, searched=searched, arcs=arcs)

    def _arcs(self) -> Arcs:
        """Each row from both its ends. NetworkX reads successors before predecessors.

        `NodeSets` sorts these for itself, by component, and only where it must search. Starting
        from `EdgeTable.adjacency` would sort twice: that took up to 1.1 times as long, and would
        keep 24 more bytes an edge.
        """
        table = self.table
        both = np.append if table.graph_type.directed else interleave
        objects = both(*table.end_objects[::-1]).tolist() if table.end_objects else None
        return Arcs(both(table.u, table.v), both(table.v, table.u), objects)
