"""Take a table apart into its columns. Iterating over one gives its columns or their names."""

from typing import Any

from nx_detuf.columns._arrow import plain_layout
from nx_detuf.columns._column import is_from


def table_columns(data: Any) -> list[tuple[Any, Any]] | None:
    """The named columns of a pandas, Polars or Arrow table, or the fields of a struct column."""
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
