"""The public functions on Dask DataFrames."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_detuf import arrays
from nx_detuf._input.columns import read_column, read_own
from nx_detuf.distributed._reduction import reduce_frame
from nx_detuf.distributed._table import table_of

if TYPE_CHECKING:
    import pandas as pd


def _check(ddf: Any, **columns: Hashable) -> None:
    try:
        import dask.dataframe as dd
    except ImportError as error:
        raise ImportError(
            "nx_detuf.distributed needs Dask: install the extra nx-detuf[dask]"
        ) from error
    if not isinstance(ddf, dd.DataFrame):
        raise TypeError(
            f"ddf must be a Dask DataFrame, not {type(ddf).__name__}; "
            "for columns in memory, use nx_detuf.arrays"
        )
    names = list(ddf.columns)
    for role, name in columns.items():
        if names.count(name) != 1:
            cause = "is ambiguous" if name in names else "is missing"
            raise ValueError(f"the {role} column {name!r} {cause}: the frame has {names}")


def _forest(
    frame: pd.DataFrame, columns: list[Hashable], maximum: bool, final: bool = False
) -> pd.DataFrame:
    # A task takes one thread, because Dask already runs one task on each of its own.
    rows = arrays.spanning_forest(
        *(frame[name] for name in columns), maximum=maximum, n_jobs=None if final else 1
    )
    return frame.take(rows if final else np.sort(rows))


def _stars(frame: pd.DataFrame, source: Hashable, target: Hashable, read: Any) -> pd.DataFrame:
    """An edge from each node to the first of its component, which keeps lone nodes too."""
    import pandas as pd

    found = arrays.component_labels(read(frame[source], "u"), read(frame[target], "v"), n_jobs=1)
    columns = {"u": found.nodes, "v": found.representatives[found.labels]}
    return pd.DataFrame(columns, dtype=found.nodes.dtype, copy=False)


def spanning_forest(
    ddf: Any,
    source: Hashable,
    target: Hashable,
    weight: Hashable | None = None,
    *,
    maximum: bool = False,
) -> pd.DataFrame:
    """Find the minimum spanning forest of a Dask DataFrame of edges.

    It runs on the active Dask ``Client`` if there is one, and otherwise on Dask's local threads.

    Parameters
    ----------
    ddf : dask.dataframe.DataFrame
        One edge in each row.
    source, target, weight : column label
        The columns that `nx_detuf.arrays.spanning_forest` calls `u`, `v` and `weight`.
    maximum : bool
        Take the heaviest edges first.

    Returns
    -------
    pandas.DataFrame
        The forest's rows, with their index and all their columns, in Kruskal's order. Ties go to
        the earlier row of the whole frame.
    """
    columns = {"source": source, "target": target} | ({} if weight is None else {"weight": weight})
    _check(ddf, **columns)
    reducer = partial(_forest, columns=list(columns.values()), maximum=maximum)
    forest = reduce_frame(ddf, reducer, reducer)
    return ddf._meta.copy() if forest is None else reducer(forest, final=True)


def component_labels(ddf: Any, source: Hashable, target: Hashable) -> pd.Series:
    """Label the connected components of a Dask DataFrame of edges, reading only two columns.

    Returns
    -------
    pandas.Series
        The labels of `nx_detuf.arrays.component_labels`, indexed by node in ascending order.
    """
    _check(ddf, source=source, target=target)
    import pandas as pd

    stars = reduce_frame(
        ddf[list(dict.fromkeys([source, target]))],
        partial(_stars, source=source, target=target, read=read_column),
        partial(_stars, source="u", target="v", read=read_own),
    )
    found = arrays.component_labels(*(read_own([] if stars is None else stars[x], x) for x in "uv"))
    nodes, declared = found.nodes, [ddf.dtypes[source], ddf.dtypes[target]]
    # pandas would join int64 to uint64 through floats. It infers the other dtypes well enough.
    # `common_dtype` would not do here: it keeps a narrow dtype, and this index always has 64 bits.
    if all(dtype.kind == "u" for dtype in declared) and nodes.dtype == np.int64:
        nodes = nodes.astype(np.uint64) if nodes.min(initial=0) >= 0 else nodes
    index = pd.Index(nodes, name="node", tupleize_cols=False)
    return pd.Series(found.labels, index, name="component")


def component_table(ddf: Any, source: Hashable, target: Hashable, *, nodes: Any = None) -> Any:
    """Find the components of a Dask DataFrame of edges whose nodes need not fit in one worker.

    The call runs the rounds, and raises for a bad id. The result stays on the workers.

    Parameters
    ----------
    ddf, source, target
        As in `spanning_forest`.
    nodes : dask.dataframe.Series, optional
        More ids, so that those with no edge count too. It may repeat ids.

    Returns
    -------
    dask.dataframe.DataFrame
        One row for each node, in no particular order: ``"node"``, and ``"component"``, the
        smallest node of its component. Both have the ids' own dtype.
    """
    _check(ddf, source=source, target=target)
    import dask.dataframe as dd

    if isinstance(nodes, dd.Index):
        nodes = nodes.to_series()
    if nodes is not None and not isinstance(nodes, dd.Series):
        raise TypeError(
            f"nodes must be a Dask Series, not {type(nodes).__name__}: pass one column of a Dask "
            "DataFrame, or call dask.dataframe.from_pandas"
        )
    return table_of(ddf[list(dict.fromkeys([source, target]))], source, target, nodes)
