"""Check a frame's ids partition by partition, and turn its components into a table."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_detuf import arrays
from nx_detuf._input.columns import read_own
from nx_detuf.distributed._blocks import Blocks
from nx_detuf.distributed._contraction import smallest_nodes
from nx_detuf.distributed._dtypes import common_dtype, series_of
from nx_detuf.distributed._reduction import Reduced, first_fault, leaves
from nx_detuf.distributed._wrapping import each, gathered, unwrap, wrap

# Nodes that a task may hold however small the partitions are. With fewer, scheduling takes longer
# than the work.
MIN_CAPACITY = 1 << 19


class _Summary(NamedTuple):
    size: int
    extremes: NDArray  # the least and the greatest id
    dtypes: list[Any]


def _contracted(source: Hashable, target: Hashable, frame: Any) -> tuple[Blocks, _Summary]:
    columns = frame[source], frame[target]
    dtypes = [column.dtype for column in columns]
    if all(dtype == np.dtype(np.int64) for dtype in dtypes):  # nothing to check or sort
        blocks = Blocks.of_edges(*(column.to_numpy() for column in columns))
        nodes = blocks.nodes
        return blocks, _Summary(len(nodes), np.array([nodes.min(), nodes.max()]), dtypes)
    return _of_components(arrays.component_labels(*columns, n_jobs=1), dtypes)


def _lone(ids: Any) -> tuple[Blocks, _Summary]:
    return _of_components(arrays.component_labels([], [], nodes=ids, n_jobs=1), [ids.dtype])


def _of_components(found: arrays.Components, dtypes: list[Any]) -> tuple[Blocks, _Summary]:
    summary = _Summary(len(found.nodes), found.nodes[[0, -1]], dtypes)
    return Blocks.of_labels(found.nodes, found.labels, found.n_components), summary


def _summary(_: int, wrapped: Any) -> Any:
    (part,) = unwrap(wrapped)
    return wrap(part._replace(frame=part.frame and part.frame[1]))


def _blocks(_: int, wrapped: Any) -> Any:
    (part,) = unwrap(wrapped)
    nothing = np.empty(0, np.uint64)
    return wrap(part.frame[0] if part.frame else Blocks.of_edges(nothing, nothing))


def _extremes(parts: list[Reduced], role: str, name: Hashable) -> Any:
    """A column of the partitions' extreme ids, each of which names its partition's first row."""
    import pandas as pd

    if (fault := first_fault(parts)) is not None:
        raise fault.error()
    starts = np.cumsum([0, *(part.n_rows for part in parts)])
    rows = [start for part, start in zip(parts, starts, strict=False) if part.frame]
    ids = [part.frame.extremes.astype(object) for part in parts if part.frame]
    column = pd.Series(np.concatenate(ids) if ids else [], dtype=object, name=name)
    return replace(read_own(column, role), rows=np.repeat(rows, 2))


def _frame(dtype: Any, _: int, wrapped: Any) -> Any:
    import pandas as pd

    ((nodes, smallest),) = unwrap(wrapped)
    named = {"node": series_of(nodes, dtype), "component": series_of(smallest, dtype)}
    return pd.DataFrame(named, copy=False)


def table_of(ddf: Any, source: Hashable, target: Hashable, nodes: Any) -> Any:
    import dask.dataframe as dd

    contracted = leaves(ddf, partial(_contracted, source, target))
    count, declared = contracted.npartitions, [ddf.dtypes[source], ddf.dtypes[target]]
    if nodes is not None:
        contracted = dd.concat([contracted, leaves(nodes, _lone)])
    contracted = contracted.persist()
    parts = unwrap(each(_summary, contracted).compute())
    ends = _extremes(parts[:count], "u", source)
    lone = _extremes(parts[count:], "nodes", getattr(nodes, "name", None))
    extremes = arrays.component_labels(ends, ends, nodes=lone).nodes  # raises for mixed kinds
    summaries = [part.frame for part in parts if part.frame]
    dtype = common_dtype([x for summary in summaries for x in summary.dtypes] or declared, extremes)
    held, sizes = [each(_blocks, contracted)], [summary.size for summary in summaries]
    del contracted
    if summaries:
        capacity = max(MIN_CAPACITY, *sizes)
        found = smallest_nodes(held, sum(sizes), capacity, extremes.dtype != object)
    else:
        found = each(_nothing, gathered(held[0], held[0].npartitions))
    return each(partial(_frame, dtype), found, meta=_frame(dtype, 0, _nothing())).persist()


def _nothing(*_: Any) -> Any:
    return wrap((np.empty(0, object),) * 2)
