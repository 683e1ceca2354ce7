"""Cluster ids from day to day: `carry_ids`, `Hierarchy.path`, and Parquet files read in batches."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from benchmarks import quality
from benchmarks.measure import in_new_process, ms, peak_of, race, report, require, timed, times
from nx_detuf import IncrementalConnectivity, arrays

N_RECORDS, DAYS, SHARE = 5 * 10**6, 10, 0.01
SHAPES = (
    "1% new, 1% moved",
    "the same, with scattered ids",
    "one cluster splits into a fifth as many",
)


def two_days(shape: str, n: int) -> tuple[NDArray, NDArray]:
    """`previous` and `labels` for n records in 0.4 n clusters, in random order."""
    rng, n_clusters = np.random.default_rng(0), n * 2 // 5
    previous = rng.permutation(
        np.append(np.arange(n_clusters), rng.integers(0, n_clusters, n - n_clusters))
    )
    labels = rng.permutation(n_clusters)[previous]
    is_moved = rng.random(n) < SHARE
    labels[is_moved] = rng.integers(0, n_clusters, is_moved.sum())
    if shape == SHAPES[1]:
        previous, labels = previous * 2654435761, labels * 2654435761
    elif shape == SHAPES[2]:
        previous[previous < n_clusters // 2] = 0
    previous[rng.random(n) < SHARE] = -1
    return previous, labels


def agrees(results: dict[str, Any]) -> bool:
    """An id names one cluster, and each pair that is the strict best on both sides is matched."""
    counts, ids = results["value_counts"].reset_index(), results["carry_ids"]
    counts = counts[counts.previous >= 0]
    is_best = True
    for side in "previous", "labels":
        is_best &= 2 * counts["count"] > counts.groupby(side)["count"].transform("sum")
    best = counts[is_best]
    id_of = ids.groupby(level=0).first()
    is_one_to_one = id_of.is_unique and (id_of[ids.index] == ids).all()
    return is_one_to_one and (id_of[best.labels].to_numpy() == best.previous).all()


def carrying_cost(shape: str, n: int) -> tuple[float, int]:
    previous, labels = two_days(shape, n)
    arrays.carry_ids(previous[:500_000], labels[:500_000])  # the imports
    runs = [peak_of(partial(arrays.carry_ids, previous, labels))[:2] for _ in range(2)]
    return min(seconds for _, seconds in runs), runs[0][0]


def carrying(shape: str) -> dict[str, str]:
    df = pd.DataFrame(dict(zip(["previous", "labels"], two_days(shape, N_RECORDS), strict=True)))
    calls = {
        "value_counts": df.value_counts,
        "carry_ids": lambda: pd.Series(arrays.carry_ids(df.previous, df.labels).ids, df.labels),
    }
    first, later = race(calls, 3, agrees)
    small, large = (in_new_process(carrying_cost, shape, n) for n in (N_RECORDS, 10 * N_RECORDS))
    return {
        "Since yesterday": shape,
        "carry_ids, ms": ms(later["carry_ids"]),
        "vs value_counts, first": times(first["value_counts"] / first["carry_ids"]),
        "vs value_counts, repeat": times(later["value_counts"] / later["carry_ids"]),
        "Peak, bytes a record": f"{small[1] / N_RECORDS:.0f}",
        "Time at 10×": times(large[0] / small[0]),
        "Memory at 10×": times(large[1] / small[1]),
    }


def labels_of(fields: pd.DataFrame) -> NDArray:
    u, v, score = quality.scored_pairs(fields.reset_index(drop=True))
    u, v, score = (column[score >= 3] for column in (u, v, score))
    options = {"n_nodes": len(fields), "maximum": True, "max_size": 25}
    return arrays.constrained_clusters(u, v, score, **options).labels


def churn(data: Path) -> Iterator[dict[str, Any]]:
    """Each day, records are deleted, and others get the commonest values of their true person."""
    records, rng = quality.figures(data), np.random.default_rng(0)
    fields = records.fields.astype(object)
    right = fields.groupby(records.truth).agg(lambda x: x.mode().get(0)).loc[records.truth]
    right.index = fields.index
    plain = pd.Series(labels_of(fields), fields.index)
    carried = arrays.carry_ids(np.full(len(fields), -1), plain)
    ids = pd.Series(carried.ids, fields.index)
    for day in range(1, DAYS + 1):
        deleted, corrected = rng.choice(
            fields.index, (2, round(SHARE * len(fields))), replace=False
        )
        fields = fields.drop(deleted)
        fields.loc[corrected] = right.loc[corrected]
        labels = pd.Series(labels_of(fields), fields.index)
        carried = arrays.carry_ids(ids[fields.index], labels, next_id=carried.next_id)
        today, others = pd.Series(carried.ids, fields.index), fields.index.drop(corrected)
        require(
            today.nunique() == labels.nunique() == len({*zip(today, labels, strict=True)}),
            "the clusters differ",
        )
        yield {
            "Day": day,
            "Other records": f"{len(others):,}",
            "Ids changed, without": f"{(labels[others] != plain[others]).sum():,}",
            "Ids changed, with carry_ids": f"{(today[others] != ids[others]).sum():,}",
            "Retired": len(carried.retired),
            "Created": len(carried.created),
        }
        plain, ids = labels, today


def paths() -> Iterator[dict[str, str]]:
    for n in 10**5, 10**7:
        u = np.flatnonzero(np.arange(n) % 8 < 7)  # chains of eight
        hierarchy = arrays.single_linkage(u, u + 1, np.random.default_rng(0).random(len(u)))
        starts = (np.random.default_rng(1).integers(0, n // 8, 10_000) * 8).tolist()
        first = timed(partial(hierarchy.path, 0, 7))[0]
        later, found = timed(lambda h=hierarchy, s=starts: [h.path(a, a + 7) for a in s])
        require(
            [[x for x, *_ in path] for path in found] == [[*range(a, a + 7)] for a in starts],
            "a path is wrong",
        )
        yield {
            "Nodes": f"{n:,}",
            "First call, ms": ms(first),
            "Later calls, µs": f"{later * 100:.0f}",
        }


def loading_all(source: Path, target: Path) -> None:
    table = pq.read_table(source)
    first_rows = arrays.cluster_pairs(table["left"], table["right"])
    pq.write_table(table.append_column("cluster", table["left"].take(first_rows)), target)


def batches(files: list[Path]) -> Iterator[pa.RecordBatch]:
    for path in files:
        with pq.ParquetFile(path) as file:
            yield from file.iter_batches(10**6)


def in_batches(source: Path, target: Path) -> None:
    """The manual's recipe."""
    files, ic = sorted(source.iterdir()), IncrementalConnectivity()
    for batch in batches(files):
        ic.add_edge_arrays(batch["left"], batch["right"])
    schema = pq.read_schema(files[0])
    cluster = schema.field("left").with_name("cluster")
    with pq.ParquetWriter(target, schema.append(cluster)) as writer:
        for batch in batches(files):
            found = pa.array(ic.find_arrays(batch["left"]), cluster.type)
            writer.write_batch(batch.append_column(cluster, found))


def file_cost(job: Any, source: Path, target: Path) -> tuple[float, int]:
    start = time.process_time()
    memory = peak_of(partial(job, source, target))[0]
    return time.process_time() - start, memory


def streaming(n_ids: int, n_files: int = 30) -> dict[str, str]:
    """Files of 1M rows each, that link scattered 64-bit ids within clusters of ten."""
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as top:
        (source := Path(top, "pairs")).mkdir()
        for k in range(n_files):
            ends = 10 * rng.integers(0, n_ids // 10, 10**6) + rng.integers(0, 10, (2, 10**6))
            left, right = ends * 2654435761
            pq.write_table(pa.table({"left": left, "right": right}), source / f"{k:02}.parquet")
        jobs = {Path(top, "all"): loading_all, Path(top, "batches"): in_batches}
        turns = [
            [in_new_process(file_cost, job, source, to) for to, job in jobs.items()]
            for _ in range(2)
        ]
        whole, parts = map(min, *turns)
        first, second = (pq.read_table(target)["cluster"] for target in jobs)
        require(first.equals(second), "the batches give other clusters")
    return {
        "Ids, at most": f"{n_ids:,}",
        "Loading all, processor s": f"{whole[0]:.1f}",
        "In batches, times that": times(parts[0] / whole[0]),
        "Loading all, peak MB": f"{whole[1] / 1e6:,.0f}",
        "In batches, peak MB": f"{parts[1] / 1e6:,.0f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the public records")
    data = parser.parse_args().data
    report("carrying", map(carrying, SHAPES))
    report("carrying-days", churn(data))
    report("hierarchy-paths", paths())
    report("streaming", map(streaming, (10**6, 5 * 10**6, 20 * 10**6)))


if __name__ == "__main__":
    main()
