"""What the engine's second thread gains, on shuffled edges and on edges in order."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks import inputs
from benchmarks.measure import ms, race, report, times
from nx_detuf.arrays import union_edges

N = 10**7


def graphs() -> Iterator[tuple[str, NDArray, NDArray]]:
    u, v = inputs.random_edges(N, 2 * N)
    yield "random, shuffled", u, v
    yield "random, sorted by source", np.sort(u), v
    yield "path, in order", np.arange(N - 1), np.arange(1, N)
    yield "grid, in order", *np.ascontiguousarray(inputs.grid_edges(3162))


def compare(name: str, u: NDArray, v: NDArray) -> dict[str, Any]:
    calls: dict[str, Any] = {k: partial(union_edges, u, v, N, n_jobs=int(k)) for k in "12"}
    calls["floor"] = lambda: (u.max(), v.max())
    _, later = race(calls, 15, lambda runs: np.array_equal(runs["1"].merged, runs["2"].merged))
    run = calls["2"]()
    return {
        "Edges": name,
        "1 thread, ms": ms(later["1"]),
        "2 threads, ms": ms(later["2"]),
        "Gain": times(later["1"] / later["2"]),
        "Floor, ms": ms(later["floor"]),
        "Rounds": f"{run.rounds:,}",
        "Work per edge": f"{run.work / len(u):.2f}",
        "Sequential edges": f"{run.sequential_edges / len(u):.1%}",
    }


if __name__ == "__main__":
    report("engine", (compare(*graph) for graph in graphs()))
