"""NetworkX's conversion from edge tuples.

Whatever would gain nothing, or could behave differently later than now, goes to NetworkX's own
function. So do all bad arguments, which thereby raise NetworkX's errors.
"""

import sys
from collections.abc import Iterable
from itertools import chain
from typing import Any

import networkx as nx

from nx_detuf.deferred import stand_ins
from nx_detuf.deferred.stand_ins import defer
from nx_detuf.dicts.plain import CLASSES

MOST_ROWS = 2**30 - 1  # rows, each of which may bring two nodes


def check_jobs(n_jobs: Any) -> None:
    if n_jobs is not None:
        from nx_detuf._jobs import check_n_jobs

        check_n_jobs(n_jobs)


def new_graph(create_using: Any, rows: int | None = None) -> Any:
    """An empty graph that can hold a table of so many rows, or None."""
    if rows is not None and not max(stand_ins.MIN_ROWS, 1) <= rows <= MOST_ROWS:
        return None
    kind = nx.Graph if create_using is None else create_using
    return G if any(kind is c for c in CLASSES) and type(G := kind()) is kind else None


def from_edgelist(
    edgelist: Iterable[Any], create_using: Any = None, *, n_jobs: int | None = None
) -> nx.Graph:
    """Return the graph of some edge tuples, as `networkx.from_edgelist` does.

    A large graph builds its dicts only when something first needs them.
    """
    check_jobs(n_jobs)
    given: Any = edgelist
    is_array = type(given) is getattr(sys.modules.get("numpy"), "ndarray", None)
    if is_array and given.shape[1:] == (2,):
        edgelist = zip(given[:, 0], given[:, 1], strict=True)
    rows = len(given) if type(given) in (list, tuple, set) else None
    if (G := new_graph(create_using, rows)) is None:
        return nx.from_edgelist.orig_func(edgelist, create_using)
    from nx_detuf.deferred.edge_tuples import Tuples

    edges = iter(edgelist)
    read = Tuples(edges, G.is_multigraph())
    if read.unread or not max(stand_ins.MIN_ROWS, 1) <= len(read) <= MOST_ROWS:
        G.add_edges_from(chain(read.again(), edges if read.unread else ()))
        return G
    from nx_detuf.deferred.sources import of_objects

    attributes = dict(zip(read.names, read.columns, strict=True))
    return defer(G, of_objects(G, read.ends, attributes, read.keys))
