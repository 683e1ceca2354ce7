"""Send slices of arrays between partitions, through Dask's shuffle.

A *message* is all that one partition has for another, and travels as one row. The shuffle then
sorts and hashes a row for each pair of partitions, and not one for each node.
"""

import pickle
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf.distributed._wrapping import each

Message = tuple[int, tuple[NDArray, ...]]  # the receiver's number, and some columns
MAX_OWNERS = 1 << 16


def _frame(keys: Any = (), sender: int = 0, contents: Any = ()) -> Any:
    import pandas as pd
    import pyarrow as pa

    messages = pd.arrays.ArrowExtensionArray(pa.array(contents, pa.large_binary()))
    return pd.DataFrame(
        {"to": np.array(keys, np.int64), "from": np.int64(sender), "message": messages}
    )


def _first_row(_: int, frame: Any) -> Any:
    return frame.iloc[:1]


@lru_cache(64)
def _shuffle_keys(count: int) -> NDArray[np.int64]:
    """For each of `count` partitions, a key that the shuffle sends there. It is found by trial."""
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


def _serialized(write: Any, keys: NDArray, number: int, *frames: Any) -> Any:
    sender, messages = write(number, *frames)
    messages = [message for message in messages if len(message[1][0])]
    contents = [pickle.dumps(columns, protocol=5) for _, columns in messages]
    return _frame(keys[[to for to, _ in messages]], sender, contents)


def send(count: int, *writers: tuple[Callable[..., tuple[int, Iterable[Message]]], Any]) -> Any:
    """Send messages to `count` partitions, and return the frame of what each receives.

    Each writer is a function and a frame. For each partition of the frame, the function returns a
    number that identifies the sender, and that sender's messages.
    """
    import dask.dataframe as dd

    keys = _shuffle_keys(count)
    serialized = [each(partial(_serialized, w, keys), frame, meta=_frame()) for w, frame in writers]
    return dd.concat(serialized).shuffle("to", npartitions=count, ignore_index=True)


def joined(arrays: list[NDArray]) -> NDArray:
    """Concatenate arrays of ids. NumPy alone would join signed and unsigned ones as floats."""
    return np.concatenate(arrays, dtype=None if len({a.dtype for a in arrays}) == 1 else object)


class Received(NamedTuple):
    """The messages that one partition has received, concatenated in the order of their senders."""

    senders: list[int]
    starts: list[int]
    columns: list[NDArray]

    @classmethod
    def of(cls, frame: Any, width: int) -> "Received":
        """From a partition of the result of `send`, whose messages each have `width` columns."""
        import pyarrow as pa

        if frame["to"].nunique() > 1 or not frame["from"].is_unique:
            raise RuntimeError("Dask's shuffle has mixed up or repeated rows")
        senders, contents = frame["from"].tolist(), pa.array(frame["message"].array)
        order = sorted(range(len(senders)), key=senders.__getitem__)
        messages = [pickle.loads(contents[k].as_buffer()) for k in order]
        starts = np.cumsum([0, *(len(message[0]) for message in messages)]).tolist()
        empty = [np.empty(0, np.uint64)]
        columns = [joined([message[k] for message in messages] or empty) for k in range(width)]
        return cls(sorted(senders), starts, columns)

    def replies(self, answers: NDArray) -> list[Message]:
        """Messages back to the senders, given one answer for each row that was received."""
        slices = pairwise(self.starts)
        return [(to, (answers[a:b],)) for to, (a, b) in zip(self.senders, slices, strict=True)]


def answers(frame: Any, count: int) -> NDArray:
    """The replies to `count` rows that `split_by_owner` sent out, in the order of those rows."""
    (found,) = Received.of(frame, 1).columns
    if len(found) != count:
        raise RuntimeError("a partition gave other rows when Dask computed it again")
    return found


def split_by_owner(routes: NDArray[np.uint16], owners: int, *columns: NDArray) -> list[Message]:
    """Split rows, sorted by their `routes`, into a message for each of `owners` partitions."""
    firsts = -(-np.arange(owners) * MAX_OWNERS // owners)
    bounds = [*routes.searchsorted(firsts.astype(np.uint16)).tolist(), len(routes)]
    return [
        (to, tuple(column[a:b] for column in columns)) for to, (a, b) in enumerate(pairwise(bounds))
    ]
