"""A table, and the batches of rows that were added after it. Together they make the next table."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.table._attributes import Attributes, ObjectAttributes, TypedAttributes
from nx_detuf._graphs.table._filling import dicts_of
from nx_detuf._graphs.table._table import EdgeTable, GraphType, Nodes
from nx_detuf._input.numbering import NodeIndex
from nx_detuf._input.objects import objects_of

# NetworkX's dicts do not grow when an edge is added again. So a table is *trimmed* of its repeated
# rows, once it has reached all three of these sizes.
FIRST_TRIM = 1 << 17  # rows
ROWS_PER_NODE = 8  # with fewer, the rows take less room than the nodes' own dicts would
GROWTH_BETWEEN_TRIMS = 4  # times as many rows as after the last trim


class LoggedRows(NamedTuple):
    """Some calls of `add_edge` and `add_node`, with a row for each, as a log holds them."""

    ends: list[Any]  # two for each row. A row that adds a node has it twice.
    codes: bytearray  # for each row: twice its index in `schemas`, plus one if it adds a node
    schemas: list[tuple[str, ...]]  # the distinct tuples of attribute names
    values: list[Any]  # the attributes' values, row after row
    keys: list[Any]  # one for each edge of a multigraph. Any None comes before all true keys.


class _Batch(NamedTuple):
    """`LoggedRows` with numbered nodes, and with the edges apart from the nodes."""

    ends: NDArray[np.int32]  # (edges, 2)
    end_objects: NDArray | None
    keys: NDArray | None
    attributes: Attributes
    nodes: NDArray[np.int32]  # those that were added with attributes
    node_attributes: Attributes


def _batch(logged: LoggedRows, numbers: NDArray, is_uniform: bool) -> _Batch:
    """Convert logged rows, whose `ends` have these `numbers`.

    Unless `is_uniform`, equal nodes may differ, so the rows keep their own objects.
    """
    codes, ends = np.frombuffer(bytes(logged.codes), np.uint8), numbers.reshape(-1, 2)
    end_objects = None if is_uniform else objects_of(logged.ends).reshape(-1, 2)
    keys = objects_of(logged.keys) if logged.keys and logged.keys[-1] is not None else None
    given: Attributes = TypedAttributes({}, len(codes))
    if logged.values:
        given = ObjectAttributes.packed(
            logged.schemas, (codes >> 1).astype(np.int32), logged.values
        )
    if not (is_node := (codes & 1).view(np.bool_)).any():
        return _Batch(ends, end_objects, keys, given, numbers[:0], TypedAttributes({}, 0))
    edges = np.flatnonzero(~is_node)
    nodes = np.flatnonzero(is_node & np.array([bool(x) for x in logged.schemas])[codes >> 1])
    of_edges, of_nodes = (given.take(rows).trimmed() for rows in (edges, nodes))
    end_objects = None if end_objects is None else end_objects[edges]
    return _Batch(ends[edges], end_objects, keys, of_edges, ends[nodes, 0], of_nodes)


def _joined(parts: list[Attributes]) -> Attributes:
    """The rows of all parts, one part after another."""
    if len(parts := [part for part in parts if part.count]) == 1:
        return parts[0]
    if all(isinstance(part, TypedAttributes) and not part.arrays for part in parts):
        return TypedAttributes({}, sum(part.count for part in parts))
    return ObjectAttributes.joined([part.as_objects() for part in parts])


@dataclass(frozen=True, eq=False)
class GrowingTable:
    """Like a table it never changes: `after` returns a new one. So a step that fails loses nothing.

    Only `index` is shared with the next one, and so may hold more than `n` nodes.
    """

    base: EdgeTable
    n: int  # the number of nodes
    trimmed_at: int  # the number of rows after the last trim
    rows: int  # in `base` and all batches
    batches: tuple[_Batch, ...] = ()
    index: NodeIndex | None = None

    @classmethod
    def of(cls, table: EdgeTable) -> "GrowingTable":
        """Start from a table. It is trimmed, so that a graph costs only its own size."""
        return cls(table.trimmed(), len(table.nodes), len(table.u), len(table.u))

    @classmethod
    def empty(cls, directed: bool, multi: bool) -> "GrowingTable":
        none = np.empty(0, np.int32)
        return cls.of(
            EdgeTable(GraphType(directed, multi), Nodes([]), none, none, TypedAttributes({}, 0))
        )

    @property
    def nodes(self) -> list[Any]:
        """A list that starts with the graph's `n` nodes."""
        return self.base.nodes.objects if self.index is None else self.index.nodes

    @cached_property
    def number(self) -> Any:
        """A function that gives a node's number, or for an unknown node one outside range(n)."""
        return (self.base.nodes.index if self.index is None else self.index).number

    def after(self, *logged: Any) -> "GrowingTable":
        """The next one, with the rows that are given as the fields of `LoggedRows`."""
        given, index = LoggedRows(*logged), self.index
        if index is None:
            index = NodeIndex(self.base.nodes.objects)
        numbers = index.add(given.ends)
        batch = _batch(given, numbers, index.is_uniform and not self.base.end_objects)
        rows = self.rows + len(batch.ends) + len(batch.nodes)
        batches = *self.batches, batch
        grown = replace(self, n=len(index.nodes), rows=rows, batches=batches, index=index)
        if rows < max(FIRST_TRIM, ROWS_PER_NODE * grown.n, GROWTH_BETWEEN_TRIMS * self.trimmed_at):
            return grown
        return GrowingTable.of(grown.table().without_repeats())

    @property
    def keeps_objects(self) -> bool:
        """Whether its table will have `end_objects`, which keep every row's own objects alive."""
        return bool(self.base.end_objects or (self.index and not self.index.is_uniform))

    def dicts(self) -> tuple[dict[Any, Any], ...]:
        return dicts_of(self.table())

    def joined(self) -> "GrowingTable":
        """The same graph, with all batches joined into `base`."""
        table = self.table()
        return GrowingTable(table, self.n, self.trimmed_at, self.rows)

    def table(self) -> EdgeTable:
        if self.index is None:
            return self.base
        base, batches = self.base, self.batches
        nodes = Nodes(self.index.first(self.n), self._node_attributes())
        u = np.concatenate([base.u, *(batch.ends[:, 0] for batch in batches)])
        v = np.concatenate([base.v, *(batch.ends[:, 1] for batch in batches)])
        attributes = _joined([base.attributes, *(batch.attributes for batch in batches)])
        table = EdgeTable(base.graph_type, nodes, u, v, attributes)
        return replace(table, keys=self._keys(table), end_objects=self._end_objects(nodes))

    def _node_attributes(self) -> Attributes:
        earlier = self.base.nodes.attributes
        parts = [earlier, TypedAttributes({}, self.n - earlier.count)]
        latest = np.arange(self.n)
        node_of_row = np.concatenate([latest, *(batch.nodes for batch in self.batches)])
        rows = _joined(parts + [batch.node_attributes for batch in self.batches])
        np.maximum.at(latest, node_of_row, np.arange(len(node_of_row)))
        return rows.merged(node_of_row, latest)

    def _keys(self, table: EdgeTable) -> NDArray | None:
        """The keys of all rows of a multigraph, or None if no row has brought its own."""
        parts = [self.base.keys, *(batch.keys for batch in self.batches)]
        given = [part for part in parts if part is not None]
        if not given:
            return None
        keys = np.concatenate([np.full(len(table.u) - sum(map(len, given)), None), *given])
        if count := keys.tolist().count(None):
            keys[:count] = table.take(np.arange(count)).counted_keys()
        return keys

    def _end_objects(self, nodes: Nodes) -> tuple[NDArray, NDArray] | None:
        if self.batches[-1].end_objects is None:
            return None
        base = self.base
        parts = [np.stack(base.end_objects or (nodes.at(base.u), nodes.at(base.v)), axis=1)]
        for ends, objects, *_ in self.batches:
            parts.append(nodes.at(ends.ravel()).reshape(-1, 2) if objects is None else objects)
        as_u, as_v = np.concatenate(parts).T
        return as_u, as_v
