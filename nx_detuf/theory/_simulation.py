"""Listing 2 of the paper, round by round."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import check_window
from nx_detuf.arrays import Run
from nx_detuf.theory._forest import Linking, ModelForest, Nodes, start


def reserve(forest: ModelForest, window: Nodes) -> tuple[Nodes, Nodes, Nodes]:
    """The positions of a window's external edges, and the smaller and larger root of each."""
    a, b = forest.find(window)
    external = np.flatnonzero(a != b)
    return external, *forest.ordered(a[external], b[external])


def first_collision(external: Nodes, small: Nodes, length: int) -> int:
    """The position of the first edge whose root an earlier edge has reserved, else `length`."""
    winners = np.unique(small, return_index=True)[1]
    return int(np.delete(external, winners).min(initial=length))


def run_rounds(forest: ModelForest, edges: Nodes, window: Any) -> Run:
    policy = check_window(window, ("adaptive",))
    size = policy if isinstance(policy, int) else 1
    merged: NDArray[np.bool_] = np.zeros(edges.shape[1], np.bool_)
    done = rounds = collisions = work = 0
    while done < len(merged):
        length = min(size, len(merged) - done)
        external, small, large = reserve(forest, edges[:, done : done + length])
        stop = first_collision(external, small, length)
        prefix = external < stop
        forest.link_all(small[prefix], large[prefix])
        merged[done + external[prefix]] = True
        done, rounds, work = done + stop, rounds + 1, work + length
        collisions += stop < length
        if policy == "adaptive" and stop == length:
            size *= 2
        elif policy == "adaptive" and 2 * stop < size:
            size //= 2
    return Run(merged, rounds, collisions, work, 0)


def simulate(
    u: Any,
    v: Any,
    n_nodes: int,
    *,
    window: int | Literal["adaptive"],
    linking: Linking = "priority",
    seed: int = 0,
) -> Run:
    """Run the paper's algorithm on edges in the given order.

    Parameters
    ----------
    u, v, n_nodes, window, seed
        As in `nx_detuf.arrays.union_edges`, but with no ``"auto"`` window.
    linking : {"priority", "size", "rank"}
        Which of two roots is the smaller. Priorities break the ties of the other two.

    Returns
    -------
    Run
        With ``linking="priority"``, its ``merged``, ``rounds`` and ``collisions`` are the
        engine's. Its ``work`` counts each window whole, where the engine stops at a collision.

    Examples
    --------
    >>> from nx_detuf.theory import simulate
    >>> simulate([0, 1, 0], [1, 2, 2], 3, window=1, linking="size")
    Run(edges=3, merges=2, rounds=3, collisions=0, work=3, sequential_edges=0)
    """
    edges, forest = start(u, v, n_nodes, linking, seed)
    return run_rounds(forest, edges, window)


def forest_depth(
    u: Any,
    v: Any,
    n_nodes: int,
    *,
    window: int | Literal["adaptive"],
    linking: Linking = "priority",
    seed: int = 0,
) -> int:
    """The depth, ignoring path compression, of the forest that `simulate` ends with."""
    edges, forest = start(u, v, n_nodes, linking, seed)
    run_rounds(forest, edges, window)
    return forest.depth()
