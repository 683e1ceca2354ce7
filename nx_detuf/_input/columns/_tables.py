"""Take a table apart into its columns."""

from importlib.util import find_spec
from typing import Any

from nx_detuf._input.columns._arrow import plain_layout
from nx_detuf._input.columns._column import is_from


def _lent(data: Any) -> Any:
    """The table that an object exports through Arrow's PyCapsule interface; or else the object."""
    lends = hasattr(data, "__arrow_c_stream__") or hasattr(data, "__arrow_c_array__")
    is_known = is_from("pandas", data, "DataFrame", "Series") or is_from(
        "polars", data, "DataFrame", "Series"
    )
    if (
        not lends
        or is_known
        or type(data).__module__.startswith("pyarrow")
        or not find_spec("pyarrow")
    ):
        return data
    import pyarrow as pa

    lent = pa.chunked_array(data if hasattr(data, "__arrow_c_stream__") else [pa.array(data)])
    return lent if pa.types.is_struct(lent.type) else data


def table_columns(data: Any) -> list[tuple[Any, Any]] | None:
    """The named columns of a table or of any Arrow stream, or the fields of a struct column."""
    data = _lent(data)
    if is_from("pandas", data, "DataFrame"):
        return list(data.items())
    if is_from("pandas", data, "Series") and hasattr(data.dtype, "pyarrow_dtype"):
        data = data.array.__arrow_array__()
    if is_from("polars", data, "Series") and hasattr(data.dtype, "fields"):
        data = data.struct.unnest()
    if is_from("polars", data, "DataFrame"):
        return list(data.to_dict().items())
    if is_from("pyarrow", data, "RecordBatchReader"):
        data = data.read_all()
    if is_from("pyarrow", data, "Table", "RecordBatch"):
        return list(zip(data.column_names, data.columns, strict=True))
    is_arrow = is_from("pyarrow", data, "Array", "ChunkedArray")
    if is_arrow and is_from("pyarrow", (data := plain_layout(data)).type, "StructType"):
        return list(zip((field.name for field in data.type), data.flatten(), strict=True))
    return None
