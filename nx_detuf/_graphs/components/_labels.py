"""Label components, and tell which of their sets could differ from NetworkX's without a search."""

import os
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import Forest, unite
from nx_detuf._jobs import Options, union_threads

# No program can rely on the order of a set of strings, unless PYTHONHASHSEED fixes their hashes.
IS_SALTED = os.environ.get("PYTHONHASHSEED", "") in ("", "random") and sys.flags.hash_randomization
MOST_SALTED_IN_ORDER = 10_000
# A set has more than this many slots for each member. Integers in no wider a range each get the
# slot that their value names, in whatever order they are added.
SLOTS_PER_MEMBER = 1.6
MOST_TRIED = 8  # that test takes a pass, so it is made only for components of 1/8 of the nodes


class Arcs(NamedTuple):
    """Every neighbour of every node. A node's arcs come in the order of NetworkX's search."""

    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    # For each arc, the object that names its head there, such as 1.0 for the node 1. None, for an
    # arc or for the whole list, means the node's own object.
    objects: list[Any] | None


def label(
    n_nodes: int, u: NDArray, v: NDArray, options: Options
) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Each node's component and each component's size, in the order that NetworkX yields them."""
    with union_threads(options, n_nodes, u, v) as team:
        forest = Forest(n_nodes, team)
        unite(forest, u, v, team, window=options.window)
        return forest.components(team)


def most_in_order(are_strings: bool) -> int:
    """The size of the largest component whose set must have NetworkX's order."""
    return MOST_SALTED_IN_ORDER if are_strings and IS_SALTED else sys.maxsize


def needs_search(
    labels: NDArray[np.int32], sizes: NDArray[np.int64], integers: NDArray | None, are_strings: bool
) -> NDArray[np.bool_]:
    """For each component, whether the order of its set depends on NetworkX's search.

    `integers` holds the nodes, if all are plain integers. `are_strings` says if all are strings.
    """
    searched = (sizes > 2) & (sizes <= most_in_order(are_strings))
    if integers is not None:
        for large in np.flatnonzero(MOST_TRIED * sizes >= len(labels)).tolist():
            ids = integers[labels == large]
            low, high = int(ids.min()), int(ids.max())
            if low >= 0 and hash(high) == high:
                searched[large] &= high - low >= SLOTS_PER_MEMBER * len(ids)
    return searched
