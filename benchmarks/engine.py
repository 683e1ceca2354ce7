"""What the engine's second thread gains, and what its order of unions costs beside the labeller."""

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks import inputs
from benchmarks.measure import ms, race, report, times
from nx_detuf.arrays import component_labels, union_edges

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


def beside_labeller(data: Path) -> Iterator[dict[str, Any]]:
    ratios = []
    for shape in "New York", "grid", "nearest neighbours":
        u, v, _, n = inputs.weighted(shape, data)

        def same(found: dict[str, Any], u: NDArray = u, v: NDArray = v, n: int = n) -> bool:
            tree, labels = found["engine"].merged, found["labeller"].labels
            spanned = component_labels(u[tree], v[tree], n_nodes=n).labels
            return tree.sum() == n - labels.max() - 1 and np.array_equal(spanned, labels)

        calls = {
            "engine": partial(union_edges, u, v, n),
            "labeller": partial(component_labels, u, v, n_nodes=n, n_jobs=1),
        }
        first, later = race(calls, 25, same)
        ratios.append(later["labeller"] / later["engine"])
        yield {
            "Graph": shape,
            "First call, ms": ms(first["engine"]),
            "Repeat, ms": ms(later["engine"]),
            "vs the labeller": times(ratios[-1]),
        }
    yield {"Graph": "geometric mean", "vs the labeller": times(geometric_mean(ratios))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help=f"a folder that holds {inputs.ROADS}")
    data = parser.parse_args().data
    report("engine", (compare(*graph) for graph in graphs()))
    report("engine-ordered", beside_labeller(data))


if __name__ == "__main__":
    main()
