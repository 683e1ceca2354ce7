"""Split a graph into components while reading few of its edges.

This is the sampling of Afforest (Sutton, Ben-Nun and Barak). A few neighbours of each node nearly
always form one component that holds most of the edges. An edge that still matters has an end
outside it, so only those nodes are read in full.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import Forest, unite
from nx_detuf._graphs.components import label
from nx_detuf._graphs.dicts._scan import NotPlain, Scan
from nx_detuf._graphs.dicts.views import restricted
from nx_detuf._input.numbering import NodeIndex
from nx_detuf._jobs import Options, union_threads

SAMPLE = 2  # neighbours of each node that are read first. On random graphs they connect nearly all.
SMALL = 4  # up to this many are all read at once, since samples leave a road network in pieces
DEGREES_SAMPLED = 64  # nodes from which `guess_arcs` estimates


@dataclass(frozen=True)
class NumberedDicts:
    """A graph's numbered nodes, and its sides as plain dicts."""

    sides: tuple[Any, ...]
    index: NodeIndex
    is_copy: bool = False  # True if the dicts are not the graph's own, and so show no later change

    @classmethod
    def of(cls, nodes: dict[Any, Any], sides: tuple[Any, ...]) -> "NumberedDicts":
        """From the graph's `_node`, or for a subgraph view the part of that which it shows."""
        if is_subset := len(nodes) < len(sides[0]):
            sides = tuple(restricted(side, nodes) for side in sides)
        return cls(sides, NodeIndex(nodes, is_subset))

    def guess_arcs(self) -> int:
        """About how many neighbours all nodes have, from a sample without its largest hub."""
        nodes = self.index.nodes
        sample = nodes[:: len(nodes) // DEGREES_SAMPLED + 1]
        degrees = [sum(len(side.get(node, ())) for side in self.sides) for node in sample]
        return (sum(degrees) - max(degrees, default=0)) * len(nodes) // max(len(sample) - 1, 1)


@dataclass(frozen=True)
class Labels:
    """A graph's components, numbered in the order in which NetworkX yields them."""

    graph: NumberedDicts
    labels: NDArray[np.int32]
    sizes: NDArray[np.int64]

    def listed(self, wanted: NDArray[np.bool_]) -> list[Any]:
        """The nodes that are set in `wanted`, bool (n,)."""
        return list(map(self.graph.index.nodes.__getitem__, np.flatnonzero(wanted).tolist()))


def sampled_labels(graph: NumberedDicts, most_unread: float, options: Options) -> Labels | None:
    """Label the components, under "auto" from a sample of the edges.

    Returns None if the dicts are not plain, or if the sample leaves more than `most_unread` to
    read.
    """
    index, sides, directed = graph.index, graph.sides, len(graph.sides) > 1
    try:
        if options.as_published:
            u, v = Scan(index, sides[0]).edges(directed)
            return Labels(graph, *label(len(index.nodes), u, v, options))
        samples = Scan(index, sides[0], small=SMALL, sample=SAMPLE)
        u, v = samples.edges(directed)
        with union_threads(options, len(index.nodes), u, v) as team:
            forest = Forest(len(index.nodes), team)
            unite(forest, u, v, team)
            labels, sizes = forest.components(team)
            if len(sizes) > 1 and not samples.whole.all():
                partly = np.flatnonzero(~samples.whole)
                left = np.bincount(labels[partly], samples.degrees[partly])
                if (left.sum() - left.max()) * len(sides) > most_unread:
                    return None
                outside = labels != left.argmax()
                if (unread := outside & ~samples.whole).any():
                    unite(forest, *Scan(index, sides[0], unread).edges(directed), team)
                if directed:
                    unite(forest, *Scan(index, sides[1], outside).edges(directed), team)
                if forest.n_components < len(sizes):
                    labels, sizes = forest.components(team)
    except NotPlain:
        return None
    return Labels(graph, labels, sizes)
