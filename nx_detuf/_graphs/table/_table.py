"""A graph as the calls of `add_edge` that would build it, and the order of its edges."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.sorting import Adjacency, distinct_pairs, group_by, interleave
from nx_detuf._graphs.table._attributes import Attributes, TypedAttributes
from nx_detuf._graphs.table._picking import picked, picked_numbers
from nx_detuf._input.numbering import NodeIndex, objects_by_arrival
from nx_detuf._input.objects import objects_of

if TYPE_CHECKING:
    from nx_detuf._graphs.components.depth_first import NeighbourLists


class GraphType(NamedTuple):
    """Which of NetworkX's four classes a graph has."""

    directed: bool
    multi: bool

    @classmethod
    def of(cls, G: Any) -> GraphType:
        return cls(G.is_directed(), G.is_multigraph())


class Nodes:
    """A graph's nodes in their order, and their attributes. Its spanning trees share them.

    They are `given` as an array or as a list, and each form is made from the other on demand.
    """

    def __init__(self, given: NDArray | list[Any], attributes: Attributes | None = None) -> None:
        self.given, self.attributes = given, attributes or TypedAttributes({}, len(given))

    def __len__(self) -> int:
        return len(self.given)

    @cached_property
    def objects(self) -> list[Any]:
        return self.given if isinstance(self.given, list) else self.given.tolist()

    @cached_property
    def array(self) -> NDArray:
        if not isinstance(self.given, list):
            return self.given
        numbers = picked_numbers(self.given, np.arange(len(self)))
        return objects_of(self.given) if numbers is None else numbers

    @cached_property
    def index(self) -> NodeIndex:
        return NodeIndex(self.objects)

    def at(self, numbers: NDArray) -> NDArray[np.object_]:
        """The nodes with these numbers, as an object array."""
        return objects_of(picked(self.objects, numbers))

    def take(self, numbers: NDArray) -> Nodes:
        given = self.given
        part = picked(given, numbers) if isinstance(given, list) else given[numbers]
        return Nodes(part, self.attributes.take(numbers))


class Listing(NamedTuple):
    """A table's distinct edges, in the order of `G.edges`.

    As in a dict, an edge that is added again keeps its position, and has its attributes updated.
    """

    pairs: NDArray  # for each distinct pair of nodes, its first row
    attributes: Attributes  # of each edge
    starts: NDArray | None = None  # in a multigraph, (pairs + 1,): where each pair's edges start
    keys: NDArray | None = None  # in a multigraph, each edge's key

    def firsts(self) -> NDArray:
        """For each edge, the first row of its pair."""
        return self.pairs if self.starts is None else np.repeat(self.pairs, np.diff(self.starts))


@dataclass(frozen=True, eq=False)
class EdgeTable:
    """Row i stands for adding an edge from the node numbered u[i] to the one numbered v[i].

    Rows may repeat an edge. In every array here, `tolist` gives the values as NetworkX would hold
    them.
    """

    graph_type: GraphType
    nodes: Nodes
    u: NDArray[np.int32]
    v: NDArray[np.int32]
    attributes: Attributes
    keys: NDArray | None = None  # None in a multigraph means 0, 1, ... for the rows of each pair
    # For each row, the objects that named its u and its v. They are kept only if equal nodes can
    # differ, as 1 and 1.0 do. None means that all nodes have one type.
    end_objects: tuple[NDArray, NDArray] | None = None
    is_simple: bool = False  # True if every row is known to be a different pair. False: unknown.
    memo: dict[Any, Any] = field(default_factory=dict)  # results, which no change can outdate

    def count_use(self, use: str) -> int:
        """Count one more use of this kind, and return how many the table has had."""
        count: int = self.memo.get(use, 0) + 1
        self.memo[use] = count
        return count

    def tuples(self, keys: bool, *more: list[Any]) -> Iterator[tuple[Any, ...]]:
        """A tuple for each row: its ends, its key if `keys`, and its item of each of `more`."""
        node = self.nodes.objects.__getitem__
        ends = self.end_objects or (map(node, self.u.data), map(node, self.v.data))
        own = [self.keys.tolist()] if keys and self.keys is not None else []
        return zip(*ends, *own, *more, strict=True)

    def adjacency(self, incoming: bool = False) -> Adjacency:
        """Each node's rows, in the order of `G._adj`, or if `incoming` of `G._pred`. Cached."""
        if (key := ("adjacency", incoming)) not in self.memo:
            if self.graph_type.directed:
                self.memo[key] = Adjacency.directed(self.u, self.v, len(self.nodes), incoming)
            else:
                self.memo[key] = Adjacency.undirected(self.u, self.v, len(self.nodes))
        found: Adjacency = self.memo[key]
        return found

    def neighbour_lists(self) -> NeighbourLists:
        """`G._adj`. It is quicker to make than `adjacency`, which also has each entry's row."""
        from nx_detuf._graphs.components.depth_first import NeighbourLists

        objects = None
        if self.end_objects:
            starts, arcs, neighbours = self.adjacency()
            objects = interleave(*self.end_objects[::-1])[arcs].tolist()
        elif self.graph_type.directed:
            starts, neighbours = group_by(self.u, len(self.nodes), self.v)
        else:
            tails, heads = interleave(self.u, self.v), interleave(self.v, self.u)
            starts, neighbours = group_by(tails, len(self.nodes), heads)
        return NeighbourLists(self.nodes.objects, starts, neighbours, objects, has_repeats=True)

    def _pairs(self) -> tuple[NDArray, NDArray, NDArray]:
        """`distinct_pairs` of the rows' ends, which numbers the pairs in the order of `G.edges`."""
        u, v = self.u, self.v
        if not self.graph_type.directed:  # an edge is listed at its earlier node
            u, v = np.minimum(u, v), np.maximum(u, v)
        return distinct_pairs(u, v, len(self.nodes))

    def counted_keys(self) -> NDArray:
        """The key that a multigraph gives each row, if none brings its own."""
        pair, first, _ = self._pairs()
        starts, rows = group_by(pair, len(first))
        keys = np.empty_like(rows)
        keys[rows] = np.arange(len(rows)) - starts[pair[rows]]
        return keys

    def listing(self) -> Listing:
        pair, first, last = self._pairs()
        if not self.graph_type.multi:
            return Listing(first, self.attributes.merged(pair, last))
        if self.keys is None:
            starts, rows = group_by(pair, len(first))
            keys = np.arange(len(rows)) - starts[pair[rows]]
            return Listing(first, self.attributes.take(rows), starts, keys)
        codes, distinct = objects_by_arrival(self.keys.tolist())
        edge, earliest, latest = distinct_pairs(pair, codes, max(len(first), len(distinct)))
        starts = group_by(pair[earliest], len(first))[0]
        return Listing(first, self.attributes.merged(edge, latest), starts, self.keys[earliest])

    @cached_property
    def edges(self) -> EdgeTable:
        """One row for each item of `G.edges`, in its order and orientation."""
        listing = self.listing()
        first = listing.firsts()
        u, v, end_objects = self.u[first], self.v[first], None
        tails, heads = (u, v) if self.graph_type.directed else (np.minimum(u, v), np.maximum(u, v))
        if self.end_objects:
            as_u, as_v = (objects[first] for objects in self.end_objects)
            end_objects = self.nodes.at(tails), np.where(u == tails, as_v, as_u)
        rest = listing.attributes, listing.keys, end_objects
        return EdgeTable(self.graph_type, self.nodes, tails, heads, *rest)

    def one_row_per_edge(self) -> EdgeTable:
        """A table with exactly one row for each edge, in whatever order is the cheapest."""
        has_no_repeat = self.is_simple or (self.graph_type.multi and self.keys is None)
        return self if has_no_repeat else self.edges

    def without_repeats(self) -> EdgeTable:
        """The same graph with one row for each edge, in an order that builds the same dicts."""
        if self.is_simple:
            return self
        listing = self.listing()
        first = listing.firsts()
        order = group_by(first.astype(np.int32), len(self.u))[1]
        keys = None if self.keys is None or listing.keys is None else listing.keys[order]
        part, attributes = self.take(first[order]), listing.attributes.take(order)
        return replace(part, attributes=attributes, keys=keys, is_simple=not self.graph_type.multi)

    def trimmed(self) -> EdgeTable:
        """The same table, without the attribute values that only its source table used."""
        nodes = self.nodes
        if (own := nodes.attributes.trimmed()) is not nodes.attributes:
            nodes = Nodes(nodes.given, own)
        return replace(self, nodes=nodes, attributes=self.attributes.trimmed())

    def take(self, rows: NDArray) -> EdgeTable:
        """The same nodes, with these rows."""
        return EdgeTable(
            self.graph_type,
            self.nodes,
            self.u[rows],
            self.v[rows],
            self.attributes.take(rows),
            None if self.keys is None else self.keys[rows],
            self.end_objects and (self.end_objects[0][rows], self.end_objects[1][rows]),
        )
