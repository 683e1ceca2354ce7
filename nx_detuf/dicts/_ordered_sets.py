"""Give components as NetworkX's sets, with its objects in its order.

A plain search starts, and a numbered one takes over once that is worth its set-up.
"""

from collections.abc import Generator, Hashable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_detuf.dicts._adjacency import NotPlain
from nx_detuf.dicts._components import AT_ONCE, FOR_SETS, Finder
from nx_detuf.dicts._numbered_search import NumberedSearch
from nx_detuf.dicts.breadth_first import glance
from nx_detuf.dicts.plain import most_in_order


class _Takeover:
    """The numbered search, from `source` on, which is not in `seen`. Raises NotPlain."""

    def __init__(self, finder: Finder, source: Hashable, seen: set[Any]) -> None:
        if not (graph := finder.numbered()) or len(graph.nodes) != finder.n:
            raise NotPlain
        self.finder, self.graph = finder, graph
        numbers = graph.index.numbers([source, *seen])
        self.source, self.given = int(numbers[0]), numbers[1:]
        if numbers.min() < 0:
            raise NotPlain
        self.search = self._search_without(self.given)
        self.search.start(self.source, source)

    def _search_without(self, given: NDArray[np.integer]) -> NumberedSearch:
        sides = self.finder.exact

        def exact(node: Hashable) -> list[Any]:
            return [neighbour for side in sides or () for neighbour in side[node]]

        return NumberedSearch(self.graph.index, self.graph.sides, exact if sides else None, given)

    def first(self, is_last: bool) -> set[Any]:
        """The source's component. If its order is free, the engine may find it from samples."""
        most = most_in_order(self.graph.index.has_only_strings)
        is_wide = most < self.finder.n and self.search.spreads_to(self.finder.n // 4)
        if is_wide and (found := self.finder.labelled(self.graph)):
            label = found.labels[self.source]
            if found.sizes[label] > most and label not in found.labels[self.given]:
                if not is_last:
                    members = np.flatnonzero(found.labels == label)
                    self.search = self._search_without(np.append(self.given, members))
                return found.component(label)
        return self.search.next_component(is_last)


def component_of(G: Any, n_jobs: int | None, node: Hashable) -> set[Any]:
    finder = Finder(G, n_jobs, FOR_SETS, in_order=True)
    G._adj[{node}.pop()]  # NetworkX's errors, for a node that is unhashable or not there
    if (component := finder.searched(node, finder.n)) is not None:
        return component
    with suppress(NotPlain):
        return _Takeover(finder, node, set()).first(is_last=True)
    return finder.resume()


def searched_component(G: Any, node: Hashable) -> set[Any]:
    """By the plain search alone, which has NetworkX's order even for many salted strings."""
    finder = Finder(G, None, FOR_SETS, in_order=True)
    finder.search.start(node, finder.n)
    return finder.resume()


def _watched_cache(G: Any) -> dict[Any, Any] | None:
    """A dict that NetworkX empties at the end of every change to G, or to the graph under it."""
    while isinstance(under := getattr(G, "_graph", None), nx.Graph):
        G = under
    cache = getattr(G, "__networkx_cache__", None)
    return cache if type(cache) is dict else None


def _taken_over(
    finder: Finder, source: Hashable, seen: set[Any], listed: bool
) -> Generator[Any, None, bool]:
    """Yield the components from `source` on. If G changes, add them to `seen` and return False.

    A finished change takes our token out of G's cache. One that is under way, as when the caller
    is a generator given to `add_edges_from`, shows in the numbers of neighbours.
    """
    if (cache := _watched_cache(finder.G)) is None:
        return False
    token, rows, takeover = object(), finder.sides[0], None
    cache[token], n_rows = None, len(rows)
    try:
        takeover = _Takeover(finder, source, seen)
        if np.count_nonzero(takeover.given < takeover.source) != takeover.source:
            return False  # the caller has changed the order of the nodes
        component = takeover.search.next_component() if listed else takeover.first(is_last=False)
        while component:
            yield takeover.search.latest(len(component)) if listed else component
            if token not in cache or len(rows) != n_rows:
                break
            component = takeover.search.next_component()
        else:
            return True
    except NotPlain:
        pass
    finally:
        cache.pop(token, None)
    if takeover:
        seen.update(takeover.search.latest(finder.n))
    return False


def components(G: Any, n_jobs: int | None) -> Iterator[set[Any]]:
    """Yield G's components. Like NetworkX, see what the caller changes between two of them."""
    nodes = iter(G)
    for source in nodes:
        if (first := glance(G, source)) is None:
            yield from later_components(G, n_jobs, chain([source], nodes), set())
        else:  # the caller may want no more, and then any set-up would be most of the time
            seen = first.copy()
            yield first
            yield from later_components(G, n_jobs, nodes, seen)
        return


def later_components(
    G: Any, n_jobs: int | None, nodes: Iterator[Any], seen: set[Any], listed: bool = False
) -> Iterator[Any]:
    """Go on with NetworkX's loop over `nodes`, which has yielded the components in `seen`.

    If `listed`, the nodes are numbered at once, and components then come as lists in G's order.
    """
    finder = Finder(G, n_jobs, AT_ONCE if listed else FOR_SETS, in_order=not listed)
    for node in nodes:
        if node in seen:
            continue
        if (component := finder.searched(node, finder.n - len(seen))) is None:
            if (yield from _taken_over(finder, node, seen, listed)):
                next(nodes, None)  # raises, as NetworkX's loop does, if G's size changed
                return
            if node in seen:
                continue
            component = finder.resume()
        seen |= component
        yield component
