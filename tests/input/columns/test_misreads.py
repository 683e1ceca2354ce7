import tracemalloc

import column_kinds as kinds
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reference import assert_components, run_python

from nx_detuf import IncrementalConnectivity, arrays

CALLS = [
    arrays.component_labels,
    arrays.spanning_forest,
    lambda u, v: arrays.single_linkage(u, v, [1, 1]),
    lambda u, v: IncrementalConnectivity().add_edge_arrays(u, v),
    lambda u, v: IncrementalConnectivity(np.array(u)),
]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("kind", ["list", "numpy", "object", "pandas", "polars", "arrow"])
@pytest.mark.parametrize("large", [np.float64(2**53), np.float64(-(2**70)), np.float32(2**24)])
def test_ids_that_a_float_has_rounded(call, kind, large):
    def column(value):
        values = np.array([1, value], large.dtype)
        return np.array(list(values), object) if kind == "object" else kinds.ANY[kind](values)

    with pytest.warns(
        UserWarning, match="at row 1 .* may have merged. A null in an integer column"
    ):
        call(column(large), [1, 2])
    call(column(2 ** np.finfo(large.dtype).nmant * 2 - 1), [1, 2])


def test_dictionaries_with_unused_null_and_repeated_entries():
    def coded(indices, entries):
        return pa.DictionaryArray.from_arrays(
            pa.array(indices, pa.int8()), pa.array(entries, "str")
        )

    u = pa.chunked_array(
        [coded([2, 0], ["b", "unused", "a"]), coded([], []), coded([0, 2], ["c", None, "c"])]
    )
    v = pd.Categorical(list("bxcy"), list("yqxcb"))
    assert_components(arrays.component_labels(u, v), list("abcc"), list("bxcy"))
    for bad in coded([0, 1], ["a", None]), coded([0, None], ["a"]):
        with pytest.raises(ValueError, match="missing id at row 1"):
            arrays.component_labels(bad, ["a", "a"])
    with pytest.raises(ValueError, match="missing id at row 0"):
        arrays.component_labels(coded([None], []), ["a"])


def test_run_end_encoding():
    u = pa.RunEndEncodedArray.from_arrays([2, 3], ["a", "b"])
    assert_components(arrays.component_labels(u, list("xyz")), list("aab"), list("xyz"))


@pytest.mark.parametrize("library", ["arrow", "pandas", "polars"])
def test_coded_columns_stay_coded(library):
    strings, codes = [f"{i:01000}" for i in range(100)], np.arange(500_000) % 100
    u = {
        "arrow": lambda: pa.DictionaryArray.from_arrays(codes, strings),
        "pandas": lambda: pd.Categorical.from_codes(codes, strings),
        "polars": lambda: pl.Series(strings, dtype=pl.Categorical).gather(codes),
    }[library]()
    usual, pool = pa.default_memory_pool(), pa.proxy_memory_pool(pa.default_memory_pool())
    pa.set_memory_pool(pool)
    tracemalloc.start()
    try:
        assert arrays.component_labels(u, u).nodes.tolist() == strings
        assert IncrementalConnectivity().add_edge_arrays(u, u).sum() == 0
        assert tracemalloc.get_traced_memory()[1] + pool.max_memory() < 100 * len(codes)
    finally:
        tracemalloc.stop()
        pa.set_memory_pool(usual)


def test_polars_columns_need_no_arrow():
    code = """
        import sys
        sys.modules["pyarrow"] = None
        import polars as pl
        from nx_detuf.arrays import component_labels
        u = pl.Series(["b", "a", "b"], dtype=pl.Enum(["z", "b", "a"]))
        print(component_labels(u, pl.Series(["c", "x", "b"])).labels)
    """
    assert run_python(code) == "[0 1 1 0]"
