"""Strong components of a graph in dicts, or of a view that shows a set of its nodes.

NetworkX's generator sees what the caller changes between two components. Once we have read all rows
we cannot. So after a change, `_Components` replays that generator on a `_Proxy` of the graph as it
was, and then lets it go on with the graph itself.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import islice
from math import inf
from typing import Any

import networkx as nx
import numpy as np

from nx_detuf._graphs.components.depth_first import NeighbourLists, StrongSets
from nx_detuf._graphs.dicts._arc_reader import ArcReader
from nx_detuf._graphs.dicts._sampling import NumberedDicts
from nx_detuf._graphs.dicts._scan import NotPlain
from nx_detuf._graphs.dicts.depth_first import lazily, sets_from
from nx_detuf._graphs.dicts.plain import advanced
from nx_detuf._graphs.dicts.views import has_plain_sides, plain_nodes, sides_of
from nx_detuf._graphs.guard import original

# Before 3.7, NetworkX opens every row before it reads one, and only a dense graph's budget lasts
# through that. A sparse one's is bound to be wasted, so it counts at most this many nodes.
MOST_OPENED = 2000


class _Proxy:
    """As much of a graph of n nodes as NetworkX's generator uses.

    `nodes()` starts a loop over them, and `row(node)` gives a node's successors.
    """

    def __init__(
        self, n: int, nodes: Callable[[], Iterator[Any]], row: Callable[[Any], Iterable[Any]]
    ) -> None:
        self.n, self.nodes, self.row = n, nodes, row

    @property
    def _adj(self) -> "_Proxy":
        return self

    def __len__(self) -> int:
        return self.n

    def __iter__(self) -> Iterator[Any]:
        return self.nodes()

    def __getitem__(self, node: Any) -> Iterable[Any]:
        return self.row(node)


def by_networkx(G: Any) -> Iterator[set[Any]]:
    found: Iterator[set[Any]] = original(nx.strongly_connected_components)(G)
    return found


@cache
def ends_early() -> bool:
    """Whether NetworkX has the search of release 3.7, which reads lazily and can end early.

    The guard admits only searches with the outcomes of that one or of the one before it. We ask
    which this is by an example, since the version number of a later release would not say.
    """
    rows = {0: [8, 16], 8: [0], 16: [0]}  # these collide in a set, so the first to be added leads
    return bool(next(by_networkx(_Proxy(3, rows.__iter__, rows.__getitem__))).pop() == 8)


class _Components:
    """All strong components of G as it is now. Raises NotPlain."""

    def __init__(self, G: Any) -> None:
        (rows, *_), shown = sides_of(G)
        if not has_plain_sides(G, (rows,)) or type(nodes := plain_nodes(G)) is not dict:
            raise NotPlain
        graph = NumberedDicts.of(nodes, (rows,))
        self.G, self.rows, self.index, self.live_nodes = G, rows, graph.index, iter(G)
        self.reader = ArcReader(graph.index, graph.sides)
        self.reader.watch(rows)
        arcs = self.reader.read(graph.guess_arcs())[0]
        self.sizes = self.reader.scans[0].degrees
        self.is_multi_view = shown is not None and G.is_multigraph()
        if self.is_multi_view and 2 * len(shown or ()) < self.sizes.max(initial=0):
            raise NotPlain  # the view gives such a row in the order of its set
        self.lists, self.is_live = NeighbourLists.of(self.index.nodes, arcs), False
        self.found = StrongSets(self.lists, ends_early())

    def after(self, count: int) -> Iterator[set[Any]]:
        """Yield the components that follow the first `count`."""
        visits, have_changed = self.found.visits, self.reader.have_changed
        sets = sets_from(self.found.sets, count)
        for label in range(count, len(visits) + 1):  # NetworkX can still raise after the last
            if label and have_changed(visits, label):
                yield from self._replayed(label)
                return
            if label < len(visits):
                yield next(sets)

    def _replayed(self, count: int) -> Iterator[set[Any]]:
        """NetworkX's generator, after `count` components of G as it was. Now it sees G itself."""
        nodes = partial(self._resumed, self.index.nodes, lambda _: self.live_nodes)
        proxy = _Proxy(len(self.index.nodes), nodes, self._row)
        components = advanced(by_networkx(proxy), count)
        self.is_live = True
        return components

    def _resumed(self, old: list[Any], live: Callable[[int], Iterable[Any]]) -> Iterator[Any]:
        """Yield the `old` items. Once the graph is live, go on at that place in `live(passed)`."""
        passed = 0
        while passed < len(old) and not self.is_live:
            yield old[passed]
            passed += 1
        if self.is_live:
            yield from islice(live(passed), passed, None)

    def _row(self, node: Any) -> Any:
        if self.is_live:
            return self.G._adj[node]
        number = self.index.number(node)
        old = self.lists.keys(np.arange(*self.lists.starts[number : number + 2]))

        def live(passed: int) -> Any:
            if node not in self.rows:  # removing a node leaves its own row as it was
                return old
            # The view of a multigraph starts its loop over the dict only when it is advanced.
            has_started = passed or not self.is_multi_view
            if has_started and len(self.rows[node]) != self.sizes[number]:
                raise RuntimeError("dictionary changed size during iteration")
            return self.G._adj[node]

        return self._resumed(old, live)


def _lazily(G: Any, rest_of: Callable[[int], Iterable[Any]]) -> Iterator[Any]:
    most_nodes = inf if ends_early() else MOST_OPENED
    return lazily(G, nx.strongly_connected_components, rest_of, most_nodes)


def strong_components(G: Any) -> Iterator[set[Any]]:
    """`strongly_connected_components`."""
    return _lazily(G, lambda count: _Components(G).after(count))


def strong_components_after(G: Any, count: int) -> Iterator[set[Any]]:
    """Take over from a generator that has yielded `count` components of G as it is now."""
    try:
        return _Components(G).after(count)
    except NotPlain:
        return advanced(by_networkx(G), count)


def count_strong_components(G: Any) -> int:
    def rest_of(count: int) -> range:
        return range(count, len(_Components(G).found.sets))

    return sum(1 for _ in _lazily(G, rest_of))


def is_strongly_connected(G: Any) -> bool:
    if not (n := len(G)):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")

    def rest_of(_: int) -> list[Any]:
        """A stand-in for the first component: of length n if that has every node, else empty."""
        # Most graphs that fail have a node with no successor, which is quick to find.
        has_sink = type(G._adj) is dict and n > 1 and not all(G._adj.values())
        return [() if has_sink or len(_Components(G).found.sets) > 1 else range(n)]

    return len(next(_lazily(G, rest_of))) == n
