"""Send slices of arrays between partitions, through Dask's shuffle.

One row carries all that one partition has for another. The shuffle then sorts and hashes a row for
each pair of partitions, and not one for each node.
"""

import pickle
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf.distributed._wrapping import each

Letter = tuple[int, tuple[NDArray, ...]]  # the other partition's number, and some columns
MAX_OWNERS = 1 << 16


def _frame(keys: Any = (), sender: int = 0, contents: Any = ()) -> Any:
    import pandas as pd
    import pyarrow as pa

    letters = pd.arrays.ArrowExtensionArray(pa.array(contents, pa.large_binary()))
    return pd.DataFrame(
        {"to": np.array(keys, np.int64), "from": np.int64(sender), "letter": letters}
    )


def _first_row(_: int, frame: Any) -> Any:
    return frame.iloc[:1]


@lru_cache(64)
def _addresses(count: int) -> NDArray[np.int64]:
    """For each of `count` partitions, a key that the shuffle sends there. Dask itself is asked."""
    import dask.dataframe as dd
    import pandas as pd

    tried = 32 * count
    while count > 1:
        keys = dd.from_pandas(pd.DataFrame({"to": np.arange(tried, dtype=np.int64)}), npartitions=1)
        found = each(_first_row, keys.shuffle("to", npartitions=count), meta=keys._meta).compute()
        if len(found) == count:
            return np.array(found["to"])
        tried *= 2
    return np.zeros(1, np.int64)


def _posted(write: Any, addresses: NDArray, number: int, *frames: Any) -> Any:
    sender, letters = write(number, *frames)
    letters = [letter for letter in letters if len(letter[1][0])]
    contents = [pickle.dumps(columns, protocol=5) for _, columns in letters]
    return _frame(addresses[[to for to, _ in letters]], sender, contents)


def send(count: int, *writers: tuple[Callable[..., tuple[int, Iterable[Letter]]], Any]) -> Any:
    """A frame of `count` inboxes. Each writer makes a signature and letters of each partition."""
    import dask.dataframe as dd

    addresses = _addresses(count)
    posted = [each(partial(_posted, w, addresses), frame, meta=_frame()) for w, frame in writers]
    return dd.concat(posted).shuffle("to", npartitions=count, ignore_index=True)


def joined(arrays: list[NDArray]) -> NDArray:
    """NumPy would join signed and unsigned ids as floats."""
    return np.concatenate(arrays, dtype=None if len({a.dtype for a in arrays}) == 1 else object)


class Inbox(NamedTuple):
    """Letters in the order of their senders, whatever the order of their arrival."""

    senders: list[int]
    starts: list[int]
    columns: list[NDArray]

    @classmethod
    def of(cls, frame: Any, width: int) -> "Inbox":
        import pyarrow as pa

        if frame["to"].nunique() > 1 or not frame["from"].is_unique:
            raise RuntimeError("Dask's shuffle has mixed up or repeated rows")
        senders, contents = frame["from"].tolist(), pa.array(frame["letter"].array)
        order = sorted(range(len(senders)), key=senders.__getitem__)
        letters = [pickle.loads(contents[k].as_buffer()) for k in order]
        starts = np.cumsum([0, *(len(letter[0]) for letter in letters)]).tolist()
        empty = [np.empty(0, np.uint64)]
        columns = [joined([letter[k] for letter in letters] or empty) for k in range(width)]
        return cls(sorted(senders), starts, columns)

    def replies(self, answers: NDArray) -> list[Letter]:
        """For one answer to each row."""
        slices = pairwise(self.starts)
        return [(to, (answers[a:b],)) for to, (a, b) in zip(self.senders, slices, strict=True)]


def answers(frame: Any, count: int) -> NDArray:
    """The replies to `letters` of `count` rows, in the order of those rows."""
    (found,) = Inbox.of(frame, 1).columns
    if len(found) != count:
        raise RuntimeError("a partition gave other rows when Dask computed it again")
    return found


def letters(routes: NDArray[np.uint16], owners: int, *columns: NDArray) -> list[Letter]:
    """Split rows whose `routes` ascend. Each owner has an equal range of those."""
    firsts = -(-np.arange(owners) * MAX_OWNERS // owners)
    bounds = [*routes.searchsorted(firsts.astype(np.uint16)).tolist(), len(routes)]
    return [
        (to, tuple(column[a:b] for column in columns)) for to, (a, b) in enumerate(pairwise(bounds))
    ]
