"""Split a graph into components while reading few of its edges.

This is the sampling of Afforest (Sutton, Ben-Nun and Barak). A few neighbours of each node nearly
always form one component that holds most of the edges. An edge that still matters has an end
outside it, so only those nodes are read in full.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._jobs import threads
from nx_detuf.dicts._adjacency import NotPlain, Scan
from nx_detuf.dicts.views import restricted
from nx_detuf.engine import Forest, unite
from nx_detuf.nodes import NodeIndex

SAMPLE = 2  # neighbours read at first: on random graphs they connect nearly every node
SMALL = 4  # a node with this many is read whole, since samples leave a road network in pieces
# Reading gives the threads so little to do that they pay only on graphs this many times larger.
READING_SHARE = 8


@dataclass(frozen=True)
class Partition:
    """A graph's components, numbered in the order in which NetworkX yields them."""

    nodes: dict[Any, Any]
    sides: tuple[Any, ...]
    index: NodeIndex
    labels: NDArray[np.int32]
    sizes: NDArray[np.int64]

    def component(self, label: int) -> set[Any]:
        nodes = self.index.nodes
        if 4 * self.sizes[label] < 3 * len(self.labels):
            return {nodes[i] for i in np.flatnonzero(self.labels == label).tolist()}
        most = set(self.nodes)  # sized once, and with the hashes that the dict has kept
        if len(self.sizes) > 1:
            for i in np.flatnonzero(self.labels != label).tolist():
                most.discard(nodes[i])
        return most


def partition(
    nodes: dict[Any, Any], sides: tuple[Any, ...], most_unread: float, n_jobs: int | None
) -> Partition | None:
    """The components of `nodes` in a graph's `_adj`, or in its `_succ` and `_pred`.

    None if those are not plain dicts, or if the samples leave more than `most_unread` to read.
    """
    is_part, directed = len(nodes) < len(sides[0]), len(sides) > 1
    if is_part:
        sides = tuple(restricted(side, nodes) for side in sides)
    index = NodeIndex(nodes, is_part)
    try:
        samples = Scan(index, sides[0], None, SMALL, SAMPLE)
        u, v = samples.edges(directed)
        with threads(n_jobs, len(u) // READING_SHARE) as team:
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
    return Partition(nodes, sides, index, labels, sizes)
