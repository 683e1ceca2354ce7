"""Plain results. Their pickles name the public module and these fields, so neither may change."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.sorting import group_by
from nx_detuf._input.columns import read_own
from nx_detuf._input.ids import places_in
from nx_detuf._input.numbering import first_places
from nx_detuf._jobs import threads


@dataclass(frozen=True, eq=False, repr=False)
class Components:
    """Connected components, numbered from 0 in the order of their smallest nodes."""

    nodes: NDArray
    """The nodes in ascending order: int64, uint64 if they need it, else Python objects."""
    labels: NDArray[np.int32]
    """The component of each node."""
    sizes: NDArray[np.int64]
    """The number of nodes in each component."""

    @property
    def n_components(self) -> int:
        """The number of components."""
        return len(self.sizes)

    @property
    def representatives(self) -> NDArray:
        """The smallest node of each component."""
        smallest: NDArray = self.nodes[first_places(self.labels)]
        return smallest

    def labels_of(self, ids: Any, *, n_jobs: int | None = None) -> NDArray[np.int32]:
        """The component of each id in a column. Raises `KeyError` for one that is no node."""
        column = read_own(ids, "ids")
        with threads(n_jobs, len(column)) as team:
            labels: NDArray[np.int32] = self.labels.take(places_in(self.nodes, column, team))
            return labels

    def groups(self) -> Iterator[NDArray]:
        """Generate the nodes of each component, in ascending order."""
        labels, count = np.array(self.labels, np.int32), self.n_components
        if len(labels) and not 0 <= labels.min() <= labels.max() < count:
            raise ValueError(f"labels has been changed to hold a value outside range({count})")
        starts, order = group_by(labels, count)
        nodes = self.nodes[order]
        return (nodes[start:stop] for start, stop in pairwise(starts.tolist()))

    def __repr__(self) -> str:
        return (
            f"Components(n_nodes={len(self.nodes)}, n_components={self.n_components}, "
            f"largest_size={self.sizes.max(initial=0)})"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Components):
    """`Components` that keep to rules. A row inside a cluster is neither accepted nor refused."""

    accepted: NDArray[np.int64]
    """The rows that joined two clusters, in the order in which they were taken."""
    refused: dict[str, NDArray[np.int64]]
    """For each rule that was given, the rows that it refused, ascending. A row that breaks several
    goes under the first of ``"max_size"``, ``"distinct"``, ``"same"`` and ``"apart"``."""

    def __repr__(self) -> str:
        counts = {rule: len(rows) for rule, rows in self.refused.items()}
        return f"Clustering{super().__repr__().removeprefix('Components')[:-1]}, refused={counts})"


@dataclass(frozen=True, eq=False, repr=False)
class Carried:
    """Today's cluster ids, and how they differ from the last run's. Made by `carry_ids`.

    Of the pairs of an old id and a cluster, the *first* is the one that `carry_ids` takes first.
    """

    ids: NDArray[np.int64]
    """Each record's id."""
    retired: NDArray[np.int64]
    """The ids of `previous` that no cluster kept, ascending."""
    survivors: NDArray[np.int64]
    """For each retired id, the id of the cluster in its first pair: where most of it went."""
    created: NDArray[np.int64]
    """The new ids, ascending."""
    origins: NDArray[np.int64]
    """For each new id, the old id in its first pair, or -1 if all its records are new."""
    next_id: int
    """For the next run, so that the id of a deleted cluster is never given out again."""

    def __repr__(self) -> str:
        return (
            f"Carried(n_records={len(self.ids)}, retired={len(self.retired)}, "
            f"created={len(self.created)}, next_id={self.next_id})"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What the union-find did with a sequence of edges."""

    merged: NDArray[np.bool_]
    """For each edge, whether it joined two components."""
    rounds: int
    """The number of reservation rounds."""
    collisions: int
    """The number of rounds that a collision cut short."""
    work: int
    """The number of edges examined, counting each repeat."""
    sequential_edges: int
    """The number of edges settled outside reservation rounds."""

    def __repr__(self) -> str:
        return (
            f"Run(edges={len(self.merged)}, merges={np.count_nonzero(self.merged)}, "
            f"rounds={self.rounds}, collisions={self.collisions}, work={self.work}, "
            f"sequential_edges={self.sequential_edges})"
        )


class Summary(NamedTuple):
    """The components at each of several thresholds."""

    n_components: NDArray[np.int64]
    """The number of components."""
    largest_size: NDArray[np.int64]
    """The number of nodes in the largest one."""


class Percolation(NamedTuple):
    """The components after each number of steps, from none on. Made by `percolation`."""

    n_nodes: NDArray[np.int64]
    """The number of nodes that are there."""
    n_components: NDArray[np.int64]
    """The number of components."""
    largest_size: NDArray[np.int64]
    """The number of nodes in the largest one."""
    sum_squares: NDArray[np.int64]
    """The sum of the components' squared sizes."""
