"""`IncrementalClusters`, beside one call of `cluster_records` and at two sizes."""

import ctypes
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from benchmarks.measure import in_new_process, ms, race, report, require, resident, timed, times
from benchmarks.records import document_lists, documents, people
from nx_detuf import IncrementalClusters, arrays

N, BATCHES = 5 * 10**6, 50
SMALL_BATCH, TURNS = 1000, 200


def two_keys(n: int) -> pa.Table:
    return people(n).select(["email", "card"])


def composite(n: int) -> pa.Table:
    table = two_keys(n)
    return pa.table({"both": table.to_struct_array()})


TABLES = {
    "a string and an integer": (two_keys, N),
    "20 band columns": (documents, N // 5),
    "a list of 20 bands": (document_lists, N // 5),
    "a struct of a string and an integer": (composite, N // 5),
}


def fed(table: pa.Table) -> IncrementalClusters:
    clusters, step = IncrementalClusters(), -(-len(table) // BATCHES)
    for start in range(0, len(table), step):
        clusters.add(*table.slice(start, step).columns)
    return clusters


def held(name: str) -> float:
    """The resident bytes for each record that deleting the object gives back."""
    make, n = TABLES[name]
    clusters, trim = fed(make(n)), ctypes.CDLL(None).malloc_trim
    pa.default_memory_pool().release_unused()
    trim(0)
    before = resident("VmRSS")
    del clusters
    trim(0)
    return (before - resident("VmRSS")) / n


def whole(name: str) -> dict[str, Any]:
    make, n = TABLES[name]
    table = make(n)
    calls = {
        "batches": lambda: fed(table).clusters(),
        "one call": partial(arrays.cluster_records, *table.columns),
    }
    first, later = race(calls, 5, lambda found: np.array_equal(*found.values()))
    clusters = fed(table)
    with tempfile.TemporaryDirectory() as folder:
        saving = timed(partial(clusters.save, path := Path(folder, "saved")))[0]
        loading, loaded = timed(partial(IncrementalClusters.load, path))
        size = os.path.getsize(path)
    require(np.array_equal(loaded.clusters(), clusters.clusters()), "the file differs")
    return {
        "Records": f"{n // 10**6}M, {name}",
        "First run, ms": ms(first["batches"]),
        "Repeat, ms": ms(later["batches"]),
        "Time over one call's": times(later["batches"] / later["one call"]),
        "Memory, bytes a record": round(in_new_process(held, name)),
        "File, bytes a record": round(size / n),
        "Save, ms": ms(saving),
        "Load, ms": ms(loading),
    }


def small_batches() -> Iterator[dict[str, Any]]:
    """Each size draws from a population in proportion, so that as many of its keys are known."""
    sizes, seconds = (10**5, N), [[], []]
    tables = [two_keys(n + SMALL_BATCH * TURNS // 10) for n in sizes]
    for _ in range(10):
        both = [fed(table.slice(0, n)) for table, n in zip(tables, sizes, strict=True)]
        for turn in range(TURNS // 10):
            for table, n, clusters, own in zip(tables, sizes, both, seconds, strict=True):
                batch = table.slice(n + turn * SMALL_BATCH, SMALL_BATCH).columns
                start = time.perf_counter()  # a collection first would empty the caches for both
                clusters.add(*batch)
                own.append(time.perf_counter() - start)
    for table, n, clusters, own in zip(tables, sizes, both, seconds, strict=True):
        expected = arrays.cluster_records(*table.columns)
        require(np.array_equal(clusters.clusters(), expected), "the clusters differ")
        yield {
            "Records held": f"{n:,}",
            "Median, µs": f"{statistics.median(own) * 1e6:,.0f}",
            "Mean, µs": f"{statistics.mean(own) * 1e6:,.0f}",
            "Slowest, ms": ms(max(own)),
            "Mean over the smallest's": times(statistics.mean(own) / statistics.mean(seconds[0])),
        }


if __name__ == "__main__":
    report("batches", map(whole, TABLES))
    report("batches-small", small_batches())
