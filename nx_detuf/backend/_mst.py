"""NetworkX's spanning-tree functions."""

from collections.abc import Hashable, Iterator
from typing import Any, Literal

import networkx as nx

from nx_detuf._backend_info import ONLY_KRUSKAL
from nx_detuf._core.kruskal import check_ties
from nx_detuf._graphs.guard import original
from nx_detuf._graphs.spanning import ForestRequest
from nx_detuf._recording import decline
from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for

Ties = Literal["order", "nodes"]
Edges = Iterator[tuple[Any, ...]]


def _is_ours(request: ForestRequest, algorithm: str) -> bool:
    """Whether we run this algorithm. Otherwise NetworkX runs it, or raises for an unknown one."""
    if check_ties(request.ties) and algorithm != "kruskal":
        raise ValueError(f'ties="nodes" needs algorithm="kruskal", not {algorithm!r}')
    if algorithm != "kruskal":
        decline(ONLY_KRUSKAL)
    return algorithm == "kruskal"


def _edges(
    G: Any, request: ForestRequest, algorithm: str, keys: bool, data: bool, n_jobs: Any
) -> Edges:
    answers = answers_for(G, n_jobs, directed=False)
    if _is_ours(request, algorithm):
        return answers.spanning_edges(request, keys, data)
    theirs = nx.maximum_spanning_edges if request.maximum else nx.minimum_spanning_edges
    options = {"algorithm": algorithm, "weight": request.weight, "ignore_nan": request.ignore_nan}
    found: Edges = original(theirs)(G, keys=keys, data=data, **options)
    return found


def _tree(G: Any, request: ForestRequest, algorithm: str, n_jobs: Any) -> nx.Graph:
    answers = answers_for(G, n_jobs, directed=False)
    if _is_ours(request, algorithm):
        return answers.spanning_tree(request)
    theirs = nx.maximum_spanning_tree if request.maximum else nx.minimum_spanning_tree
    return original(theirs)(
        G, weight=request.weight, algorithm=algorithm, ignore_nan=request.ignore_nan
    )


@gated
def minimum_spanning_edges(
    G: nx.Graph,
    algorithm: str = "kruskal",
    weight: Hashable = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
    *,
    ties: Ties = "order",
    n_jobs: int | None = None,
) -> Edges:
    """Generate the edges of a minimum spanning forest. See `minimum_spanning_tree`."""
    return _edges(G, ForestRequest(False, weight, ignore_nan, ties), algorithm, keys, data, n_jobs)


@gated
def maximum_spanning_edges(
    G: nx.Graph,
    algorithm: str = "kruskal",
    weight: Hashable = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
    *,
    ties: Ties = "order",
    n_jobs: int | None = None,
) -> Edges:
    """Generate the edges of a maximum spanning forest. See `minimum_spanning_tree`."""
    return _edges(G, ForestRequest(True, weight, ignore_nan, ties), algorithm, keys, data, n_jobs)


@gated
def minimum_spanning_tree(
    G: nx.Graph,
    weight: Hashable = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
    *,
    ties: Ties = "order",
    n_jobs: int | None = None,
) -> nx.Graph:
    """Return the minimum spanning forest that `networkx.minimum_spanning_tree` returns.

    Parameters
    ----------
    G, weight, ignore_nan
        As in NetworkX.
    algorithm : {"kruskal", "prim", "boruvka"}
        Kruskal's runs in parallel. The others are handed to NetworkX.
    ties : {"order", "nodes"}
        Among equal weights, the earlier edge in ``G.edges`` wins, as in NetworkX, or the smaller
        ``(min(u, v), max(u, v))``, which does not depend on how the graph was built.
    n_jobs : int, optional
        Number of threads, as in joblib. The result does not depend on it.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> G = nx.Graph([(2, 1), (1, 0), (0, 2)])
    >>> list(nx_detuf.minimum_spanning_tree(G).edges)
    [(2, 1), (2, 0)]
    >>> list(nx_detuf.minimum_spanning_tree(G, ties="nodes").edges)
    [(2, 0), (1, 0)]
    """
    return _tree(G, ForestRequest(False, weight, ignore_nan, ties), algorithm, n_jobs)


@gated
def maximum_spanning_tree(
    G: nx.Graph,
    weight: Hashable = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
    *,
    ties: Ties = "order",
    n_jobs: int | None = None,
) -> nx.Graph:
    """Return a maximum spanning forest. See `minimum_spanning_tree`."""
    return _tree(G, ForestRequest(True, weight, ignore_nan, ties), algorithm, n_jobs)


@gated
def partition_spanning_tree(
    G: nx.Graph,
    minimum: bool = True,
    weight: Hashable = "weight",
    partition: Hashable = "partition",
    ignore_nan: bool = False,
    *,
    n_jobs: int | None = None,
) -> nx.Graph:
    """Return a spanning forest that respects each edge's `networkx.EdgePartition`."""
    request = ForestRequest(not minimum, weight, ignore_nan, partition=partition)
    return answers_for(G, n_jobs).spanning_tree(request)
