"""What the engine's second thread gains, on shuffled edges and in many other orders."""

from collections.abc import Iterator
from functools import partial
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks import inputs
from benchmarks.measure import ms, race, report, times
from nx_detuf.arrays import union_edges

N = 10**7
ORDERED_SIZES = 10**6, 10**7  # a second thread starts at 900,000 edges


def graphs() -> Iterator[tuple[str, NDArray, NDArray]]:
    u, v = inputs.random_edges(N, 2 * N)
    yield "random, shuffled", u, v
    yield "path, shuffled", *inputs.shuffled(np.stack([np.arange(N - 1), np.arange(1, N)]))
    yield "grid, shuffled", *inputs.shuffled(inputs.grid_edges(3162))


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


def orders(m: int) -> Iterator[tuple[str, NDArray, NDArray]]:
    """About `m` edges each, in orders that leave deep trees or make short rounds."""
    nodes, rng = np.arange(m), np.random.default_rng(0)
    spine, teeth = nodes[: m // 2], nodes[m // 2 :] + 1
    yield "path", nodes, nodes + 1
    yield "comb, spine first", np.r_[spine, spine], np.r_[spine + 1, teeth]
    yield "comb, falling spine first", np.r_[spine[::-1], spine], np.r_[spine[::-1] + 1, teeth]
    yield "comb, tooth by tooth", spine.repeat(2), np.c_[spine + 1, teeth].ravel()
    scattered = rng.permutation(spine)
    yield "comb, shuffled teeth", np.r_[spine[::-1], scattered], np.r_[spine[::-1] + 1, teeth]
    yield "star", np.zeros_like(nodes), nodes + 1
    yield "star, hub last", np.full_like(nodes, m), nodes
    ids = rng.permutation(m + 1)
    yield "path, scattered ids", ids[:-1], ids[1:]
    yield "star, scattered ids", np.full_like(nodes, ids[0]), ids[1:]
    yield "separate pairs", 2 * nodes, 2 * nodes + 1
    yield "binary tree", nodes // 2, nodes + 1
    yield "grid", *inputs.grid_edges(isqrt(m // 2))
    yield "band, 20 edges a row", nodes // 20, nodes // 20 + nodes % 20 + 1
    few = nodes[: m // 20]
    chords = rng.integers(0, len(few), (2, m - len(few)))
    chords[0].sort()
    yield "falling path, then sorted rows", *np.c_[np.stack([few[::-1], few[::-1] + 1]), chords]
    for degree in 2, 10, 100:
        u, v = inputs.random_edges(m // degree, m)
        yield f"sorted rows, {degree} edges each", np.sort(u), v


def gain(u: NDArray, v: NDArray) -> str:
    u, v, n = u.copy(), v.copy(), int(max(u.max(), v.max())) + 2  # a spare node: no early stop
    calls = {k: partial(union_edges, u, v, n, n_jobs=int(k)) for k in "12"}
    turns = 15 if len(u) > 2 * 10**6 else 45
    _, later = race(calls, turns, lambda runs: np.array_equal(runs["1"].merged, runs["2"].merged))
    return times(later["1"] / later["2"])


def in_each_order() -> Iterator[dict[str, str]]:
    for graphs in zip(*map(orders, ORDERED_SIZES), strict=True):
        row = {"Edges": graphs[0][0]}
        for m, (_, u, v) in zip(ORDERED_SIZES, graphs, strict=True):
            row[f"{m // 10**6}M"] = gain(u, v)
            row[f"{m // 10**6}M, reversed"] = gain(u[::-1], v[::-1])
        yield row


def main() -> None:
    report("engine", (compare(*graph) for graph in graphs()))
    report("engine-orders", in_each_order())


if __name__ == "__main__":
    main()
