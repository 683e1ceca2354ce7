"""Paths in a hierarchy's forest, each in time proportional to its length."""

from bisect import bisect_left
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity import history_of
from nx_detuf._core.threads import Team
from nx_detuf._input.columns import read_own
from nx_detuf._input.ids import places_or_beyond
from nx_detuf._input.objects import objects_of


def _hashable(node: Any) -> Any:
    """The node, or for a struct a hashable that is equal where the dicts are."""
    if type(node) is not dict:
        return node
    return frozenset((name, _hashable(value)) for name, value in node.items())


class Paths:
    """An index of the forest whose edges join nodes[u[i]] and nodes[v[i]]. `nodes` is ascending."""

    def __init__(self, nodes: NDArray, u: NDArray[np.int32], v: NDArray[np.int32]) -> None:
        self.nodes, self.history = nodes, history_of(u, v, len(nodes))

    @cached_property
    def places(self) -> dict[Any, int]:
        """The index of each node, if they are objects and a dict tells them all apart."""
        objects = self.nodes if self.nodes.dtype == object else ()
        places = {_hashable(node): place for place, node in enumerate(objects)}
        # A dict merges the two moments of a repeated clock time.
        return places if len(places) == len(self.nodes) else {}

    def _place(self, node: Any) -> int:
        """A node's index in `nodes`, or len(nodes) if it is not among them."""
        nodes = self.nodes
        if (place := self.places.get(_hashable(node))) is not None:
            return place
        if (
            nodes.dtype != object
            and type(node) is not np.timedelta64
            and hasattr(node, "__index__")
        ):
            place = bisect_left(nodes, int(node), key=int)
            return place if nodes[place : place + 1].tolist() == [int(node)] else len(nodes)
        with suppress(TypeError, ValueError):  # it is no id, or one of another kind
            # Perhaps it is another spelling of a node. That takes a pass over all of them.
            place = places_or_beyond(nodes, read_own(objects_of([node]), "node"), Team(1))[0]
            return min(int(place), len(nodes))
        return len(nodes)

    def between(self, a: Any, b: Any) -> tuple[list[Any], list[int]]:
        """The nodes on the way from a to b, and the edge of each step. Raises NetworkX's errors."""
        places = self._place(a), self._place(b)
        if max(places) < len(self.nodes) and (found := self.history.trace(*places)):
            return self.nodes[found[0]].tolist(), found[1]
        import networkx as nx  # only now, since nothing else in `arrays` needs it

        for node, place in zip((a, b), places, strict=True):
            if place == len(self.nodes):
                raise nx.NodeNotFound(f"node {node!r} is not in the Hierarchy")
        raise nx.NetworkXNoPath(f"no path between {a!r} and {b!r}")
