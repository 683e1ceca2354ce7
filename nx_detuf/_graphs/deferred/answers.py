"""Our algorithms on a deferred graph, answered from its table.

As in `dicts.answers`, a method imports what components do not need.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import chain
from math import isnan
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.components import most_in_order
from nx_detuf._graphs.deferred._proxies import resumable
from nx_detuf._graphs.deferred._views import may_answer
from nx_detuf._graphs.deferred.graphs import defer, deferral_of, fill_graph, is_worth_deferring
from nx_detuf._graphs.dicts.answers import DepthFirst, DictGraph
from nx_detuf._graphs.dicts.plain import advanced, blank, collector_paused, empty_like, install
from nx_detuf._graphs.table import ComponentTables, EdgeTable, Labelling, frame_of, induced
from nx_detuf._jobs import threads

if TYPE_CHECKING:
    from nx_detuf._graphs.components.depth_first import NeighbourLists, StrongSets
    from nx_detuf._graphs.spanning import ForestRequest

BATCH = 2048  # small components whose dicts are built together
FEW_NODES = 8  # NetworkX finds a smaller component sooner than its dispatcher hands us the call
ROWS_PER_CALL = 30  # filling this many rows takes as long as that handing over

_Dicts = tuple[dict[Any, Any], ...]
# The `items` and `rest_of` of a `Resumable`.
_Iteration = tuple[Iterator[Any], Callable[[_Dicts, int], Iterator[Any]]]


class DeferredGraph(DictGraph):
    """One call's graph. Whatever its table cannot answer fills it, and goes to `DictGraph`."""

    def __init__(self, G: Any, n_jobs: int | None, table: EdgeTable) -> None:
        super().__init__(G, n_jobs)
        self.table = table

    @property
    def labelling(self) -> Labelling:
        """The components. A table caches them, but the published algorithm runs for each call."""
        if (found := self.table.memo.get("components")) is None or self.options.as_published:
            found = self.table.memo["components"] = Labelling(self.table, self.options)
        return found

    def components(self) -> Iterator[set[Any]]:
        def sets(found: Labelling) -> Iterator[set[Any]]:
            return map(found.sets.component, range(len(found.sizes)))

        return self._each_component(sets, super().components, iter)

    def n_components(self) -> int:
        return len(self.labelling.sizes)

    def is_connected(self, budget: Any = None) -> bool:
        return self.n_components() == 1

    def component_of(self, node: Hashable) -> set[Any]:
        {node}.pop()  # NetworkX's error for an unhashable node
        if (number := self.table.nodes.index.number(node)) < 0:
            raise KeyError(node)
        found = self.labelling.sets.component_of(number, node)
        small_calls = self.table.count_use("small components") if len(found) < FEW_NODES else 0
        if small_calls * ROWS_PER_CALL > len(self.table.u):
            self._fill()  # so that the next such call is declined
        return found

    @property
    def strong(self) -> StrongSets:
        """The strong components, which a table caches."""
        from nx_detuf._graphs.components.depth_first import StrongSets
        from nx_detuf._graphs.dicts.strong import ends_early

        if (found := self.table.memo.get("strong components")) is None:
            found = StrongSets(self.neighbour_lists(), ends_early())
            self.table.memo["strong components"] = found
        return found

    def neighbour_lists(self) -> NeighbourLists:
        return self.table.neighbour_lists()

    def strong_components(self) -> Iterator[set[Any]]:
        from nx_detuf._graphs.dicts.depth_first import sets_from
        from nx_detuf._graphs.dicts.strong import strong_components_after

        kind = type(self.G)

        def rest_of(dicts: _Dicts, count: int) -> Iterator[set[Any]]:
            return strong_components_after(install(blank(kind), dicts), count)

        if (items := self._resumable(lambda: (sets_from(self.strong.sets, 0), rest_of))) is None:
            self._fill()
        yield from super().strong_components() if items is None else items

    def n_strong_components(self) -> int:
        return len(self.strong.sets)

    def is_strongly_connected(self) -> bool:
        return len(self.strong.sets) == 1

    def _searched(self, function: Any, ours: DepthFirst) -> Iterator[Any]:
        """A depth-first search's items, for G as it is when the first item is asked for."""
        if self._refresh():
            items = ours(self.neighbour_lists(), 0)
            del self.table  # or a caller who fills the graph would keep the table alive too
        else:
            self._fill()
            items = super()._searched(function, ours)
        yield from items

    def is_forest(self) -> bool:
        return len(self.table.one_row_per_edge().u) == len(self.table.nodes) - self.n_components()

    def is_tree(self) -> bool:
        n_edges = len(self.table.one_row_per_edge().u)
        return n_edges == len(self.table.nodes) - 1 and self.is_connected()

    def spanning_edges(
        self, request: ForestRequest, keys: Any, data: Any
    ) -> Iterator[tuple[Any, ...]]:
        if data or not self._refresh() or not (forest := self._forest(request)):
            self._fill()
            yield from super().spanning_edges(request, keys, data)
        else:
            del self.table
            yield from forest.tuples(keys)

    def spanning_tree(self, request: ForestRequest) -> Any:
        if forest := self._forest(request):
            return defer(empty_like(self.G), forest)
        self._fill()
        return super().spanning_tree(request)

    def bridges(self, root: Hashable | None) -> Iterator[tuple[Any, Any]]:
        found: Iterator[tuple[Any, Any]] | None = None
        if root is None:
            found = self._resumable(self._all_bridges)
        elif self._refresh() and (component := self._component_table(root)):
            found = self._bridge_table(component).tuples(False)
            del self.table, component
        if found is None:
            self._fill()
        yield from super().bridges(root) if found is None else found

    def subgraphs(self) -> Iterator[Any]:
        def graphs(found: Labelling) -> Iterator[Any]:
            return self._graphs(ComponentTables(self.table, found.labels, len(found.sizes)))

        return self._each_component(graphs, super().subgraphs, self.copies)

    def strong_subgraphs(self) -> Iterator[Any]:
        if self._refresh():
            tables = ComponentTables(self.table, self.strong.labels(), len(self.strong.sets))
            del self.table
            yield from self._graphs(tables)
        else:
            self._fill()
            yield from DictGraph(self.G, self.options.n_jobs).strong_subgraphs()

    def largest_subgraph(self) -> Any:
        found = self.labelling
        return self._largest(found.labels, found.sizes)

    def largest_strong_subgraph(self) -> Any:
        return self._largest(self.strong.labels(), np.diff(self.strong.starts))

    def _largest(self, labels: NDArray[np.int32], sizes: NDArray[np.int64]) -> Any:
        others = (labels != sizes.argmax()).astype(np.int32)
        return defer(empty_like(self.G), ComponentTables(self.table, others, 2).table(0, 1))

    def frame(self, source: Hashable, target: Hashable, dtype: Any, edge_key: Hashable) -> Any:
        frame = frame_of(self.table.edges, source, target, dtype, edge_key)
        return super().frame(source, target, dtype, edge_key) if frame is None else frame

    def _graphs(self, tables: ComponentTables) -> Iterator[Any]:
        """Yield each component as a graph. Large ones are deferred, and small ones are filled."""
        sizes, first = np.diff(tables.edge_starts).tolist(), 0
        large = [label for label, size in enumerate(sizes) if is_worth_deferring(size)]
        for stop in [*large, len(sizes)]:
            for start in range(first, stop, BATCH):
                with collector_paused():
                    batch = list(tables.dicts(start, min(start + BATCH, stop)))
                for dicts in batch:
                    yield install(empty_like(self.G), dicts)
            if stop < len(sizes):
                yield defer(empty_like(self.G), tables.table(stop, stop + 1))
            first = stop + 1

    def _refresh(self) -> bool:
        """Fetch G's table again, or return False if it has none.

        A generator starts only when it is advanced, and G may have grown or been filled by then.
        """
        if not (deferral := deferral_of(self.G)) or (table := deferral.table()) is None:
            return False
        self.table = table
        return True

    def _fill(self) -> None:
        del self.table
        fill_graph(self.G)

    def _resumable(self, start: Callable[[], _Iteration]) -> Iterator[Any] | None:
        """Begin an iteration over the table, during which the caller may fill and change G.

        Returns None if G has no table any more.
        """
        if not (deferral := deferral_of(self.G)) or not self._refresh():
            return None
        if (found := resumable(deferral, self.table, *start())) is not None:
            del self.table  # or a caller who fills the graph would keep the table alive too
        return found

    def _each_component(
        self,
        of_table: Callable[[Labelling], Iterator[Any]],
        of_dicts: Callable[[], Iterator[Any]],
        of_sets: Callable[[Iterator[set[Any]]], Iterator[Any]],
    ) -> Iterator[Any]:
        """Yield an item for each component.

        They come from `of_table`, or from `of_dicts` if G is filled before the first. If it is
        filled later, the remaining components are found in the dicts and passed to `of_sets`.
        """

        def later(nodes: Iterator[Any], found: Labelling, count: int) -> Iterator[Any]:
            fill_graph(self.G)
            yield from of_sets(self.components_after(nodes, found.sets.union(count)))

        def start() -> _Iteration:
            def rest_of(dicts: _Dicts, count: int) -> Iterator[Any]:
                """NetworkX's loop would stand just past the first node of the last component."""
                passed = int((found.labels == count - 1).argmax()) + 1 if count else 0
                return later(advanced(dicts[0], passed), found, count)

            return of_table(found := self.labelling), rest_of

        if (items := self._resumable(start)) is None:
            self._fill()
        yield from of_dicts() if items is None else items

    def _bridge_table(self, table: EdgeTable) -> EdgeTable:
        """The rows of `table.edges` whose pair of nodes is a bridge."""
        from nx_detuf._core.connectivity import find_bridges

        edges = table.edges
        with threads(self.options.n_jobs, len(edges.u), light=True) as team:
            sizes = find_bridges(edges.u, edges.v, len(edges.nodes), team)
        return edges.take(np.flatnonzero(sizes))

    def _component_table(self, root: Hashable) -> EdgeTable | None:
        """The root's component, ordered as NetworkX's copy; or None if only the dicts can tell."""
        if self.table.graph_type.multi or root not in self.G:
            return None
        if not may_answer(deferral_of(self.G), "subgraph copies"):
            return None
        nodes = self.table.nodes
        shown = set(iter(self.labelling.sets.component_of(nodes.index.number(root), root)))
        if most_in_order(type(nodes.objects[0]) is str) < len(shown) < len(nodes) / 2:
            return None
        return induced(self.table, shown)

    def _all_bridges(self) -> _Iteration:
        """The bridges in the order of `G.edges`. A pair with parallel edges is left out."""
        from nx_detuf._graphs.dicts.bridges import Bridges

        found, n_jobs = self._bridge_table(self.table), self.options.n_jobs
        starts = np.flatnonzero(np.diff(found.u.astype(np.int64) << 32 | found.v, prepend=-1))
        pairs, single = found.take(starts), np.diff(starts, append=len(found.u)) == 1

        def rest_of(dicts: _Dicts, count: int) -> Iterator[tuple[Any, Any]]:
            rows, given = dicts[1], np.flatnonzero(single)[count - 1] + 1 if count else 0
            if pairs.graph_type.multi:  # NetworkX loops over a copy, but counts keys in G itself
                later = pairs.take(np.arange(given, len(pairs.u))).tuples(False)
                return ((u, v) for u, v in later if len(rows[u][v]) <= 1)
            passed = int(pairs.u[given - 1]) + 1 if count else 0  # nodes whose loop has begun
            same_node = pairs.take(np.arange(given, pairs.u.searchsorted(passed))).tuples(False)
            live = Bridges(rows, list(rows.values()), n_jobs)
            return chain(same_node, live.follow(advanced(rows.items(), passed), passed))

        return pairs.take(np.flatnonzero(single)).tuples(False), rest_of

    def _forest(self, request: ForestRequest) -> EdgeTable | None:
        """The spanning forest; or None for a partition or a bad weight, which need the dicts."""
        table = self.table
        try:
            if table.graph_type.directed or request.partition in {*table.attributes.names()}:
                return None
            edges = table.edges
            keys = edges.attributes.column(request.weight, 1)
            is_nan = np.fromiter(map(isnan, keys), bool) if keys.dtype == object else keys != keys
        except (TypeError, ValueError, OverflowError):
            return None
        if is_nan.any() and not request.ignore_nan:
            return None
        rows = np.flatnonzero(~is_nan).astype(np.int32) if is_nan.any() else None
        if keys.dtype == object:
            keys = request.keys_of(keys[~is_nan].tolist(), ~is_nan, len(keys))
        accepted = request.accept((edges.u, edges.v, keys), edges.nodes.given, rows, self.options)
        return replace(edges.take(accepted), is_simple=True)
