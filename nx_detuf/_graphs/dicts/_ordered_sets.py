"""Give components as NetworkX's sets, with its objects in its order.

A search starts, in case the caller wants little. Once that has cost enough, all dicts are read, the
engine labels the nodes, and the sets are made from the labels.
"""

from collections.abc import Generator, Hashable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from nx_detuf._graphs.components import NodeSets, label, needs_search
from nx_detuf._graphs.dicts._arc_reader import ArcReader
from nx_detuf._graphs.dicts._finder import AT_ONCE, FOR_SETS, Finder
from nx_detuf._graphs.dicts._sampling import NumberedDicts
from nx_detuf._graphs.dicts._scan import NotPlain
from nx_detuf._graphs.dicts.breadth_first import small_component
from nx_detuf._graphs.dicts.views import reader, searched_sides
from nx_detuf._jobs import Options


def _neighbours_in(sides: tuple[Any, ...]) -> Any:
    """A function that gives a node's neighbours on all these sides."""
    if len(sides) == 1:
        return sides[0].__getitem__
    return lambda node: chain.from_iterable(side[node] for side in sides)


class _EngineSets:
    """All components of a graph, from the engine. Raises NotPlain.

    Unless `in_order`, the sets get their members in any order.
    """

    def __init__(self, finder: Finder, graph: NumberedDicts, n_arcs: int, in_order: bool) -> None:
        self.graph, self.rows, index = graph, ArcReader(graph.index, graph.sides), graph.index
        if not graph.is_copy:
            self.rows.watch(finder.sides[0])
        arcs, u, v = self.rows.read(n_arcs)
        self.labels, sizes = label(len(index.nodes), u, v, finder.options)
        if not in_order or arcs.objects:
            searched = np.full(len(sizes), in_order)
        else:
            searched = needs_search(self.labels, sizes, index.integers, index.node_type is str)
        self.sets = NodeSets(index.nodes, self.labels, sizes, searched=searched, arcs=arcs)
        if (exact := finder.exact) and not graph.is_copy:
            self.sets.follow_view(index, _neighbours_in(exact))

    @classmethod
    def of(cls, finder: Finder, in_order: bool) -> "_EngineSets | None":
        """Run the engine. None means that it cannot, or not yet, so the search must go on."""
        with suppress(NotPlain):
            if (graph := finder.numbered()) and not finder.postpones(n_arcs := graph.guess_arcs()):
                return cls(finder, graph, n_arcs, in_order)
        return None

    def component_of(self, node: Hashable) -> set[Any] | None:
        """None if the node was not in the graph when that was read."""
        number = self.graph.index.number(node)
        return None if number < 0 else self.sets.component_of(number, node)

    def label_after(self, seen: set[Any], source: Hashable) -> int | None:
        """The source's label, if it starts the component that follows exactly those in `seen`.

        That fails only if the caller has changed the graph since NetworkX's loop began.
        """
        numbers = self.graph.index.numbers([source, *seen])
        first = int(self.labels[numbers[0]])
        if numbers.min() < 0 or (self.labels == first).argmax() != numbers[0]:
            return None
        are_earlier = (self.labels[numbers[1:]] < first).all()
        return first if are_earlier and np.count_nonzero(self.labels < first) == len(seen) else None


def component_of(G: Any, options: Options, node: Hashable) -> set[Any]:
    """`node_connected_component`."""
    finder = Finder(G, options, FOR_SETS, in_order=True)
    G._adj[{node}.pop()]  # NetworkX's errors, for a node that is unhashable or not there
    finder.search.start(node, finder.n)
    while not finder.searches():
        found = _EngineSets.of(finder, in_order=True)
        if found and (component := found.component_of(node)):
            return component
    return finder.search.seen


def searched_component(G: Any, node: Hashable) -> set[Any]:
    """A node's component by the search alone, which has NetworkX's order even for many strings."""
    finder = Finder(G, Options(None), FOR_SETS, in_order=True)
    finder.search.start(node, finder.n)
    return finder.resume()


def _from_labels(
    found: _EngineSets, source: Hashable, seen: set[Any], listed: bool
) -> Generator[Any, None, bool]:
    """Yield the components from `source` on. If G changes, add them to `seen` and return False."""
    if (first := found.label_after(seen, source)) is None:
        return False
    sets, have_changed = found.sets, found.rows.have_changed
    make = sets.listed if listed else sets.component
    for current in range(first, len(sets)):
        yield make(current)
        if have_changed(sets, current + 1):
            seen.update(sets.union(current + 1))
            return False
    return True


def _if_current(G: Any, found: _EngineSets, node: Hashable) -> set[Any] | None:
    """The node's component by `found`, a copy of G's rows; or None if its rows have changed."""
    sides = list(zip(map(reader, searched_sides(G)), found.graph.sides, strict=True))
    with suppress(Exception):  # a filter's error is for the search to raise, at its right moment
        component = found.component_of(node)
        if component and all([*own[x]] == [*copy[x]] for x in component for own, copy in sides):
            return component
    return None


def components(G: Any, options: Options) -> Iterator[set[Any]]:
    """Yield G's components. Like NetworkX, see what the caller changes between two of them."""
    nodes = iter(G)
    for source in nodes:
        if options.as_published or (first := small_component(G, source)) is None:
            yield from later_components(G, options, chain([source], nodes), set())
        else:  # the caller may want no more, and then any set-up would be most of the time
            seen = first.copy()
            yield first
            yield from later_components(G, options, nodes, seen)
        return


def later_components(
    G: Any, options: Options, nodes: Iterator[Any], seen: set[Any], listed: bool = False
) -> Iterator[Any]:
    """Go on with NetworkX's loop over `nodes`, which has yielded the components in `seen`.

    If `listed`, the nodes are numbered at once, and components then come as lists in G's order.
    Labels from a copy of G's rows cannot notice a change, so each of their sets is checked.
    """
    finder = Finder(G, options, AT_ONCE if listed else FOR_SETS, in_order=not listed)
    search, copied = finder.search, None
    for node in nodes:
        if node in seen:
            continue
        search.start(node, finder.n - len(seen))
        component = copied and _if_current(G, copied, node)
        while not component:
            if finder.searches():
                component = search.seen
            elif (found := _EngineSets.of(finder, in_order=not listed)) and found.graph.is_copy:
                component = _if_current(G, copied := found, node)
            elif found and (yield from _from_labels(found, node, seen, listed)):
                return
            elif node in seen:  # G has changed after the labels gave this node's component
                break
        else:
            seen |= component
            yield component
