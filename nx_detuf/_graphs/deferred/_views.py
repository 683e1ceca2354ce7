"""NetworkX's edge and degree views, answered from a deferred graph's table.

`adopt` gives such a view a subclass of ours, with the methods of `_Edges`, `_EdgeValues` or
`_Degrees`. That subclass reports NetworkX's class as its `__class__`, and the view gets that class
back when the graph is filled.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from networkx.classes import reportviews as theirs

from nx_detuf._graphs.deferred._proxies import DictProxy, edges_with_data, resumable
from nx_detuf._graphs.dicts.plain import advanced, blank, install
from nx_detuf._graphs.guard import IS_TESTED, awaits_trial, objection, report
from nx_detuf._graphs.numpy_cost import has_numpy

if TYPE_CHECKING:
    from nx_detuf._graphs.table import EdgeTable

# After this many uses of one table, filling the graph is quicker.
LOOKUPS_PER_ROW = 2  # look-ups of a single degree, for each row and node
MOST_LOOPS = 32  # loops over a view: each may start with a pass over the table, even for one item

set_class = vars(object)["__class__"].__set__

# For each class of degree view: whether it counts outgoing edges, and whether incoming ones.
_SIDES = {
    getattr(theirs, name): (not name.startswith("In"), not name.startswith("Out"))
    for name in theirs.__all__
    if name.endswith("DegreeView")
}
_VIEWERS = {
    getattr(theirs, f"{kind}EdgeDataView"): getattr(theirs, f"{kind}EdgeView")
    for kind in ("", "Out", "Multi", "OutMulti")
}
_EDGES = tuple(_VIEWERS.values())


def may_answer(deferral: Any, job: str) -> bool:
    """Whether the guard lets a graph's table do this job. A small graph is worth no trial."""
    if IS_TESTED:
        return True
    if awaits_trial(job) and (deferral.is_small() or not has_numpy()):
        return False
    if reason := objection(job):
        report(job, reason)
    return not reason


def _proxy_of(view: Any) -> Any:
    """The `_adj` that a view reads: a proxy, or a dict once the graph is filled."""
    return view._succ if view.__class__ in _SIDES else view._adjdict


def _table(view: Any) -> "EdgeTable | None":
    """The graph's table. None means that the graph is filled, and the view is NetworkX's again."""
    proxy = _proxy_of(view)
    if type(proxy) is DictProxy and (table := proxy.deferral.table()) is not None:
        return table
    set_class(view, view.__class__)
    return None


def _plain(view: Any) -> Any:
    """Fill the graph, and give the view NetworkX's class."""
    if type(proxy := _proxy_of(view)) is DictProxy:
        proxy.deferral.fill()
    set_class(view, view.__class__)
    return view


def _plain_iterator(view: Any) -> Iterator[Any]:
    items: Iterable[Any] = _plain(view)
    return iter(items)


def _resuming(
    view: Any, items: Callable[["EdgeTable"], Any], same_view: Callable[[Any], Iterable[Any]]
) -> Iterator[Any]:
    """Iterate over `items(table)`, and after any filling go on in `same_view(filled_graph)`.

    If `items` returns None, the first step fills the graph.
    """
    proxy = _proxy_of(view)
    if (table := _table(view)) is not None and table.count_use("loops") <= MOST_LOOPS:
        graph_class = proxy.deferral.graph_class

        def rest_of(dicts: Any, count: int) -> Iterator[Any]:
            return advanced(same_view(install(blank(graph_class), dicts)), count)

        if (found := resumable(proxy.deferral, table, items(table), rest_of)) is not None:
            return found
    return _plain_iterator(view)


def _is_small(view: Any) -> bool:
    return type(proxy := _proxy_of(view)) is not DictProxy or proxy.deferral.is_small()


class _Edges:
    """The methods for `G.edges`."""

    def __len__(self) -> int:
        proxy = _proxy_of(self)
        count = proxy.deferral.count_edges() if type(proxy) is DictProxy else None
        return len(_plain(self)) if count is None else count

    def __iter__(self) -> Iterator[Any]:
        if _is_small(self):
            return _plain_iterator(self)
        return _resuming(self, lambda table: table.edges.tuples(True), self.__class__)

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        return adopt(self.__class__.__call__(self, *args, **kwargs))

    def data(self, /, *args: Any, **kwargs: Any) -> Any:
        return adopt(self.__class__.data(self, *args, **kwargs))


class _EdgeValues:
    """The methods for `G.edges(data=...)`: edges with their dicts, one value, or nothing."""

    _data: Any
    _default: Any
    __len__ = _Edges.__len__

    def __iter__(self) -> Iterator[Any]:
        if _is_small(self):
            return _plain_iterator(self)
        options = {"keys": self.keys} if hasattr(self, "keys") else {}
        kind: Any = self.__class__
        data, default = self._data, self._default

        def items(table: "EdgeTable") -> Iterator[Any] | None:
            if data is True:
                return None  # fill, but only at the first step: `list` asks for the length before
            more = [] if data is False else [table.edges.attributes.values(data, default)]
            return table.edges.tuples(options.get("keys") is True, *more)

        def same_view(G: Any) -> Any:
            if data is True and kind is theirs.EdgeDataView:
                return edges_with_data(G._adj)
            return kind(_VIEWERS[kind](G), None, data, default=default, **options)

        return _resuming(self, items, same_view)


def _degrees(view: Any, table: "EdgeTable") -> list[Any] | None:
    from nx_detuf._graphs.table import degrees

    return degrees(table, *_SIDES[view.__class__], view._weight)


class _Degrees:
    """The methods for `G.degree` and its directed and weighted variants."""

    _nodes: Any
    _weight: Any

    def __iter__(self) -> Iterator[Any]:
        if _is_small(self):
            return _plain_iterator(self)
        if type(self._nodes) is list:
            return ((node, self[node]) for node in self._nodes)
        kind: Any = self.__class__
        weight = self._weight

        def items(table: "EdgeTable") -> Any:
            found = _degrees(self, table)
            return found and zip(table.nodes.objects, found, strict=True)

        return _resuming(self, items, lambda G: kind(G, None, weight))

    def __getitem__(self, n: Any) -> Any:
        if (table := _table(self)) is None:
            return self[n]
        if (key := (self.__class__, self._weight)) not in table.memo:
            table.memo[key] = _degrees(self, table)
        is_asked_often = table.count_use("lookups") > LOOKUPS_PER_ROW * (
            len(table.u) + len(table.nodes)
        )
        if (found := table.memo[key]) is None or is_asked_often:
            return _plain(self)[n]
        {}.get(n)  # a dict's error, if it has no hash
        if (number := table.nodes.index.number(n)) < 0:
            raise KeyError(n)
        return found[number]

    def __call__(self, nbunch: Any = None, weight: Any = None) -> Any:
        call = self.__class__.__call__
        if nbunch is not None and weight is not None and type(self._nodes) is DictProxy:
            return call(adopt(call(self, None, weight)), nbunch, weight)
        return adopt(call(self, nbunch, weight))


@cache
def _subclass(kind: Any) -> Any:
    ours = _Degrees if kind in _SIDES else _Edges if kind in _EDGES else _EdgeValues
    members = {name: member for name, member in vars(ours).items() if callable(member)}
    members |= {name: getattr(kind, name) for name in ("__module__", "__doc__")}
    members["__class__"] = property(lambda view: kind, set_class)
    members["__reduce_ex__"] = lambda view, protocol: _plain(view).__reduce_ex__(protocol)
    return type(kind)(kind.__name__, (kind,), members | {"__slots__": ()})


def adopt(view: Any) -> Any:
    """Let a view that was just made of a whole deferred graph use the table, if it can."""
    kind: Any = type(view)
    if kind in _SIDES:
        can = view._weight is None or type(view._weight) is str
    elif kind in _VIEWERS:
        can = view._nbunch is None and type(view._data) in (bool, str)
    else:
        can = kind in _EDGES
    if can and type(_proxy_of(view)) is DictProxy:
        set_class(view, _subclass(kind))
    return view
