"""The attributes of many edges or nodes, a row for each: as typed columns, or as records."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf.columns import objects_of
from nx_detuf.edge_table._many_dicts import records
from nx_detuf.edge_table._picking import picked, picked_numbers


@dataclass(frozen=True, eq=False)
class Columns:
    """Every row has every name. `tolist` gives an array's own objects."""

    arrays: dict[Any, NDArray]
    count: int

    def names(self) -> list[Any]:
        return list(self.arrays)

    def take(self, rows: NDArray) -> "Columns":
        return Columns({name: values[rows] for name, values in self.arrays.items()}, len(rows))

    def merged(self, groups: NDArray, latest: NDArray) -> "Columns":
        """What `dict.update` leaves for each group of rows, given the last row of each."""
        return self.take(latest)

    def column(self, name: Any, default: Any) -> NDArray:
        return self.arrays[name] if name in self.arrays else np.full(self.count, default)

    def values(self, name: Any, default: Any) -> list[Any]:
        return self.arrays[name].tolist() if name in self.arrays else [default] * self.count

    def dicts(self) -> list[dict[Any, Any]]:
        return self.records().dicts()

    def records(self) -> "Records":
        width = len(self.arrays)
        objects: list[Any] = [None] * (width * self.count)
        for k, values in enumerate(self.arrays.values()):
            objects[k::width] = values.tolist()
        forms = np.zeros(self.count, np.int32)
        return Records([tuple(self.arrays)], forms, width * np.arange(self.count), objects)

    def trimmed(self) -> "Columns":
        return self


@dataclass(frozen=True, eq=False)
class Records:
    """Row i has the names `forms[form[i]]`, with the values from `objects[starts[i]]` on.

    The caller's objects are in a list, since the collector sees no cycle through an array.
    """

    forms: list[tuple[Any, ...]]
    form: NDArray[np.int32]
    starts: NDArray[np.int64]
    objects: list[Any]

    @classmethod
    def packed(cls, forms: list[tuple[Any, ...]], form: NDArray, objects: list[Any]) -> "Records":
        """From the values of one row after those of the other."""
        widths = np.array([len(names) for names in forms], np.int64)[form]
        return cls(forms, form, np.cumsum(widths) - widths, objects)

    @classmethod
    def joined(cls, parts: list["Records"]) -> "Records":
        numbers: dict[tuple[Any, ...], int] = {}
        form, starts, objects = [], [], []  # type: ignore[var-annotated]
        for part in parts:
            renumbered = [numbers.setdefault(names, len(numbers)) for names in part.forms]
            form.append(np.array(renumbered, np.int32)[part.form])
            starts.append(part.starts + len(objects))
            objects += part.objects
        return cls(list(numbers), np.concatenate(form), np.concatenate(starts), objects)

    @property
    def count(self) -> int:
        return len(self.form)

    def names(self) -> list[Any]:
        """In the order in which the rows first have them."""
        used = self.form[:1] if len(self.forms) == 1 else self.form
        forms = (self.forms[k] for k in dict.fromkeys(used.tolist()))
        return list(dict.fromkeys(chain.from_iterable(forms)))

    def take(self, rows: NDArray) -> "Records":
        return replace(self, form=self.form[rows], starts=self.starts[rows])

    def merged(self, groups: NDArray, latest: NDArray) -> "Records":
        if len(self.forms) == 1 or len(latest) == self.count:
            return self.take(latest)
        rows = np.flatnonzero(np.array([bool(names) for names in self.forms])[self.form])
        latest = latest.copy()
        latest[groups[rows]] = rows  # a row without attributes changes nothing
        result = self.take(latest)
        is_mixed = np.zeros(len(latest), np.bool_)
        is_mixed[groups[rows[self.form[rows] != result.form[groups[rows]]]]] = True
        if not len(rows := rows[is_mixed[groups[rows]]]):
            return result
        updated: dict[int, dict[Any, Any]] = {}
        for group, data in zip(groups[rows].tolist(), self.take(rows).dicts(), strict=True):
            updated.setdefault(group, {}).update(data)
        values = list(chain.from_iterable(data.values() for data in updated.values()))
        forms = [tuple(data) for data in updated.values()]
        order = np.arange(len(latest))
        order[list(updated)] = len(latest) + np.arange(len(updated))
        return self.joined([result, self.packed(forms, np.arange(len(forms)), values)]).take(order)

    def _places(self, name: Any) -> NDArray[np.int64]:
        within = [{key: k for k, key in enumerate(names)}.get(name, -1) for names in self.forms]
        offsets = np.array(within, np.int64)[self.form]
        return np.where(offsets < 0, -1, self.starts + offsets)

    def column(self, name: Any, default: Any) -> NDArray:
        numbers = picked_numbers(self.objects, self._places(name), default)
        return objects_of(self.values(name, default)) if numbers is None else numbers

    def values(self, name: Any, default: Any) -> list[Any]:
        return picked(self.objects, self._places(name), default)

    def dicts(self) -> list[dict[Any, Any]]:
        return records(self.forms, self.form, self.starts, self.objects)

    def records(self) -> "Records":
        return self

    def trimmed(self) -> "Records":
        """Without the objects that no row has."""
        result = self.packed(self.forms, self.form, [])
        widths = np.array([len(names) for names in self.forms], np.int64)[self.form]
        places = np.repeat(self.starts - result.starts, widths) + np.arange(widths.sum())
        return replace(result, objects=picked(self.objects, places))


Attributes = Columns | Records
