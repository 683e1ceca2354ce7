"""Wrap any Python value as a partition of a Dask DataFrame, which Dask can then weigh and spill.

The task graph of a step on such frames has a size that is linear in the number of partitions.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


def wrap(*values: Any) -> Any:
    """A pandas frame with one row for each value."""
    import pandas as pd

    cells = np.fromiter(values, object, len(values))
    return pd.DataFrame(cells[:, None], dtype=object, copy=False)


def unwrap(frame: Any) -> list[Any]:
    """The values in a frame that `wrap` made."""
    return list(frame.to_numpy()[:, 0])


def _call(*frames: Any, work: Callable[..., Any], partition_info: Any = None) -> Any:
    return work(partition_info["number"], *frames)


def each(work: Callable[..., Any], *frames: Any, meta: Any = None) -> Any:
    """The Dask frame of `work(number, *partitions)`. Without `meta`, that must return a `wrap`."""
    import dask.dataframe as dd

    return dd.map_partitions(
        _call,
        *frames,
        work=work,
        meta=wrap() if meta is None else meta,
        align_dataframes=False,
        enforce_metadata=False,
        clear_divisions=True,
    )


def gathered(wrapped: Any, fan_in: int) -> Any:
    """The same wrapped values in the same order, with up to `fan_in` partitions joined into one."""
    return wrapped.repartition(npartitions=-(-wrapped.npartitions // fan_in))
