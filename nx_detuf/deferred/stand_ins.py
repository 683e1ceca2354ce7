"""A plain NetworkX graph that holds a table of edges until something needs its dicts.

Stand-ins take the places of `_node`, `_adj` and `_pred`. The first use of one builds all the dicts,
puts them in those places and drops the table, so there are never two truths. This module loads for
every dispatched call, and imports nothing heavy.
"""

import operator
import os
import sys
import threading
import weakref
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_detuf.dicts.plain import PLACES, collector_paused, install

if TYPE_CHECKING:
    from nx_detuf.deferred._table import EdgeTable

MIN_ROWS = 1000  # with fewer, NetworkX has built the graph before a table is made and filled

_VIEW_MODULES = ("networkx.classes.coreviews", "networkx.classes.reportviews")
_VIEW_PLACES = ("_atlas", "_nodes", "_adjdict", "_succ", "_pred")


class Deferral:
    """What the stand-ins of one graph share."""

    def __init__(self, G: Any, table: "EdgeTable") -> None:
        self.content: Any = table  # and then, by one assignment, the tuple of dicts
        self.graph, self.kind, self.n = weakref.ref(G), type(G), len(table.nodes)
        # They are shown the new `_node` before anyone can change it.
        self.watchers: set[Callable[[dict[Any, Any]], None]] = set()
        self.locks: dict[int, Any] = {}  # by process, since a fork can copy a lock that is held

    @property
    def table(self) -> "EdgeTable | None":
        return None if type(content := self.content) is tuple else content

    def dicts(self) -> tuple[dict[Any, Any], ...]:
        if type(self.content) is not tuple:
            with self.locks.setdefault(os.getpid(), threading.RLock()):
                if (table := self.table) is not None:
                    self._fill(table)
        return self.content  # type: ignore[no-any-return]

    def _fill(self, table: "EdgeTable") -> None:
        from nx_detuf.deferred._filling import dicts_of

        with collector_paused():
            dicts = dicts_of(table)
        if self.content is table:  # or a signal handler has filled the graph meanwhile
            for watcher in self.watchers.copy():
                watcher(dicts[0])
            self.content = dicts
            if (G := self.graph()) is not None:
                settle(G)


class StandIn:
    """Forwards everything to its dict, for ever: views made before the filling still hold it.

    It is no subclass of `dict`, which compiled code would read as empty. But `isinstance` says
    that it is one, or Python code would take it for a sequence of its keys.
    """

    __slots__ = ("deferral", "place")
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, deferral: Deferral, place: int) -> None:
        self.deferral, self.place = deferral, place

    def real(self) -> dict[Any, Any]:
        return self.deferral.dicts()[self.place]

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return dict

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """NumPy asks no `isinstance`, and takes anything else with items for a sequence."""
        return sys.modules["numpy"].array(self.real(), dtype)

    def __len__(self) -> int:
        return len(self.real()) if self.deferral.table is None else self.deferral.n

    def __getitem__(self, node: Any) -> Any:
        return self.deferral.dicts()[self.place][node]

    def __copy__(self) -> dict[Any, Any]:
        return self.real().copy()

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        """Stand for that very dict, which other objects in the pickle may hold too."""
        return operator.getitem, ((self.real(),), 0)


def _forward(name: str) -> Callable[..., Any]:
    def method(self: StandIn, /, *args: Any, **kwargs: Any) -> Any:
        if name in ("__eq__", "__ne__", "__or__", "__ror__"):
            args = tuple(map(_settled, args))
        return getattr(self.real(), name)(*args, **kwargs)

    method.__name__ = name
    return method


for _name in (
    *("__contains__", "__delitem__", "__iter__", "__repr__", "__reversed__", "__setitem__"),
    *("__eq__", "__ne__", "__or__", "__ror__", "__ior__"),
    *(name for name in dir(dict) if not name.startswith("_")),
):
    setattr(StandIn, _name, _forward(_name))


class _Attributes(dict[str, Any]):
    """A deferred graph's `__dict__`. Whoever reads it whole gets just what NetworkX would hold."""

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return dict, (), None, None, iter(self.items())


def _settling(name: str) -> Callable[..., Any]:
    def method(self: _Attributes) -> Any:
        _settle_values(self)
        return getattr(dict, name)(self)

    return method


for _name in "__iter__", "items", "keys", "values":
    setattr(_Attributes, _name, _settling(_name))


def _reduce(graph: Callable[[], Any], protocol: Any) -> Any:
    """A deferred graph's own `__reduce_ex__`, so that its first pickle is like every later one."""
    settle(G := graph())
    return object.__reduce_ex__(G, protocol)


def _settled(value: Any) -> Any:
    """The dict of a stand-in. A view of NetworkX's has its stand-ins replaced."""
    if type(value) is StandIn:
        return value.real()
    if type(value).__module__ in _VIEW_MODULES:
        for name in _VIEW_PLACES:
            held = getattr(value, name, None)
            if (real := _settled(held)) is not held:
                setattr(value, name, real)
                if name == "_adjdict" and isinstance(value, nx.reportviews.OutEdgeView):
                    value._nodes_nbrs = real.items
    return value


def _settle_values(attributes: dict[str, Any]) -> None:
    # NetworkX's own setters would delete the cached views, under anyone who is going through these.
    for name, value in list(dict.items(attributes)):
        if (real := _settled(value)) is not value:
            attributes[name] = real
    if type(attributes) is _Attributes:
        attributes.pop("__reduce_ex__", None)


def settle(G: Any) -> None:
    """Fill G, or the graph under it, and replace the stand-ins that G holds."""
    _settle_values(vars(G))
    if type(attributes := vars(G)) is _Attributes:
        G.__dict__ = dict(dict.items(attributes))


def deferral_of(G: Any) -> Deferral | None:
    """G's deferral, if G is just what its table says."""
    if type(G._adj) is not StandIn:
        return None
    deferral, places = G._adj.deferral, PLACES[: 2 + G.is_directed()]
    held = [getattr(G, name) for name in places]
    is_whole = type(G) is deferral.kind and all(
        type(x) is StandIn and x.deferral is deferral and x.place == k for k, x in enumerate(held)
    )
    return deferral if is_whole and deferral.table is not None else None


def defer(G: Any, table: "EdgeTable") -> Any:
    """Make a new graph of one of NetworkX's four classes the graph of `table`."""
    deferral = Deferral(G, table)
    install(G, (StandIn(deferral, place) for place in range(2 + G.is_directed())))
    G.__dict__ = _Attributes(vars(G), __reduce_ex__=partial(_reduce, deferral.graph))
    if "detuf" in nx.config.backends and not nx.config.backends.detuf.defer:
        deferral.dicts()
    return G
