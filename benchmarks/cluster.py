"""200M weighted edges over 2M nodes, from Parquet, on two Dask workers of 1 GB each.

It writes about 4 GB of temporary files, and needs 12 GB of memory for the final check.
"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.distributed import Client, LocalCluster

from benchmarks.measure import report, report_setting, require, resident, timed, times
from nx_detuf import arrays, distributed

N, FILES, ROWS = 2_000_000, 100, 2_000_000


def partition(number: int) -> pd.DataFrame:
    rng = np.random.default_rng(number)
    u, v = rng.integers(0, N, (2, ROWS))
    return pd.DataFrame({"u": u, "v": v, "weight": rng.random(ROWS)})


def only_read(ddf: dd.DataFrame) -> Any:
    return dask.compute(*map(dask.delayed(len), ddf.to_delayed()))


def rows(folder: Path) -> Iterator[dict[str, Any]]:
    for number in range(FILES):
        partition(number).to_parquet(folder / f"{number:03}.parquet", index=False)
    jobs = {
        "reading the files": only_read,
        "spanning_forest": lambda ddf: distributed.spanning_forest(ddf, "u", "v", "weight"),
        "component_labels": lambda ddf: distributed.component_labels(ddf, "u", "v"),
    }
    seconds, results = {}, {}
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": "1GB"}
    for name, job in jobs.items():
        with LocalCluster(2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
            workers = client.run(os.getpid)
            seconds[name], results[name] = timed(lambda job=job: job(dd.read_parquet(folder)))
            require(client.run(os.getpid) == workers, "a worker ran out of memory")
            peak = max(client.run(resident, "VmHWM").values())
        yield {
            "Job": name,
            "Seconds": f"{seconds[name]:.1f}",
            "vs reading": times(seconds[name] / seconds["reading the files"]),
            "Peak of a worker, MB": round(peak / 1e6),
        }
    whole = pd.concat(map(partition, range(FILES)), ignore_index=True)
    expected = whole.iloc[arrays.spanning_forest(whole.u, whole.v, whole.weight)]
    require(np.array_equal(results["spanning_forest"], expected), "the forests differ")
    labels = arrays.component_labels(whole.u, whole.v).labels
    require(np.array_equal(results["component_labels"], labels), "the labels differ")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        report("cluster", rows(Path(scratch)))
    report_setting("cluster", "dask", "pandas", "pyarrow")
