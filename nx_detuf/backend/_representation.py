"""The one place that asks whether a graph is held as dicts or as columns."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

import networkx as nx

if TYPE_CHECKING:
    from nx_detuf._graphs.dicts.answers import DictGraph


@cache
def _module(name: str) -> Any:
    return import_module(
        f"nx_detuf._graphs.{name}"
    )  # a declined call on a plain graph loads none of them


def _table_of(G: Any) -> Any:
    """Asking a small or often changed graph for its table fills it."""
    if type(G.__dict__) is dict:
        return None
    deferral = _module("deferred.graphs").deferral_of(G)
    return deferral and deferral.table()


def has_table(G: Any) -> bool:
    return _table_of(G) is not None


def form_of(G: Any, n_jobs: int | None, directed: bool | None = None) -> "DictGraph":
    """What answers for G. Raises NetworkX's error if G is not as `directed` as it must be."""
    if directed is not None and G.is_directed() != directed:
        kind = "undirected" if directed else "directed"
        raise nx.NetworkXNotImplemented(f"not implemented for {kind} type")
    if issubclass(type(G), nx.Graph) and type(G._adj) is not dict:
        if (table := _table_of(G)) is not None:
            return cast("DictGraph", _module("deferred.answers").DeferredGraph(G, n_jobs, table))
        _module("deferred.graphs").fill_graph(G)  # a view of a deferred graph, perhaps
    return cast("DictGraph", _module("dicts.answers").DictGraph(G, n_jobs))
