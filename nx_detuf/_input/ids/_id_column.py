"""Check that a column holds ids of one kind, or keys, and find its nulls."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.columns import (
    Coded,
    Column,
    arrow_family,
    check_rounding,
    fields_of,
    is_dates,
    is_from,
    unboxed,
    values_at,
    zone_of,
)
from nx_detuf._input.ids._in_place import listed
from nx_detuf._input.ids._kinds import (
    KINDS,
    NO_LIST,
    ONE_KIND,
    PLAIN_TYPES,
    SEQUENCE,
    Kind,
    NoId,
    missing_id,
    read_id,
)
from nx_detuf._input.objects import objects_of

_KINDS = list(Kind)
_NULL, _UNKNOWN = -1, -2  # beside the places in _KINDS
_ARROW_KINDS = {"string": Kind.STRING, "binary": Kind.BYTES, "uuid": Kind.UUID}
NO_KEY = object()


class _Rules(NamedTuple):
    """What a column may hold beside ids: nulls, and keys that are no ids."""

    nulls: bool
    keys: bool


@dataclass(frozen=True)
class IdColumn:
    """A column of ids. Where one is `missing`, `data` holds a filler."""

    column: Column
    kind: Kind | None  # None if it has no id at all
    data: Any  # a NumPy array, an Arrow ChunkedArray, Coded, or a new list from `read_id`
    missing: NDArray[np.bool_] | None
    fields: list[tuple[Any, "IdColumn"]] = field(default_factory=list)  # of a struct
    mixture: frozenset[Kind] = frozenset()  # the kinds in a MIXED column

    def __len__(self) -> int:
        return len(self.column)

    @property
    def first_row(self) -> int:
        """The first row that is not null."""
        return 0 if self.missing is None else int(self.missing.argmin())

    def reordered(self, names: Sequence[Any]) -> "IdColumn | None":
        """This struct with its fields in the order of `names`, or None if it has other names."""
        own = dict(self.fields)
        if len(own) == len(self.fields) == len(names) and own.keys() == set(names):
            return replace(self, fields=[(name, own[name]) for name in names])
        return None

    def objects(self, rows: NDArray, as_tuples: bool = False) -> list[Any]:
        """The user's values in these rows. Structs are dicts, unless NumPy's or `as_tuples`."""
        if self.fields:
            names = [name for name, _ in self.fields]
            tuples = zip(*(part.objects(rows, as_tuples) for _, part in self.fields), strict=True)
            if as_tuples or getattr(getattr(self.column.values, "dtype", None), "names", None):
                return list(tuples)
            return [dict(zip(names, values, strict=True)) for values in tuples]
        if self.kind is Kind.INTEGER:
            return list(self.data[rows].tolist())
        if self.kind in (Kind.STRING, Kind.BYTES):
            return list(self.column.array()[rows].tolist())
        return values_at(self.column, rows)

    def keys_at(self, rows: NDArray) -> list[Any]:
        """`keys` for some rows, none of which is null."""
        if self.fields:
            return list(zip(*(part.keys_at(rows) for _, part in self.fields), strict=True))
        if type(self.data) is list:
            return list(map(self.data.__getitem__, rows.tolist()))
        if self.kind in (Kind.INTEGER, Kind.STRING, Kind.BYTES):
            return self.objects(rows)
        return [(found := read_id(value, True)) and found[1] for value in self.objects(rows)]

    def keys(self) -> list[Any]:
        """Hashables that compare as the ids do, and NO_KEY for a null."""
        keys: list[Any]
        if self.fields:
            keys = list(zip(*(part.keys() for _, part in self.fields), strict=True))
        elif type(self.data) is list:
            keys = self.data
        else:
            keys = [NO_KEY] * len(self)
            rows = np.arange(len(self)) if self.missing is None else np.flatnonzero(~self.missing)
            for row, key in zip(rows.tolist(), self.keys_at(rows), strict=True):
                keys[row] = key
        for row in [] if self.missing is None else np.flatnonzero(self.missing).tolist():
            keys[row] = NO_KEY
        return keys


def narrowest(integers: list[int]) -> NDArray:
    """The integers as int64, or else as uint64, or else as Python objects."""
    for dtype in (np.int64, np.uint64):
        try:
            return np.array(integers, dtype)
        except OverflowError:
            continue
    return np.array(integers, object)


def _either(a: NDArray | None, b: NDArray | None) -> NDArray | None:
    """The union of two masks, where None stands for a mask with nothing set."""
    return a if b is None or not b.any() else b if a is None else a | b


def _refuse(column: Column, row: int, value: Any, missing: NDArray | None, rules: _Rules) -> None:
    """Raise for `value`, which is no id; or for an earlier null, if nulls are forbidden."""
    if not rules.nulls and missing is not None and missing[:row].any():
        raise missing_id(column, missing.argmax())
    try:
        read_id(value)
    except NoId as fault:
        raise fault.at(column, row) from None


def _of_floats(column: Column, values: NDArray, rules: _Rules) -> IdColumn:
    if (missing := _either(column.missing, np.isnan(values))) is not None:
        values = np.where(missing, 0, values)
    fractional = np.isinf(values) | (values != np.trunc(values))
    if (is_real := fractional.any()) and not rules.keys:
        _refuse(column, row := int(fractional.argmax()), values[row], missing, rules)
    if rules.nulls or missing is None:
        check_rounding(column, values)
    if is_real:  # adding zero makes -0.0 and 0.0 one bit pattern
        reals = values.astype(np.float64) + 0.0 if values.itemsize <= 8 else list(values)
        return IdColumn(column, Kind.NUMBER, reals, missing)
    fits = max(-int(values.min()), int(values.max())) < 2**63
    integers = values.astype(np.int64) if fits else narrowest(list(map(int, values)))
    return IdColumn(column, Kind.INTEGER, integers, missing)


def _plain_tuples(types: list[type], objects: list[Any]) -> bool:
    return types == [tuple] and set(map(type, chain.from_iterable(objects))) <= {int, str, bytes}


def _kinds_of(
    column: Column, objects: list[Any], types: list[type], numbers: NDArray, rules: _Rules
) -> NDArray:
    """Each object's index in _KINDS, or _NULL. Objects are replaced by what `read_id` gives.

    `objects`, `types` and `numbers` are the results of `listed`.
    """
    known = {kind: _KINDS.index(PLAIN_TYPES[kind]) for kind in types if kind in PLAIN_TYPES}
    known[type(None)] = _NULL
    if _plain_tuples(types, objects):
        known[tuple] = _KINDS.index(Kind.TUPLE)
    kinds: NDArray = np.array([known.get(kind, _UNKNOWN) for kind in types], np.int8)[numbers]
    if column.missing is not None:
        kinds[column.missing] = _NULL
    for row in (read := np.flatnonzero(kinds == _UNKNOWN)).tolist():
        try:
            found = read_id(objects[row], rules.keys)
        except NoId as fault:
            _check_kinds(column, kinds[:row], rules)
            raise fault.at(column, row) from None
        kinds[row], objects[row] = (_KINDS.index(found[0]), found[1]) if found else (_NULL, None)
    if any(issubclass(kind, float | np.floating | tuple) for kind in types):
        check_rounding(column, column.array(), read[kinds[read] != _NULL].tolist())
    return kinds


def _check_kinds(column: Column, kinds: NDArray, rules: _Rules) -> Kind | None:
    """The column's one kind, or None if all is null. Raises at the first row of another kind."""
    is_null = kinds == _NULL
    first = _NULL if is_null.all() else kinds[is_null.argmin()]
    is_odd = (kinds != first) & ~is_null if rules.nulls else (kinds != first) | is_null
    if is_odd.any():
        if rules.keys and _KINDS.index(Kind.STRUCT) not in kinds:
            return Kind.MIXED
        if is_null[row := is_odd.argmax()]:
            raise missing_id(column, row)
        odd = "a number" if _KINDS[kinds[row]] is Kind.INTEGER else _KINDS[kinds[row]].value[0]
        usual = _KINDS[first].value[0].partition(" ")[2]
        odd += " value" * odd.endswith("bytes")
        raise column.error(TypeError, f"{odd} among {usual} ids", row, ONE_KIND)
    return None if first == _NULL else _KINDS[first]


def _plainer(objects: list[Any], types: list[type], numbers: NDArray) -> list[Any] | None:
    """Unbox Arrow scalars, or turn dicts among tuples into tuples. None if there are none."""
    firsts = (objects[(numbers == k).argmax()] for k, t in enumerate(types) if hasattr(t, "as_py"))
    if any(is_from("pyarrow", value, "Scalar") for value in firsts):
        return list(map(unboxed, objects))
    return list(map(_as_tuple, objects)) if dict in types and tuple in types else None


def _as_tuple(value: Any) -> Any:
    return tuple(map(_as_tuple, value.values())) if type(value) is dict else value


def _of_objects(column: Column, rules: _Rules) -> IdColumn:
    values = column.array()
    is_text = values.dtype.kind in "OUST"
    values = values.astype(object, copy=False) if is_text else objects_of(list(values))
    objects, types, numbers = listed(values)
    if len(types) == 1 and types[0] in (str, bytes):
        return IdColumn(column, PLAIN_TYPES[types[0]], objects, column.missing)
    if rules.keys and set(types) <= {float, type(None)}:
        return _of_floats(column, np.array(objects, np.float64), rules)
    if plainer := _plainer(objects, types, numbers):
        return _of_objects(replace(column, values=objects_of(plainer)), rules)
    kinds = _kinds_of(column, objects, types, numbers, rules)
    kind, missing = _check_kinds(column, kinds, rules), _either(None, kinds == _NULL)
    if kind is Kind.STRUCT:
        return _of_structs(column, missing, rules)
    if kind is not Kind.INTEGER:
        present = np.unique(kinds[kinds != _NULL]) if kind is Kind.MIXED else ()
        return IdColumn(column, kind, objects, missing, [], frozenset(_KINDS[k] for k in present))
    for row in [] if missing is None else np.flatnonzero(missing).tolist():
        objects[row] = 0
    return IdColumn(
        column, kind, narrowest(objects if types == [int] else [*map(int, objects)]), missing
    )


def _of_structs(column: Column, missing: NDArray | None, rules: _Rules) -> IdColumn:
    try:
        fields = [(name, read_ids(x, True, rules.keys)) for name, x in fields_of(column, missing)]
    except ValueError as error:
        if not (fault := vars(error).get("fault")) or fault.cause != SEQUENCE:
            raise
        raise replace(fault, cause="a list inside a struct", advice=NO_LIST).error() from None
    if not fields:
        raise column.error(TypeError, "a struct with no field", 0, KINDS)
    for _, part in fields:
        missing = _either(missing, part.missing)
    return IdColumn(column, Kind.STRUCT, None, missing, fields)


def _read(column: Column, rules: _Rules) -> IdColumn:
    values, missing = column.values, column.missing
    if isinstance(values, Coded):
        return IdColumn(column, Kind.STRING, values, missing)
    if not isinstance(values, np.ndarray):
        if (family := arrow_family(values.type)) in _ARROW_KINDS:
            return IdColumn(column, _ARROW_KINDS[family], values, missing)
        if family == "struct":
            return _of_structs(column, missing, rules)
        _refuse(column, 0 if missing is None else int(missing.argmin()), [], missing, rules)
    if values.dtype.kind in "iu":
        return IdColumn(column, Kind.INTEGER, values, missing)
    if values.dtype.kind == "b" and rules.keys:
        return IdColumn(column, Kind.INTEGER, values.astype(np.uint8), missing)
    if values.dtype.kind == "f":
        return _of_floats(column, values, rules)
    if values.dtype.kind == "m" and rules.keys:
        return IdColumn(column, Kind.DURATION, values, _either(missing, np.isnat(values)))
    if values.dtype.kind == "M":
        kind = Kind.ZONED_DATETIME if zone_of(column) else Kind.DATETIME
        kind = Kind.DATE if is_dates(column) else kind
        return IdColumn(column, kind, values, _either(missing, np.isnat(values)))
    if values.dtype.names is not None:
        return _of_structs(column, missing, rules)
    return _of_objects(column, rules)


def read_ids(column: Column, nulls: bool, keys: bool = False) -> IdColumn:
    """Check a column of ids, or with `keys` of keys, and raise at its first bad row.

    A null is bad unless `nulls` is true.
    """
    if not len(column) or (column.missing is not None and column.missing.all()):
        part = IdColumn(column, None, None, column.missing)
    else:
        part = _read(column, _Rules(nulls, keys))
    if part.missing is not None and not nulls:
        raise missing_id(column, part.missing.argmax())
    if part.missing is not None and part.missing.all():
        return IdColumn(column, None, None, part.missing)
    return part
