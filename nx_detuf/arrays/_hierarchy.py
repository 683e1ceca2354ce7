"""The single-linkage hierarchy: a spanning forest that answers for every threshold."""

import operator
from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity import curves_of
from nx_detuf._core.kruskal import merges
from nx_detuf._core.union_find import Labeller
from nx_detuf._input.columns import check_lengths, read_own
from nx_detuf._input.ids import places_in
from nx_detuf._jobs import threads
from nx_detuf.arrays._paths import Paths
from nx_detuf.arrays._results import Components, Summary
from nx_detuf.arrays._thresholds import as_floats, comparable, comparable_columns


class Hierarchy:
    """The components of a weighted graph at every threshold. Made by `single_linkage`."""

    nodes: NDArray
    """The nodes in ascending order. Node ``nodes[i]`` is leaf ``i`` of the dendrogram."""

    # Pickles hold the attributes below under these names.
    _u: NDArray[np.int32]  # the forest's edges, in the order accepted
    _v: NDArray[np.int32]
    _weights: NDArray
    _maximum: bool
    _n_jobs: int | None
    _zone: str | None = None  # of weights that are times
    _rows: NDArray[np.int64] | None = None  # None in the pickles of earlier releases

    @classmethod
    def _of_forest(
        cls,
        nodes: NDArray,
        u: NDArray,
        v: NDArray,
        weights: NDArray,
        rows: NDArray[np.int64],
        maximum: bool,
        n_jobs: int | None,
        zone: str | None,
    ) -> "Hierarchy":
        self = cls()
        self.nodes, self._weights, self._maximum, self._n_jobs = nodes, weights, maximum, n_jobs
        self._u, self._v = u.astype(np.int32, copy=False), v.astype(np.int32, copy=False)
        self._zone, self._rows = zone, rows
        return self

    @property
    def rows(self) -> NDArray[np.int64]:
        """The forest's rows in the order in which they join, as `spanning_forest` gives them."""
        if self._rows is None:
            raise ValueError(
                "this Hierarchy was pickled by an earlier release of nx-detuf, which kept no rows: "
                "call single_linkage again"
            )
        rows = self._rows.view()
        rows.flags.writeable = False
        return rows

    def _edges_within(self, threshold: Any) -> int:
        """How many of the forest's first edges pass the threshold."""
        pair = comparable(threshold, self._weights, self._zone)

        def fails(weight: Any) -> bool:
            value, bound = pair(weight)
            return bool(value < bound if self._maximum else value > bound)

        return bisect_left(self._weights, True, key=fails)

    def components_at(self, t: Any) -> Components:
        """The components of the edges with ``weight <= t``, or ``>= t`` if `maximum` was set."""
        return Components(self.nodes.copy(), *self._labels(self._edges_within(t)))

    def cut(self, n_components: int) -> Components:
        """Exactly this many components. Among equal weights, the earlier row joins first."""
        if isinstance(n_components, bool) or not hasattr(n_components, "__index__"):
            raise TypeError(f"n_components must be an integer, not {n_components!r}")
        n, wanted = len(self.nodes), operator.index(n_components)
        if not (least := n - len(self._u)) <= wanted <= n:
            raise ValueError(
                f"n_components must be from {least:,}, with every edge, to {n:,}, with none, "
                f"not {wanted:,}"
            )
        return Components(self.nodes.copy(), *self._labels(n - wanted))

    def _labels(self, count: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """The labels and sizes under the forest's first `count` edges."""
        with threads(self._n_jobs, count, light=True) as team:
            labeller = Labeller(len(self.nodes), team)
            labeller.add(self._u[:count], self._v[:count])
            return labeller.components()

    def _edges_within_each(self, thresholds: Iterable[Any]) -> NDArray[np.int64]:
        if not hasattr(thresholds, "__array__"):
            thresholds = list(thresholds)
        if (columns := comparable_columns(thresholds, self._weights, self._zone)) is None:
            return np.array([self._edges_within(t) for t in thresholds], np.int64)
        weights, bounds = columns
        counts = np.empty(len(bounds), np.int64)
        order = np.argsort(bounds)  # searches in order stay in the cache
        if self._maximum:
            counts[order] = len(weights) - weights[::-1].searchsorted(bounds[order], "left")
        else:
            counts[order] = weights.searchsorted(bounds[order], "right")
        return counts

    def summary(self, thresholds: Iterable[Any]) -> Summary:
        """The number of components and the largest size at each threshold, in one pass.

        It counts all nodes from the start. For nodes that arrive with their edges, see
        `percolation`. Numbers and columns of times are compared in bulk. Other objects, such as
        decimals, take some microseconds each.
        """
        if isinstance(thresholds, str) or not isinstance(thresholds, Iterable):
            raise TypeError(f"thresholds must be a sequence, not {thresholds!r}")
        counts = self._edges_within_each(thresholds)
        n, needed = len(self.nodes), counts.max(initial=0)
        u, v, merged = self._u[:needed], self._v[:needed], np.ones(needed, np.bool_)
        _, n_components, largest_size, _ = curves_of(u, v, merged, n, False)
        return Summary(n_components[counts], largest_size[counts])

    @cached_property
    def _paths(self) -> Paths:
        return Paths(self.nodes, self._u, self._v)

    def path(self, a: Any, b: Any) -> list[tuple[Any, Any, Any]]:
        """Why two nodes are together: the forest's edges from `a` to `b`, as (node, node, weight).

        No other chain between them has a better worst link, so that link is the threshold at which
        they part. A weight that is a time comes as NumPy's, and in UTC if it had a zone.

        The first call indexes the forest. Later ones cost the length of their answer, if the nodes
        are given as `nodes` has them. Raises `networkx.NodeNotFound` for an unknown node, and
        `networkx.NetworkXNoPath` if no threshold joins the two.

        Examples
        --------
        >>> from nx_detuf.arrays import single_linkage
        >>> scored = single_linkage(["a", "b", "a"], ["b", "c", "c"], [0.9, 0.8, 0.5], maximum=True)
        >>> scored.path("a", "c")
        [('a', 'b', 0.9), ('b', 'c', 0.8)]
        """
        nodes, edges = self._paths.between(a, b)
        weights = self._weights[edges]
        values = list(weights) if weights.dtype.kind in "mM" else weights.tolist()
        return list(zip(nodes, nodes[1:], values, strict=False))

    def bottlenecks(self, a: Any, b: Any) -> NDArray[np.int64]:
        """For each pair in two columns of nodes, the row whose edge joined them.

        That edge is the worst link of their `path`. The answer is -1 for a node with itself, and
        for two that never join. An id that is no node raises `KeyError`.

        Examples
        --------
        >>> from nx_detuf.arrays import single_linkage
        >>> hierarchy = single_linkage([0, 1, 0, 3], [1, 2, 2, 4], [5, 1, 2, 9])
        >>> hierarchy.bottlenecks([0, 1, 0, 3], [1, 2, 0, 0])
        array([ 2,  1, -1, -1])
        """
        rows, columns = self.rows, [read_own(a, "a"), read_own(b, "b")]
        check_lengths([(column, len(column)) for column in columns])
        with threads(self._n_jobs, len(columns[0])) as team:
            ends = [places_in(self.nodes, column, team).astype(np.int64) for column in columns]
        joins = self._paths.history.joins_between(*ends)
        joins[joins >= 0] = rows[joins[joins >= 0]]
        return joins

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_paths"}

    def _heights(self) -> NDArray[np.float64]:
        weights = as_floats(self._weights)
        finite = weights[np.isfinite(weights)]
        if self._maximum:
            heights = (finite[0] if len(finite) else 0.0) - weights
        else:
            heights = weights - finite.min(initial=0.0)
        return np.asarray(np.maximum(heights, 0.0))

    def _heights_by(self, function: Callable[[NDArray], Any]) -> NDArray[np.float64]:
        """The heights that a user's function gives, checked."""
        if not callable(function):
            raise TypeError(f"heights must be a function of the weights, not {function!r}")
        if (given := np.asarray(function(self._weights.copy()))).shape != self._weights.shape:
            raise ValueError(
                f"heights must give one value for each of {len(self._weights):,} weights, "
                f"not the shape {given.shape}"
            )
        heights = as_floats(given)
        # A NaN fails the comparison too.
        if not (rising := heights >= np.append(0.0, heights[:-1])).all():
            k = rising.argmin()
            raise ValueError(
                "heights must not fall, or be negative or NaN, "
                f"but the weight {self._weights[k]} gets {heights[k]}"
                + (f" after {heights[k - 1]}" if k else "")
            )
        return heights

    def to_scipy(self, heights: Callable[[NDArray], Any] | None = None) -> NDArray[np.float64]:
        """The linkage matrix of `scipy.cluster.hierarchy`, of shape (n - 1, 4).

        SciPy needs heights that rise and are not negative. `heights` is a function that makes them
        from the array of the forest's weights, such as ``lambda r: 1 - r`` for correlations. If
        they fall, or are negative or NaN, it is a `ValueError`. By default:

        - A height is the edge's weight. If the lightest finite weight is negative, every height
          is raised so that it becomes 0.
        - With ``maximum=True``, a height is the heaviest finite weight minus the edge's weight.
        - Durations count in seconds, and dates in seconds after the forest's earliest. A time of
          day counts from midnight, and a period as its start.

        Components that never meet join at infinity.
        """
        n, m = len(self.nodes), len(self._u)
        linkage = np.full((max(n - 1, 0), 4), np.inf)
        linkage[:m, 2] = self._heights() if heights is None else self._heights_by(heights)
        u, v = [self._u], [self._v]
        if m < n - 1:
            first = np.unique(self._labels(m)[0], return_index=True)[1]
            while len(first) > 1:  # join in pairs, since `dendrogram` recurses to the full depth
                u.append(first[:-1:2].astype(np.int32))
                v.append(first[1::2].astype(np.int32))
                first = first[::2]
        linkage[:, [0, 1, 3]] = merges(np.concatenate(u), np.concatenate(v), n)
        return linkage

    def __repr__(self) -> str:
        n, m = len(self.nodes), len(self._u)
        return f"Hierarchy(n_nodes={n}, merges={m}, n_components={n - m}, maximum={self._maximum})"
