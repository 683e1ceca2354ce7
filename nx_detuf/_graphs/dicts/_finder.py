"""Search for an early answer, and tell when it is time to give the graph to the engine.

NetworkX's search often ends early: at a small first component, or at a hub that reaches every node.
The engine, in contrast, needs all nodes numbered and their dicts read. So we search too, and hand
over only once NetworkX is bound to spend a set share of the engine's cost. That bounds what a call
can lose.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

from nx_detuf._graphs.dicts._sampling import Labels, NumberedDicts, sampled_labels
from nx_detuf._graphs.dicts.breadth_first import Search
from nx_detuf._graphs.dicts.views import (
    copied_sides,
    exact_sides,
    has_plain_sides,
    plain_nodes,
    sides_of,
)
from nx_detuf._input.numbering import NodeIndex
from nx_detuf._jobs import Options


@dataclass
class Budget:
    """When a search should hand over to the engine. Both figures are for each node of the graph."""

    work: float  # it hands over once NetworkX is bound to do this much `Search.work`
    unread: float  # the engine gives up if its sample leaves more neighbours than this to read


# All of these are tuned on benchmarks.patterns.
SET_UP_WORK = 8000  # the engine's fixed costs, as `Search.work`: no search hands over sooner
VIEW_SLOWDOWN = 4  # NetworkX reads a subgraph at least this many times as slowly as a graph
FOR_SOME = Budget(2.5, 2)  # for one component, where NetworkX may stop early
FOR_ALL = Budget(0.1, 32)  # where NetworkX must go through all nodes too
FOR_FORESTS = Budget(0.5, 2)  # NetworkX may stop early, but is slow over what it reads
AT_ONCE = Budget(0, inf)  # for copying components, which costs far more than finding them
FOR_SETS = Budget(0.25, 0)  # a caller who has taken one set nearly always takes all
FIRST_SET_SHARE = 2.5  # but the first may be all that is wanted, so it gets this many times that
# With fewer than NARROW nodes in its queue, as on a path, a search is cheap. Its budget for a first
# set then grows by NARROW_SHARE, unless the nodes are close integers, which are quick to number.
NARROW, NARROW_SHARE = 16, 3
# In a dense graph, NetworkX may see every node long before it has read every dict. So of the
# neighbours beyond DENSE for each node, a search reads DENSE_SHARE before it hands over.
DENSE = 16
DENSE_SHARE = 0.2
NO_SEARCH = -1  # as the `least` of `Search.run`, this makes it pause at once


class Finder:
    """Finds G's components for one call: by a search at first, and then perhaps by the engine.

    With `in_order`, the search meets each node's neighbours in NetworkX's order, even in a view.
    """

    found: Labels | None = None

    def __init__(self, G: Any, options: Options, budget: Budget, in_order: bool = False) -> None:
        self.G, self.options, self.budget, self.n = G, options, budget, len(G)
        self.sides, allowed = sides_of(G)
        self.exact = exact_sides(G) if in_order else None
        self.search = Search(self.exact, None) if self.exact else Search(self.sides, allowed)
        self.scale = 1 if allowed is None and not self.exact else VIEW_SLOWDOWN
        # The limits of `Search.run`. `least` is infinite once the engine has had its turn.
        self.least = SET_UP_WORK if type(self.sides[0]) is dict else inf
        self.most = budget.work * self.n / self.scale
        if options.as_published:
            self.least = NO_SEARCH
        elif budget is AT_ONCE and self.least < 8 * self.n:
            self.least = 0

    def searches(self) -> bool:
        """Run the search that has been started. False means that it is the engine's turn."""
        if self.search.run(self.least, self.most) or self._ends_a_first_set():
            return True
        self.least = inf
        return False

    def _ends_a_first_set(self) -> bool:
        """Give the search for a first set its further budget. True if the search then ends."""
        search, most = self.search, self.most * FIRST_SET_SHARE
        if not most or self.budget is not FOR_SETS or search.enough != self.n:
            return False
        if search.run(self.least, most):
            return True
        is_close = type(source := search.queue[0]) is int and abs(source) < 8 * self.n
        is_narrow = search.n_waiting < NARROW and not is_close
        return is_narrow and search.run(self.least, most * NARROW_SHARE)

    def postpones(self, n_arcs: int) -> bool:
        """Whether the search should do more work, before the engine reads so many neighbours.

        NetworkX stops early only in its last component. If whole components have made most of the
        work so far, that one is likely to be small too.
        """
        search, least = self.search, DENSE_SHARE * (n_arcs - DENSE * self.n) / self.scale
        if self.most and 2 * search.work_before < search.work < least:
            self.least = least
        return self.least < inf

    def numbered(self) -> NumberedDicts | None:
        """G's nodes and rows, for the engine; or None if they are not plain dicts.

        Under the published algorithm, such rows are copied instead, whatever that costs.
        """
        if has_plain_sides(self.G, self.sides) and type(nodes := plain_nodes(self.G)) is dict:
            return NumberedDicts.of(nodes, self.sides)
        if self.options.as_published and (sides := copied_sides(self.G)):
            return NumberedDicts(sides, NodeIndex(sides[0]), is_copy=True)
        return None

    def component(self, source: Hashable, enough: int) -> set[Any] | None:
        """Return the nodes that a search from `source` sees: its component, or `enough` nodes.

        None means that the engine has run instead, and `found` has all components.
        """
        self.search.start(source, enough)
        if self.searches():
            return self.search.seen
        if graph := self.numbered():
            most_unread = (self.budget.unread * self.n + self.search.work) * self.scale
            self.found = sampled_labels(graph, most_unread, self.options)
        return self.resume() if self.found is None else None

    def resume(self) -> set[Any]:
        """Run the search to its end."""
        self.search.run(inf, inf)
        return self.search.seen

    def first_components(self) -> Iterator[set[Any]]:
        """Yield components in order, until all are done or `found` has them. G must not change."""
        seen: set[Any] = set()
        for node in self.G:
            if node not in seen:
                if (component := self.component(node, self.n - len(seen))) is None:
                    return
                yield component
                seen |= component
