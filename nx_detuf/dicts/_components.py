"""Find components by a plain search, until numbering the nodes would be cheaper.

NetworkX's search often ends early: at a small first component, or at a hub that reaches every node.
Numbering, for the engine or for a faster search, always goes through all nodes. So it starts only
once NetworkX is bound to spend a set share of what it costs, which bounds what a call can lose.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

from nx_detuf.dicts._sampling import Numbered, Partition, partition
from nx_detuf.dicts.breadth_first import Search
from nx_detuf.dicts.plain import reads_as_networkx
from nx_detuf.dicts.views import exact_sides, plain_nodes, sides_of


@dataclass
class Budget:
    """For each node of the graph, in the units of `Search.work`."""

    work: float  # that pays for the engine's samples
    unread: float  # neighbours that the engine may read after those


# All are tuned on benchmarks.patterns.
SET_UP_WORK = 8000  # pays for the engine's costs that do not grow with the graph
VIEW_SLOWDOWN = 4  # NetworkX reads a subgraph at least this many times as slowly as a graph
FOR_SOME = Budget(2.5, 2)
FOR_SETS = Budget(0.25, 2)  # pays only for numbering the nodes, and at three times the price
# A first set may be all that is wanted, and only close integers are numbered without a hash table.
HASHING_SLOWDOWN = 3
NARROW = 16  # with fewer nodes waiting, as on a path, batches gain too little to pay for the table
FOR_ALL = Budget(0.1, 32)  # NetworkX would go through all nodes too
FOR_FORESTS = Budget(0.5, 2)  # NetworkX may stop early, but is slow over what it reads
AT_ONCE = Budget(0, inf)  # for copying components, which costs far more than finding them


class Finder:
    """One call's way to G's components."""

    found: Partition | None = None

    def __init__(self, G: Any, n_jobs: int | None, budget: Budget, in_order: bool = False) -> None:
        self.G, self.n_jobs, self.budget, self.n = G, n_jobs, budget, len(G)
        self.sides, allowed = sides_of(G)
        self.exact = exact_sides(G) if in_order else None
        self.search = Search(self.exact, None) if self.exact else Search(self.sides, allowed)
        self.least = SET_UP_WORK if type(self.sides[0]) is dict else inf
        if budget is AT_ONCE and self.least < 8 * self.n:
            self.least = 0
        self.scale = 1 if allowed is None and not self.exact else VIEW_SLOWDOWN

    def searched(self, source: Hashable, enough: int) -> set[Any] | None:
        """The component of `source`; or None, once, when it is time to number the nodes."""
        self.search.start(source, enough)
        most = self.budget.work * self.n / self.scale
        if self.search.run(self.least, most) or (enough == self.n and self._goes_on(source, most)):
            return self.search.seen
        self.least = inf
        return None

    def _goes_on(self, source: Hashable, most: float) -> bool:
        """Search further in a first set, while a hash table would not pay. True if it ends."""
        is_close = type(source) is int and abs(source) < 8 * self.n
        if is_close or not most or self.budget is not FOR_SETS:
            return False
        step = most = most * HASHING_SLOWDOWN
        while not self.search.run(self.least, most):
            if self.search.n_waiting >= NARROW:
                return False
            most += step
        return True

    def numbered(self) -> Numbered | None:
        if reads_as_networkx(self.G) and type(nodes := plain_nodes(self.G)) is dict:
            return Numbered.of(nodes, self.sides)
        return None

    def labelled(self, graph: Numbered) -> Partition | None:
        most_unread = (self.budget.unread * self.n + self.search.work) * self.scale
        return partition(graph, most_unread, self.n_jobs)

    def component(self, source: Hashable, enough: int) -> set[Any] | None:
        """The component of `source`; or None, which means that `found` holds them all."""
        if (component := self.searched(source, enough)) is not None:
            return component
        if graph := self.numbered():
            self.found = self.labelled(graph)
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
