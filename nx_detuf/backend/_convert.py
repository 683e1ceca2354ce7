"""NetworkX's conversion from edge tuples.

Whatever would gain nothing, or could behave differently later than now, goes to NetworkX's own
function. So do all bad arguments, which thereby raise NetworkX's errors.
"""

import sys
from collections.abc import Iterable
from typing import Any

import networkx as nx

from nx_detuf._graphs.deferred.graphs import is_worth_deferring, may_defer, with_edges
from nx_detuf._graphs.dicts.plain import CLASSES
from nx_detuf._graphs.guard import original
from nx_detuf.backend._gate import gated


def check_jobs(n_jobs: Any) -> None:
    """Check `n_jobs`, without loading NumPy in the usual case that it is None."""
    if n_jobs is not None:
        from nx_detuf._jobs import check_n_jobs

        check_n_jobs(n_jobs)


def new_graph(create_using: Any, rows: int | None = None) -> Any:
    """The empty graph that `create_using` asks for, if it can be deferred with this many rows.

    None leaves the call to NetworkX.
    """
    if rows is not None and not is_worth_deferring(rows):
        return None
    G = nx.Graph if create_using is None else create_using
    if any(G is kind for kind in CLASSES):
        G = G()
    if not may_defer(G):
        return None
    G.clear()  # as NetworkX does: an instance may have attributes
    return G


@gated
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
        return original(nx.from_edgelist)(edgelist, create_using=create_using)
    return with_edges(G, edgelist)
