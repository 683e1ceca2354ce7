"""Read a view through the dicts of the graph under it.

A view's own mappings make several Python calls for each neighbour. The readers here give a node's
neighbours as one plain dict, with the same items in the same order.
"""

from collections.abc import Callable, Iterator
from typing import Any

from networkx.classes import Graph, coreviews, filters, freeze, subgraph_view

from nx_detuf._graphs.dicts.plain import blank, collector_paused, install, reads_as_networkx

_FILTERED = (coreviews.FilterAdjacency, coreviews.FilterMultiAdjacency)
_UNITED = (coreviews.UnionAdjacency, coreviews.UnionMultiAdjacency)


def _quick(node_filter: Any) -> Callable[[Any], Any]:
    """A function that does what a view's node filter does, with no Python call if that is a set."""
    is_set = type(node_filter) is filters.show_nodes
    return node_filter.nodes.__contains__ if is_set else node_filter  # type: ignore[no-any-return]


class _Filtered:
    """Reads the rows of a subgraph view, or of one with a filter of edges."""

    def __init__(self, view: Any) -> None:
        self.rows, self.node_ok, self.edge_ok = reader(view._atlas), view.NODE_OK, view.EDGE_OK
        self.shown = _quick(view.NODE_OK)

    def __getitem__(self, u: Any) -> dict[Any, Any]:
        shown, edge_ok = self.shown, self.edge_ok
        if edge_ok is filters.no_filter:
            return {v: data for v, data in self.rows[u].items() if shown(v)}
        return {v: data for v, data in self.rows[u].items() if shown(v) and edge_ok(u, v)}


class _FilteredMulti(_Filtered):
    def __getitem__(self, u: Any) -> dict[Any, Any]:
        row, shown, edge_ok = self.rows[u], self.shown, self.edge_ok
        few = getattr(self.node_ok, "nodes", None)
        if few is not None and 2 * len(few) < len(row):  # NetworkX then goes by the filter's set
            row = {v: row[v] for v in few if v in row}
        if edge_ok is filters.no_filter:
            return {v: keyed for v, keyed in row.items() if shown(v) and keyed}
        return {
            v: kept
            for v, keyed in row.items()
            if shown(v) and (kept := {k: data for k, data in keyed.items() if edge_ok(u, v, k)})
        }


def _union(out: Any, into: Any) -> dict[Any, Any]:
    # The order is that of this very expression: a set made from the dict itself has another.
    row: dict[Any, Any] = dict.fromkeys(set(out.keys()) | set(into.keys()))
    row.update(into)
    row.update(out)
    return row


class _United:
    """Reads the rows of an undirected view of a directed graph."""

    def __init__(self, view: Any) -> None:
        self.succ, self.pred = reader(view._succ), reader(view._pred)

    def __getitem__(self, u: Any) -> dict[Any, Any]:
        return _union(self.succ[u], self.pred[u])


class _UnitedKeys(_United):
    def __getitem__(self, u: Any) -> Any:
        return set(self.succ[u].keys()) | set(self.pred[u].keys())


class _UnitedMulti(_United):
    def __getitem__(self, u: Any) -> dict[Any, Any]:
        out, into = self.succ[u], self.pred[u]
        return {v: _union(out.get(v, {}), into.get(v, {})) for v in _union(out, into)}


_READERS = dict(
    zip((*_FILTERED, *_UNITED), (_Filtered, _FilteredMulti, _United, _UnitedMulti), strict=True)
)


def reader(adjacency: Any) -> Any:
    """The quickest object to index in place of the side `adjacency`, by a node that is there."""
    kind = _READERS.get(type(adjacency))
    return adjacency if kind is None else kind(adjacency)


def induced_view(G: Any, shown: Any) -> Any:
    """`nx.subgraph_view(G, filter_node=shown)`, for a G of one of NetworkX's own classes.

    Half of that function's time goes to the dispatcher, for the view's constructor.
    """
    if G.is_directed():  # its `_pred` needs a function that only NetworkX's code should make
        return subgraph_view(G, filter_node=shown)
    view = freeze(blank(type(G)))
    view._NODE_OK, view._EDGE_OK, view._graph, view.graph = shown, filters.no_filter, G, G.graph
    view._node = coreviews.FilterAtlas(G._node, shown)
    view._adj = _FILTERED[G.is_multigraph()](G._adj, shown, filters.no_filter)
    return view


def shown_in(base: dict[Any, Any], few: set[Any]) -> list[Any]:
    """The nodes of a view of `base` that shows the set `few`, in the view's order."""
    inner, outer = (base, few) if 2 * len(few) < len(base) else (few, base)
    return list(filter(inner.__contains__, outer))


def _shown(atlas: Any) -> list[Any]:
    """`list(atlas)`, without a Python call for each node of a subgraph."""
    if type(getattr(atlas, "NODE_OK", None)) is filters.show_nodes and type(atlas._atlas) is dict:
        return shown_in(atlas._atlas, atlas.NODE_OK.nodes)
    return list(atlas)


def restricted(mapping: Any, nodes: Any) -> dict[Any, Any]:
    """A dict of the items that a mapping has for these nodes, in their order."""
    return dict(zip(nodes, map(mapping.__getitem__, nodes), strict=True))


def plain_nodes(G: Any) -> Any:
    """G's `_node`; or for a view, a dict with the same items."""
    nodes = base = G._node
    while type(base) is coreviews.FilterAtlas:
        base = base._atlas
    return nodes if base is nodes else restricted(base, _shown(nodes))


def plain_rows(G: Any) -> tuple[Any, bool]:
    """G's `_adj`, or for a view a dict like it; and whether its rows hold nodes that G hides."""
    rows = G._adj
    if _is_induced(rows) and type(rows._atlas) is dict and not G.is_multigraph():
        return restricted(rows._atlas, _shown(rows)), True
    if (read := reader(rows)) is rows:
        return rows, False
    nodes: Any = _shown(rows)
    if all(type(side) is dict for side in sides_of(G)[0]):
        from nx_detuf._graphs.dicts.breadth_first import prefetched  # declined calls load no NumPy

        nodes = prefetched(nodes, sides_of(G)[0])
    with collector_paused():
        return {node: read[node] for node in nodes}, False


def live_rows(G: Any) -> Iterator[tuple[Any, Any]]:
    """`iter(G._adj.items())`, which reads each row of a view only when it is reached."""
    rows: dict[Any, Any] = G._adj
    read = reader(rows)
    if read is G._adj:
        return iter(rows.items())
    return ((node, read[node]) for node in rows)


def without_keys(G: Any) -> Any:
    """A graph with the nodes and neighbours of `nx.Graph(G)`, in its order, and no attributes."""
    with collector_paused():
        rows: dict[Any, dict[Any, None]] = {node: {} for node in G._adj}
    for u, row in live_rows(G):
        for v in row:
            rows[u][v] = rows[v][u] = None
    return install(blank(Graph), (rows, rows))


def searched_sides(G: Any) -> tuple[Any, ...]:
    """The mappings that NetworkX's search for a component reads."""
    return (G._succ, G._pred) if G.is_directed() else (G._adj,)


def has_plain_sides(G: Any, sides: tuple[Any, ...]) -> bool:
    """Whether G's `sides_of` seem to be plain. Only the first row is looked at."""
    is_dict = reads_as_networkx(G) and type(sides[0]) is dict
    return is_dict and type(next(iter(sides[0].values()), {})) is dict


def copied_sides(G: Any) -> tuple[dict[Any, Any], ...] | None:
    """`searched_sides` as plain dicts, or None if they show an edge from one end only.

    An error from a view's filter gives None too: NetworkX's search might never meet it.
    """
    try:
        readers = map(reader, searched_sides(G))
        sides = tuple({node: dict.fromkeys(side[node]) for node in G} for side in readers)
        pairs = zip(sides, reversed(sides), strict=True)
        is_mutual = all(u in back[v] for side, back in pairs for u in side for v in side[u])
    except Exception:
        return None
    return sides if is_mutual else None


def sides_of(G: Any) -> tuple[tuple[Any, ...], set[Any] | None]:
    """The quickest sides that together give a node's neighbours, though perhaps in another order.

    Also returns the set of nodes that a subgraph view shows, or None if all count.
    """
    sides, allowed = searched_sides(G), None
    while type(first := sides[0]) is not dict:
        if len(sides) == 1 and type(first) in _UNITED:
            sides = first._succ, first._pred
        elif allowed is None and _is_induced(first):
            sides, allowed = tuple(side._atlas for side in sides), first.NODE_OK.nodes
        else:
            return tuple(map(reader, sides)), allowed
    return sides[:1] if sides[0] is sides[-1] else sides, allowed


def exact_sides(G: Any) -> tuple[Any, ...] | None:
    """Sides that give a node's neighbours in G's own order; or None if those of `sides_of` do."""
    sides = searched_sides(G)
    if type(first := sides[0]) is dict:
        return None
    if type(first) in _UNITED:
        return (_UnitedKeys(first),)
    if _is_induced(first) and type(first._atlas) is dict:
        may_go_by_its_set = G.is_multigraph() and 2 * len(first.NODE_OK.nodes) < len(first._atlas)
        return tuple(map(reader, sides)) if may_go_by_its_set else None
    return tuple(map(reader, sides))


def _is_induced(side: Any) -> bool:
    """Whether a side is that of a view which shows a set of nodes, and filters no edge.

    Asking about a directed view's `_succ` is enough, since its `_pred` has the same filters.
    """
    return (
        type(side) in _FILTERED
        and type(side.NODE_OK) is filters.show_nodes
        and side.EDGE_OK is filters.no_filter
    )


def size_bound(G: Any) -> int:
    """An upper bound on the number of nodes. A view's own `len` would go through them all."""
    nodes = G._node
    while type(nodes) is coreviews.FilterAtlas:
        if type(nodes.NODE_OK) is filters.show_nodes:
            return len(nodes.NODE_OK.nodes)
        nodes = nodes._atlas
    return len(nodes)
