"""Kruskal's algorithm with NetworkX's options, for a graph's edges from dicts or from a table."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.kruskal import kruskal
from nx_detuf._core.union_find import Forest, unite
from nx_detuf._jobs import Options, threads


def _node_ranks(nodes: list[Any]) -> NDArray[np.int32]:
    """Each node's position in the sorted order of all, for ``ties="nodes"``."""
    try:
        order = sorted(range(len(nodes)), key=nodes.__getitem__)
        if not all(nodes[a] < nodes[b] for a, b in pairwise(order)):
            raise TypeError("their order is only partial")
    except TypeError as error:
        raise TypeError(f'ties="nodes" needs nodes that can be sorted: {error}') from error
    ranks = np.empty(len(nodes), np.int32)
    ranks[order] = np.arange(len(nodes))
    return ranks


@dataclass(frozen=True)
class ForestRequest:
    """The options of one call for a spanning forest."""

    maximum: bool
    weight: Any
    ignore_nan: Any
    ties: str = "order"
    partition: Any = None

    def keys_of(self, weights: list[Any], rows: NDArray, count: int) -> NDArray:
        """Sortable keys for `count` rows. The `rows` have these `weights`; the rest are unused."""
        from nx_detuf._input.columns import object_keys

        exact = object_keys(weights, self.maximum, keep_ties=self.ties == "nodes")
        keys = np.zeros(count, exact.dtype)
        keys[rows] = exact
        return keys

    def accept(
        self, edges: tuple[NDArray, ...], nodes: Any, rows: Any, options: Options, first: Any = ()
    ) -> NDArray[np.int64]:
        """Return the rows of the forest, in the order in which NetworkX accepts them.

        Parameters
        ----------
        edges : three (m,) arrays
            The node numbers u and v, and the keys of the weights.
        nodes : list or array (n,)
        rows : int32 (k,), or None
            The rows to sort, ascending. None means all.
        first : list
            Rows that a partition includes. They are taken before all others.
        """
        (u, v, keys), first = edges, np.array(first, np.int64)
        if self.ties == "nodes":
            ranks = _node_ranks(nodes if type(nodes) is list else nodes.tolist())
            u, v = ranks[u], ranks[v]
        with threads(options.n_jobs, len(u)) as team:
            forest = Forest(len(nodes), team)
            if len(first):
                merged = np.zeros(len(first), np.bool_)
                unite(forest, u[first], v[first], team, merged, options.window)
                first = first[merged]
            order: dict[str, Any] = {"maximum": self.maximum, "ties": self.ties}
            accepted = kruskal(forest, u, v, keys, team, rows=rows, window=options.window, **order)
        return np.concatenate([first, accepted])
