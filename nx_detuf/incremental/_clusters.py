"""`cluster_records` for records that arrive in batches.

The forest has a node for each record and priorities by number, so a root is its cluster's first
row. A batch unites only its own rows and the roots that they meet, which makes it cheap to undo.
"""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import MAX_NODES, Forest, unite
from nx_detuf._input.columns import read_column, read_members, warn
from nx_detuf._input.ids import IdColumn, Kind, read_ids, read_keys
from nx_detuf._input.numbering.keys import Keys
from nx_detuf._jobs import check_n_jobs, threads
from nx_detuf.incremental import _cluster_storage as storage
from nx_detuf.incremental._lock import Lock

PASSES = 3  # for each new key: to look it up, to match it within its batch, and to file it
_NONE = np.empty(0, np.int32)


@dataclass
class _Undo:
    """What is needed to take back the batch that is under way."""

    keys: list[Keys]
    names: list[str]
    marks: list[Any]
    n_rows: int
    n_clusters: int
    roots: NDArray  # the only earlier rows whose parents may have changed


def _handle_signals() -> None:
    """Run any signal handlers that are due. Python does that on entering a function."""


def _read(keys: tuple[Any, ...]) -> tuple[list[IdColumn], int]:
    if not keys:
        raise TypeError("a batch needs at least one key column")
    columns, n_rows = read_members({f"keys[{k}]": key for k, key in enumerate(keys)})
    return list(map(read_keys, columns)), n_rows


def _named(earlier: list[str], keys: tuple[Any, ...]) -> list[str]:
    """The first name that each key column has had, or "". Warns if a name has changed places."""
    labels = (getattr(key, "name", "") for key in keys)
    names = [label if type(label) is str else "" for label in labels]
    if len(names) != len(earlier):  # the first batch, or one that is about to be refused
        return earlier or names
    if any(
        name and name != old and name in earlier for name, old in zip(names, earlier, strict=True)
    ):
        warn(
            f"the key columns are {names}, and in earlier batches they were {earlier}. Columns are "
            "matched by position: pass them in the same order."
        )
        return earlier
    return [old or name for name, old in zip(names, earlier, strict=True)]


class IncrementalClusters:
    """`~nx_detuf.arrays.cluster_records` for records that arrive in batches.

    Rows count on from batch to batch, and a cluster's id is its first row. So an id changes only
    when its cluster merges into an older one. However the records are split, `clusters` gives what
    one call on all of them would. A batch is taken whole or not at all, and calls from several
    threads are safe. ``len`` is the number of records.

    Parameters
    ----------
    n_jobs : int, optional
        Number of threads for large batches, as in joblib.

    Examples
    --------
    >>> from nx_detuf import IncrementalClusters
    >>> people = IncrementalClusters()
    >>> people.add(["a", "b"], [1, 2]).clusters
    array([0, 1])
    >>> people.add(["b", "c"], [1, 3])
    IncrementalClusters.Update(clusters=array([0, 3]), retired=array([1]), survivors=array([0]))
    """

    __module__ = "nx_detuf"  # the name that pickles hold
    __slots__ = "__dict__", "__weakref__", "_forest", "_keys", "_lock", "_n_jobs", "_names", "_undo"

    @dataclass(frozen=True, eq=False)
    class Update:
        """What one batch did. All three are int64 arrays."""

        __module__ = "nx_detuf"

        clusters: NDArray[np.int64]
        """The id for each new record."""
        retired: NDArray[np.int64]
        """The ids from earlier batches that this one ended, ascending."""
        survivors: NDArray[np.int64]
        """For each of those, the id that replaces it."""

    def __init__(self, *, n_jobs: int | None = None) -> None:
        self._restore(storage.Snapshot(_NONE, [], n_jobs, []))

    def _restore(self, snapshot: storage.Snapshot) -> Self:
        """Take on a snapshot's state. Raises ValueError if it is not consistent."""
        ids, n_jobs = snapshot.ids, check_n_jobs(snapshot.n_jobs)
        rows = np.arange(len(ids), dtype=np.int32)
        if ((ids < 0) | (ids > rows)).any() or (ids.take(ids) != ids).any():
            raise ValueError("a cluster's id is not its first row")
        with threads(n_jobs, len(ids)) as team:
            keys = [Keys.restored(stored, len(ids), team) for stored in snapshot.keys]
            unite(forest := Forest(len(ids), team, salt=None), rows, ids, team)
        self._lock, self._n_jobs = Lock("IncrementalClusters", "key"), n_jobs
        self._forest, self._keys, self._names = forest, keys, list(snapshot.names)
        self._undo: _Undo | None = None
        return self

    def _snapshot(self) -> storage.Snapshot:
        with self._lock:
            keys = [column.stored() for column in self._undo_failed_batch()._keys]
            return storage.Snapshot(self._roots(None), keys, self._n_jobs, self._names)

    def _undo_failed_batch(self) -> Self:
        """Undo a batch that failed. Every call starts here, so an interrupted undo resumes."""
        if undo := self._undo:
            self._keys, self._names = undo.keys, undo.names
            for column, mark in zip(undo.keys, undo.marks, strict=True):
                column.back_to(mark)
            self._forest.go_back(undo.n_rows, undo.n_clusters, undo.roots)
            self._undo = None
        return self

    def _roots(self, rows: NDArray | None) -> NDArray[np.int32]:
        rows = np.arange(self._forest.n_nodes, dtype=np.int32) if rows is None else rows
        with threads(self._n_jobs, len(rows), light=True) as team:
            return self._forest.roots(rows, team)

    def _links(
        self, parts: list[IdColumn], rows: NDArray, add: bool, team: Team
    ) -> Iterator[tuple[NDArray, NDArray]]:
        """Yield links, as two columns, from `rows` to the first rows that had their keys."""
        if self._keys and len(parts) != len(self._keys):
            raise TypeError(
                f"the first batch had {len(self._keys)} key columns, and this has {len(parts)}: "
                "pass them all, in the same order, with nulls where a key is not known"
            )
        for column, part in zip(self._keys, parts, strict=False):
            own = rows if part.column.rows is None else rows.take(part.column.rows)
            yield from column.links(part, own, add, team)

    def add(self, *keys: Any) -> Update:
        """Add a batch of records, and say which ids it changed.

        `keys` are as in `~nx_detuf.arrays.cluster_records`, and every batch has them in the same
        order. A column's container and dtype may change. If it changes its kind of key, such as
        strings after numbers, or if named columns change places, there is a warning.
        """
        parts, count = _read(keys)
        with self._lock:
            forest, marks = (
                self._forest,
                [column.mark() for column in self._undo_failed_batch()._keys],
            )
            if forest.n_nodes + count > MAX_NODES:
                raise ValueError(f"an IncrementalClusters holds at most {MAX_NODES:,} records")
            counts = forest.n_nodes, forest.n_components
            self._undo = undo = _Undo(self._keys, self._names, marks, *counts, _NONE)
            self._names = _named(self._names, keys)
            update = self._add(parts, count, undo)
            del parts  # which takes time, and Ctrl-C meanwhile must still undo the batch
            _handle_signals()
            self._undo = None
        return update

    def _add(self, parts: list[IdColumn], count: int, undo: _Undo) -> Update:
        forest, first = self._forest, undo.n_rows
        self._keys = self._keys or [Keys() for _ in parts]
        rows = np.arange(first, first + count, dtype=np.int32)
        with threads(self._n_jobs, PASSES * sum(map(len, parts))) as team:
            forest.grow(first + count)
            links = [
                (own, forest.roots(x, team)) for own, x in self._links(parts, rows, True, team)
            ]
            met = undo.roots = np.concatenate([_NONE, *(x.compress(x < first) for _, x in links)])
            for own, roots in links:
                unite(forest, own, roots, team)
            retired = np.unique(met.compress(forest.roots(met, team) != met))
            found = forest.roots(rows, team), retired, forest.roots(retired, team)
        return self.Update(*(ids.astype(np.int64) for ids in found))

    def lookup(self, *keys: Any) -> NDArray[np.int64]:
        """For each record, the smallest id that it would join if it came alone, or -1.

        Nothing is added.
        """
        parts, count = _read(keys)
        least = np.full(count, MAX_NODES, np.int32)
        with self._lock, threads(self._n_jobs, sum(map(len, parts))) as team:
            _named(self._undo_failed_batch()._names, keys)
            rows = np.arange(count, dtype=np.int32)
            for own, others in self._links(parts, rows, False, team):
                np.minimum.at(least, own, self._forest.roots(others, team))
        return np.where(least == MAX_NODES, -1, least.astype(np.int64))

    def clusters(self, rows: Any = None) -> NDArray[np.int64]:
        """Today's id of every record, or of those in the column `rows`.

        An id is a row too, so this also brings old ids up to date. A row that does not exist, such
        as the -1 of `lookup`, raises `IndexError`.
        """
        if rows is not None:
            part = read_ids(column := read_column(rows, "rows"), False)
            if part.kind and part.kind is not Kind.INTEGER:
                raise column.error(TypeError, f"{part.kind.value[0]} id", 0, "rows are integers")
            rows = part.data if part.kind else _NONE
        with self._lock:
            count = self._undo_failed_batch()._forest.n_nodes
            if rows is not None:
                if (is_outside := (rows < 0) | (rows >= count)).any():
                    cause = f"the unknown record {rows[place := is_outside.argmax()]}"
                    raise column.error(IndexError, cause, place, f"there are {count} records")
                rows = rows.astype(np.int32)
            return self._roots(rows).astype(np.int64)

    def _counts(self) -> tuple[int, int]:
        with self._lock:
            return self._undo_failed_batch()._forest.n_nodes, self._forest.n_components

    @property
    def n_clusters(self) -> int:
        """The number of clusters."""
        return self._counts()[1]

    def __len__(self) -> int:
        return self._counts()[0]

    def __repr__(self) -> str:
        return "{}(n_records={}, n_clusters={})".format(type(self).__name__, *self._counts())

    def copy(self) -> Self:
        """An independent copy."""
        other = type(self).__new__(type(self))._restore(self._snapshot())
        vars(other).update(vars(self))
        return other

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write to a file, atomically: a save that fails or is killed leaves the old file whole.

        Keys must be numbers, strings, bytes, UUIDs, dates, times, durations, or tuples or structs
        of them. For any other key it raises `TypeError`: use `pickle` instead.
        """
        storage.save(self._snapshot(), path)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that `save` wrote. Nothing in it is unpickled or run.

        Raises `ValueError` if the file is truncated, altered, foreign or of a newer version.
        """
        return storage.load(path, cls.__new__(cls)._restore)

    def __getstate__(self) -> dict[str, Any]:
        return storage.to_pickle(self._snapshot()) | {"attributes": vars(self)}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        storage.from_pickle(stored, self._restore)
        vars(self).update(stored["attributes"])
