"""The attributes of many edges or nodes, a row for each: as typed columns, or as records."""

from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._graphs.table._many_dicts import records
from nx_detuf._graphs.table._picking import picked, picked_numbers
from nx_detuf._input.columns import objects_of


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


def _widths(forms: list[tuple[Any, ...]], form: NDArray) -> NDArray:
    return np.array([len(names) for names in forms], np.int64).take(form)


@dataclass(eq=False)
class Records:
    """Row i has the names `forms[form[i]]`, with the values from `objects[starts[i]]` on.

    The caller's objects are in a list, since the collector sees no cycle through an array.
    """

    forms: list[tuple[Any, ...]]
    form: NDArray[np.int32]
    starts: NDArray
    objects: list[Any]

    def __post_init__(self) -> None:
        """Most rows are alike and few enough, and then take four bytes each."""
        if len(self.forms) == 1:
            self.form = np.broadcast_to(np.int32(0), len(self.starts))
        fits = len(self.objects) < 2**31
        self.starts = self.starts.astype(np.int32 if fits else np.int64, copy=False)

    @classmethod
    def packed(cls, forms: list[tuple[Any, ...]], form: NDArray, objects: list[Any]) -> "Records":
        """From the values of one row after those of the other."""
        widths = _widths(forms, form)
        return cls(forms, form, np.cumsum(widths) - widths, objects)

    @classmethod
    def joined(cls, parts: list["Records"]) -> "Records":
        numbers: dict[tuple[Any, ...], int] = {}
        objects: list[Any] = []
        form, starts = [], []
        for part in parts:
            renumbered = [numbers.setdefault(names, len(numbers)) for names in part.forms]
            form.append(np.array(renumbered, np.int32)[part.form])
            starts.append(part.starts.astype(np.int64) + len(objects))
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
        form = self.form if len(self.forms) == 1 else self.form[rows]
        return Records(self.forms, form, self.starts[rows], self.objects)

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
        if len(within) == 1 and within[0] >= 0:
            return self.starts.astype(np.int64) + within[0]
        offsets = np.array(within, np.int64)[self.form]
        return np.where(offsets < 0, -1, self.starts + offsets)

    def column(self, name: Any, default: Any) -> NDArray:
        numbers = picked_numbers(self.objects, self._places(name), default)
        return objects_of(self.values(name, default)) if numbers is None else numbers

    def values(self, name: Any, default: Any) -> list[Any]:
        return picked(self.objects, self._places(name), default)

    def dicts(self) -> list[dict[Any, Any]]:
        form, starts = np.array(self.form, np.int32), self.starts.astype(np.int64)
        return records(self.forms, form, starts, self.objects)

    def records(self) -> "Records":
        return self

    def trimmed(self) -> "Records":
        """Without the objects that no row has."""
        widths = _widths(self.forms, self.form)
        places = np.repeat(self.starts + widths - np.cumsum(widths), widths)
        return self.packed(
            self.forms, self.form, picked(self.objects, places + np.arange(len(places)))
        )


Attributes = Columns | Records
