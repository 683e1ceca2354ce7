"""A column that has been read, and the errors that point into it."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

ValuesAndMask = tuple[Any, NDArray[np.bool_] | None]  # a column's `values` and `missing`


@dataclass(frozen=True)
class Fault:
    """A bad value in a column. It travels on the exception, as its `fault` attribute."""

    kind: type[Exception]
    role: str
    column: str
    cause: str
    row: int
    advice: str = ""

    def error(self) -> Exception:
        message = f"column {self.column} has {self.cause} at row {self.row}"
        error = self.kind(f"{message}: {self.advice}" if self.advice else message)
        error.__dict__["fault"] = self
        return error


def without_views(kind: Any) -> Any:
    """A type with the same values, which Arrow's own functions can take rows from."""
    import pyarrow as pa

    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(without_views(field.type)) for field in kind])
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        return pa.large_list(without_views(kind.value_type))
    return {"string_view": pa.large_string(), "binary_view": pa.large_binary()}.get(str(kind), kind)


def _as_array(values: Any) -> NDArray:
    if isinstance(values, np.ndarray):
        return values
    if str(getattr(values, "type", "")).endswith("_view"):
        values = values.cast(without_views(values.type))
    return values.to_numpy()  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Coded:
    """Dictionary-encoded strings: row i is ``entries[codes[i]]``. Every entry is in use."""

    codes: NDArray
    entries: Any  # an object array, or an Arrow ChunkedArray

    def __len__(self) -> int:
        return len(self.codes)

    def to_numpy(self) -> NDArray[np.object_]:
        entries = _as_array(self.entries)
        return entries[self.codes] if len(entries) else np.full(len(self), None)


def codes_in_use(codes: NDArray, missing: NDArray | None, size: int) -> tuple[NDArray, NDArray]:
    """Drop the unused ones among `size` entries. Returns the new codes, and which remain."""
    used = np.zeros(size, np.bool_)
    used[codes if missing is None else codes[~missing]] = True
    if missing is None and used.all():
        return codes, used
    ranks = np.append(np.maximum(np.cumsum(used, dtype=np.int32) - 1, 0), np.int32(0))
    return ranks[codes], used


@dataclass(frozen=True)
class Column:
    """One input column. Where `missing` is set, `values` holds an arbitrary filler."""

    role: str  # the parameter's name
    name: str  # for messages
    # A one-dimensional NumPy array; Coded; or an Arrow ChunkedArray of what NumPy holds as objects.
    values: Any
    missing: NDArray[np.bool_] | None  # None if no value is marked as null
    source: Any = None  # what the caller passed
    rows: NDArray[np.int32] | None = None  # for the members of lists, the row of each
    # True if it may hold the `nodes` of one of our results. Its dicts may then differ in their
    # keys, and its values have been warned of already.
    is_own: bool = False
    index: Any = None  # that of a pandas Series
    beside_nodes: bool = False  # whether its function also takes `nodes`, for advice

    def __len__(self) -> int:
        return len(self.values)

    def array(self) -> NDArray:
        """The values as a NumPy array."""
        return _as_array(self.values)

    def row_of(self, place: Any) -> int:
        """The row of the user's column that the value at this index belongs to."""
        return int(place if self.rows is None else self.rows[place])

    def error(self, kind: type[Exception], cause: str, place: Any, advice: str = "") -> Exception:
        """An exception that names this column, and the row of the value at the index `place`."""
        return Fault(kind, self.role, self.name, cause, self.row_of(place), advice).error()


def is_from(library: str, data: Any, *types: str) -> bool:
    """`isinstance`, for a library that may not have been imported."""
    module = sys.modules.get(library)
    return module is not None and isinstance(data, tuple(getattr(module, t) for t in types))


def is_missing(value: Any) -> bool:
    """Whether an object is None, NaN, NaT or pandas.NA."""
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    return (unequal := value != value) is True or unequal is np.True_
