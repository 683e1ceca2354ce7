"""Timing, peak memory and result tables."""

import csv
import gc
import multiprocessing
import os
import platform
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any

RESULTS = Path(__file__).parent / "results"


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """Seconds, and the result. A collection that the call has made due is charged to it."""
    gc.collect()
    start = time.perf_counter()
    result = call()
    _ = [set() for _ in range(2)]
    return time.perf_counter() - start, result


def race(
    calls: Mapping[str, Callable[[], Any]],
    repeats: int,
    check: Callable[[dict[str, Any]], bool],
    warm: bool = False,
) -> tuple[dict[str, float], dict[str, float]]:
    """Each call's first time, and the median of its later ones. They take turns, to share noise.

    With `warm`, each later call follows an untimed one of its own. A virtual machine is slow to
    provide pages that have lain free, and the order of the calls would decide who pays for that.
    """

    def later(call: Callable[[], Any]) -> float:
        if warm:
            call()
        return timed(call)[0]

    first, results = {}, {}
    for name, call in calls.items():
        first[name], results[name] = timed(call)
    require(check(results), f"the results of {list(calls)} differ")
    del results
    turns = [{name: later(call) for name, call in calls.items()} for _ in range(repeats)]
    return first, {name: statistics.median(turn[name] for turn in turns) for name in calls}


def require(condition: Any, message: str) -> None:
    if not condition:
        raise SystemExit(f"check failed: {message}")


def resident(field: str) -> int:
    """VmRSS or VmHWM of this process, in bytes. Linux only."""
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.split(f"{field}:")[1].split()[0])


def peak_of(call: Callable[[], Any]) -> tuple[int, float, Any]:
    """How far a call raises resident memory at its peak; its seconds; and its result."""
    gc.collect()
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    seconds, result = timed(call)
    return resident("VmHWM") - before, seconds, result


def in_new_process(function: Callable[..., Any], *args: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def ms(seconds: float) -> str:
    return f"{seconds * 1e3:,.{0 if seconds >= 0.1 else 1}f}"


def times(ratio: float) -> str:
    return f"{ratio:.{0 if ratio >= 100 else 1 if ratio >= 3 else 2}f}×"


def report(
    name: str, rows: Iterable[dict[str, Any]], folder: Path = RESULTS, echo: bool = True
) -> None:
    """Print rows as they come, then write them to the table that the manual includes."""
    kept = []
    for row in rows:
        if echo:
            print(f"{name}:", "; ".join(f"{key} {value}" for key, value in row.items()), flush=True)
        kept.append(row)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        columns = list(dict.fromkeys(key for row in kept for key in row))
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(kept)


def report_setting(name: str, *packages: str) -> None:
    """Record the machine and the versions behind one benchmark's tables."""
    cpuinfo = Path("/proc/cpuinfo").read_text().partition("model name\t: ")[2]
    setting = {
        "Processor": cpuinfo.partition("\n")[0] or platform.machine(),
        "Cores": os.cpu_count(),
        "Python": platform.python_version(),
    }
    report(f"{name}-setting", [setting | {package: version(package) for package in packages}])
