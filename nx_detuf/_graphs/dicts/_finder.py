"""Search for an early answer, and say when it is time to give the graph to the engine.

NetworkX's search often ends early: at a small first component, or at a hub that reaches every node.
The engine needs all nodes numbered and their dicts read. So it starts only once NetworkX is bound
to spend a set share of what that costs, which bounds what a call can lose.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

from nx_detuf._graphs.dicts._sampling import Numbered, Partition, partition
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
FOR_SETS = Budget(0.25, 0)  # a caller who has taken one set nearly always takes all
FIRST_SET_SHARE = 2.5  # a first set may be all that is wanted, so it gets this many times that
# With fewer nodes waiting than this, as on a path, the search is cheap. It then gets this many
# times the budget again, unless the nodes are close integers, which the engine numbers quickly.
NARROW, NARROW_SHARE = 16, 3
# In a dense graph NetworkX may see every node long before it has read every dict. So beyond this
# many neighbours a node, the search first reads a share of them.
DENSE = 16
DENSE_SHARE = 0.2
NO_SEARCH = -1  # as the least work, it makes `Search.run` pause at once


class Finder:
    """One call's way to G's components."""

    found: Partition | None = None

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

    def numbered(self) -> Numbered | None:
        """G as plain dicts. Only a caller who asks for the paper's algorithm pays for a copy."""
        if has_plain_sides(self.G, self.sides) and type(nodes := plain_nodes(self.G)) is dict:
            return Numbered.of(nodes, self.sides)
        if self.options.as_published and (sides := copied_sides(self.G)):
            return Numbered(sides, NodeIndex(sides[0]), is_copy=True)
        return None

    def component(self, source: Hashable, enough: int) -> set[Any] | None:
        """The component of `source`; or None, which means that `found` holds them all."""
        self.search.start(source, enough)
        if self.searches():
            return self.search.seen
        if graph := self.numbered():
            most_unread = (self.budget.unread * self.n + self.search.work) * self.scale
            self.found = partition(graph, most_unread, self.options)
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
