"""Copy whole components, as `G.subgraph(c).copy()` would, but in G's order."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from nx_detuf._graphs.dicts._scan import graph_changed
from nx_detuf._graphs.dicts.plain import CLASSES, empty_like, install, reads_plainly
from nx_detuf._graphs.dicts.result_graphs import copy_subgraph
from nx_detuf._graphs.dicts.views import reader
from nx_detuf._graphs.guard import objection


class Copier:
    """Makes a new graph of each component of G that it is called with.

    If `is_strong`, they are strong components, and the edges that leave one are dropped.
    """

    def __init__(self, G: Any, is_strong: bool = False) -> None:
        self.G, self.kind, self.is_strong = G, (G.is_directed(), G.is_multigraph()), is_strong
        self.is_plain = type(G) in CLASSES and reads_plainly(G) and not objection("building")

    @cached_property
    def places(self) -> dict[Any, tuple[int, Any]]:
        """Each node's position in G, and the object that G holds for it."""
        return {node: (place, node) for place, node in enumerate(self.G)}

    def __call__(self, nodes: Any) -> Any:
        """Copy a component: a list in G's order, or a set."""
        G, shown = self.G, nodes if self.is_strong else None
        if type(nodes) is set:
            if not self.places.keys() >= nodes:
                raise graph_changed()
            nodes = [node for _, node in sorted(map(self.places.__getitem__, nodes))]
        if self.is_plain:
            return install(empty_like(G), copy_subgraph(nodes, G._node, G._adj, *self.kind, shown))
        H, rows = empty_like(G), reader(G._adj)
        H.add_nodes_from((node, G._node[node].copy()) for node in nodes)
        edges: Iterable[Any] = ((u, v, data) for u in nodes for v, data in rows[u].items())
        if shown is not None:
            edges = (edge for edge in edges if edge[1] in shown)
        if G.is_multigraph():
            H.add_edges_from((u, v, k, d.copy()) for u, v, keyed in edges for k, d in keyed.items())
        else:
            H.add_edges_from((u, v, data.copy()) for u, v, data in edges)
        return H
