"""What the depth-first searches share: a lazy start, and then reading the whole graph.

NetworkX reads a node's neighbours only when its search gets there, so its first items can cost next
to nothing. Our compiled searches need every row first. So NetworkX's own generator starts, and we
take over once it has spent a share of what reading every row will cost.

A compiled search over the dicts themselves would be lazy throughout. But it cannot prefetch, since
each step depends on the one before, and on large graphs it takes longer than reading them in bulk.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from math import inf
from typing import Any

import networkx as nx

from nx_detuf._graphs.components import NodeGroups
from nx_detuf._graphs.components.depth_first import NeighbourLists
from nx_detuf._graphs.dicts._arc_reader import ArcReader
from nx_detuf._graphs.dicts._finder import VIEW_SLOWDOWN
from nx_detuf._graphs.dicts._metered import BudgetSpent, Metered
from nx_detuf._graphs.dicts._sampling import NumberedDicts
from nx_detuf._graphs.dicts._scan import NotPlain
from nx_detuf._graphs.dicts.plain import advanced, collector_paused, searches_plainly
from nx_detuf._graphs.dicts.views import (
    copied_sides,
    exact_sides,
    has_plain_sides,
    plain_nodes,
    searched_sides,
    sides_of,
    size_bound,
)
from nx_detuf._graphs.guard import original
from nx_detuf._input.numbering import NodeIndex
from nx_detuf._recording import decline

# NetworkX's budgets, in `Metered`'s work for each node of the graph. They are tuned on
# benchmarks.depth_first: a larger one makes a call that wants every item slower.
FIRST_WORK = 0.4  # until its first item
LATER_WORK = 0.1  # after that. A caller who takes many items nearly always takes all.
# In a dense graph NetworkX may be done after a few neighbours of each node, while we read them all.
DENSE_SHARE = 0.125
# Sets that are built together while the collector waits. Built one by one, many small sets set off
# full collections, which took three quarters of the time on a graph of 270,000 strings.
BATCH = 1 << 14
NOT_PLAIN = "the graph must be read through its own methods"


def _metered(G: Any, most_nodes: float) -> Metered | None:
    """A proxy of G with the budget for a first item, or None if G does not rest on plain dicts."""
    base = G
    while type(base._adj) is not dict:
        if not isinstance(base := getattr(base, "_graph", None), nx.Graph):
            return None
    budget = FIRST_WORK * min(size_bound(G), most_nodes) / (1 if base is G else VIEW_SLOWDOWN)
    return Metered(G, searched_sides(base), budget, DENSE_SHARE)


def lazily(
    G: Any, function: Any, rest_of: Callable[[int], Iterable[Any]], most_nodes: float = inf
) -> Iterator[Any]:
    """Yield the items of one of NetworkX's generators.

    `rest_of(count)` takes over after `count` of them, and may raise NotPlain. It is called only
    while NetworkX would give those same first items for G as it is then. At most `most_nodes`
    count towards the budget for the first item.
    """
    count, rest = 0, None
    if searches_plainly(G, copies=False) and (proxy := _metered(G, most_nodes)) is not None:
        try:
            for item in original(function)(proxy):
                if not count and proxy.budget < inf:
                    proxy.budget, proxy.dense_share = LATER_WORK * size_bound(G), 0
                count += 1
                yield item
            return
        except BudgetSpent:
            del proxy
        with suppress(NotPlain):
            rest = rest_of(count)
    if rest is None:
        decline(NOT_PLAIN)
        rest = advanced(original(function)(G), count)
    yield from rest


def read_lists(G: Any) -> NeighbourLists:
    """The `_adj` of a graph or of any view, as it is now. Raises NotPlain."""
    if not searches_plainly(G, copies=False):
        raise NotPlain
    sides = sides_of(G)[0]
    is_in_order = exact_sides(G) is None and has_plain_sides(G, sides)
    if is_in_order and type(nodes := plain_nodes(G)) is dict:
        graph = NumberedDicts.of(nodes, sides[:1])
    elif copies := copied_sides(G):
        graph = NumberedDicts(copies[:1], NodeIndex(copies[0]))
    else:
        raise NotPlain
    arcs = ArcReader(graph.index, graph.sides).read(graph.guess_arcs())[0]
    return NeighbourLists.of(graph.index.nodes, arcs)


def sets_from(groups: NodeGroups, first: int) -> Iterator[set[Any]]:
    """Yield a new set for each group from this one on."""
    for start in range(first, len(groups), BATCH):
        with collector_paused():
            batch = list(map(groups.component, range(start, min(start + BATCH, len(groups)))))
        yield from batch
