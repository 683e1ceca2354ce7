"""Give today's clusters the ids that they had in an earlier run.

That is a greedy matching between old ids and clusters, with an edge for each *pair* that shares a
record. So it is Kruskal's algorithm, heaviest first, under the rule that no tree exceeds 2 nodes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.kruskal import kruskal
from nx_detuf._core.rules import Rules
from nx_detuf._core.sorting import distinct_pairs
from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest, as_integer
from nx_detuf._input.columns import Column, read_column, read_columns
from nx_detuf._input.ids import Kind, Span, first_seen, read_ids
from nx_detuf._input.numbering.ascending import check_n_nodes, number_keys, number_nodes
from nx_detuf._jobs import threads
from nx_detuf.arrays._results import Carried

NEW = -1  # in place of an old id
LARGEST_ID = 2**63 - 1
_VALID = "an id from the last run is a whole number from 0 on, and a new record has -1 or a null"


def _previous_ids(column: Column) -> NDArray[np.int64]:
    """A new array with each record's old id, or NEW."""
    try:
        part = read_ids(column, True)
    except (TypeError, ValueError) as error:
        if fault := vars(error).get("fault"):  # keep its cause, but give our own advice
            raise column.error(fault.kind, fault.cause, fault.row, _VALID) from None
        raise
    if part.kind is None:
        return np.full(len(column), NEW, np.int64)
    if part.kind is not Kind.INTEGER:
        raise column.error(TypeError, f"{part.kind.value[0]} id", part.first_row, _VALID)
    values = part.data.copy()
    if part.missing is not None:
        values[part.missing] = 0
    if int(values.min()) < NEW or int(values.max()) > LARGEST_ID:
        row = ((values < NEW) | (values > LARGEST_ID)).argmax()
        limit = "below -1" if values[row] < 0 else "too large for int64"
        raise column.error(ValueError, f"the id {values[row]}, which is {limit},", row, _VALID)
    ids: NDArray[np.int64] = values.astype(np.int64, copy=False)
    if part.missing is not None:
        ids[part.missing] = NEW
    return ids


def _checked_next_id(next_id: Any, largest: int) -> int:
    if next_id is None:
        return largest + 1
    if (given := as_integer(next_id, "next_id must be an integer or None")) <= largest:
        reason = f"previous has the id {largest}" if largest >= 0 else "ids start at 0"
        raise ValueError(f"next_id must be at least {largest + 1}, since {reason}, but is {given}")
    return given


def _clusters(column: Column, team: Team) -> tuple[NDArray[np.int32], int]:
    """Each record's cluster, numbered in the order of their first rows; and how many there are."""
    numbers, count = number_keys(column, team)
    if numbers.min(initial=0) < 0:
        advice = "every record needs a cluster, even if it is alone in it"
        raise column.error(ValueError, "a null", numbers.argmin(), advice)
    if not count:
        return numbers, 0
    in_order = first_seen(numbers, numbers, 0, count)
    return Span(0, count).numbered([numbers], in_order, team)[0], count


def _ranked(ids: NDArray[np.int64], team: Team) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Each id's rank among the distinct ones, and those in ascending order."""
    column = read_column(ids, "previous")
    numbered = number_nodes(column, column, None, team)
    return numbered.u.astype(np.int32, copy=False), numbered.nodes(team)


def _first_partners(ends: NDArray, partners: NDArray, shared: NDArray, n: int) -> NDArray[np.int64]:
    """For each of n old ids, or of n clusters: its partner in its first pair, or else -1.

    Pair i joins ends[i] and partners[i], which have shared[i] records in common. The first pair is
    the one with the most records, and among those the one with the least partner.
    """
    best, low_bits = np.zeros(n, np.int64), 2**31 - 1
    np.maximum.at(best, ends, shared << 31 | (low_bits - partners))
    return np.where(best > 0, low_bits - (best & low_bits), -1)


def carry_ids(
    previous: Any, labels: Any, *, next_id: int | None = None, n_jobs: int | None = None
) -> Carried:
    """Give today's clusters the ids that they had in the last run, and report what changed.

    Pairs of an old id and a cluster are taken in order of how many records they share, most first.
    Ties go to the smaller id, and then to the cluster with the earlier first row. A pair is matched
    if both are still free. The other clusters get new ids, in order of their first rows.

    Parameters
    ----------
    previous : column
        Each record's id from the last run, or null or -1 if the record is new. Whole floats count,
        as a join leaves them.
    labels : column
        Each record's cluster today, as any keys but null. They may come from any library.
    next_id : int, optional
        The first new id, which must exceed every id in `previous`. By default it is the least that
        does. Pass the last run's `Carried.next_id`, or the id of a deleted cluster can come back.
    n_jobs : int, optional
        Number of threads, as in joblib. The result does not depend on it.

    Returns
    -------
    Carried

    Examples
    --------
    >>> from nx_detuf.arrays import carry_ids
    >>> carried = carry_ids([7, 7, 7, 9, 9, None], ["a", "a", "b", "a", "a", "c"])
    >>> carried.ids.tolist(), carried.retired.tolist(), carried.survivors.tolist()
    ([7, 7, 10, 7, 7, 11], [9], [7])
    """
    previous, labels = read_columns(previous=previous, labels=labels)
    old = _previous_ids(previous)
    next_id = _checked_next_id(next_id, int(old.max(initial=NEW)))
    with threads(n_jobs, len(old)) as team:
        clusters, n_clusters = _clusters(labels, team)
        is_known = old != NEW
        ranks, old_ids = _ranked(old[is_known], team)
        n_old, partners = len(old_ids), clusters[is_known]
        del old, is_known
        pair, firsts, _ = distinct_pairs(ranks, partners, max(n_old, n_clusters))
        a, b, shared = ranks[firsts], partners[firsts], np.bincount(pair, minlength=len(firsts))
        del pair, firsts, ranks, partners, _
        n_nodes = check_n_nodes(n_old + n_clusters)
        forest, rules = Forest(n_nodes, team), Rules(n_nodes, len(a), max_size=2)
        matched = kruskal(
            forest, a, b + n_old, shared, team, maximum=True, ties="ends", rules=rules
        )
    ids, is_retired = np.full(n_clusters, NEW, np.int64), np.ones(n_old, np.bool_)
    ids[b[matched]], is_retired[a[matched]] = old_ids[a[matched]], False
    is_created = ids == NEW
    if (stop := next_id + int(np.count_nonzero(is_created))) > LARGEST_ID + 1:
        raise ValueError(f"new ids from next_id={next_id} on are too large for int64")
    ids[is_created] = created = np.arange(next_id, stop, dtype=np.uint64).view(np.int64)
    survivors = _first_partners(a, b, shared, n_old)[is_retired]
    origins = _first_partners(b, a, shared, n_clusters)[is_created]
    return Carried(
        ids=ids[clusters],
        retired=old_ids[is_retired],
        survivors=ids[survivors],
        created=created,
        origins=np.append(old_ids, NEW)[origins],
        next_id=stop,
    )
