"""What NetworkX's depth-first searches yield: strong components, blocks and cut nodes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity import labels_of_groups, search_blocks, search_strongly
from nx_detuf._core.sorting import distinct_pairs
from nx_detuf._graphs.components._labels import Arcs
from nx_detuf._graphs.components._node_sets import NodeGroups, node_groups


@dataclass(frozen=True)
class NeighbourLists:
    """A graph's `_adj` in CSR form: node x has the entries from starts[x] up to starts[x + 1]."""

    nodes: list[Any]
    starts: NDArray[np.int64]
    neighbours: NDArray[np.int32]
    objects: list[Any] | None  # for each entry, as in `Arcs`
    has_repeats: bool = False  # whether a node may list a neighbour again, which a dict would not

    @classmethod
    def of(cls, nodes: list[Any], arcs: Arcs) -> Self:
        """From arcs that are in the order of their tails."""
        starts = np.append(0, np.bincount(arcs.tails, minlength=len(nodes)).cumsum())
        return cls(nodes, starts, np.ascontiguousarray(arcs.heads), arcs.objects)

    def tails(self) -> NDArray[np.int32]:
        """The node that has each entry."""
        return np.arange(len(self.nodes), dtype=np.int32).repeat(np.diff(self.starts))

    def keys(self, entries: NDArray[np.int64]) -> list[Any]:
        """The objects that these entries have as their keys in `_adj`."""
        own = map(self.nodes.__getitem__, self.neighbours[entries].data)
        if self.objects is None:
            return list(own)
        others = map(self.objects.__getitem__, entries.data)
        return [node if other is None else other for node, other in zip(own, others, strict=True)]

    def as_discovered(self, found_by: NDArray[np.int64]) -> list[Any]:
        """The object that a search holds for each node: the key of the entry that led it there."""
        if self.objects is None:
            return self.nodes
        objects, found = self.nodes.copy(), np.flatnonzero(found_by >= 0)
        for node, key in zip(found.data, self.keys(found_by[found]), strict=True):
            objects[node] = key
        return objects


class StrongSets:
    """Search a directed graph as NetworkX does. `ends_early` is as in `search_strongly`.

    Attributes
    ----------
    sets : NodeGroups
        The components, in NetworkX's order.
    visits : NodeGroups
        For each component, the nodes whose neighbours NetworkX reads since the one before.
    """

    def __init__(self, graph: NeighbourLists, ends_early: bool) -> None:
        found = search_strongly(graph.starts, graph.neighbours, ends_early, traced=True)
        self.members, self.starts, visits, visit_starts, found_by = found
        self.sets = node_groups(graph.as_discovered(found_by), self.members, self.starts)
        self.visits = node_groups(graph.nodes, visits, visit_starts)

    def labels(self) -> NDArray[np.int32]:
        """Each node's component."""
        return labels_of_groups(self.members, self.starts, by_smallest=False)[0]


def cut_nodes(graph: NeighbourLists) -> list[Any]:
    """An undirected graph's cut nodes, in NetworkX's order."""
    *_, numbers, found_by = search_blocks(graph.starts, graph.neighbours, False)
    return list(map(graph.as_discovered(found_by).__getitem__, numbers.data))


def block_nodes(graph: NeighbourLists) -> NodeGroups:
    """Each block's nodes in the order of their discovery, in which NetworkX adds them to a set."""
    entries, starts, tops, _, found_by = search_blocks(graph.starts, graph.neighbours, False)
    members = np.insert(graph.neighbours[entries], starts[:-1], tops)
    return node_groups(graph.as_discovered(found_by), members, starts + np.arange(len(starts)))


def block_edges(graph: NeighbourLists, first: int) -> Iterator[list[tuple[Any, Any]]]:
    """A new list of edges for each block, from the block numbered `first` on."""
    entries, starts, _, _, found_by = search_blocks(graph.starts, graph.neighbours, True)
    tails = graph.tails()[entries]
    if graph.has_repeats:
        kept = np.sort(distinct_pairs(tails, graph.neighbours[entries], len(graph.nodes))[1])
        entries, tails, starts = entries[kept], tails[kept], kept.searchsorted(starts)
    ends = list(map(graph.as_discovered(found_by).__getitem__, tails.data)), graph.keys(entries)
    return (
        list(zip(ends[0][start:stop], ends[1][start:stop], strict=True))
        for start, stop in pairwise(starts[first:].tolist())
    )
