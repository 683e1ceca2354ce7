"""NetworkX's spanning-tree functions."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, Literal

import networkx as nx

from nx_detuf.arrays._kruskal import check_ties
from nx_detuf.backend._graphs import require
from nx_detuf.backend._spanning import Kruskal
from nx_detuf.engine._threads import check_n_jobs


def _kruskal(
    G: nx.Graph, maximum: bool, algorithm: str, weight: Any, ignore_nan: Any, ties: Any, n_jobs: Any
) -> Kruskal | None:
    """Check the arguments. None means that the algorithm is NetworkX's to run, or to refuse."""
    require(G, directed=False)
    by_nodes, n_jobs = check_ties(ties), check_n_jobs(n_jobs)
    if algorithm == "kruskal":
        return Kruskal(G, maximum, weight, ignore_nan, n_jobs, by_nodes)
    if by_nodes:
        raise ValueError(f'ties="nodes" needs algorithm="kruskal", not {algorithm!r}')
    return None


def minimum_spanning_edges(
    G: nx.Graph,
    algorithm: str = "kruskal",
    weight: Hashable = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
    *,
    ties: Literal["order", "nodes"] = "order",
    n_jobs: int | None = None,
) -> Iterator[tuple[Any, ...]]:
    """Generate the edges of a minimum spanning forest. See `minimum_spanning_tree`."""
    call = _kruskal(G, False, algorithm, weight, ignore_nan, ties, n_jobs)
    if call is not None:
        return call.edges(keys, data)
    theirs: Callable[..., Iterator[tuple[Any, ...]]] = nx.minimum_spanning_edges
    return theirs(G, algorithm, weight, keys, data, ignore_nan, backend="networkx")


def maximum_spanning_edges(
    G: nx.Graph,
    algorithm: str = "kruskal",
    weight: Hashable = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
    *,
    ties: Literal["order", "nodes"] = "order",
    n_jobs: int | None = None,
) -> Iterator[tuple[Any, ...]]:
    """Generate the edges of a maximum spanning forest. See `minimum_spanning_tree`."""
    call = _kruskal(G, True, algorithm, weight, ignore_nan, ties, n_jobs)
    if call is not None:
        return call.edges(keys, data)
    theirs: Callable[..., Iterator[tuple[Any, ...]]] = nx.maximum_spanning_edges
    return theirs(G, algorithm, weight, keys, data, ignore_nan, backend="networkx")


def minimum_spanning_tree(
    G: nx.Graph,
    weight: Hashable = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
    *,
    ties: Literal["order", "nodes"] = "order",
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
    call = _kruskal(G, False, algorithm, weight, ignore_nan, ties, n_jobs)
    if call is not None:
        return call.tree()
    return nx.minimum_spanning_tree(G, weight, algorithm, ignore_nan, backend="networkx")


def maximum_spanning_tree(
    G: nx.Graph,
    weight: Hashable = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
    *,
    ties: Literal["order", "nodes"] = "order",
    n_jobs: int | None = None,
) -> nx.Graph:
    """Return a maximum spanning forest. See `minimum_spanning_tree`."""
    call = _kruskal(G, True, algorithm, weight, ignore_nan, ties, n_jobs)
    if call is not None:
        return call.tree()
    return nx.maximum_spanning_tree(G, weight, algorithm, ignore_nan, backend="networkx")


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
    return Kruskal(
        G, not minimum, weight, ignore_nan, check_n_jobs(n_jobs), False, partition
    ).tree()
