"""Keep any Python value in a partition of a Dask DataFrame, which Dask can then weigh and spill.

Steps on such frames make graphs whose size is linear in the number of partitions.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


def box(*values: Any) -> Any:
    import pandas as pd

    cells = np.fromiter(values, object, len(values))
    return pd.DataFrame(cells[:, None], dtype=object, copy=False)


def unbox(frame: Any) -> list[Any]:
    return list(frame.to_numpy()[:, 0])


def _call(*frames: Any, work: Callable[..., Any], partition_info: Any = None) -> Any:
    return work(partition_info["number"], *frames)


def each(work: Callable[..., Any], *frames: Any, meta: Any = None) -> Any:
    """The frame of `work(number, *partitions)`, which by default returns a box."""
    import dask.dataframe as dd

    return dd.map_partitions(
        _call,
        *frames,
        work=work,
        meta=box() if meta is None else meta,
        align_dataframes=False,
        enforce_metadata=False,
        clear_divisions=True,
    )


def gathered(boxes: Any, fan_in: int) -> Any:
    """The same boxes in the same order, with up to `fan_in` partitions made one."""
    return boxes.repartition(npartitions=-(-boxes.npartitions // fan_in))
