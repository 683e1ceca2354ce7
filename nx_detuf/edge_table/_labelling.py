"""A table's components, and which of their sets could differ from NetworkX's without a search."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nx_detuf._jobs import threads
from nx_detuf.dicts.plain import most_in_order
from nx_detuf.edge_table._attributes import Columns
from nx_detuf.edge_table._node_sets import NodeSets
from nx_detuf.edge_table._table import EdgeTable, woven
from nx_detuf.engine import Labeller

# A set has more than this many slots for each member. Integers in no wider a range each get the
# slot that their value names, in whatever order they are added.
SLOTS_PER_MEMBER = 1.6
MOST_TRIED = 8  # components, at most, are large enough to have their range taken


class Labelling:
    """Components are numbered in the order in which NetworkX yields them."""

    def __init__(self, table: EdgeTable, n_jobs: int | None) -> None:
        self.table = replace(table, attributes=Columns({}, 0), memo={})  # whose memo holds this
        with threads(n_jobs, len(table.u), light=True) as team:
            labeller = Labeller(len(table.nodes), team)
            labeller.add(table.u, table.v)
            self.labels, self.sizes = labeller.components()

    @cached_property
    def sets(self) -> NodeSets:
        table = self.table
        spelt = woven(*table.spellings).tolist() if table.spellings else None
        searched = self._searched().view(np.uint8)
        edges = table.u, table.v, table.kind.directed
        return NodeSets(table.nodes.objects, self.labels, self.sizes, searched, *edges, spelt)

    def _searched(self) -> NDArray[np.bool_]:
        if self.table.spellings:  # which object stands for a node depends on the search
            return np.ones(len(self.sizes), np.bool_)
        kind = type(self.table.nodes.objects[0])  # and so is every other
        searched = (self.sizes > 2) & (self.sizes <= most_in_order(kind is str))
        if kind is int:
            for label in np.flatnonzero(MOST_TRIED * self.sizes >= len(self.labels)):
                ids = self.table.nodes.array[self.labels == label]
                low, high = int(ids.min()), int(ids.max())
                if low >= 0 and hash(high) == high:
                    searched[label] &= high - low >= SLOTS_PER_MEMBER * len(ids)
        return searched
