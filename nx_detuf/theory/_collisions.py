"""How often edges collide: when both are external and have the same smaller root."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import check_window
from nx_detuf.theory._forest import Linking, ModelForest, Nodes, start


def _colliding_pairs(forest: ModelForest, roots: Nodes) -> int:
    a, b = roots[:, roots[0] != roots[1]]
    counts = np.unique(forest.ordered(a, b)[0], return_counts=True)[1]
    return int((counts * (counts - 1) // 2).sum())


def _insert(forest: ModelForest, edge: Nodes) -> None:
    a, b = forest.find(edge)
    if a[0] != b[0]:
        forest.link(*forest.ordered(a, b))


def _count_in_windows(forest: ModelForest, edges: Nodes, length: int, step: int) -> int:
    """Insert edges one by one. At every `step`-th, count the collisions in the next `length`."""
    total = 0
    for t in range(edges.shape[1]):
        if t % step == 0:
            total += _colliding_pairs(forest, forest.find(edges[:, t : t + length]))
        _insert(forest, edges[:, t : t + 1])
    return total


def collision_probabilities(
    u: Any, v: Any, n_nodes: int, *, linking: Linking = "priority", seed: int = 0
) -> NDArray[np.float64]:
    """For each step t, the chance that two distinct edges among those left collide.

    This is the paper's p_t, given the first t edges. Shuffle the edges to sample its random
    process, and take ``.sum()`` for the quantity that it bounds. It takes quadratic time.

    Examples
    --------
    >>> from nx_detuf.theory import collision_probabilities
    >>> collision_probabilities([0, 0], [1, 1], 2).tolist()
    [1.0, 0.0]
    """
    roots, forest = start(u, v, n_nodes, linking, seed)
    m = roots.shape[1]
    probabilities = np.zeros(m)
    pairs = _colliding_pairs(forest, roots)
    for t in range(m - 1):
        probabilities[t] = pairs / ((m - t) * (m - t - 1) / 2)
        edge, roots = roots[:, :1], roots[:, 1:]
        if edge[0] != edge[1]:  # an internal edge changes no root and was in no pair
            _insert(forest, edge)
            roots = forest.parent[roots]
            pairs = _colliding_pairs(forest, roots)
    return probabilities


def window_collisions(
    u: Any, v: Any, n_nodes: int, *, window: int, linking: Linking = "priority", seed: int = 0
) -> int:
    """The paper's Listing 3: the colliding pairs in the window at every position, summed.

    With linking by priority, it bounds the ``collisions`` of `simulate` with the same window.
    """
    length = int(check_window(window, ()))
    edges, forest = start(u, v, n_nodes, linking, seed)
    return _count_in_windows(forest, edges, length, 1)


def contention_events(
    u: Any, v: Any, n_nodes: int, *, threads: int, linking: Linking = "priority", seed: int = 0
) -> int:
    """The write-contention events of `threads` threads that insert edges in lockstep.

    In each iteration every thread takes one of the next edges, and each pair of them that collides
    is one event. Shuffle the edges to get the paper's model, in which threads pick at random.
    """
    if isinstance(threads, bool) or not isinstance(threads, int | np.integer):
        raise TypeError(f"threads must be an integer, not {threads!r}")
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    edges, forest = start(u, v, n_nodes, linking, seed)
    return _count_in_windows(forest, edges, int(threads), int(threads))
