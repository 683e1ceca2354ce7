"""The one place that asks whether a graph is held as dicts or as a table of columns."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

import networkx as nx

if TYPE_CHECKING:
    from nx_detuf._graphs.dicts.answers import DictGraph


@cache
def load(name: str) -> Any:
    """Import a module of `_graphs` on first use. A call that is declined needs hardly any."""
    return import_module(f"nx_detuf._graphs.{name}")


def _deferral_of(G: Any) -> Any:
    return None if type(G.__dict__) is dict else load("deferred.graphs").deferral_of(G)


def _table_of(G: Any) -> Any:
    """G's table, or None. Asking fills a graph that is small, or that has often changed."""
    deferral = _deferral_of(G)
    return deferral and deferral.table()


def deferred_rows(G: Any) -> int:
    """About how many rows a deferred graph has; 0 for any other. Asking needs no NumPy."""
    return deferral.size() if (deferral := _deferral_of(G)) else 0


def has_table(G: Any) -> bool:
    return _table_of(G) is not None


def answers_for(G: Any, n_jobs: int | None, directed: bool | None = None) -> "DictGraph":
    """The object whose methods run our algorithms on G: a `DictGraph` or a `DeferredGraph`.

    If `directed` is given and G is of the other kind, it raises NetworkX's error.
    """
    if directed is not None and G.is_directed() != directed:
        kind = "undirected" if directed else "directed"
        raise nx.NetworkXNotImplemented(f"not implemented for {kind} type")
    of_dicts = load("dicts.answers").DictGraph  # first, since G makes a table only with NumPy
    if issubclass(type(G), nx.Graph) and type(G._adj) is not dict:
        if (table := _table_of(G)) is not None:
            return cast("DictGraph", load("deferred.answers").DeferredGraph(G, n_jobs, table))
        load("deferred.graphs").fill_graph(G)  # a view of a deferred graph, perhaps
    return cast("DictGraph", of_dicts(G, n_jobs))
