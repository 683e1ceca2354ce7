"""The model's union-find forest, with the bulk operations of "Asymptotic Optimizations"."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import salt_of
from nx_detuf._input.columns import read_columns
from nx_detuf._input.numbering.ascending import check_n_nodes, number_nodes

Linking = Literal["priority", "size", "rank"]
Nodes = NDArray[np.int64]


def priorities(n_nodes: int, seed: int) -> NDArray[np.uint32]:
    """The engine's priorities: a bijective hash of each node's id."""
    x = (np.arange(n_nodes, dtype=np.uint32) ^ np.uint32(salt_of(seed))) * np.uint32(0x9E3779B1)
    x = (x ^ (x >> 15)) * np.uint32(0x85EBCA6B)
    return np.asarray(x ^ (x >> 13))


class ModelForest:
    """Singletons at first. Roots are ordered by size or rank if linking so, then by priority."""

    def __init__(self, n_nodes: int, linking: Linking, seed: int) -> None:
        if not isinstance(linking, str) or linking not in ("priority", "size", "rank"):
            raise ValueError(f'linking must be "priority", "size" or "rank", not {linking!r}')
        self.linking = linking
        self.priority = priorities(n_nodes, seed)
        self.weight = np.full(n_nodes, int(linking == "size"))  # a root's size, rank, or 0
        self.parent = np.arange(n_nodes)
        self.linked_to = np.arange(n_nodes)  # the parent, had no path been compressed

    def find(self, nodes: Nodes) -> Nodes:
        """Bulk find: climb in waves, visiting each node once, then point all at their roots."""
        waves = []
        wave = np.unique(nodes)
        while len(wave := wave[self.parent[wave] != wave]):
            waves.append(wave)
            wave = np.unique(self.parent[wave])
        for wave in reversed(waves):  # from the top, so that each parent already knows its root
            self.parent[wave] = self.parent[self.parent[wave]]
        return np.asarray(self.parent[nodes])

    def ordered(self, a: Nodes, b: Nodes) -> tuple[Nodes, Nodes]:
        """Pairs of roots, as (smaller, larger)."""
        tied = self.weight[a] == self.weight[b]
        less = np.where(tied, self.priority[a] < self.priority[b], self.weight[a] < self.weight[b])
        return np.where(less, a, b), np.where(less, b, a)

    def link(self, small: Nodes, large: Nodes) -> None:
        """Link roots. Under size and rank, the pairs must be disjoint."""
        self.parent[small] = self.linked_to[small] = large
        if self.linking == "size":
            self.weight[large] += self.weight[small]
        elif self.linking == "rank":
            self.weight[large] += self.weight[large] == self.weight[small]

    def link_all(self, small: Nodes, large: Nodes) -> None:
        """Parallel-Link-All, for pairs in which no smaller root occurs twice.

        Linking each pair as it stands could chain a round's roots into a path. So the roots are
        grouped by their future component, and each group is united by halves.
        """
        if self.linking == "priority":
            self.link(small, large)
            return
        roots = np.union1d(small, large)
        group = np.arange(len(roots))
        group[np.searchsorted(roots, small)] = np.searchsorted(roots, large)
        while not np.array_equal(group, jumped := group[group]):
            group = jumped
        order = np.argsort(group, kind="stable")
        roots, group = roots[order], group[order]
        while True:
            place = np.arange(len(group)) - np.searchsorted(group, group)
            right = np.flatnonzero(place % 2)
            if not len(right):
                return
            losers, winners = self.ordered(roots[right - 1], roots[right])
            self.link(losers, winners)
            roots[right - 1] = winners
            roots, group = np.delete(roots, right), np.delete(group, right)

    def depth(self) -> int:
        """The depth of the uncompressed forest."""
        nodes, depth = np.arange(len(self.parent)), 0
        while len(nodes := nodes[self.linked_to[nodes] != nodes]):
            nodes, depth = np.unique(self.linked_to[nodes]), depth + 1
        return depth


def start(
    u: Any, v: Any, n_nodes: int, linking: Linking, seed: int
) -> tuple[NDArray[np.int64], ModelForest]:
    """Check the input as `arrays` does. Returns the edges, of shape (2, m), and a new forest."""
    n_nodes = check_n_nodes(n_nodes)
    u, v = read_columns(u=u, v=v)
    edges = number_nodes(u, v, n_nodes, Team(1))
    ends = np.stack([edges.u.astype(np.int64), edges.v.astype(np.int64)])
    return ends, ModelForest(n_nodes, linking, seed)
