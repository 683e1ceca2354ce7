"""The attributes of many edges or nodes, with a row for each.

A frame gives `TypedAttributes`, and calls of `add_edge` give `ObjectAttributes`. Both have the same
methods. A *schema* is the tuple of a row's attribute names.
"""

from dataclasses import dataclass
from itertools import chain, compress
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.table._many_dicts import attribute_dicts
from nx_detuf._graphs.table._picking import picked, picked_numbers
from nx_detuf._input.objects import objects_of


@dataclass(frozen=True, eq=False)
class TypedAttributes:
    """An array for each name, so every row has every name. There are `count` rows."""

    arrays: dict[Any, NDArray]
    count: int

    def names(self) -> list[Any]:
        return list(self.arrays)

    def take(self, rows: NDArray) -> "TypedAttributes":
        return TypedAttributes(
            {name: values[rows] for name, values in self.arrays.items()}, len(rows)
        )

    def merged(self, groups: NDArray, latest: NDArray) -> "TypedAttributes":
        """One row for each group: what `dict.update` would leave of that group's rows.

        `groups` has each row's group, and `latest` each group's last row.
        """
        return self.take(latest)

    def column(self, name: Any, default: Any) -> NDArray:
        """One attribute's values as an array, with `default` for a row that lacks it."""
        return self.arrays[name] if name in self.arrays else np.full(self.count, default)

    def values(self, name: Any, default: Any) -> list[Any]:
        """`column` as a list."""
        return self.arrays[name].tolist() if name in self.arrays else [default] * self.count

    def dicts(self) -> list[dict[Any, Any]]:
        """A new dict for each row."""
        return self.as_objects().dicts()

    def as_objects(self) -> "ObjectAttributes":
        width = len(self.arrays)
        objects: list[Any] = [None] * (width * self.count)
        for k, values in enumerate(self.arrays.values()):
            objects[k::width] = values.tolist()
        schemas = np.zeros(self.count, np.int32)
        return ObjectAttributes(
            [tuple(self.arrays)], schemas, width * np.arange(self.count), objects
        )

    def trimmed(self) -> "TypedAttributes":
        return self


def _widths(schemas: list[tuple[Any, ...]], schema_ids: NDArray) -> NDArray:
    """How many attributes each row has."""
    widths: NDArray = np.array([len(names) for names in schemas], np.int64).take(schema_ids)
    return widths


@dataclass(eq=False)
class ObjectAttributes:
    """Row i has the names `schemas[schema_ids[i]]`, with values from `objects[starts[i]]` on.

    `take` shares `objects` with its source, so whatever a graph is to keep must be `trimmed`.
    The objects are in a list, because the collector cannot see a cycle that goes through an array.
    """

    schemas: list[tuple[Any, ...]]
    schema_ids: NDArray[np.int32]
    starts: NDArray
    objects: list[Any]

    def __post_init__(self) -> None:
        """Save memory. Usually all rows have one schema, and then each takes four bytes."""
        if len(self.schemas) == 1:
            self.schema_ids = np.broadcast_to(np.int32(0), len(self.starts))
        fits = len(self.objects) < 2**31
        self.starts = self.starts.astype(np.int32 if fits else np.int64, copy=False)

    @classmethod
    def packed(
        cls, schemas: list[tuple[Any, ...]], schema_ids: NDArray, objects: list[Any]
    ) -> "ObjectAttributes":
        """From `objects` that holds the rows' values one row after another, with no gaps."""
        widths = _widths(schemas, schema_ids)
        return cls(schemas, schema_ids, np.cumsum(widths) - widths, objects)

    @classmethod
    def joined(cls, parts: list["ObjectAttributes"]) -> "ObjectAttributes":
        """The rows of all parts, one part after another."""
        numbers: dict[tuple[Any, ...], int] = {}
        objects: list[Any] = []
        schema_ids, starts = [], []
        for part in parts:
            renumbered = [numbers.setdefault(names, len(numbers)) for names in part.schemas]
            schema_ids.append(np.array(renumbered, np.int32)[part.schema_ids])
            starts.append(part.starts.astype(np.int64) + len(objects))
            objects += part.objects
        return cls(list(numbers), np.concatenate(schema_ids), np.concatenate(starts), objects)

    @property
    def count(self) -> int:
        return len(self.schema_ids)

    def names(self) -> list[Any]:
        """All names, in the order in which the rows first have them."""
        used = self.schema_ids[:1] if len(self.schemas) == 1 else self.schema_ids
        schemas = (self.schemas[k] for k in dict.fromkeys(used.tolist()))
        return list(dict.fromkeys(chain.from_iterable(schemas)))

    def take(self, rows: NDArray) -> "ObjectAttributes":
        schema_ids = self.schema_ids if len(self.schemas) == 1 else self.schema_ids[rows]
        return ObjectAttributes(self.schemas, schema_ids, self.starts[rows], self.objects)

    def merged(self, groups: NDArray, latest: NDArray) -> "ObjectAttributes":
        if len(self.schemas) == 1 or len(latest) == self.count:
            return self.take(latest)
        rows = np.flatnonzero(np.array([bool(names) for names in self.schemas])[self.schema_ids])
        latest = latest.copy()
        row_groups = groups[rows]
        latest[row_groups] = rows  # a row without attributes changes nothing
        result = self.take(latest)
        is_mixed = np.zeros(len(latest), np.bool_)
        has_other_schema = self.schema_ids[rows] != result.schema_ids[row_groups]
        is_mixed[row_groups[has_other_schema]] = True
        if not len(rows := rows[is_mixed[row_groups]]):
            return result
        updated: dict[int, dict[Any, Any]] = {}
        for group, data in zip(groups[rows].tolist(), self.take(rows).dicts(), strict=True):
            updated.setdefault(group, {}).update(data)
        values = list(chain.from_iterable(data.values() for data in updated.values()))
        schemas = [tuple(data) for data in updated.values()]
        order = np.arange(len(latest))
        order[list(updated)] = len(latest) + np.arange(len(updated))
        return self.joined([result, self.packed(schemas, np.arange(len(schemas)), values)]).take(
            order
        )

    def _positions(self, name: Any) -> NDArray[np.int64]:
        """For each row, the index of this attribute's value in `objects`, or -1."""
        within = [{key: k for k, key in enumerate(names)}.get(name, -1) for names in self.schemas]
        if len(within) == 1 and within[0] >= 0:
            return self.starts.astype(np.int64) + within[0]
        offsets = np.array(within, np.int64)[self.schema_ids]
        positions: NDArray[np.int64] = np.where(offsets < 0, -1, self.starts + offsets)
        return positions

    def column(self, name: Any, default: Any) -> NDArray:
        numbers = picked_numbers(self.objects, self._positions(name), default)
        return objects_of(self.values(name, default)) if numbers is None else numbers

    def values(self, name: Any, default: Any) -> list[Any]:
        return picked(self.objects, self._positions(name), default)

    def dicts(self) -> list[dict[Any, Any]]:
        schema_ids, starts = np.array(self.schema_ids, np.int32), self.starts.astype(np.int64)
        return attribute_dicts(self.schemas, schema_ids, starts, self.objects)

    def as_objects(self) -> "ObjectAttributes":
        return self

    def trimmed(self) -> "ObjectAttributes":
        """The same rows, without the objects and schemas that none of them uses."""
        schemas, schema_ids = self.schemas, self.schema_ids
        if len(schemas) == 1:
            n_used = len(schemas[0]) * self.count
        else:
            counts = np.bincount(schema_ids, minlength=len(schemas))
            n_used = sum(map(mul, map(len, schemas), counts.tolist()))
            if not counts.all():
                schemas = list(compress(schemas, counts))
                schema_ids = (np.cumsum(counts > 0, dtype=np.int32) - 1)[schema_ids]
        if n_used == len(self.objects):
            if schemas is self.schemas:
                return self
            return ObjectAttributes(schemas, schema_ids, self.starts, self.objects)
        widths = _widths(schemas, schema_ids)
        positions = np.repeat(self.starts + widths - np.cumsum(widths), widths) + np.arange(n_used)
        return self.packed(schemas, schema_ids, picked(self.objects, positions))


Attributes = TypedAttributes | ObjectAttributes
