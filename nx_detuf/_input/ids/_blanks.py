"""Warn of empty strings. A CSV reader gives them for empty cells, and they are equal, not null."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.columns import Coded, warn
from nx_detuf._input.ids._id_column import IdColumn
from nx_detuf._input.ids._in_place import are_blank
from nx_detuf._input.ids._kinds import Kind

AS_KEYS = "which links records. If it stands for a missing value, replace it by None"
AS_IDS = "which is one node. If it stands for a missing value, drop those rows"


def _in_chunk(chunk: Any) -> NDArray[np.bool_]:
    """Which texts of an Arrow array are empty, by its offsets or by the lengths in its views."""
    name, entries, rows = str(chunk.type), chunk.buffers()[1], len(chunk)
    if name.endswith("view"):
        return np.asarray(np.frombuffer(entries, "i4", 4 * rows, 16 * chunk.offset)[::4] == 0)
    if name.startswith("fixed"):
        return np.zeros(rows, np.bool_)
    width = 8 if name.startswith("large") else 4
    offsets = np.frombuffer(entries, f"i{width}", rows + 1, width * chunk.offset)
    return np.asarray(offsets[1:] == offsets[:-1])


def _mask(texts: Any) -> NDArray[np.bool_]:
    if isinstance(texts, Coded):
        entries = _mask(texts.entries)
        return entries[texts.codes] if entries.any() else np.zeros(len(texts), np.bool_)
    if isinstance(texts, list | np.ndarray):
        return are_blank(texts if isinstance(texts, list) else texts.tolist())
    return np.concatenate([np.zeros(0, np.bool_), *map(_in_chunk, filter(len, texts.chunks))])


def count_blanks(part: IdColumn) -> int:
    """How many of a column's values are an empty string, or empty bytes."""
    if part.kind not in (Kind.STRING, Kind.BYTES, Kind.MIXED):
        return 0
    mask = _mask(part.data)
    return int(np.count_nonzero(mask if part.missing is None else mask & ~part.missing))


def warn_of_blanks(names: list[str], meaning: str) -> None:
    warn(f"column {' or '.join(names)} has the empty string more than once, {meaning}.")


def check_blanks(parts: list[IdColumn], meaning: str) -> None:
    """Warn if columns that are matched with each other have more than one blank in all."""
    counts = [0 if part.column.is_own else count_blanks(part) for part in parts]
    if sum(counts) > 1:
        names = [part.column.name for part, count in zip(parts, counts, strict=True) if count]
        warn_of_blanks(names, meaning)
