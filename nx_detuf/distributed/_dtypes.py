"""Give ids back in the dtype that they came in, so that a result joins to the user's frame."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf import arrays
from nx_detuf._input.columns import arrow_family, read_own
from nx_detuf._input.ids import read_ids
from nx_detuf._input.objects import objects_of
from nx_detuf.distributed._blocks import distinct


def _arrow_array(values: list[Any], kind: Any) -> Any:
    import pyarrow as pa

    if isinstance(kind, pa.BaseExtensionType):
        inner = [value.bytes for value in values] if arrow_family(kind) == "uuid" else values
        return pa.ExtensionArray.from_storage(kind, _arrow_array(inner, kind.storage_type))
    if pa.types.is_struct(kind):
        fields = [_arrow_array([row[k] for row in values], x.type) for k, x in enumerate(kind)]
        return pa.StructArray.from_arrays(fields, fields=list(kind))
    if pa.types.is_dictionary(kind):
        numbers, used = distinct(objects_of(values))
        indices = pa.array(numbers, kind.index_type)
        entries = _arrow_array(used.tolist(), kind.value_type)
        return pa.DictionaryArray.from_arrays(indices, entries, ordered=kind.ordered)
    return pa.array(values).cast(kind) if pa.types.is_floating(kind) else pa.array(values, kind)


def series_of(ids: NDArray, dtype: Any) -> Any:
    """The ids as a pandas series of this dtype."""
    import pandas as pd
    import pyarrow as pa

    if ids.dtype != object and isinstance(dtype, np.dtype):
        return pd.Series(ids.astype(dtype, copy=False), copy=False)
    if not isinstance(dtype, pd.ArrowDtype):
        # Python objects convert exactly, where partitions of different dtypes might not.
        is_integer = ids.dtype != object and dtype.kind in "iu"
        return pd.Series(ids if is_integer else ids.astype(object), dtype=dtype)
    if ids.dtype != object and str(dtype).startswith(("int", "uint")):
        return pd.Series(ids, dtype=dtype)
    if len(ids) and type(ids[0]) is dict:
        ids = objects_of(read_ids(read_own(ids, "node"), False).objects(np.arange(len(ids)), True))
    kind = dtype.pyarrow_dtype
    # A chunk of a dictionary may have only as many entries as its indices can count.
    step = 2 ** (getattr(kind, "index_type", pa.int32()).bit_width - 1) - 1
    chunks = [_arrow_array(ids[k : k + step].tolist(), kind) for k in range(0, len(ids), step)]
    return pd.Series(pd.arrays.ArrowExtensionArray(pa.chunked_array(chunks, kind)))


def _holds(dtype: Any, extremes: NDArray) -> bool:
    """Whether these ids all stay the same ids when they are converted to `dtype`."""
    with suppress(OverflowError, TypeError, ValueError):
        ids = extremes.astype(object)
        found = arrays.component_labels(read_own(ids, "u"), series_of(ids, dtype))
        return found.n_components == len(found.nodes)
    return False


def common_dtype(dtypes: list[Any], extremes: NDArray) -> Any:
    """The one dtype of some columns; or of several, one that holds their least and greatest ids."""
    import pandas as pd

    if all(dtype == dtypes[0] for dtype in dtypes):
        return dtypes[0]
    dtypes = list(dict.fromkeys(x.categories.dtype if x.name == "category" else x for x in dtypes))
    if all(arrow_family(getattr(dtype, "pyarrow_dtype", None)) == "struct" for dtype in dtypes):
        choices = dtypes  # they match by position
    elif all(dtype.kind in "iu" for dtype in dtypes):
        choices = sorted(dtypes, key=lambda dtype: -dtype.itemsize)
    elif extremes.dtype == object and not any(dtype.kind in "iuf" for dtype in dtypes):
        choices = [pd.concat([series_of(extremes[:0], dtype) for dtype in dtypes]).dtype]
    else:
        choices = []
    return next((dtype for dtype in choices if _holds(dtype, extremes)), extremes.dtype)
