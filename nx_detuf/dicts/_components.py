"""Find components by a search, until the engine would be cheaper.

NetworkX's search often ends early: at a small first component, or at a hub that reaches every node.
The engine always goes through all nodes. So it takes over only once NetworkX is bound to spend
about as much, and no call can lose more than a fraction.
"""

from collections.abc import Callable, Generator, Hashable, Iterator
from dataclasses import dataclass
from itertools import chain
from math import inf
from typing import Any

import networkx as nx

from nx_detuf.dicts._sampling import Partition, partition
from nx_detuf.dicts.breadth_first import Search, glance
from nx_detuf.dicts.node_sets import Groups
from nx_detuf.dicts.plain import reads_as_networkx
from nx_detuf.dicts.views import plain_nodes, sides_of


@dataclass
class Budget:
    """For each node of the graph, in the units of `Search.work`."""

    work: float  # that pays for the engine's samples
    unread: float  # neighbours that the engine may read after those


# All are tuned on benchmarks.patterns.
SET_UP_WORK = 8000  # pays for the engine's costs that do not grow with the graph
VIEW_SLOWDOWN = 4  # NetworkX reads a subgraph at least this many times as slowly as a graph
FOR_SOME = Budget(2.5, 2)
FOR_ALL = Budget(0.1, 32)  # NetworkX would go through all nodes too
FOR_FORESTS = Budget(0.5, 2)  # NetworkX may stop early, but is slow over what it reads
AT_ONCE = Budget(0, inf)  # for copying components, which costs far more than finding them


class Finder:
    """One call's way to G's components."""

    found: Partition | None = None

    def __init__(self, G: Any, n_jobs: int | None, budget: Budget) -> None:
        self.G, self.n_jobs, self.budget, self.n = G, n_jobs, budget, len(G)
        self.sides, allowed = sides_of(G)
        self.search = Search(self.sides, allowed)
        self.least = SET_UP_WORK if type(self.sides[0]) is dict else inf
        if budget is AT_ONCE and self.least < 8 * self.n:
            self.least = 0
        self.scale = 1 if allowed is None else VIEW_SLOWDOWN

    def component(self, source: Hashable, enough: int) -> set[Any] | None:
        """The component of `source`; or None, which means that `found` holds them all."""
        search = self.search
        search.start(source, enough)
        if search.run(self.least, self.budget.work * self.n / self.scale):
            return search.seen
        self.least = inf
        if reads_as_networkx(self.G) and type(nodes := plain_nodes(self.G)) is dict:
            most_unread = (self.budget.unread * self.n + search.work) * self.scale
            self.found = partition(nodes, self.sides, most_unread, self.n_jobs)
        return self.resume() if self.found is None else None

    def resume(self) -> set[Any]:
        self.search.run(inf, inf)
        return self.search.seen

    def first_components(self) -> Iterator[set[Any]]:
        """The components in order, until `found` holds them all. G must not change meanwhile."""
        seen: set[Any] = set()
        for node in self.G:
            if node not in seen:
                if (component := self.component(node, self.n - len(seen))) is None:
                    return
                yield component
                seen |= component


def _watched_cache(G: Any) -> dict[Any, Any] | None:
    """A dict that NetworkX empties at the end of every change to G, or to the graph under it."""
    while isinstance(under := getattr(G, "_graph", None), nx.Graph):
        G = under
    cache = getattr(G, "__networkx_cache__", None)
    return cache if type(cache) is dict else None


def _labelled(
    found: Partition, first: int, is_fresh: Callable[[], bool], listed: bool
) -> Generator[Any, None, set[Any] | None]:
    """Yield the components from `first` on. If G changes, stop and return the nodes seen."""
    largest = int(found.sizes.argmax())
    if len(found.sizes) == 1:
        yield found.index.nodes if listed else set(found.nodes)
        return None
    groups = Groups(found.index.nodes, found.labels, found.sizes)
    groups.watch(found.sides, first + 1)
    for label in range(first, len(groups)):
        if label > first and not (is_fresh() and groups.is_unchanged(label)):
            return groups.union(0, label)
        if listed:
            yield groups.listed(label)
        else:
            yield found.component(label) if label == largest else groups.union(label, label + 1)
    return None


def components(G: Any, n_jobs: int | None) -> Iterator[set[Any]]:
    """Yield G's components. Like NetworkX, see what the caller changes between two of them."""
    nodes = iter(G)
    for source in nodes:
        if (first := glance(G, source)) is None:
            yield from later_components(G, n_jobs, chain([source], nodes), set(), True)
        else:  # the caller may want no more, and then any set-up would be most of the time
            seen = first.copy()
            yield first
            is_same = source in G._node and glance(G, source) == seen
            yield from later_components(G, n_jobs, nodes, seen, is_same)
        return


def later_components(
    G: Any,
    n_jobs: int | None,
    nodes: Iterator[Any],
    seen: set[Any],
    may_label: bool,
    listed: bool = False,
) -> Iterator[Any]:
    """The components after `seen`, which if `may_label` is the first one or empty.

    If `listed`, the engine starts at once, and what it finds comes as lists in G's order.

    A finished change takes our token out of G's cache. One that is under way, as when the caller
    is a generator given to `add_edges_from`, shows in the numbers of neighbours.
    """
    finder, token = Finder(G, n_jobs, AT_ONCE if listed else FOR_SOME), object()
    n, count = finder.n, min(len(seen), 1)
    cache = _watched_cache(G) if may_label and finder.least < inf else None
    if cache is None:
        cache, finder.least = {}, inf
    cache[token] = None
    rows = finder.sides[0] if finder.least < inf else ()
    n_rows = len(rows)

    def is_fresh() -> bool:
        return token in cache and len(rows) == n_rows

    try:
        for node in nodes:
            if node in seen:
                continue
            if (component := finder.component(node, n - len(seen))) is None:
                found = finder.found
                if found and is_fresh() and found.sizes[:count].sum() == len(seen):
                    if (before := (yield from _labelled(found, count, is_fresh, listed))) is None:
                        next(nodes, None)  # raises, as NetworkX's loop does, if G's size changed
                        return
                    seen = before
                    continue
                component = finder.resume()
            seen |= component
            count += 1
            yield component
    finally:
        cache.pop(token, None)
