"""The calls that the backend makes on a graph, answered from its table while it has one."""

from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterator
from dataclasses import replace
from itertools import islice
from math import isnan
from typing import Any

import numpy as np

from nx_detuf._core.connectivity import find_bridges
from nx_detuf._graphs.components import most_in_order
from nx_detuf._graphs.deferred.graphs import defer, deferral_of, is_worth_deferring, settle
from nx_detuf._graphs.dicts.answers import DictGraph
from nx_detuf._graphs.dicts.bridges import Bridges
from nx_detuf._graphs.dicts.plain import collector_paused, empty_like, install
from nx_detuf._graphs.spanning import Request
from nx_detuf._graphs.table import EdgeTable, Labelling, Pieces, frame_of, induced
from nx_detuf._jobs import threads

BATCH = 2048  # small components whose dicts are built together


class DeferredGraph(DictGraph):
    """What the table cannot answer fills the graph, and goes to the dicts."""

    def __init__(self, G: Any, n_jobs: int | None, table: EdgeTable) -> None:
        super().__init__(G, n_jobs)
        self.table = table

    @property
    def found(self) -> Labelling:
        """The table keeps its components, but the published algorithm runs anew for each call."""
        if (found := self.table.memo.get("components")) is None or self.options.as_published:
            found = self.table.memo["components"] = Labelling(self.table, self.options)
        return found

    def components(self) -> Iterator[set[Any]]:
        def sets(found: Labelling) -> Iterator[set[Any]]:
            return map(found.sets.component, range(len(found.sizes)))

        return self._each(sets, super().components, iter)

    def n_components(self) -> int:
        return len(self.found.sizes)

    def is_connected(self, budget: Any = None) -> bool:
        return self.n_components() == 1

    def component_of(self, node: Hashable) -> set[Any]:
        {node}.pop()  # NetworkX's error for an unhashable node
        if (number := self.table.nodes.index.number(node)) < 0:
            raise KeyError(node)
        return self.found.sets.component_of(number, node)

    def is_forest(self) -> bool:
        return len(self.table.counted().u) == len(self.table.nodes) - self.n_components()

    def is_tree(self) -> bool:
        return len(self.table.counted().u) == len(self.table.nodes) - 1 and self.is_connected()

    def spanning_edges(self, request: Request, keys: Any, data: Any) -> Iterator[tuple[Any, ...]]:
        if data or not self._refresh() or not (forest := self._forest(request)):
            self._fill()
            yield from super().spanning_edges(request, keys, data)
        else:
            del self.table
            yield from forest.tuples(keys)

    def spanning_tree(self, request: Request) -> Any:
        if forest := self._forest(request):
            return defer(empty_like(self.G), forest)
        self._fill()
        return super().spanning_tree(request)

    def bridges(self, root: Hashable | None) -> Iterator[tuple[Any, Any]]:
        if root is None and (deferral := deferral_of(self.G)):
            if (yield from self._live_bridges(deferral)):
                return
        elif root is not None and self._refresh() and (part := self._part_with(root)):
            del self.table
            yield from self._bridge_table(part).tuples(False)
            return
        self._fill()
        yield from super().bridges(root)

    def pieces(self) -> Iterator[Any]:
        def graphs(found: Labelling) -> Iterator[Any]:
            return self._graphs(Pieces(self.table, found.labels, len(found.sizes)))

        return self._each(graphs, super().pieces, self.copies)

    def largest_piece(self) -> Any:
        found = self.found
        others = (found.labels != found.sizes.argmax()).astype(np.int32)
        return defer(empty_like(self.G), Pieces(self.table, others, 2).table(0, 1))

    def frame(self, source: Hashable, target: Hashable, dtype: Any, edge_key: Hashable) -> Any:
        frame = frame_of(self.table.edges, source, target, dtype, edge_key)
        return super().frame(source, target, dtype, edge_key) if frame is None else frame

    def _graphs(self, pieces: Pieces) -> Iterator[Any]:
        """Large components are deferred as G is, and runs of small ones are filled together."""
        sizes, first = np.diff(pieces.edge_starts).tolist(), 0
        large = [label for label, size in enumerate(sizes) if is_worth_deferring(size)]
        for stop in [*large, len(sizes)]:
            for start in range(first, stop, BATCH):
                with collector_paused():
                    batch = list(pieces.dicts(start, min(start + BATCH, stop)))
                for dicts in batch:
                    yield install(empty_like(self.G), dicts)
            if stop < len(sizes):
                yield defer(empty_like(self.G), pieces.table(stop, stop + 1))
            first = stop + 1

    def _refresh(self) -> bool:
        """A generator starts when it is advanced, and G may have grown or been filled by then."""
        if not (deferral := deferral_of(self.G)) or (table := deferral.table()) is None:
            return False
        self.table = table
        return True

    def _fill(self) -> None:
        del self.table
        settle(self.G)

    def _each(
        self,
        of_table: Callable[[Labelling], Iterator[Any]],
        of_dicts: Callable[[], Iterator[Any]],
        of_sets: Callable[[Iterator[set[Any]]], Iterator[Any]],
    ) -> Iterator[Any]:
        """An item for each component. The caller may fill G at any time, and then change it."""
        deferral, count, nodes = deferral_of(self.G), 0, None

        def note(dicts: tuple[dict[Any, Any], ...]) -> None:
            """Set up NetworkX's own loop as it would stand: just past the latest source."""
            nonlocal nodes
            nodes = iter(dicts[0])
            if count:
                deque(islice(nodes, int((found.labels == count - 1).argmax()) + 1), 0)

        if not (deferral and self._refresh() and deferral.watch(self.table, note)):
            self._fill()
            yield from of_dicts()
            return
        try:
            items = of_table(found := self.found)
            del self.table  # or a caller who fills the graph would keep both forms
            for item in items:
                count += 1
                yield item
                if deferral.dicts is not None:
                    settle(self.G)
                    seen = found.sets.union(count)
                    yield from of_sets(self.components_after(nodes or iter(self.G), seen))
                    return
        finally:
            deferral.unwatch(note)

    def _bridge_table(self, table: EdgeTable) -> EdgeTable:
        """The items of `G.edges` whose pair of nodes is a bridge."""
        edges = table.edges
        with threads(self.options.n_jobs, len(edges.u), light=True) as team:
            sizes = find_bridges(edges.u, edges.v, len(edges.nodes), team)
        return edges.take(np.flatnonzero(sizes))

    def _part_with(self, root: Hashable) -> EdgeTable | None:
        """NetworkX's copy of the root's component, unless its order needs the dicts."""
        if self.table.kind.multi or root not in self.G:
            return None
        nodes, shown = self.table.nodes, set(iter(self.component_of(root)))
        if most_in_order(type(nodes.objects[0]) is str) < len(shown) < len(nodes) / 2:
            return None
        return induced(self.table, shown)

    def _live_bridges(self, deferral: Any) -> Generator[tuple[Any, Any], None, bool]:
        """False if G has no table. The caller may fill G at any time, and then change it."""
        is_multi, done, rest = self.G.is_multigraph(), 0, None

        def note(dicts: tuple[dict[Any, Any], ...]) -> None:
            """Set up NetworkX's own loop as it would stand: just past the latest tail."""
            nonlocal rest
            if not is_multi:  # of which NetworkX goes through a copy
                rows, passed = dicts[1], done
                deque(islice(items := iter(rows.items()), passed), 0)
                rest = Bridges(rows, list(rows.values()), self.options.n_jobs), items, passed

        if not (self._refresh() and deferral.watch(self.table, note)):
            return False
        try:
            found = self._bridge_table(self.table)
            del self.table
            starts = np.flatnonzero(np.diff(found.u.astype(np.int64) << 32 | found.v, prepend=-1))
            counts, found = np.diff(starts, append=len(found.u)).tolist(), found.take(starts)
            for tail, count, edge in zip(
                found.u.tolist(), counts, found.tuples(False), strict=True
            ):
                if tail >= done and rest:
                    break
                done = tail + 1
                if is_multi and deferral.dicts is not None:
                    count = len(deferral.dicts[1][edge[0]][edge[1]])
                if count <= 1:
                    yield edge
        finally:
            deferral.unwatch(note)
        if rest:
            live, items, passed = rest
            deque(islice(items, done - passed), 0)  # another thread may have filled G
            yield from live.follow(items, done)
        return True

    def _forest(self, request: Request) -> EdgeTable | None:
        """None leaves partitions and bad weights to the dicts."""
        try:
            if self.table.kind.directed or request.partition in {*self.table.attributes.names()}:
                return None
            edges = self.table.edges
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
