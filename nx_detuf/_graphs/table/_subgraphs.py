"""Cut a table into its components, or cut out the graph among some of its nodes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.sorting import group_by
from nx_detuf._graphs.table._filling import values_of
from nx_detuf._graphs.table._picking import edges_among
from nx_detuf._graphs.table._table import EdgeTable, Nodes


class ComponentTables:
    """A table's `count` components, given each node's label. Each keeps the graph's own order.

    An edge between two of them, as strong components have, is in neither.
    """

    def __init__(self, table: EdgeTable, labels: NDArray[np.int32], count: int) -> None:
        self.edges = table.edges
        self.node_starts, self.members = group_by(labels, count)
        tails, heads = labels[self.edges.u], labels[self.edges.v]
        starts, self.rows = group_by(np.where(tails == heads, tails, np.int32(count)), count + 1)
        self.edge_starts = starts[:-1]
        self.places = np.empty(len(labels), np.int32)
        self.places[self.members] = np.arange(len(labels), dtype=np.int32)

    def table(self, first: int, stop: int) -> EdgeTable:
        """The components in range(first, stop), as one table."""
        low, high = self.node_starts[[first, stop]].tolist()
        part = self.edges.take(self.rows[self.edge_starts[first] : self.edge_starts[stop]])
        u, v = self.places[part.u] - low, self.places[part.v] - low
        return replace(part, nodes=part.nodes.take(self.members[low:high]), u=u, v=v)

    def dicts(self, first: int, stop: int) -> Iterator[list[dict[Any, Any]]]:
        """Yield `dicts_of` each component in range(first, stop). They are built together."""
        table = self.table(first, stop)
        nodes, columns = table.nodes.objects, values_of(table)
        starts = self.node_starts[first : stop + 1] - self.node_starts[first]
        for low, high in pairwise(starts.tolist()):
            own = nodes[low:high]
            yield [dict(zip(own, values[low:high], strict=False)) for values in columns]


def induced(table: EdgeTable, shown: set[Any]) -> EdgeTable | None:
    """The table of `G.subgraph(shown).copy()`, or None if only the dicts can give NetworkX's order.

    Wherever the set `shown` is under half as long as a dict, NetworkX iterates over the set
    instead. Its order and its objects then reach the copy, so those must be immutable.
    """
    objects, nodes = list(shown), table.nodes
    members = nodes.index.numbers(objects)
    if not objects or members.min() < 0:
        return None
    starts = table.adjacency().starts
    if table.graph_type.multi and 2 * len(shown) < (starts[members + 1] - starts[members]).max():
        return None
    if 2 * len(shown) >= len(nodes):
        members = np.flatnonzero(np.bincount(members)).astype(np.int32)  # in the graph's order
        own = nodes.take(members)
    elif set(map(type, objects)) == {type(nodes.objects[0])} or table.end_objects:
        own = Nodes(objects, nodes.attributes.take(members))
    else:
        return None
    if (scratch := table.memo.get("ranks")) is None:
        scratch = table.memo["ranks"] = np.full(len(nodes), -1, np.int32)
    directed, multi = table.graph_type
    (arcs, u, v), has_repeats = edges_among(members, table.adjacency(), directed, scratch)
    part = table.take(arcs >> 1)
    end_objects = part.end_objects and (own.at(u), np.where(arcs & 1, *part.end_objects))
    u, v = u.astype(np.int32), v.astype(np.int32)
    part = replace(part, nodes=own, u=u, v=v, end_objects=end_objects)
    if has_repeats and (part.keys is not None or not multi):
        # With its repeated rows, a copy of a copy would keep every edge that was ever added.
        return part.without_repeats()
    return replace(part, is_simple=not has_repeats and not multi)
