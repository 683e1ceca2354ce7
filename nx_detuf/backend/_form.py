"""The one place that asks whether a graph is held as dicts or as columns."""

from functools import cache
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_detuf.deferred.stand_ins import deferral_of, settle

if TYPE_CHECKING:
    from nx_detuf.deferred.answers import DeferredGraph
    from nx_detuf.dicts.answers import DictGraph


@cache
def _forms() -> tuple[type["DictGraph"], type["DeferredGraph"]]:
    from nx_detuf.deferred.answers import DeferredGraph  # a declined call loads neither
    from nx_detuf.dicts.answers import DictGraph

    return DictGraph, DeferredGraph


def is_deferred(G: Any) -> bool:
    return deferral_of(G) is not None


def form_of(G: Any, n_jobs: int | None, directed: bool | None = None) -> "DictGraph":
    """What answers for G. Raises NetworkX's error if G is not as `directed` as it must be."""
    if directed is not None and G.is_directed() != directed:
        kind = "undirected" if directed else "directed"
        raise nx.NetworkXNotImplemented(f"not implemented for {kind} type")
    of_dicts, of_table = _forms()
    if type(G._adj) is not dict:
        if (deferral := deferral_of(G)) and (table := deferral.table):
            return of_table(G, n_jobs, table)
        settle(G)  # a view of a deferred graph, perhaps
    return of_dicts(G, n_jobs)
