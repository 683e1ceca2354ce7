"""Take a table apart into its columns."""

from importlib.util import find_spec
from typing import Any

from nx_detuf._input.columns._arrow import exported_column, exports_arrow, plain_layout
from nx_detuf._input.columns._column import is_from


def _lent(data: Any) -> Any:
    """The table that an object exports through Arrow's PyCapsule interface; or else the object."""
    is_known = any(is_from(name, data, "DataFrame", "Series") for name in ("pandas", "polars"))
    is_known = is_known or type(data).__module__.startswith("pyarrow")
    if is_known or not exports_arrow(data) or not find_spec("pyarrow"):
        return data
    lent = exported_column(data)
    return lent if is_from("pyarrow", lent.type, "StructType") else data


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
