"""Each node's edges, in compressed sparse row (CSR) form."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.sorting._counting import group_by


def interleave(a: NDArray, b: NDArray) -> NDArray:
    """a[0], b[0], a[1], b[1], ..."""
    both = np.empty(2 * len(a), np.result_type(a, b))
    both[0::2], both[1::2] = a, b
    return both


class Adjacency(NamedTuple):
    """Node x has the entries from `starts[x]` up to `starts[x + 1]`, in the order of their rows.

    That is the order in which a NetworkX graph lists a node's neighbours, if the rows are its calls
    of `add_edge`. A repeated row has entries of its own.
    """

    starts: NDArray[np.int64]  # (n + 1,)
    # For each entry: 2 * row if its node is u[row], and 2 * row + 1 if it is v[row].
    arcs: NDArray[np.int64]
    neighbours: NDArray[np.int32]  # for each entry, the edge's other end

    @classmethod
    def undirected(cls, u: NDArray[np.int32], v: NDArray[np.int32], n_nodes: int) -> "Adjacency":
        """Every row has an entry at each of its ends, so a self-loop has two at one node."""
        starts, arcs = group_by(ends := interleave(u, v), n_nodes)
        return cls(starts, arcs, ends.take(arcs ^ 1))

    @classmethod
    def directed(
        cls, u: NDArray[np.int32], v: NDArray[np.int32], n_nodes: int, incoming: bool
    ) -> "Adjacency":
        """Each node's successors, or if `incoming` its predecessors."""
        starts, rows = group_by(v if incoming else u, n_nodes)
        return cls(starts, 2 * rows + incoming, (u if incoming else v).take(rows))

    @property
    def rows(self) -> NDArray[np.int64]:
        """The row of each entry."""
        return self.arcs >> 1
