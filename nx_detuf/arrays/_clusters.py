"""A cluster id for each row of a table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.union_find import Labeller
from nx_detuf._input.columns import Column, read_columns, read_members
from nx_detuf._input.ids import links_of
from nx_detuf._jobs import threads


def _first_rows(groups: list[list[Column]], n_rows: int, n_jobs: int | None) -> NDArray[np.int64]:
    """Ids link rows only within one group of columns."""
    with threads(n_jobs, sum(len(column) for group in groups for column in group)) as team:
        labeller, rows = Labeller(n_rows, team), np.arange(n_rows, dtype=np.int32)
        for group in groups:
            for u, v in links_of(group, rows, team):
                if not labeller.add(u, v, has_loops=True):  # each key's leader is linked to itself
                    raise RuntimeError("the columns changed during the call")
        return labeller.roots()


def cluster_pairs(u: Any, v: Any, *, n_jobs: int | None = None) -> NDArray[np.int64]:
    """Give each matched pair the id of its cluster.

    Parameters
    ----------
    u, v : column
        The ids of each row's two records. Rows are in one cluster if their ids are connected. A
        null links nothing, but the row's other id still does. An id may be any hashable.
    n_jobs : int, optional
        Number of threads, as in joblib. The result does not depend on it.

    Returns
    -------
    numpy.ndarray
        For each row, the position of the first row of its cluster.

    Examples
    --------
    >>> from nx_detuf.arrays import cluster_pairs
    >>> cluster_pairs(["a", "x", "c"], ["b", "y", "b"])
    array([0, 1, 0])
    """
    columns = read_columns(u=u, v=v)
    return _first_rows([columns], len(columns[0]), n_jobs)


def cluster_records(*keys: Any, n_jobs: int | None = None) -> NDArray[np.int64]:
    """Give each record the id of its cluster.

    Parameters
    ----------
    *keys : column
        Records that share a value in the same column are linked. A null links nothing. A list or
        an array gives its record several values. A tuple or a struct is one composite value, which
        is null if any part of it is. Any other hashable is equal as Python finds it.
    n_jobs : int, optional
        Number of threads, as in joblib. The result does not depend on it.

    Returns
    -------
    numpy.ndarray
        For each record, the position of the first record of its cluster.

    Examples
    --------
    >>> from nx_detuf.arrays import cluster_records
    >>> email = ["a@example.org", None, "a@example.org", None]
    >>> cluster_records(email, [[555], [], [556, 557], [557]])
    array([0, 1, 0, 0])
    """
    if not keys:
        raise TypeError("cluster_records needs at least one key column")
    columns, n_rows = read_members({f"keys[{k}]": key for k, key in enumerate(keys)})
    return _first_rows([[column] for column in columns], n_rows, n_jobs)
