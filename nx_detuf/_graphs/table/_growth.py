"""A table and the batches of calls that came after it, which together make the next table."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.table._attributes import Attributes, Columns, Records
from nx_detuf._graphs.table._filling import dicts_of
from nx_detuf._graphs.table._table import EdgeTable, Kind, Nodes
from nx_detuf._input.columns import objects_of
from nx_detuf._input.numbering import NodeIndex

# A stream of repeats must not take more memory than NetworkX's dicts, which do not grow with it.
ROWS_PER_NODE = 8  # with fewer, the rows take less room than the nodes' own dicts would
GROWTH_BETWEEN_TRIMS = 4
FIRST_TRIM = 1 << 17  # rows


class Calls(NamedTuple):
    """A batch of additions. A node on its own stands at both ends of its row."""

    ends: list[Any]
    codes: bytearray  # twice the row's place in `forms`, plus one if it is a node
    forms: list[tuple[str, ...]]
    values: list[Any]  # of one row after those of the other
    keys: list[Any]  # of the edges of a multigraph. Any None comes before all others.


class _Batch(NamedTuple):
    """The same with numbered nodes, and the edges apart from the nodes that have attributes."""

    ends: NDArray[np.int32]
    spellings: NDArray | None
    keys: NDArray | None
    attributes: Attributes
    nodes: NDArray[np.int32]
    node_attributes: Attributes


def _batch(calls: Calls, numbers: NDArray, is_uniform: bool) -> _Batch:
    codes, ends = np.frombuffer(bytes(calls.codes), np.uint8), numbers.reshape(-1, 2)
    spellings = None if is_uniform else objects_of(calls.ends).reshape(-1, 2)
    keys = objects_of(calls.keys) if calls.keys and calls.keys[-1] is not None else None
    given: Attributes = Columns({}, len(codes))
    if calls.values:
        given = Records.packed(calls.forms, (codes >> 1).astype(np.int32), calls.values)
    if not (is_node := (codes & 1).view(np.bool_)).any():
        return _Batch(ends, spellings, keys, given, numbers[:0], Columns({}, 0))
    edges = np.flatnonzero(~is_node)
    nodes = np.flatnonzero(is_node & np.array([bool(x) for x in calls.forms])[codes >> 1])
    of_edges, of_nodes = (given.take(rows).trimmed() for rows in (edges, nodes))
    spellings = None if spellings is None else spellings[edges]
    return _Batch(ends[edges], spellings, keys, of_edges, ends[nodes, 0], of_nodes)


def _joined(parts: list[Attributes]) -> Attributes:
    if len(parts := [part for part in parts if part.count]) == 1:
        return parts[0]
    if all(isinstance(part, Columns) and not part.arrays for part in parts):
        return Columns({}, sum(part.count for part in parts))
    return Records.joined([part.records() for part in parts])


@dataclass(frozen=True, eq=False)
class Growth:
    """It never changes, so a step that fails loses nothing.

    Only `index` is shared with the next one, and may already hold some of its nodes.
    """

    base: EdgeTable
    n: int  # nodes
    trimmed_at: int  # rows
    rows: int
    batches: tuple[_Batch, ...] = ()
    index: NodeIndex | None = None

    @classmethod
    def of(cls, table: EdgeTable) -> "Growth":
        return cls(table, len(table.nodes), len(table.u), len(table.u))

    @classmethod
    def empty(cls, directed: bool, multi: bool) -> "Growth":
        none = np.empty(0, np.int32)
        return cls.of(EdgeTable(Kind(directed, multi), Nodes([]), none, none, Columns({}, 0)))

    @property
    def nodes(self) -> list[Any]:
        """The first `n` are the graph's."""
        return self.base.nodes.objects if self.index is None else self.index.nodes

    @cached_property
    def number(self) -> Any:
        """Gives a node's number, or one outside range(n)."""
        return (self.base.nodes.index if self.index is None else self.index).number

    def after(self, *calls: Any) -> "Growth":
        given, index = Calls(*calls), self.index
        if index is None:
            index = NodeIndex(self.base.nodes.objects)
        numbers = index.add(given.ends)
        batch = _batch(given, numbers, index.is_uniform and not self.base.spellings)
        rows = self.rows + len(batch.ends) + len(batch.nodes)
        batches = *self.batches, batch
        grown = replace(self, n=len(index.nodes), rows=rows, batches=batches, index=index)
        if rows < max(FIRST_TRIM, ROWS_PER_NODE * grown.n, GROWTH_BETWEEN_TRIMS * self.trimmed_at):
            return grown
        table = grown.table().distinct()
        nodes = Nodes(table.nodes.given, table.nodes.attributes.trimmed())
        return Growth.of(replace(table, nodes=nodes, attributes=table.attributes.trimmed()))

    @property
    def keeps_objects(self) -> bool:
        """Whether it holds each row's own objects for the ends, and not only numbers."""
        return bool(self.base.spellings or (self.index and not self.index.is_uniform))

    def dicts(self) -> tuple[dict[Any, Any], ...]:
        return dicts_of(self.table())

    def joined(self) -> "Growth":
        """The same, with no batch."""
        table = self.table()
        return Growth(table, self.n, self.trimmed_at, self.rows)

    def table(self) -> EdgeTable:
        if self.index is None:
            return self.base
        base, batches = self.base, self.batches
        nodes = Nodes(self.index.first(self.n), self._node_attributes())
        u = np.concatenate([base.u, *(batch.ends[:, 0] for batch in batches)])
        v = np.concatenate([base.v, *(batch.ends[:, 1] for batch in batches)])
        attributes = _joined([base.attributes, *(batch.attributes for batch in batches)])
        table = EdgeTable(base.kind, nodes, u, v, attributes)
        return replace(table, keys=self._keys(table), spellings=self._spellings(nodes))

    def _node_attributes(self) -> Attributes:
        earlier = self.base.nodes.attributes
        parts = [earlier, Columns({}, self.n - earlier.count)]
        every = np.arange(self.n)
        owners = np.concatenate([every, *(batch.nodes for batch in self.batches)])
        rows = _joined(parts + [batch.node_attributes for batch in self.batches])
        return rows.merged(owners, every)

    def _keys(self, table: EdgeTable) -> NDArray | None:
        parts = [self.base.keys, *(batch.keys for batch in self.batches)]
        given = [part for part in parts if part is not None]
        if not given:
            return None
        keys = np.concatenate([np.full(len(table.u) - sum(map(len, given)), None), *given])
        if count := keys.tolist().count(None):
            keys[:count] = table.take(np.arange(count)).counted_keys()
        return keys

    def _spellings(self, nodes: Nodes) -> tuple[NDArray, NDArray] | None:
        if self.batches[-1].spellings is None:
            return None
        base = self.base
        parts = [np.stack(base.spellings or (nodes.at(base.u), nodes.at(base.v)), axis=1)]
        for ends, spelt, *_ in self.batches:
            parts.append(nodes.at(ends.ravel()).reshape(-1, 2) if spelt is None else spelt)
        as_u, as_v = np.concatenate(parts).T
        return as_u, as_v
