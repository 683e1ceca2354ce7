"""Cut a table into its components, each with its nodes and edges in the graph's order."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf.deferred import stand_ins
from nx_detuf.deferred._filling import values_of
from nx_detuf.deferred._table import EdgeTable
from nx_detuf.dicts.plain import collector_paused, empty_like, install
from nx_detuf.nodes import group_by

BATCH = 2048  # small components whose dicts are built together


class Pieces:
    def __init__(self, table: EdgeTable, labels: NDArray[np.int32], count: int) -> None:
        self.edges = table.edges
        self.node_starts, self.members = group_by(labels, count)
        self.edge_starts, self.rows = group_by(labels[self.edges.u], count)
        self.places = np.empty(len(labels), np.int32)
        self.places[self.members] = np.arange(len(labels), dtype=np.int32)

    def table(self, first: int, stop: int) -> EdgeTable:
        """The components in range(first, stop), as one graph."""
        low, high = self.node_starts[[first, stop]].tolist()
        part = self.edges.take(self.rows[self.edge_starts[first] : self.edge_starts[stop]])
        u, v = self.places[part.u] - low, self.places[part.v] - low
        return replace(part, nodes=part.nodes[self.members[low:high]], u=u, v=v)

    def dicts(self, first: int, stop: int) -> Iterator[list[dict[Any, Any]]]:
        """`dicts_of` each of those components. Filling them together spares the set-up."""
        table = self.table(first, stop)
        nodes, columns = table.node_list, values_of(table)
        starts = self.node_starts[first : stop + 1] - self.node_starts[first]
        for low, high in pairwise(starts.tolist()):
            own = nodes[low:high]
            yield [dict(zip(own, values[low:high], strict=False)) for values in columns]

    def graphs(self, G: Any) -> Iterator[Any]:
        """Large components are deferred as G is, and runs of small ones are filled together."""
        count, first = len(self.edge_starts) - 1, 0
        large = np.flatnonzero(np.diff(self.edge_starts) >= stand_ins.MIN_ROWS).tolist()
        for stop in [*large, count]:
            for start in range(first, stop, BATCH):
                with collector_paused():
                    batch = list(self.dicts(start, min(start + BATCH, stop)))
                for dicts in batch:
                    yield install(empty_like(G), dicts)
            if stop < count:
                yield stand_ins.defer(empty_like(G), self.table(stop, stop + 1))
            first = stop + 1
