"""The public functions on edge columns."""

from collections.abc import Mapping, Set
from dataclasses import replace
from typing import Any, Literal, NoReturn

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity import check_connection, find_bridges, strong_labels
from nx_detuf._core.kruskal import check_ties, kruskal
from nx_detuf._core.sorting import distinct_pairs
from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest, Labeller, check_window, salt_of, unite
from nx_detuf._input.columns import Column, Weights, read_columns, read_own, read_weights, zone_of
from nx_detuf._input.numbering.ascending import check_n_nodes, number_nodes
from nx_detuf._jobs import Options, threads, union_threads
from nx_detuf.arrays._hierarchy import Hierarchy
from nx_detuf.arrays._results import Components, Run


def read_with_nodes(
    nodes: Any, n_nodes: int | None, **columns: Any
) -> tuple[Column | None, list[Column]]:
    """`nodes`, which may have no order, and the columns `u`, `v` and any others."""
    read = read_columns(**columns)
    for k, role in enumerate("uv"):
        if n_nodes is None and columns[role] is not read[k]:  # not when Dask has read it for us
            read[k] = replace(read[k], beside_nodes=True)
    if nodes is None:
        return None, read
    if n_nodes is not None:
        raise ValueError("pass nodes or n_nodes, not both: n_nodes already names every node")
    return read_own(list(nodes) if isinstance(nodes, Set | Mapping) else nodes, "nodes"), read


def _name_bad_id(u: Column, v: Column, n_nodes: int | None, team: Team) -> NoReturn:
    """The engine has met an id that is out of range."""
    number_nodes(u, v, n_nodes, team)
    raise RuntimeError("the columns changed during the call")


def component_labels(
    u: Any,
    v: Any,
    *,
    nodes: Any = None,
    n_nodes: int | None = None,
    connection: Literal["weak", "strong"] = "weak",
    n_jobs: int | None = None,
) -> Components:
    """Label the connected components of the edges ``(u[i], v[i])``.

    Parameters
    ----------
    u, v : column
        Ids of the two ends: lists, or NumPy, pandas, Polars or Arrow columns.
    nodes : column or set, optional
        More ids, so that those with no edge count too. It may repeat ids. Not with `n_nodes`.
    n_nodes : int, optional
        If given, the nodes are ``0..n_nodes-1``, and isolated ones count. Otherwise they are the
        ids that occur: integers, strings, bytes, UUIDs, dates, times, tuples or structs.
    connection : {"weak", "strong"}
        With ``"strong"``, a row is an arc from ``u`` to ``v``, and two nodes are together only if
        each can reach the other. That takes a depth-first search, on one thread.
    n_jobs : int, optional
        Number of threads, as in joblib. The result does not depend on it.

    Returns
    -------
    Components
        The same whatever the order of the rows.

    Examples
    --------
    >>> from nx_detuf.arrays import component_labels
    >>> found = component_labels(["b", "x", "a"], ["c", "y", "b"])
    >>> found.nodes.tolist(), found.labels.tolist()
    (['a', 'b', 'c', 'x', 'y'], [0, 0, 0, 1, 1])
    """
    is_strong = check_connection(connection)
    n_nodes = None if n_nodes is None else check_n_nodes(n_nodes)
    more, (u, v) = read_with_nodes(nodes, n_nodes, u=u, v=v)
    with threads(n_jobs, len(u) + len(more or ()), light=n_nodes is not None) as team:
        edges = number_nodes(u, v, n_nodes, team, checked=is_strong, nodes=more)
        nodes = edges.nodes(team)
        if not is_strong:
            labeller = Labeller(edges.n_nodes, team)
            if not labeller.add(edges.u, edges.v):
                _name_bad_id(u, v, n_nodes, team)
            return Components(nodes, *labeller.components())
    return Components(nodes, *strong_labels(edges.u, edges.v, edges.n_nodes))


def spanning_forest(
    u: Any,
    v: Any,
    weight: Any = None,
    *,
    n_nodes: int | None = None,
    maximum: bool = False,
    ties: Literal["order", "nodes"] = "order",
    ignore_nan: bool = False,
    n_jobs: int | None = None,
) -> NDArray[np.int64]:
    """Find the rows of a minimum spanning forest.

    Parameters
    ----------
    u, v, n_nodes, n_jobs
        As in `component_labels`.
    weight : column, optional
        Numbers, booleans or times, which are ordered exactly. By default all edges tie.
    maximum : bool
        Take the heaviest edges first.
    ties : {"order", "nodes"}
        Among equal weights, the earlier row wins, or the smaller ``(min(u, v), max(u, v))``.
        With ``"nodes"`` the edges chosen do not depend on the order of the rows.
    ignore_nan : bool
        Skip rows whose weight is NaN, NaT or null. By default they raise `ValueError`.

    Returns
    -------
    numpy.ndarray
        Row numbers in the order in which Kruskal's algorithm accepts them, so that
        ``df.iloc[rows]`` is the forest.

    Examples
    --------
    >>> from nx_detuf.arrays import spanning_forest
    >>> spanning_forest([0, 1, 0], [1, 2, 2], [5.0, 0.0, 2.5])
    array([1, 2])
    """
    by_nodes = check_ties(ties)
    n_nodes = None if n_nodes is None else check_n_nodes(n_nodes)
    u, v, *weighted = read_columns(u=u, v=v, **({} if weight is None else {"weight": weight}))
    with threads(n_jobs, len(u), light=not weighted and not by_nodes) as team:
        edges = number_nodes(u, v, n_nodes, team, ordered=by_nodes)
        if weighted:
            weights = read_weights(weighted[0], bool(maximum), bool(ignore_nan))
        else:
            weights = Weights.equal(len(u))
        forest = Forest(edges.n_nodes, team)
        if not weighted and not by_nodes:
            merged = np.zeros(len(u), np.bool_)
            unite(forest, edges.u, edges.v, team, merged)
            return np.flatnonzero(merged)
        return kruskal(
            forest,
            edges.u,
            edges.v,
            weights.keys,
            team,
            rows=weights.rows,
            maximum=maximum,
            ties=ties,
        )


def single_linkage(
    u: Any,
    v: Any,
    weight: Any,
    *,
    nodes: Any = None,
    n_nodes: int | None = None,
    maximum: bool = False,
    ignore_nan: bool = False,
    n_jobs: int | None = None,
) -> Hierarchy:
    """Cluster by single linkage: sort once, then ask about any threshold.

    Parameters
    ----------
    u, v, nodes, n_nodes, n_jobs
        As in `component_labels`.
    weight : column
        Distances, or with `maximum` similarities.
    maximum : bool
        Join the heaviest edges first.
    ignore_nan : bool
        Skip rows whose weight is NaN, NaT or null; their ends are still nodes. By default they
        raise `ValueError`.

    Examples
    --------
    >>> from nx_detuf.arrays import single_linkage
    >>> hierarchy = single_linkage([0, 1, 2], [1, 2, 3], [0.1, 0.9, 0.2])
    >>> hierarchy.components_at(0.5).labels.tolist()
    [0, 0, 1, 1]
    """
    n_nodes = None if n_nodes is None else check_n_nodes(n_nodes)
    more, (u, v, weight) = read_with_nodes(nodes, n_nodes, u=u, v=v, weight=weight)
    maximum = bool(maximum)
    with threads(n_jobs, len(u) + len(more or ())) as team:
        edges = number_nodes(u, v, n_nodes, team, nodes=more)
        weights = read_weights(weight, maximum, bool(ignore_nan))
        forest = Forest(edges.n_nodes, team)
        rows = kruskal(
            forest, edges.u, edges.v, weights.keys, team, rows=weights.rows, maximum=maximum
        )
        nodes = edges.nodes(team)
    tree = edges.u[rows], edges.v[rows], weights.values[rows], rows
    return Hierarchy._of_forest(nodes, *tree, maximum, n_jobs, zone_of(weight))


def bridge_sizes(
    u: Any,
    v: Any,
    *,
    n_nodes: int | None = None,
    multigraph: bool = False,
    n_jobs: int | None = None,
) -> NDArray[np.int64]:
    """Count, for each row, the nodes that hang on its link alone.

    A link is a *bridge* if its removal would split a component.

    Parameters
    ----------
    u, v, n_nodes, n_jobs
        As in `component_labels`.
    multigraph : bool
        By default, rows that repeat a pair, in either direction, are one link, as for two mentions
        of one match. If True they are separate links, as for two cables, and so none is a bridge.

    Returns
    -------
    numpy.ndarray
        For each row 0, or if its link is a bridge, the number of nodes on the smaller side.

    Examples
    --------
    >>> from nx_detuf.arrays import bridge_sizes
    >>> bridge_sizes([0, 1, 2, 2, 3], [1, 2, 0, 3, 4])
    array([0, 0, 0, 2, 1])
    >>> bridge_sizes([0, 0, 1], [1, 1, 2], multigraph=True)
    array([0, 0, 1])
    """
    n_nodes = None if n_nodes is None else check_n_nodes(n_nodes)
    u, v = read_columns(u=u, v=v)
    with threads(n_jobs, len(u), light=n_nodes is not None) as team:
        edges = number_nodes(u, v, n_nodes, team, ordered=False)
        sizes = find_bridges(edges.u, edges.v, edges.n_nodes, team)
    if multigraph and len(rows := np.flatnonzero(sizes)):
        ends = np.array([edges.u[rows], edges.v[rows]], np.int32)
        if ends.min() < 0 or ends.max() >= edges.n_nodes:
            raise RuntimeError("the columns changed during the call")
        pair, first, last = distinct_pairs(ends.min(axis=0), ends.max(axis=0), edges.n_nodes)
        sizes[rows[(first != last)[pair]]] = 0
    return sizes


def union_edges(
    u: Any,
    v: Any,
    n_nodes: int,
    *,
    window: int | Literal["auto", "adaptive"] = "auto",
    seed: int = 0,
    n_jobs: int | None = None,
) -> Run:
    """Run the parallel union-find on edges in the given order, and report what it did.

    Parameters
    ----------
    u, v, n_jobs
        As in `component_labels`.
    n_nodes : int
        The nodes are ``0..n_nodes-1``.
    window : int, "adaptive" or "auto"
        The number of edges offered to each round. ``"adaptive"`` starts at 1, doubles after a
        round without a collision and halves after a collision in the first half. With either,
        the rounds and collisions are the same at every `n_jobs`. ``"auto"`` is the tuned policy
        and the default everywhere: it runs sequentially on one thread, on ordered edges and where
        rounds are short, and skips the edges that remain once all nodes are connected.
    seed : int
        Picks the pseudo-random linking priorities, under which every round runs. It never changes
        ``merged``.

    Examples
    --------
    >>> from nx_detuf.arrays import union_edges
    >>> union_edges([0, 1, 0], [1, 2, 2], 3, window=2).merged
    array([ True,  True, False])
    """
    n_nodes, salt = check_n_nodes(n_nodes), salt_of(seed)
    options = Options(n_jobs, check_window(window))
    u, v = read_columns(u=u, v=v)
    edges = number_nodes(u, v, n_nodes, Team(1), checked=not n_nodes)
    with union_threads(options, n_nodes, edges.u, edges.v) as team:
        merged = np.zeros(len(u), np.bool_)
        forest = Forest(n_nodes, team, salt)
        try:
            counts = unite(forest, edges.u, edges.v, team, merged, options.window, check=True)
        except IndexError:
            counts = None
        if counts is None:
            _name_bad_id(u, v, n_nodes, team)
    return Run(merged, counts.rounds, counts.collisions, counts.work, counts.sequential_edges)
