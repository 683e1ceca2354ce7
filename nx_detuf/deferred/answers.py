"""The calls that the backend makes on a graph, answered from its table while it has one."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from itertools import islice
from math import isnan
from typing import Any

import numpy as np

from nx_detuf.deferred._frame import frame_of
from nx_detuf.deferred._labelling import Labelling
from nx_detuf.deferred._pieces import Pieces
from nx_detuf.deferred._table import EdgeTable
from nx_detuf.deferred.stand_ins import defer, deferral_of, settle
from nx_detuf.dicts.answers import DictGraph
from nx_detuf.dicts.plain import empty_like
from nx_detuf.kruskal import Request


class DeferredGraph(DictGraph):
    """What the table cannot answer fills the graph, and goes to the dicts."""

    def __init__(self, G: Any, n_jobs: int | None, table: EdgeTable) -> None:
        super().__init__(G, n_jobs)
        self.table = table

    @property
    def found(self) -> Labelling:
        if (found := self.table.memo.get("components")) is None:
            found = self.table.memo["components"] = Labelling(self.table, self.n_jobs)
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
        if (number := self.found.index.numbers([node])[0]) < 0:
            raise KeyError(node)
        return self.found.sets.component_of(number, node)

    def is_forest(self) -> bool:
        return len(self.table.edges.u) == len(self.table.nodes) - self.n_components()

    def is_tree(self) -> bool:
        return len(self.table.edges.u) == len(self.table.nodes) - 1 and self.is_connected()

    def spanning_edges(self, request: Request, keys: Any, data: Any) -> Iterator[tuple[Any, ...]]:
        if data or not deferral_of(self.G) or not (forest := self._forest(request)):
            self._fill()
            yield from super().spanning_edges(request, keys, data)
        else:
            columns = [*forest.ends(), *([forest.keys] if keys and forest.keys is not None else [])]
            del self.table
            yield from zip(*(column.tolist() for column in columns), strict=True)

    def spanning_tree(self, request: Request) -> Any:
        if forest := self._forest(request):
            return defer(empty_like(self.G), forest)
        self._fill()
        return super().spanning_tree(request)

    def pieces(self) -> Iterator[Any]:
        def graphs(found: Labelling) -> Iterator[Any]:
            return Pieces(self.table, found.labels, len(found.sizes)).graphs(self.G)

        return self._each(graphs, super().pieces, self.copies)

    def largest_piece(self) -> Any:
        others = (self.found.labels != self.found.sizes.argmax()).astype(np.int32)
        return defer(empty_like(self.G), Pieces(self.table, others, 2).table(0, 1))

    def frame(self, source: Hashable, target: Hashable, dtype: Any, edge_key: Hashable) -> Any:
        frame = frame_of(self.table.edges, source, target, dtype, edge_key)
        return super().frame(source, target, dtype, edge_key) if frame is None else frame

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
        if not (deferral := deferral_of(self.G)):
            self._fill()
            yield from of_dicts()
            return
        found, count, nodes = self.found, 0, None
        items = of_table(found)
        del self.table  # or a caller who fills the graph would keep both forms

        def note(filled: dict[Any, Any]) -> None:
            """Set up NetworkX's own loop as it would stand: just past the latest source."""
            nonlocal nodes
            nodes = iter(filled)
            if count:
                deque(islice(nodes, int((found.labels == count - 1).argmax()) + 1), 0)

        deferral.watchers.add(note)
        try:
            for item in items:
                count += 1
                yield item
                if type(deferral.content) is tuple:
                    settle(self.G)
                    seen = found.sets.union(count)
                    yield from of_sets(self.components_after(nodes or iter(self.G), seen))
                    return
        finally:
            deferral.watchers.discard(note)

    def _forest(self, request: Request) -> EdgeTable | None:
        """None leaves partitions and bad weights to the dicts."""
        try:
            if self.table.kind.directed or request.partition in self.table.attributes:
                return None
            edges = self.table.edges
            keys = edges.attributes.get(request.weight, np.ones(len(edges.u), np.bool_))
            is_nan = np.fromiter(map(isnan, keys), bool) if keys.dtype == object else keys != keys
        except (TypeError, ValueError, OverflowError):
            return None
        if is_nan.any() and not request.ignore_nan:
            return None
        rows = np.flatnonzero(~is_nan).astype(np.int32) if is_nan.any() else None
        if keys.dtype == object:
            keys = request.keys_of(keys[~is_nan].tolist(), ~is_nan, len(keys))
        return edges.take(request.accept((edges.u, edges.v, keys), edges.nodes, rows, self.n_jobs))
