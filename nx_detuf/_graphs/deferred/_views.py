"""NetworkX's edge and degree views, answered from a deferred graph's table.

Such a view has a subclass of ours, which passes for NetworkX's class and becomes it on filling.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from networkx.classes import reportviews as theirs

from nx_detuf._graphs.deferred._proxies import Resumable, StandIn, edges_with_data
from nx_detuf._graphs.dicts.plain import blank, install

if TYPE_CHECKING:
    from nx_detuf._graphs.table import EdgeTable

# Beyond these, the dicts would have been the quicker way.
LOOKUPS_PER_ROW = 2  # of single degrees
MOST_LOOPS = 32  # over views of one table: starting one can take a pass, even for a single item

set_class = vars(object)["__class__"].__set__

# Whether the edges that go out count, and those that come in.
_SIDES = {
    getattr(theirs, name): (not name.startswith("In"), not name.startswith("Out"))
    for name in theirs.__all__
    if name.endswith("DegreeView")
}
_EDGES = theirs.EdgeView, theirs.OutEdgeView, theirs.MultiEdgeView, theirs.OutMultiEdgeView
_VIEWERS = {view.dataview: view for view in _EDGES}


def _stand_in(view: Any) -> Any:
    return view._succ if view.__class__ in _SIDES else view._adjdict


def _table(view: Any) -> "EdgeTable | None":
    """None if the graph has its dicts, or now gets them. The view is then NetworkX's."""
    if type(held := _stand_in(view)) is StandIn and (table := held.deferral.table()) is not None:
        return table
    set_class(view, view.__class__)
    return None


def _plain(view: Any) -> Any:
    if type(held := _stand_in(view)) is StandIn:
        held.deferral.fill()
    set_class(view, view.__class__)
    return view


def _plain_iterator(view: Any) -> Iterator[Any]:
    items: Iterable[Any] = _plain(view)
    return iter(items)


def _count(table: "EdgeTable", use: str) -> int:
    count: int = table.memo.get(use, 0) + 1
    table.memo[use] = count
    return count


def _resuming(
    view: Any, items: Callable[["EdgeTable"], Any], again: Callable[[Any], Iterable[Any]]
) -> Iterator[Any]:
    """`again` makes the same view of another graph. It takes over at once if `items` gives None."""
    held = _stand_in(view)
    if (table := _table(view)) is not None and _count(table, "loops") <= MOST_LOOPS:
        kind, found = held.deferral.kind, items(table)
        found = Resumable(held.deferral, found, lambda dicts: again(install(blank(kind), dicts)))
        if held.deferral.watch(table, found.cursor):
            return found
    return _plain_iterator(view)


def _is_small(view: Any) -> bool:
    return type(held := _stand_in(view)) is not StandIn or held.deferral.is_small()


class _Edges:
    def __len__(self) -> int:
        held = _stand_in(self)
        count = held.deferral.count_edges() if type(held) is StandIn else None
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
    """All edges, with their dicts, with one attribute's value, or with nothing."""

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
                return None  # but not yet: `list` asks for the length first
            more = [] if data is False else [table.edges.attributes.values(data, default)]
            return table.edges.tuples(options.get("keys") is True, *more)

        def again(G: Any) -> Any:
            if data is True and kind is theirs.EdgeDataView:
                return edges_with_data(G._adj)
            return kind(_VIEWERS[kind](G), None, data, default=default, **options)

        return _resuming(self, items, again)


def _degrees(view: Any, table: "EdgeTable") -> list[Any] | None:
    from nx_detuf._graphs.table import degrees

    return degrees(table, *_SIDES[view.__class__], view._weight)


class _Degrees:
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
        is_busy = _count(table, "lookups") > LOOKUPS_PER_ROW * (len(table.u) + len(table.nodes))
        if (found := table.memo[key]) is None or is_busy:
            return _plain(self)[n]
        {}.get(n)  # a dict's error, if it has no hash
        if (number := table.nodes.index.number(n)) < 0:
            raise KeyError(n)
        return found[number]

    def __call__(self, nbunch: Any = None, weight: Any = None) -> Any:
        call = self.__class__.__call__
        if nbunch is not None and weight is not None and type(self._nodes) is StandIn:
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
    if can and type(_stand_in(view)) is StandIn:
        set_class(view, _subclass(kind))
    return view
