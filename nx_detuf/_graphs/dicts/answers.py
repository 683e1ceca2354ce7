"""Our algorithms on a graph that has its dicts. `backend` calls one method for each function.

Only the modules that components need are imported here. Other methods import their own, since
importing them all would take longer than a middling call does.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.dicts._finder import AT_ONCE, FOR_ALL, FOR_FORESTS, FOR_SOME, Budget, Finder
from nx_detuf._graphs.dicts._ordered_sets import (
    component_of,
    components,
    later_components,
    searched_component,
)
from nx_detuf._graphs.dicts._scan import NotPlain, graph_changed
from nx_detuf._graphs.dicts.plain import (
    builds_plainly,
    collector_paused,
    count_edges,
    empty_like,
    reads_as_networkx,
    reads_plainly,
    searches_plainly,
)
from nx_detuf._graphs.dicts.views import live_rows, plain_nodes, plain_rows, reader, without_keys
from nx_detuf._graphs.guard import objection, original
from nx_detuf._input.numbering import NodeIndex
from nx_detuf._jobs import Options, check_n_jobs, configured_window
from nx_detuf._recording import decline

if TYPE_CHECKING:
    from nx_detuf._graphs.components.depth_first import NeighbourLists
    from nx_detuf._graphs.dicts._edge_list import EdgeList
    from nx_detuf._graphs.dicts.bridges import Bridges
    from nx_detuf._graphs.spanning import ForestRequest

# A compiled depth-first search: it gives a graph's items, from the one with this index on.
DepthFirst = Callable[["NeighbourLists", int], Iterable[Any]]


class DictGraph:
    """One call's graph. Like NetworkX's, its generators read nothing until they are advanced."""

    def __init__(self, G: Any, n_jobs: int | None) -> None:
        self.G, self.options = G, Options(check_n_jobs(n_jobs), configured_window())

    def components(self) -> Iterator[set[Any]]:
        return components(self.G, self.options)

    def components_after(self, nodes: Iterator[Any], seen: set[Any]) -> Iterator[set[Any]]:
        """Take over from a loop over `nodes` that has yielded the components in `seen`."""
        return later_components(self.G, self.options, nodes, seen)

    def n_components(self) -> int:
        finder = Finder(self.G, self.options, FOR_ALL)
        count = sum(1 for _ in finder.first_components())
        return count if finder.found is None else len(finder.found.sizes)

    def is_connected(self, budget: Budget = FOR_SOME) -> bool:
        finder = Finder(self.G, self.options, budget)
        if not finder.n:
            raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
        finder.component(next(iter(self.G)), finder.n)
        if finder.found is None:
            return len(finder.search.seen) == finder.n
        return len(finder.found.sizes) == 1

    def component_of(self, node: Hashable) -> set[Any]:
        return component_of(self.G, self.options, node)

    def strong_components(self) -> Iterator[set[Any]]:
        from nx_detuf._graphs.dicts import strong

        return strong.strong_components(self.G)

    def n_strong_components(self) -> int:
        from nx_detuf._graphs.dicts import strong

        return strong.count_strong_components(self.G)

    def is_strongly_connected(self) -> bool:
        from nx_detuf._graphs.dicts import strong

        return strong.is_strongly_connected(self.G)

    def neighbour_lists(self) -> NeighbourLists:
        """The neighbours of each of G's nodes. Raises NotPlain."""
        from nx_detuf._graphs.dicts.depth_first import read_lists

        return read_lists(self.G)

    def condensation(self, scc: Iterable[Any] | None) -> nx.DiGraph:
        from nx_detuf._graphs.dicts._condensation import condensation
        from nx_detuf._graphs.dicts.depth_first import NOT_PLAIN

        with suppress(NotPlain):
            if len(self.G):
                return condensation(self.neighbour_lists(), scc)
        decline(NOT_PLAIN if len(self.G) else "the graph is empty")
        return original(nx.condensation)(self.G, scc=scc)

    def cut_nodes(self) -> Iterator[Any]:
        from nx_detuf._graphs.components.depth_first import cut_nodes

        return self._searched(nx.articulation_points, lambda G, first: cut_nodes(G)[first:])

    def blocks(self) -> Iterator[set[Any]]:
        from nx_detuf._graphs.components.depth_first import block_nodes
        from nx_detuf._graphs.dicts.depth_first import sets_from

        return self._searched(
            nx.biconnected_components, lambda G, first: sets_from(block_nodes(G), first)
        )

    def block_edges(self) -> Iterator[list[tuple[Any, Any]]]:
        from nx_detuf._graphs.components.depth_first import block_edges

        return self._searched(nx.biconnected_component_edges, block_edges)

    def _searched(self, function: Any, ours: DepthFirst) -> Iterator[Any]:
        """The items of one of NetworkX's depth-first searches."""
        from nx_detuf._graphs.dicts.depth_first import lazily, read_lists

        return lazily(self.G, function, lambda count: ours(read_lists(self.G), count))

    def is_forest(self) -> bool:
        if not reads_plainly(G := self.G) or not len(G):
            decline("the graph is empty, or must be read through its own methods")
            return bool(original(nx.is_forest)(G))
        finder, adjacency = Finder(G, self.options, FOR_FORESTS), G._adj
        for component in finder.first_components():
            if count_edges(G, map(adjacency.__getitem__, component)) != len(component) - 1:
                return False
        # A forest has one tree for each node in excess of its edges, and other graphs have more.
        if not finder.found:
            return True
        return len(finder.found.sizes) == len(G) - count_edges(G, adjacency.values())

    def is_tree(self) -> bool:
        if not (n := len(G := self.G)):
            raise nx.NetworkXPointlessConcept("G has no nodes.")
        edges = count_edges(G, G._adj.values()) if reads_plainly(G) else G.number_of_edges()
        return bool(edges == n - 1) and self.is_connected(FOR_ALL)

    def spanning_edges(
        self, request: ForestRequest, keys: Any, data: Any
    ) -> Iterator[tuple[Any, ...]]:
        edges = self._read(request)[0]
        result = edges.tuples(self._accept(request, edges), keys, data)
        del edges
        yield from result

    def spanning_tree(self, request: ForestRequest) -> Any:
        from nx_detuf._graphs.dicts.result_graphs import tree_dicts

        edges, nodes = self._read(request)
        accepted, T = self._accept(request, edges), empty_like(self.G)
        if nodes is not None and builds_plainly(self.G):
            T._node, T._adj = tree_dicts(edges, accepted, nodes)
            if not len(T._node) == len(T._adj) == len(edges.index.nodes):
                raise graph_changed()
        else:
            T.add_nodes_from(self.G.nodes.items())
            T.add_edges_from(edges.tuples(accepted, True, True))
        return T

    def bridges(self, root: Hashable | None) -> Iterator[tuple[Any, Any]]:
        G = self.G
        if not searches_plainly(G, copies=root is not None) or not (found := self._bridges(root)):
            decline("the root is unknown, or the graph must be read through its own methods")
            yield from original(nx.bridges)(G, root=root)
        elif G.is_multigraph():  # NetworkX goes through a copy, and counts the keys in G itself
            yield from ((u, v) for u, v in found.as_found() if len(G._adj[u][v]) <= 1)
        else:
            yield from found.follow(live_rows(G)) if root is None else found.as_found()

    def copies(self, components: Iterable[Any], is_strong: bool = False) -> Iterator[Any]:
        """A new graph for each of these components."""
        from nx_detuf._graphs.dicts._subgraphs import Copier

        return map(Copier(self.G, is_strong), components)

    def subgraphs(self) -> Iterator[Any]:
        G = self.G
        yield from self.copies(later_components(G, self.options, iter(G), set(), listed=True))

    def strong_subgraphs(self) -> Iterator[Any]:
        yield from self.copies(self._guarded_strong_components(), is_strong=True)

    def largest_strong_subgraph(self) -> Any:
        if not len(self.G):
            raise nx.NetworkXPointlessConcept("G has no nodes.")
        return next(self.copies([max(self._guarded_strong_components(), key=len)], is_strong=True))

    def _guarded_strong_components(self) -> Iterator[set[Any]]:
        """The strong components for `strong_subgraphs` and its twin, which pass no other guard."""
        from nx_detuf._graphs.dicts import strong

        if objection("strongly_connected_components", self.G):
            return strong.by_networkx(self.G)
        return self.strong_components()

    def largest_subgraph(self) -> Any:
        finder = Finder(self.G, self.options, AT_ONCE)
        if not finder.n:
            raise nx.NetworkXPointlessConcept("G has no nodes.")
        largest: Any = max(finder.first_components(), key=len, default=None)
        if (every := finder.found) is not None:
            largest = every.listed(every.labels == every.sizes.argmax())
        return next(self.copies([largest]))

    def frame(self, source: Hashable, target: Hashable, dtype: Any, edge_key: Hashable) -> Any:
        return original(nx.to_pandas_edgelist)(
            self.G, source=source, target=target, dtype=dtype, edge_key=edge_key
        )

    def _bridges(self, root: Hashable | None) -> Bridges | None:
        """Find the bridges; or return None for an unknown root, or a view that is not symmetric."""
        from nx_detuf._graphs.dicts.bridges import Bridges

        H, nodes = self.G, self.G._adj
        if root is not None:
            if root not in H:
                return None
            H = without_keys(H) if H.is_multigraph() else H
            nodes = plain_nodes(H.subgraph(searched_component(H, root)))
        with collector_paused():
            if nodes is H._adj and type(nodes) is dict:
                neighbours = list(nodes.values())
            else:
                neighbours = list(map(reader(H._adj).__getitem__, nodes := list(nodes)))
            found = Bridges(nodes, neighbours, self.options.n_jobs)
        return found if type(H._adj) is dict or found.is_symmetric() else None

    def _read(self, request: ForestRequest) -> tuple[EdgeList, dict[Any, Any] | None]:
        """Read G's edges. Also returns its `_node` as a dict, if they came from plain dicts."""
        from nx_detuf._graphs.dicts._edge_list import EdgeList

        G = self.G
        options = G.is_multigraph(), request.weight, request.partition, request.ignore_nan
        # NetworkX has no `ties="nodes"`, so such a call gets here even if the guard has objected.
        is_in_doubt = request.ties == "nodes" and objection("minimum_spanning_edges", G)
        if not is_in_doubt and reads_as_networkx(G) and type(nodes := plain_nodes(G)) is dict:
            # Reading a view copies each node's dict of neighbours. The copies are freed before the
            # collector runs again, so it never has to go through them.
            with suppress(NotPlain), nullcontext() if reads_plainly(G) else collector_paused():
                adjacency, is_subset = plain_rows(G)
                edges = EdgeList(NodeIndex(nodes, is_subset), *options)
                edges.read_dicts(adjacency, G.is_directed())
                del adjacency
                return edges, nodes
        edges = EdgeList(NodeIndex(G), *options)
        edges.read_tuples(G.edges(keys=True, data=True) if options[0] else G.edges(data=True))
        return edges, None

    def _accept(self, request: ForestRequest, edges: EdgeList) -> NDArray[np.int64]:
        """The forest's rows of `edges`, in order. Those that a partition includes come first."""
        (u, v, keys), rows = edges.columns(), None
        if closed := edges.included + edges.excluded:
            rows = np.delete(np.arange(len(edges), dtype=np.int32), closed)
        if not edges.floats_are_exact:
            weighed = np.arange(len(edges), dtype=np.int32) if rows is None else rows
            keys = request.keys_of(edges.weights(weighed), weighed, len(edges))
        return request.accept((u, v, keys), edges.index.nodes, rows, self.options, edges.included)
