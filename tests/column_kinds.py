"""Ways to hold a list of values as a column."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa


def read_only(values):
    array = np.array(values)
    array.flags.writeable = False
    return array


def unaligned(values):
    table = np.zeros(len(values), [("pad", "u1"), ("value", np.array(values).dtype)])
    table["value"] = values
    return table["value"]


def chunked(values, kind=None):
    whole, middle = pa.array([*values[:1], *values], kind)[1:], len(values) // 2
    return pa.chunked_array([whole[:middle], whole[:0], whole[middle:]])


ANY = {
    "list": list,
    "tuple": tuple,
    "numpy": np.array,
    "object": lambda values: np.array(values, object),
    "read-only": read_only,
    "strided": lambda values: np.repeat(values, 3)[::3],
    "reversed": lambda values: np.array(values[::-1])[::-1],
    "unaligned": unaligned,
    "swapped": lambda values: (a := np.array(values)).astype(a.dtype.newbyteorder()),
    "masked": np.ma.array,
    "pandas": lambda values: pd.Series(values, index=range(5, len(values) + 5)),
    "pandas index": pd.Index,
    "pandas nullable": pd.array,
    "pandas categorical": lambda values: pd.Series(values, dtype="category"),
    "pandas arrow": lambda values: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(values))),
    "polars": pl.Series,
    "arrow": pa.array,
    "arrow chunked": chunked,
    "arrow dictionary": lambda values: pa.array(values).dictionary_encode(),
}
INTEGER = ANY | {
    code: lambda values, code=code: np.array(values, code)
    for code in ("i1", "u1", "i2", "u2", ">i2", "i4", "u4", ">i4", "u8", "f2", "f4", "f8")
}
INTEGER["float list"] = lambda values: [float(x) for x in values]
INTEGER["numpy scalars"] = lambda values: list(np.array(values))
INTEGER["polars Int128"] = lambda values: pl.Series(values, dtype=pl.Int128)
STRING = ANY | {
    "numpy StringDType": lambda values: np.array(values, np.dtypes.StringDType()),
    "numpy scalars": lambda values: list(np.array(values)),
    "pandas python": lambda values: pd.Series(values, dtype="string[python]"),
    "polars categorical": lambda values: pl.Series(values, dtype=pl.Categorical),
    "arrow large": lambda values: chunked(values, pa.large_string()),
    "arrow view": lambda values: pa.array(values, pa.string_view()),
}
NULLABLE = {
    name: ANY[name]
    for name in ANY
    if name.startswith(("list", "object", "arrow", "polars", "pandas ")) and "index" not in name
}
