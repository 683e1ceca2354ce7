"""The overrides that only read a graph: `size`, `subgraph`, the copies and `__reduce_ex__`.

Each gets the graph's deferral and the call's arguments. If it returns NotImplemented, the graph is
filled and NetworkX's own method is called.
"""

import weakref
from copy import deepcopy
from functools import partial
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_detuf._graphs.deferred._deferral import Deferral
from nx_detuf._graphs.deferred._log import are_immutable
from nx_detuf._graphs.deferred._namespace import Override, make_ordinary, override_view
from nx_detuf._graphs.deferred._proxies import graph_of
from nx_detuf._graphs.deferred._views import may_answer
from nx_detuf._graphs.dicts.plain import blank, install
from nx_detuf._graphs.dicts.views import induced_view, shown_in

if TYPE_CHECKING:
    from nx_detuf._graphs.table import EdgeTable

# Cutting a subgraph from a table has a fixed cost, which dwarfs that of a small one. Once those
# costs have added up to that of filling, small ones are copied from the deferral's private dicts.
FEW_NODES = 100  # from this size on, the table is as quick as the dicts
ROWS_PER_CUT = 200  # filling this many rows takes as long as that fixed cost


def bound(G: Any, name: str) -> Any:
    """What `getattr(G, name)` would give without our override, even if the class is patched."""
    member = next(vars(cls)[name] for cls in type(G).__mro__ if name in vars(cls))
    bind = getattr(type(member), "__get__", None)
    return member if bind is None else bind(member, G, type(G))


def reduce_ex(deferral: Deferral, args: list[Any], keywords: dict[str, Any]) -> Any:
    """Fill the graph first, so that its first pickle is like every later one."""
    return NotImplemented


def size(deferral: Deferral, args: list[Any], keywords: dict[str, Any]) -> Any:
    """`G.size()` and `G.size(weight)`."""
    if len(given := [*args, *keywords.values()]) > 1 or keywords.keys() - {"weight"}:
        return NotImplemented
    if not may_answer(deferral, "degree views"):
        return NotImplemented
    found: Any = None
    if not given or given[0] is None:
        found = deferral.count_edges()
    elif type(given[0]) is str and (table := deferral.table()):
        from nx_detuf._graphs.table import degrees

        if (each := degrees(table, True, True, given[0])) is not None:
            found = sum(each) / 2
    return NotImplemented if found is None else found


def _copied(name: str, deferral: Deferral, args: list[Any], keywords: dict[str, Any]) -> Any:
    """`G.copy()`, `G.to_directed()` or `G.to_undirected()`, with both graphs left deferred."""
    G, is_deep = graph_of(deferral), name != "copy"
    directed = name == "to_directed" if is_deep else G.is_directed()
    options = ["reciprocal"] * (G.is_directed() and not directed) + ["as_view"]
    if (
        len(args) <= len(options)
        and keywords.keys() <= set(options[len(args) :])
        and all(value is False for value in [*args, *keywords.values()])
        and may_answer(deferral, "copies")
        and not (is_deep and getattr(G, f"{name}_class") != bound(G, f"{name}_class"))
        and (table := deferral.table())
    ):
        from nx_detuf._graphs.table import copy_of

        attributes = deepcopy(G.graph) if is_deep else G.graph
        if (H := deferral.graph_from(copy_of(table, directed, is_deep))) is not None:
            H.graph.update(attributes)
            return H
    return bound(G, name)(*args, **keywords)  # a view needs no filling


copy, to_directed, to_undirected = (
    partial(_copied, name) for name in ("copy", "to_directed", "to_undirected")
)


def subgraph(deferral: Deferral, args: list[Any], keywords: dict[str, Any]) -> Any:
    """`G.subgraph(nodes)`: NetworkX's own view, with a `copy` that leaves G deferred."""
    if deferral.table() is None or not may_answer(deferral, "subgraph copies"):
        return NotImplemented
    G = graph_of(deferral)
    if len(args) == 1 and not keywords and type(args[0]) is set:  # such as a component
        view = induced_view(G, nx.filters.show_nodes(filter(G._node.__contains__, *args)))
    else:
        view = deferral.graph_class.subgraph(G, *args, **keywords)
    if type(view) is deferral.graph_class and deferral.dicts is None:
        override_view(
            view, {name: _ViewMethod(view, deferral, name) for name in ("copy", "__reduce_ex__")}
        )
    return view


class _ViewMethod(Override):
    """An override on a subgraph view.

    It must not keep the view alive, yet in `G.subgraph(c).copy()` the view is freed before the
    call. So it keeps what is needed to make the view again.
    """

    def __init__(self, view: Any, deferral: Deferral, name: str) -> None:
        self.view, self.deferral, self.name = weakref.ref(view), deferral, name
        self.parent, self.shown, self.attributes = view._graph, view._NODE_OK, view.graph

    def _bound(self) -> Any:
        """Fill the graph, and return the view's own method."""
        if (view := self.view()) is None:
            whole = install(blank(self.deferral.graph_class), self.deferral.fill())
            view = induced_view(whole, self.shown)
            view._graph, view.graph = self.parent, self.attributes
        make_ordinary(vars(view))
        return bound(view, self.name)

    def __call__(self, /, *args: Any, **keywords: Any) -> Any:
        if self.name == "copy" and not args and not keywords and (H := self._copy()) is not None:
            return H
        return self._bound()(*args, **keywords)

    def __reduce__(self) -> Any:
        return self._bound().__reduce__()

    def _copy(self) -> Any:
        """The view's copy, made without filling the graph; or None if that cannot be done."""
        if (table := self.deferral.table()) is None:
            return None
        shown, dicts = self.shown.nodes, None
        if len(shown) < FEW_NODES and table.count_use("cuts") * ROWS_PER_CUT > len(table.u):
            dicts = self.deferral.private_dicts()
        H = self._cut(table, shown) if dicts is None else self._copy_from(dicts, shown)
        if H is not None:
            H.graph.update(self.attributes if (view := self.view()) is None else view.graph)
        return H

    def _cut(self, table: "EdgeTable", shown: set[Any]) -> Any:
        from nx_detuf._graphs.table import induced

        if 2 * len(shown) < len(table.nodes) and not are_immutable(list(shown)):
            return None
        return None if (part := induced(table, shown)) is None else self.deferral.graph_from(part)

    def _copy_from(self, dicts: tuple[dict[Any, Any], ...], shown: set[Any]) -> Any:
        from nx_detuf._graphs.dicts.result_graphs import copy_subgraph

        H = blank(self.deferral.graph_class)
        nodes, kind = shown_in(dicts[0], shown), (H.is_directed(), H.is_multigraph())
        return install(H, copy_subgraph(nodes, dicts[0], dicts[1], *kind, shown, as_view=True))
