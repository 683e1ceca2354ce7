"""Percolation curves beside a C loop and cpyrcolate, and a Hierarchy's answers in bulk."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from cpyrcolate.percolate_cy import run_percolation
from numpy.typing import NDArray

from benchmarks import compiled, inputs
from benchmarks.measure import in_new_process, ms, peak_of, race, report, report_setting, times
from nx_detuf import arrays


def bonds(shape: str, m: int, data: Path) -> tuple[NDArray[np.int32], int]:
    """About `m` edges in the order of their opening, and the number of nodes."""
    if shape == "lattice":
        ends = inputs.shuffled(inputs.grid_edges(int((m / 2) ** 0.5)))
    elif shape == "New York":
        ends = inputs.shuffled(np.stack(inputs.weighted(shape, data)[:2]))
    else:
        later = np.arange(1, m + 1, dtype=np.int32)
        ends = np.stack([later * 0 if "star" in shape else later - 1, later])
        ends = inputs.shuffled(ends) if "shuffled" in shape else ends
    return ends, int(ends.max()) + 1


def peak(shape: str, m: int, data: Path) -> str:
    ends, n = bonds(shape, m, data)
    size = peak_of(lambda: arrays.percolation(*ends, n_nodes=n))[0] / ends.shape[1]
    return f"{size:.0f}" if ends.shape[1] > 10**6 else "–"  # small arrays reuse freed memory


def same_curves(found: dict[str, Any]) -> bool:
    ours = found["ours"]
    return all(map(np.array_equal, ours, found["C"])) and np.array_equal(
        ours.largest_size, found["cpyrcolate"]
    )


def curves(shape: str, m: int, data: Path) -> dict[str, Any]:
    loop = compiled.load(Path(__file__).with_name("newman_ziff.pyx")).curves
    (u, v), n = bonds(shape, m, data)
    order = np.arange(len(u), dtype=np.int32)  # cpyrcolate's public call would shuffle the edges
    calls = {
        "ours": lambda: arrays.percolation(u, v, n_nodes=n),
        "C": lambda: loop(u, v, n),
        "cpyrcolate": lambda: run_percolation(n, n, u, v, order, -1, -1)[0],
    }
    first, later = race(calls, 7 if m < 10**7 else 2, same_curves, warm=True)
    return {
        "Graph": shape,
        "Edges": f"{len(u):,}",
        "First, ms": ms(first["ours"]),
        "Repeat, ms": ms(later["ours"]),
        "vs C": times(later["C"] / later["ours"]),
        "vs cpyrcolate": times(later["cpyrcolate"] / later["ours"]),
        "Peak bytes an edge": in_new_process(peak, shape, m, data),
    }


def all_curves(data: Path) -> Iterator[dict[str, Any]]:
    for shape in "lattice", "New York", "path", "shuffled path", "shuffled star":
        yield curves(shape, 8 * 10**6, data)
    yield curves("lattice", 8 * 10**7, data)


def in_bulk(graph: str, u: NDArray, v: NDArray, weight: NDArray) -> dict[str, Any]:
    """Each question is put to a new Hierarchy, so that its time includes the index it needs."""
    turns = 7
    fresh = [arrays.single_linkage(u, v, weight) for _ in range(2 * turns + 2)]
    a, b = np.random.default_rng(2).choice(fresh[0].nodes, (2, len(u)))

    def check(found: dict[str, Any]) -> bool:
        hierarchy, sample = found["build"], range(0, len(u), len(u) // 20)
        counts = [hierarchy.components_at(weight[k]).n_components for k in sample]
        joined = [k for k in sample if found["bottlenecks"][k] >= 0]
        worst = [max(w for _, _, w in hierarchy.path(a[k], b[k])) for k in joined]
        return (
            counts == found["summary"].n_components[sample].tolist()
            and worst == weight[found["bottlenecks"][joined]].tolist()
        )

    calls = {
        "build": lambda: arrays.single_linkage(u, v, weight),
        "summary": lambda: fresh.pop().summary(weight),
        "bottlenecks": lambda: fresh.pop().bottlenecks(a, b),
    }
    later = race(calls, turns, check)[1]
    ratios = {name: times(later[name] / later["build"]) for name in ("summary", "bottlenecks")}
    return {"Graph": graph, "Edges": f"{len(u):,}", "Building, ms": ms(later["build"])} | ratios


def all_in_bulk(data: Path) -> Iterator[dict[str, Any]]:
    for m in 200_000, 2_000_000:
        yield in_bulk("random", *inputs.random_edges(m // 4, m), inputs.random_weights(m))
    m = 200_000
    for shape in "lattice", "path", "star":
        u, v = bonds(shape, m, data)[0].astype(np.int64)
        yield in_bulk(shape, u, v, inputs.random_weights(len(u)))
    yield in_bulk("New York", *inputs.weighted("New York", data)[:3])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the public graphs")
    folder = parser.parse_args().data
    report_setting("percolation", "numpy", "cpyrcolate")
    report("percolation-hierarchy", all_in_bulk(folder))
    report("percolation", all_curves(folder))
