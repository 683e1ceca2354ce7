"""A table's components, as labels and as NetworkX's sets."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from nx_detuf._core.connectivity import interleave
from nx_detuf._graphs.components import Arcs, NodeSets, label, needs_search
from nx_detuf._graphs.table._attributes import Columns
from nx_detuf._graphs.table._table import EdgeTable
from nx_detuf._jobs import Options


class Labelling:
    """Components are numbered in the order in which NetworkX yields them."""

    def __init__(self, table: EdgeTable, options: Options) -> None:
        self.table = replace(table, attributes=Columns({}, 0), memo={})  # whose memo holds this
        self.labels, self.sizes = label(len(table.nodes), table.u, table.v, options)

    @cached_property
    def sets(self) -> NodeSets:
        nodes = self.table.nodes
        if self.table.spellings:  # which object stands for a node depends on the search
            searched = np.ones(len(self.sizes), np.bool_)
        else:
            kind = type(nodes.objects[0])  # and so is every other
            integers = nodes.array if kind is int else None
            searched = needs_search(self.labels, self.sizes, integers, kind is str)
        arcs = self._arcs() if searched.any() else None
        return NodeSets(nodes.objects, self.labels, self.sizes, searched, arcs)

    def _arcs(self) -> Arcs:
        """Each row from both its ends. NetworkX reads successors before predecessors."""
        table = self.table
        both = np.append if table.kind.directed else interleave
        objects = both(*table.spellings[::-1]).tolist() if table.spellings else None
        return Arcs(both(table.u, table.v), both(table.v, table.u), objects)
