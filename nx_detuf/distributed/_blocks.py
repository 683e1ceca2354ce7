"""What one task does in a round of contraction.

A *block* is a component of one partition's edges. After the first round, a node is known by a
uint64 *name*. Its *route* is a 16-bit hash, which decides the partition that *owns* it. Each result
depends on its inputs alone, so Dask may compute any of them again.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import team_of
from nx_detuf._core.union_find import Labeller
from nx_detuf._input.columns import read_own
from nx_detuf._input.ids import digests
from nx_detuf._input.numbering.ascending import number_distinct

_ODD = 0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93
_HALF = np.uint64(32)
_ROUTING = -1  # a level that no round has


def _offset(level: int) -> np.uint64:
    return np.uint64((level + 2) * _ODD[1] % 2**64)


def priorities(names: NDArray, level: int) -> NDArray[np.uint64]:
    """Each name's priority: a pseudo-random bijection, which is another in each round (`level`)."""
    mixed: NDArray[np.uint64] = names + _offset(level)
    for factor in _ODD:
        mixed *= np.uint64(factor)
        mixed ^= mixed >> _HALF
    return mixed


def names_of(mixed: NDArray, level: int) -> NDArray[np.uint64]:
    """The inverse of `priorities`."""
    for factor in reversed(_ODD):
        mixed = (mixed ^ mixed >> _HALF) * np.uint64(pow(factor, -1, 2**64))
    return np.asarray(mixed - _offset(level))


def by_route(nodes: NDArray) -> tuple[NDArray[np.uint16], NDArray[np.intp]]:
    """The nodes' routes in ascending order, and the argsort of those."""
    routes = (priorities(digests(nodes), _ROUTING) >> np.uint64(48)).astype(np.uint16)
    order = routes.argsort(kind="stable")
    return routes[order], order


def distinct(ids: NDArray, ordered: bool = False) -> tuple[NDArray[np.int32], NDArray]:
    """Factorize: a number for each id, and the id of each number, ascending if `ordered`."""
    values = ids.view(np.int64) if ids.dtype == np.uint64 and not ordered else ids
    with team_of(1) as team:  # Dask already runs one task on each of its threads
        numbers, rows = number_distinct(read_own(values, "node"), ordered, team)
    return numbers, ids[rows]


def least(ids: NDArray, groups: NDArray, count: int) -> NDArray:
    """The smallest id in each of `count` groups, none of which is empty."""
    if ids.dtype == object:
        try:
            ranks, ordered = distinct(ids, ordered=True)
        except TypeError as error:
            fault = error.__dict__.get("fault")
            raise TypeError(f"{fault.cause}: {fault.advice}") if fault else error from None
        objects: NDArray = ordered.take(least(ranks, groups, count))
        return objects
    smallest = np.full(count, np.iinfo(ids.dtype).max, ids.dtype)
    np.minimum.at(smallest, groups, ids)
    return smallest


class Blocks(NamedTuple):
    """A partition's distinct nodes in the order of their routes, and the block of each."""

    nodes: NDArray
    routes: NDArray[np.uint16]
    labels: NDArray[np.int32]
    n_blocks: int

    @classmethod
    def of_labels(cls, nodes: NDArray, labels: NDArray, n_blocks: int) -> "Blocks":
        routes, order = by_route(nodes)
        return cls(nodes[order], routes, labels[order], n_blocks)

    @classmethod
    def of_edges(cls, u: NDArray, v: NDArray) -> "Blocks":
        numbers, nodes = distinct(np.concatenate([u, v]))
        with team_of(1) as team:
            labeller = Labeller(len(nodes), team)
            labeller.add(numbers[: len(u)], numbers[len(u) :])
            count = labeller.n_components
            return cls.of_labels(nodes, labeller.labels(), count)

    @classmethod
    def of_unsettled(cls, u: NDArray, v: NDArray) -> "Blocks":
        """`of_edges` without the self-loops. So a component that has become one node drops out."""
        rows = np.flatnonzero(u != v)
        return cls.of_edges(u[rows], v[rows])

    def lowest(self, values: NDArray) -> NDArray:
        """For each node, the least of `values` in its block."""
        lowest: NDArray = least(values, self.labels, self.n_blocks)[self.labels]
        return lowest


class Renaming(NamedTuple):
    """A new name for each node: node i has names[numbers[i]].

    The distinct names are sorted by route, ready to be sent to their owners. `more` is extra data.
    """

    nodes: NDArray
    numbers: NDArray[np.int32]
    names: NDArray[np.uint64]  # distinct, in the order of their routes
    routes: NDArray[np.uint16]
    more: Any = None

    @classmethod
    def of(cls, nodes: NDArray, names: NDArray) -> "Renaming":
        numbers, names = distinct(names)
        routes, order = by_route(names)
        places = np.empty(len(order), np.int32)
        places[order] = np.arange(len(order), dtype=np.int32)
        return cls(nodes, places[numbers], names[order], routes)
