"""Read Arrow columns. Dictionaries, runs and extension types read as their plain values do."""

import re
from typing import Any

import numpy as np

from nx_detuf._input.columns._column import (
    Coded,
    ValuesAndMask,
    codes_in_use,
    is_from,
    without_views,
)


def arrow_family(kind: Any) -> str | None:
    """ "string", "binary", "uuid", "list" or "struct"; or None for any other Arrow type.

    Columns of these families stay Arrow's and are read in place. All others become NumPy arrays.
    """
    if getattr(kind, "extension_name", None) == "arrow.uuid":
        return "uuid"
    name = re.split(r"\W", str(kind))[0]
    return next((word for word in ("string", "binary", "list", "struct") if word in name), None)


def _is_bool8(kind: Any) -> bool:
    """Whether any byte but 0 means true. We read it as 1, since a boolean could be no node's id."""
    return getattr(kind, "extension_name", None) == "arrow.bool8"


def _decoded(entries: Any, indices: Any) -> Any:
    """The values at these indices of a dictionary, or of the values of runs."""
    entries = plain_layout(entries)
    return entries.cast(without_views(entries.type)).take(indices)  # which checks the indices


def _runs(chunk: Any) -> Any:
    """For each row of a run-end encoded array, the index of its run."""
    rows = np.arange(chunk.offset, chunk.offset + len(chunk))
    return chunk.run_ends.to_numpy().searchsorted(rows, "right")


def plain_layout(data: Any) -> Any:
    """The column as a ChunkedArray with plain values.

    Runs, dictionaries and extension types are decoded, except for dictionaries of strings and for
    UUIDs.
    """
    import pyarrow as pa

    data = pa.chunked_array([data]) if isinstance(data, pa.Array) else data
    kind = data.type
    if isinstance(kind, pa.BaseExtensionType) and arrow_family(kind) != "uuid":
        storage = pa.chunked_array([c.storage for c in data.chunks], kind.storage_type)
        if _is_bool8(kind):
            return storage.cast(pa.bool_()).cast(pa.int8())
        return plain_layout(storage)
    if pa.types.is_run_end_encoded(kind):
        parts = [_decoded(c.values, _runs(c)) for c in data.chunks]
    elif pa.types.is_dictionary(kind) and not _is_string(kind.value_type):
        parts = [_decoded(c.dictionary, c.indices) for c in data.chunks]
    else:
        return data
    chunks = [chunk for part in parts for chunk in part.chunks]
    return pa.chunked_array(chunks) if chunks else pa.chunked_array([], pa.null())


def exports_arrow(data: Any) -> bool:
    """Whether an object has Arrow's PyCapsule interface."""
    return hasattr(data, "__arrow_c_stream__") or hasattr(data, "__arrow_c_array__")


def exported_column(data: Any) -> Any:
    """The ChunkedArray that such an object exports."""
    import pyarrow as pa

    data = pa.chunked_array(data if hasattr(data, "__arrow_c_stream__") else [pa.array(data)])
    # An imported empty slice has an offset but no buffer, and Arrow's own functions fail on that.
    return pa.chunked_array(list(filter(len, data.chunks)), data.type)


def _is_string(kind: Any) -> bool:
    return str(kind) in ("string", "large_string", "string_view")


def unboxed(value: Any) -> Any:
    """An Arrow scalar's Python value, with lists and structs as tuples; or the value itself."""
    if not is_from("pyarrow", value, "Scalar"):
        return value
    if is_from("pyarrow", value, "ExtensionScalar") and arrow_family(value.type) != "uuid":
        stored = unboxed(value.value)
        return 1 if stored and _is_bool8(value.type) else stored
    return _frozen(value.as_py())


def _frozen(value: Any) -> Any:
    value = list(value.values()) if type(value) is dict else value
    return tuple(map(_frozen, value)) if type(value) is list else value


def _coded_strings(data: Any) -> ValuesAndMask:
    """A dictionary of strings as `Coded`. Each chunk may have a dictionary of its own."""
    import pyarrow as pa

    codes, missing = np.empty(len(data), np.int32), np.empty(len(data), np.bool_)
    entries, start, count = [], 0, 0
    for chunk in data.chunks:
        if len(chunk.dictionary) > len(chunk):  # or a slice would cost as much as its whole
            chunk = _decoded(chunk.dictionary, chunk.indices).combine_chunks().dictionary_encode()
        rows, strings = slice(start, start + len(chunk)), chunk.dictionary.cast(pa.large_string())
        # `take` checks the indices, too.
        missing[rows] = strings.is_null().take(chunk.indices).fill_null(True)
        indices = chunk.indices.fill_null(0).to_numpy()
        codes[rows], used = codes_in_use(indices, missing[rows], len(strings))
        codes[rows] += count * used.any()
        entries.append(strings.filter(used))
        start, count = rows.stop, count + len(entries[-1])
    return Coded(codes, pa.chunked_array(entries, pa.large_string())), missing


def from_arrow(data: Any) -> ValuesAndMask:
    """The `values` and `missing` of a ChunkedArray that has been through `plain_layout`."""
    import pyarrow as pa

    if pa.types.is_dictionary(data.type):
        return _coded_strings(data)
    if data.type == pa.time64("ns"):
        nanoseconds = data.cast(pa.int64())
        if (nanoseconds.drop_null().to_numpy() % 1000).any():  # which datetime.time cannot hold
            data = nanoseconds.cast(pa.duration("ns"))
    missing = data.is_null().to_numpy() if data.null_count else None
    if arrow_family(data.type):
        return data, missing
    if missing is not None and (pa.types.is_integer(data.type) or data.type == pa.bool_()):
        data = data.fill_null(pa.scalar(0).cast(data.type))
    return data.to_numpy(), missing
