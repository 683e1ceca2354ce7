"""A graph as the calls of `add_edge` that would build it, and the order of its edges."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity import Adjacency
from nx_detuf._core.sorting import distinct_pairs, group_by
from nx_detuf._graphs.table._attributes import Attributes, Columns
from nx_detuf._graphs.table._picking import picked, picked_numbers
from nx_detuf._input.columns import objects_of
from nx_detuf._input.numbering import NodeIndex, objects_by_arrival


class Kind(NamedTuple):
    directed: bool
    multi: bool

    @classmethod
    def of(cls, G: Any) -> "Kind":
        return cls(G.is_directed(), G.is_multigraph())


class Nodes:
    """A graph's nodes in their order, and their attributes. Its trees share them."""

    def __init__(self, given: NDArray | list[Any], attributes: Attributes | None = None) -> None:
        self.given, self.attributes = given, attributes or Columns({}, len(given))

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
        return objects_of(picked(self.objects, numbers))

    def take(self, numbers: NDArray) -> "Nodes":
        given = self.given
        part = picked(given, numbers) if isinstance(given, list) else given[numbers]
        return Nodes(part, self.attributes.take(numbers))


class Listing(NamedTuple):
    """Edges, in the order of `G.edges`. A repeat keeps its first place, and updates its data."""

    pairs: NDArray  # the first row of each pair of nodes
    attributes: Attributes  # of each edge
    starts: NDArray | None = None  # in a multigraph, where each pair's edges start
    keys: NDArray | None = None  # and each edge's key

    def firsts(self) -> NDArray:
        """For each edge, the first row of its pair."""
        return self.pairs if self.starts is None else np.repeat(self.pairs, np.diff(self.starts))


@dataclass(frozen=True, eq=False)
class EdgeTable:
    """Row i adds the edge from node u[i] to node v[i]. `tolist` gives any array's own objects."""

    kind: Kind
    nodes: Nodes
    u: NDArray[np.int32]
    v: NDArray[np.int32]
    attributes: Attributes
    keys: NDArray | None = None  # by default a multigraph counts them
    # Each row's own objects for its ends, where equal nodes may differ, as 1 and 1.0 do. Without
    # these, all nodes have one type.
    spellings: tuple[NDArray, NDArray] | None = None
    is_simple: bool = False  # whether no two rows are known to join the same nodes
    memo: dict[Any, Any] = field(default_factory=dict)  # for answers, which cannot go stale

    def tuples(self, keys: bool, *more: list[Any]) -> Iterator[tuple[Any, ...]]:
        """Each row's ends, its key if it has one, and its item of any further list."""
        node = self.nodes.objects.__getitem__
        ends = self.spellings or (map(node, self.u.data), map(node, self.v.data))
        own = [self.keys.tolist()] if keys and self.keys is not None else []
        return zip(*ends, *own, *more, strict=True)

    def adjacency(self, incoming: bool = False) -> Adjacency:
        """Each node's rows, in the order of `G._adj`, or if `incoming` of `G._pred`. Cached."""
        if (key := ("adjacency", incoming)) not in self.memo:
            if self.kind.directed:
                self.memo[key] = Adjacency.directed(self.u, self.v, len(self.nodes), incoming)
            else:
                self.memo[key] = Adjacency.undirected(self.u, self.v, len(self.nodes))
        found: Adjacency = self.memo[key]
        return found

    def _pairs(self) -> tuple[NDArray, NDArray, NDArray]:
        u, v = self.u, self.v
        if not self.kind.directed:  # an edge is listed at its earlier node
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
        if not self.kind.multi:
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
    def edges(self) -> "EdgeTable":
        """One row for each item of `G.edges`, in its order and orientation."""
        listing = self.listing()
        first = listing.firsts()
        u, v, spellings = self.u[first], self.v[first], None
        tails, heads = (u, v) if self.kind.directed else (np.minimum(u, v), np.maximum(u, v))
        if self.spellings:
            as_u, as_v = (objects[first] for objects in self.spellings)
            spellings = self.nodes.at(tails), np.where(u == tails, as_v, as_u)
        rest = listing.attributes, listing.keys, spellings
        return EdgeTable(self.kind, self.nodes, tails, heads, *rest)

    def counted(self) -> "EdgeTable":
        """One row for each edge, in any order."""
        return self if self.is_simple or (self.kind.multi and self.keys is None) else self.edges

    def distinct(self) -> "EdgeTable":
        """The same graph, from one row for each edge: the order of its nodes' dicts."""
        if self.is_simple:
            return self
        listing = self.listing()
        first = listing.firsts()
        order = group_by(first.astype(np.int32), len(self.u))[1]
        keys = None if self.keys is None or listing.keys is None else listing.keys[order]
        part, attributes = self.take(first[order]), listing.attributes.take(order)
        return replace(part, attributes=attributes, keys=keys, is_simple=not self.kind.multi)

    def take(self, rows: NDArray) -> "EdgeTable":
        """The same nodes, with these rows."""
        return EdgeTable(
            self.kind,
            self.nodes,
            self.u[rows],
            self.v[rows],
            self.attributes.take(rows),
            None if self.keys is None else self.keys[rows],
            self.spellings and (self.spellings[0][rows], self.spellings[1][rows]),
        )
