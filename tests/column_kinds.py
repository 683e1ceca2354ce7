"""Ways to hold a list of values as a column."""

import datetime
import uuid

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


class Stream:
    """A column of a library that we know only by the Arrow PyCapsule interface."""

    def __init__(self, values):
        self.column = chunked(values)

    def __arrow_c_stream__(self, requested_schema=None):
        return self.column.__arrow_c_stream__(requested_schema)


class Capsule:
    def __init__(self, values):
        self.array = values if isinstance(values, pa.Array) else pa.array(values)

    def __arrow_c_array__(self, requested_schema=None):
        return self.array.__arrow_c_array__(requested_schema)


def arrow(kind):
    return lambda values: chunked(values, kind)


def objects(values):
    return np.fromiter(values, object, len(values))


def in_pandas(make):
    return lambda values: pd.Series(pd.arrays.ArrowExtensionArray(make(values)))


def uuids(values):
    return pa.array([x and x.bytes for x in values], pa.binary(16)).cast(pa.uuid())


def day(i):
    return datetime.datetime(1969, 12, 1) + datetime.timedelta(i * 7 % 101, i * 4001 % 86_400, i)


PYTHON = [list, objects, lambda values: pd.Series(objects(values), dtype=object)]
ARROW = [*PYTHON, chunked, in_pandas(pa.array), pl.Series, Stream, Capsule]
CODED = [lambda x: pd.Series(x, dtype="category"), lambda x: pa.array(x).dictionary_encode()]
TOKYO = datetime.timezone(datetime.timedelta(hours=9))
# For each kind of id: a distinct one for each number, and the columns that can hold it and None.
IDS = {
    "close integers": (lambda i: i - 5, [*ARROW, *CODED, pd.array, pd.Series]),
    "sparse integers": (lambda i: i * 0x9E3779B97F4A7C15 % 2**64 - 2**63, [*ARROW, pd.array]),
    "huge integers": (lambda i: (i - 2) * 2**62, PYTHON),
    "strings": (
        lambda i: "é" * (i % 11) + str(i) * (i > 0),
        [*ARROW, *CODED, pd.Series, arrow(pa.large_string()), arrow(pa.string_view())],
    ),
    "bytes": (
        lambda i: b"\xff" * (i // 20) + b"a" + b"\0" * (i % 20),
        [*ARROW, *CODED, arrow(pa.large_binary()), arrow(pa.binary_view())],
    ),
    "digests": (lambda i: (i * 257).to_bytes(5, "little"), [list, arrow(pa.binary(5))]),
    "UUIDs": (lambda i: uuid.UUID(int=i * 3**79 % 2**128), [*PYTHON, uuids, in_pandas(uuids)]),
    "dates": (
        lambda i: datetime.date.fromordinal(1 + i * 997),
        [*ARROW, arrow(pa.date64()), lambda x: np.array(x, "M8[D]")],
    ),
    "datetimes": (
        day,
        [*ARROW, *CODED, pd.Series, arrow(pa.timestamp("ns")), lambda x: np.array(x, "M8[us]")],
    ),
    "zoned": (
        lambda i: day(i).replace(tzinfo=TOKYO),
        [*PYTHON, pd.Series, arrow(pa.timestamp("us", "UTC")), pl.Series],
    ),
    "times": (lambda i: day(i).time(), ARROW),
    "tuples": (lambda i: ("shop", i) if i % 2 else ("web", str(i), (day(i),)), PYTHON),
    "structs": (lambda i: {"area": "ab"[i % 2], "at": {"day": day(i % 3), "n": i // 6}}, ARROW),
}
