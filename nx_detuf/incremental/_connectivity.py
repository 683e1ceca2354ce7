"""The public class."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nx_detuf._jobs import check_n_jobs
from nx_detuf._recording import recorded
from nx_detuf.incremental import _storage
from nx_detuf.incremental._batches import Batch, batch_of, batch_of_edges, column_of, nodes_of
from nx_detuf.incremental._calls import Calls
from nx_detuf.incremental._ends import name_unhashable
from nx_detuf.incremental._state import State, restore


def _naming_faults(call: Callable[[Batch], NDArray[np.bool_]], batch: Batch) -> NDArray[np.bool_]:
    try:
        return call(batch)
    except TypeError:
        name_unhashable(batch if type(batch) is list else [])
        raise


class IncrementalConnectivity(Calls):
    """The components of a growing graph, and the reason for each connection.

    Nodes are any hashables but None, and are equal as in a dict, but a time or a UUID is one node
    in every library's spelling. However a stream is split into calls, the state is that of
    `add_edge` called in order. A call that fails changes nothing, and calls from several threads
    are safe. A query about an unknown node raises `networkx.NodeNotFound`.

    Parameters
    ----------
    nodes : iterable, optional
        The first nodes. Edges add their own.
    n_jobs : int, optional
        Number of threads for large batches, as in joblib.

    Examples
    --------
    >>> from nx_detuf import IncrementalConnectivity
    >>> ic = IncrementalConnectivity()
    >>> ic.add_edges_from([("a", "b"), ("c", "b"), ("a", "c")])
    array([ True,  True, False])
    >>> ic.path("a", "c"), ic.connected_since("a", "c")
    (['a', 'b', 'c'], 1)
    """

    __module__ = "nx_detuf"  # the name that pickles hold

    def __init__(self, nodes: Iterable[Hashable] = (), *, n_jobs: int | None = None) -> None:
        self._state = State(check_n_jobs(n_jobs))
        self.add_nodes_from(nodes)

    @classmethod
    def from_graph(cls, G: Any, *, n_jobs: int | None = None) -> Self:
        """Start from a NetworkX graph's nodes and edges, in its order, ignoring direction."""
        self = cls(G, n_jobs=n_jobs)
        self.add_edges_from(G.edges())
        return self

    def add_node(self, x: Hashable) -> None:
        """Add a node, unless it is there already."""
        self._state.add_nodes([x])

    def add_nodes_from(self, nodes: Iterable[Hashable]) -> None:
        """Add each of these nodes, in order."""
        self._state.add_nodes(nodes_of(self._state, nodes))

    @recorded
    def add_edges_from(self, edges: Iterable[Any]) -> NDArray[np.bool_]:
        """Add edges in order. Returns, for each, whether it joined two components.

        `edges` holds pairs or longer tuples, whose further items are ignored: a list, a generator,
        ``G.edges``, or the rows of an array or of a pandas, Polars or Arrow table. It is read to
        its end before anything is added.
        """
        return _naming_faults(self._state.add_batch, batch_of_edges(self._state, edges))

    @recorded
    def add_edge_arrays(self, u: Any, v: Any) -> NDArray[np.bool_]:
        """`add_edges_from` for two columns: lists, or NumPy, pandas, Polars or Arrow columns."""
        return _naming_faults(self._state.add_batch, batch_of(self._state, u, v))

    def connected_arrays(self, u: Any, v: Any) -> NDArray[np.bool_]:
        """`connected` for each row of two columns."""
        return _naming_faults(self._state.connected_batch, batch_of(self._state, u, v))

    def find_arrays(self, ids: Any) -> NDArray:
        """`find` for each row of a column: a list, or a NumPy, pandas, Polars or Arrow column.

        The result is int64 if all answers fit that, and uint64 if they need it or `ids` is. Other
        nodes come as objects. Unlike `labels`, an answer changes only when its component merges.
        """
        found = self._state.find_batch(nodes := column_of(self._state, ids))
        is_unsigned = getattr(nodes, "dtype", None) == np.uint64 and found.dtype == np.int64
        return found.view(np.uint64) if is_unsigned and found.min(initial=0) >= 0 else found

    @property
    def nodes(self) -> list[Any]:
        """A new list of the nodes, in order of addition."""
        return self._nodes()

    @property
    def n_components(self) -> int:
        """The number of components."""
        return self._counts()[1]

    @property
    def n_edges(self) -> int:
        """The number of edges added, counting repeats and self-loops."""
        return self._counts()[2]

    @property
    def largest_size(self) -> int:
        """The number of nodes in the largest component."""
        return self._counts(True)[3]

    def __len__(self) -> int:
        return self._counts()[0]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._nodes())

    def __repr__(self) -> str:
        counts = "n_nodes={}, n_components={}, n_edges={}, largest_size={}"
        return f"{type(self).__name__}({counts.format(*self._counts(True))})"

    def copy(self) -> Self:
        """An independent copy, which shares only the node objects."""
        other = type(self).__new__(type(self))
        other._state = restore(*self._state.export())
        vars(other).update(vars(self))
        return other

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write to a file, atomically: a save that fails or is killed leaves the old file whole.

        Nodes must be integers, strings, floats, booleans, bytes, UUIDs, dates, times, durations or
        tuples of them. For any other node it raises `TypeError`: use `pickle` instead.
        """
        _storage.save(self._state, path)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that `save` wrote. Nothing in it is unpickled or run.

        Raises `ValueError` if the file is truncated, altered, foreign or of a newer version.
        """
        self = cls.__new__(cls)
        self._state = _storage.load(path)
        return self

    def __getstate__(self) -> dict[str, Any]:
        return _storage.to_pickle(self._state) | {"attributes": vars(self)}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        self._state = _storage.from_pickle(stored)
        vars(self).update(stored["attributes"])

    def __reduce_ex__(self, protocol: Any) -> Any:
        return super().__reduce_ex__(2)  # below 2, object would try to copy the compiled base
