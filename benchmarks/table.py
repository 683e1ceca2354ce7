"""`component_table`, from Parquet to Parquet, on two Dask workers of 1.5 GB each.

The large job writes about 20 GB of temporary files, and its check needs 10 GB of memory.
"""

import argparse
import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.distributed import Client, KilledWorker, LocalCluster
from numpy.typing import NDArray

from benchmarks import inputs
from benchmarks.measure import report, require, resident, timed, times
from nx_detuf import arrays, distributed

SIZES = 2 * 10**6, 2 * 10**7
FILES = 20  # of each shape, at both sizes


def small_clusters(m: int) -> tuple[NDArray, NDArray]:
    """Clusters of 2 to 200, each a random tree and one edge more. Ids and rows are scattered."""
    rng = np.random.default_rng(0)
    sizes = np.minimum(1 + rng.zipf(2.2, m // 2), 200)
    sizes = sizes[: np.searchsorted(np.cumsum(sizes), m) + 1]
    first = np.repeat(np.cumsum(sizes) - sizes, sizes)[:m]
    u = np.arange(m)
    v = np.minimum(np.where(u == first, u + 1, first + rng.random(m) * (u - first)), m - 1)
    rows, scatter = rng.permutation(m), np.int64(0x1E3779B97F4A7C15)
    return u[rows] * scatter, v.astype(np.int64)[rows] * scatter


def shaped(shape: str, m: int) -> tuple[Any, Any]:
    rng, ids = np.random.default_rng(0), np.arange(m + 1)
    if shape == "small clusters, strings":
        return tuple(map(inputs.record_names, small_clusters(m)))
    if shape == "one giant component":
        return tuple(inputs.random_edges(m // 2, m))
    if shape == "star":
        return np.full(m, m // 2), rng.permutation(m)
    rows = rng.permutation(m)
    ids = rng.permutation(ids) if shape == "shuffled path" else ids
    return ids[rows], ids[rows + 1]


def write(folder: Path, u: Any, v: Any, files: int) -> Path:
    folder.mkdir()
    step = -(-len(u) // files)
    for k in range(files):
        rows = slice(k * step, (k + 1) * step)
        pd.DataFrame({"u": u[rows], "v": v[rows]}).to_parquet(folder / f"{k:03}.parquet")
    return folder


def on_cluster(job: Callable[[], Any]) -> tuple[float, int]:
    """Seconds, and the peak resident memory of a worker."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": "1.5GB"}
    with LocalCluster(2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        client.run(__import__, "nx_detuf.distributed")
        workers = client.run(os.getpid)
        seconds = timed(job)[0]
        require(client.run(os.getpid) == workers, "a worker ran out of memory")
        return seconds, max(client.run(resident, "VmHWM").values())


def unless_killed(job: Callable[[], Any]) -> float | None:
    """Seconds, or None if a worker dies."""
    try:
        with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
            return on_cluster(job)[0]
    except KilledWorker:
        return None


def check(edges: Path, result: Path) -> int:
    whole = pd.read_parquet(edges)
    found = arrays.component_labels(whole.u, whole.v)
    del whole
    table = pd.read_parquet(result)
    require(len(table) == len(found.nodes), "the table has the wrong number of nodes")
    order = np.argsort(table.node.array)
    require((table.node.to_numpy()[order] == found.nodes).all(), "the nodes differ")
    expected = found.representatives[found.labels]
    require((table.component.to_numpy()[order] == expected).all(), "the components differ")
    return len(table)


def measure(edges: Path) -> dict[str, Any]:
    logger, records, out = logging.getLogger("nx_detuf"), BufferingHandler(1000), edges.parent
    logger.setLevel(logging.INFO)
    logger.addHandler(records)

    def table() -> None:
        found = distributed.component_table(dd.read_parquet(edges), "u", "v")
        found.to_parquet(out / "table", write_index=False)

    def shuffle() -> None:
        dd.read_parquet(edges).shuffle("u").to_parquet(out / "shuffled", write_index=False)

    seconds, peak = on_cluster(table)
    logger.removeHandler(records)
    plain = unless_killed(shuffle)  # it sends all of a hub's rows to one worker
    return {
        "Nodes": f"{check(edges, out / 'table') / 1e6:.0f}M",
        "Rounds": len(records.buffer),
        "Seconds": f"{seconds:.0f}",
        "vs one shuffle": times(seconds / plain) if plain else "the shuffle kills a worker",
        "Peak of a worker, MB": round(peak / 1e6),
    }


def labels_outcome(edges: Path) -> str:
    seconds = unless_killed(lambda: distributed.component_labels(dd.read_parquet(edges), "u", "v"))
    return "finishes" if seconds else "a worker is killed at its limit"


def large() -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as scratch:
        edges = write(Path(scratch, "edges"), *small_clusters(10**8), 100)
        row = {"Edges": "100M"} | measure(edges)
        print(row, flush=True)
        yield row | {"component_labels": labels_outcome(edges)}


def shapes() -> Iterator[dict[str, Any]]:
    names = "shuffled path", "ordered path", "star", "one giant component"
    for shape, m in [
        *((s, m) for s in names for m in SIZES),
        ("small clusters, strings", SIZES[0]),
    ]:
        with tempfile.TemporaryDirectory() as scratch:
            edges = write(Path(scratch, "edges"), *shaped(shape, m), FILES)
            yield {"Graph": shape, "Edges": f"{m // 10**6}M"} | measure(edges)


def main() -> None:
    parts = {"large": large, "shapes": shapes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    for name in [only] if only else parts:
        report(f"table-{name}", parts[name]())


if __name__ == "__main__":
    main()
