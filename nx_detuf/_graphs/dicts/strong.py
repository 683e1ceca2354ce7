"""Strong components of a graph in dicts, or of a view that shows a set of its nodes.

We read all rows at once, but NetworkX reads each only when its search gets there. That shows in two
ways, and both are met by running NetworkX's own generator on a `_Proxy` of the graph:

- From 3.7 on, its first component can cost next to nothing. `_Probe` finds such a one.
- It sees what the caller changes between two components. `_Components` then replays it.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from typing import Any

import networkx as nx

from nx_detuf._core.connectivity import Adjacency
from nx_detuf._graphs.components import NodeGroups, StrongSets
from nx_detuf._graphs.dicts._arc_reader import ArcReader
from nx_detuf._graphs.dicts._sampling import NumberedDicts
from nx_detuf._graphs.dicts._scan import NotPlain
from nx_detuf._graphs.dicts.plain import advanced, collector_paused, searches_plainly
from nx_detuf._graphs.dicts.views import has_plain_sides, plain_nodes, sides_of
from nx_detuf._graphs.guard import original
from nx_detuf._recording import decline

# A probe's work is 1 for each neighbour and NODE_WORK for each node, about as NetworkX's time goes.
NODE_WORK = 8
# A probe may do PROBE_WORK, plus PROBE_SHARE for each node: about a tenth of a full search's time.
PROBE_WORK, PROBE_SHARE = 400, 0.25
# Sets that are built together while the collector waits. Built one by one, many small sets set off
# full collections, which took three quarters of the time on a graph of 270,000 strings.
BATCH = 1 << 14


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


def _by_networkx(G: Any) -> Iterator[set[Any]]:
    found: Iterator[set[Any]] = original(nx.strongly_connected_components)(G)
    return found


@cache
def ends_early() -> bool:
    """Whether NetworkX has the search of release 3.7, which reads lazily and can end early.

    The guard admits only searches with the outcomes of that one or of the one before it. We ask
    which this is by an example, since the version number of a later release would not say.
    """
    rows = {0: [8, 16], 8: [0], 16: [0]}  # these collide in a set, so the first to be added leads
    return bool(next(_by_networkx(_Proxy(3, rows.__iter__, rows.__getitem__))).pop() == 8)


def sets_from(groups: NodeGroups, first: int) -> Iterator[set[Any]]:
    """Yield a new set for each group from this one on."""
    for start in range(first, len(groups), BATCH):
        with collector_paused():
            batch = list(map(groups.component, range(start, min(start + BATCH, len(groups)))))
        yield from batch


class _TooFar(Exception):
    """A probe has spent its budget."""


class _Probe:
    """NetworkX's own generator on a graph in plain dicts, with a budget for its first component."""

    def __init__(self, G: Any) -> None:
        self.rows, self.n, self.source = G._adj, len(G), next(iter(G), None)
        self.budget = PROBE_WORK + PROBE_SHARE * self.n
        self.seen: dict[Any, list[Any]] = {}  # the rows that it has read, as they were then

    def row(self, node: Any) -> Any:
        row = self.rows[node]
        self.budget -= NODE_WORK + len(row)
        if self.budget < 0:
            raise _TooFar
        self.seen[node] = list(row)
        return row

    def is_current(self, G: Any) -> bool:
        """Whether a search that began now would take the same way to its first component."""
        if G._adj is not self.rows or len(G) != self.n or next(iter(G)) is not self.source:
            return False
        return all(node in G and [*self.rows[node]] == keys for node, keys in self.seen.items())


def _probed(G: Any) -> tuple[set[Any], _Probe, Iterator[set[Any]]] | None:
    """G's first component, its probe, and NetworkX's generator; or None if that is not near."""
    if ends_early() and type(G._adj) is dict and searches_plainly(G, copies=False):
        probe = _Probe(G)
        components = _by_networkx(_Proxy(probe.n, G.__iter__, probe.row))
        with suppress(_TooFar, StopIteration):
            first, probe.budget = next(components), float("inf")
            return first, probe, components
    return None


class _Components:
    """All strong components of G as it is now. Raises NotPlain."""

    def __init__(self, G: Any) -> None:
        (rows, *_), shown = sides_of(G)
        is_plain = searches_plainly(G, copies=False) and has_plain_sides(G, (rows,))
        if not is_plain or type(nodes := plain_nodes(G)) is not dict:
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
        self.adjacency = Adjacency.of_sorted(arcs.tails, arcs.heads, len(self.index.nodes))
        self.objects, self.is_live = arcs.objects, False
        self.found = StrongSets(graph.index.nodes, self.adjacency, arcs.objects, ends_early())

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
        components = advanced(_by_networkx(proxy), count)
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
        entries = slice(*self.adjacency.starts[number : number + 2].tolist())
        old = [self.index.nodes[head] for head in self.adjacency.neighbours[entries].tolist()]
        if self.objects:
            old = [a if b is None else b for a, b in zip(old, self.objects[entries], strict=True)]

        def live(passed: int) -> Any:
            if node not in self.rows:  # removing a node leaves its own row as it was
                return old
            # The view of a multigraph starts its loop over the dict only when it is advanced.
            has_started = passed or not self.is_multi_view
            if has_started and len(self.rows[node]) != self.sizes[number]:
                raise RuntimeError("dictionary changed size during iteration")
            return self.G._adj[node]

        return self._resumed(old, live)


def _search(G: Any) -> _Components | None:
    try:
        return _Components(G)
    except NotPlain:
        decline("the graph must be read through its own methods")
        return None


def strong_components(G: Any) -> Iterator[set[Any]]:
    """`strongly_connected_components`."""
    if (near := _probed(G)) is None:
        search = _search(G)
        yield from search.after(0) if search else _by_networkx(G)
    else:
        first, probe, later = near
        yield first
        search = _search(G) if probe.is_current(G) else None
        yield from search.after(1) if search else later


def strong_components_after(G: Any, count: int) -> Iterator[set[Any]]:
    """Take over from a generator that has yielded `count` components of G as it is now."""
    if search := _search(G):
        return search.after(count)
    return advanced(_by_networkx(G), count)


def count_strong_components(G: Any) -> int:
    search = _search(G)
    return len(search.found.sets) if search else sum(1 for _ in _by_networkx(G))


def is_strongly_connected(G: Any) -> bool:
    if not (n := len(G)):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if near := _probed(G):
        return len(near[0]) == n
    is_plain = type(G._adj) is dict and searches_plainly(G, copies=False)
    if is_plain and n > 1 and not all(G._adj.values()):
        return False  # most graphs that fail have a node with no successor, which is quick to find
    search = _search(G)
    return len(search.found.sets) == 1 if search else len(next(_by_networkx(G))) == n
