"""Whole percolation curves, for edges or for nodes that come in order."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity import curves_of
from nx_detuf._core.sorting import group_by
from nx_detuf._core.union_find import Forest, unite
from nx_detuf._input.columns import Column, read_own
from nx_detuf._input.numbering.ascending import NumberedEdges, check_n_nodes, number_nodes
from nx_detuf._jobs import Options, threads, union_threads
from nx_detuf.arrays._functions import read_with_nodes
from nx_detuf.arrays._results import Percolation


def _by_edges(u: NDArray, v: NDArray, n: int, arriving: bool, n_jobs: int | None) -> Percolation:
    merged = np.zeros(len(u), np.bool_)
    with union_threads(Options(n_jobs), n, u, v) as team:
        unite(Forest(n, team), u, v, team, merged)
    return Percolation(*curves_of(u, v, merged, n, arriving))


def _steps(edges: NumberedEdges, order: Column) -> NDArray[np.int32]:
    """The step at which each node comes, counted from 0; or len(order) if it never does."""
    steps = np.full(edges.n_nodes, len(order), np.int32)
    if edges.more is not None:
        rows = np.arange(len(order), dtype=np.int32)
        np.minimum.at(steps, edges.more, rows)
        if (repeats := steps[edges.more] != rows).any():
            raise order.error(ValueError, "a repeated node", repeats.argmax(), "list each once")
    return steps


def _by_nodes(edges: NumberedEdges, order: Column, n_jobs: int | None) -> Percolation:
    """Percolate the edges, each at the step of its later end, and read the curves at each step."""
    steps, n_steps = _steps(edges, order), len(order)
    u, v = steps[edges.u], steps[edges.v]  # from here on, a node's number is its step
    starts, rows = group_by(np.maximum(u, v), n_steps + 1)
    starts, rows = starts[:-1], rows[: starts[n_steps]]  # without the edges that never come
    curves = _by_edges(u.take(rows), v.take(rows), n_steps, False, n_jobs)
    # Those curves count every node from the start. One that is yet to come is a singleton there.
    present = np.arange(n_steps + 1, dtype=np.int64)
    absent = present[::-1]
    return Percolation(
        present,
        curves.n_components[starts] - absent,
        np.minimum(curves.largest_size[starts], present),
        curves.sum_squares[starts] - absent,
    )


def percolation(
    u: Any,
    v: Any,
    *,
    nodes: Any = None,
    n_nodes: int | None = None,
    node_order: Any = None,
    n_jobs: int | None = None,
) -> Percolation:
    """Follow the components while edges, or nodes, are added one at a time.

    By default a step is the next row, which brings its new nodes with it.

    Parameters
    ----------
    u, v, n_jobs
        As in `component_labels`.
    nodes, n_nodes
        As in `component_labels`. With either, all nodes are there from the start, those of the
        edges too, unless `node_order` is given.
    node_order : column, optional
        Distinct ids. A step is then the next of them, with its edges to the nodes that are already
        there. A node that it lacks never comes. Not with `nodes`.

    Returns
    -------
    Percolation
        Entry k of each curve is the state after k steps.

    Examples
    --------
    >>> from nx_detuf.arrays import percolation
    >>> percolation([0, 2, 1, 0], [1, 3, 2, 3]).largest_size
    array([0, 2, 2, 4, 4])
    >>> percolation([0, 2, 1, 0], [1, 3, 2, 3], node_order=[0, 2, 1]).n_components
    array([0, 1, 2, 1])
    """
    if nodes is not None and node_order is not None:
        raise ValueError("pass nodes or node_order, not both: node_order names all that come")
    n_nodes = None if n_nodes is None else check_n_nodes(n_nodes)
    more, (u, v) = read_with_nodes(nodes, n_nodes, u=u, v=v)
    if node_order is not None:
        more = read_own(node_order, "node_order")
    with threads(n_jobs, len(u) + len(more or ()) if n_nodes is None else 0) as team:
        edges = number_nodes(u, v, n_nodes, team, ordered=False, nodes=more)
    if more is not None and node_order is not None:
        return _by_nodes(edges, more, n_jobs)
    return _by_edges(edges.u, edges.v, edges.n_nodes, more is None and n_nodes is None, n_jobs)
