"""Each claim of the paper as a figure, a criterion and a verdict."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from statistics import mean

import numpy as np

from benchmarks.inputs import FAMILIES, family
from benchmarks.paper.experiments import AUTO, BLELLOCH, CONCURRENT, Row, run
from nx_detuf import theory
from nx_detuf._core.union_find import unite

SEEDS = range(3)


def _claim(claim: str, figure: str, criterion: str, held: bool) -> Row:
    verdict = "held" if held else "FAILED"
    return {"Claim": claim, "Our figure": figure, "Criterion": criterion, "Verdict": verdict}


def _average(name: str, m: int, quantity: Callable[..., float]) -> tuple[float, float]:
    """A quantity under linking by size, averaged over shuffles; and log2 n · log2 m."""
    graphs = [family(name, m, seed) for seed in SEEDS]
    found = [quantity(*ends, n, linking="size", seed=k) for k, (ends, n) in enumerate(graphs)]
    return mean(found), math.log2(graphs[0][1]) * math.log2(m)


def sum_of_probabilities(sizes: list[int]) -> Iterator[Row]:
    def total(*graph: object, **options: object) -> float:
        return theory.collision_probabilities(*graph, **options).sum()

    sums = {(name, m): _average(name, m, total) for name in FAMILIES for m in sizes}
    worst = [max(sums[name, m][0] / sums[name, m][1] for name in FAMILIES) for m in sizes]
    yield _claim(
        "The sum of p_t is O(log n · log m)",
        f"sum / (log₂n · log₂m) is at most {worst[0]:.3f} at {sizes[0]:,} edges, "
        f"and {worst[-1]:.3f} at {sizes[-1]:,}",
        "the ratio does not grow",
        worst[-1] <= worst[0],
    )
    ratios = [sums["cycle", m][0] / math.log(m) for m in sizes]
    yield _claim(
        "On a cycle the sum is Ω(log n)",
        f"sum / ln n is from {min(ratios):.2f} to {max(ratios):.2f}",
        "at least the proof's 1/3 at each size",
        min(ratios) >= 1 / 3,
    )


def rounds_on_a_cycle(sizes: list[int]) -> Iterator[Row]:
    rounds = [run(partial(unite, window=m), *family("cycle", m), 1)[2].rounds for m in sizes]
    ratios = [r / math.sqrt(m / math.log(m)) for r, m in zip(rounds, sizes, strict=True)]
    power = np.polyfit(np.log(sizes), np.log(rounds), 1)[0]
    yield _claim(
        "A cycle needs Ω(√(m / log m)) rounds",
        f"with an unlimited window, rounds grow as m^{power:.2f}; rounds / √(m / ln m) is "
        f"{ratios[0]:.1f} at {sizes[0]:,} edges and {ratios[-1]:.1f} at {sizes[-1]:,}",
        "the ratio does not fall",
        ratios[-1] >= ratios[0],
    )


def contention(m: int) -> Iterator[Row]:
    def worst(threads: int) -> float:
        count = partial(theory.contention_events, threads=threads)
        return max(e / logs for e, logs in (_average(f, m, count) for f in FAMILIES)) / threads**2

    few, many = worst(4), worst(64)
    yield _claim(
        "T threads meet O(T² · log n · log m) contention",
        f"events / (T² · log₂n · log₂m) is at most {few:.4f} for T = 4 and {many:.4f} for T = 64, "
        f"at {m:,} edges",
        "the ratio is below 1 and does not grow",
        many <= few < 1,
    )


def depth(m: int) -> Iterator[Row]:
    def worst(linking: str) -> float:
        graphs = (family(name, m) for name in FAMILIES)
        depth_of = partial(theory.forest_depth, window="adaptive", linking=linking)
        return max(depth_of(*ends, n) / math.log2(n) for ends, n in graphs)

    by_size, by_rank = worst("size"), worst("rank")
    yield _claim(
        "Parallel-Link-All keeps the forest logarithmically deep",
        f"depth / log₂n is at most {by_size:.2f} by size and {by_rank:.2f} by rank, at {m:,} edges",
        "at most 1",
        max(by_size, by_rank) <= 1,
    )
    direct = worst("priority")
    yield _claim(
        "So does the engine, which links each root directly by pseudo-random priority",
        f"depth / log₂n is at most {direct:.2f}, at {m:,} edges",
        "at most e · ln 2 = 1.88, as for random linking in sequence",
        direct <= math.e * math.log(2),
    )


def windows(rows: list[Row]) -> Iterator[Row]:
    fixed = [row for row in rows if row["window"] != "adaptive"]
    work = max(row["work"] for row in fixed if row["window"] <= round(row["edges"] ** (1 / 3)))
    yield _claim(
        "Work stays near sequential for S up to m^(1/3)",
        f"at most {work:.3f} times the sequential work",
        "at most 1.1",
        work <= 1.1,
    )
    adaptive = [row for row in rows if row["window"] == "adaptive"]
    rounds = [
        row["rounds"] / min(other["rounds"] for other in fixed if other["graph"] == row["graph"])
        for row in adaptive
    ]
    work = max(row["work"] for row in adaptive)
    yield _claim(
        "The adaptive window is near the best fixed one",
        f"{min(rounds):.2f} to {max(rounds):.2f} times the fewest rounds of any fixed window, "
        f"for at most {work:.2f} times the sequential work",
        "both at most 2",
        max(*rounds, work) <= 2,
    )


def cost_of_determinism(rows: list[Row]) -> Iterator[Row]:
    most = max(row["threads"] for row in rows)

    def shares(name: str, rival: str) -> list[float]:
        ours, theirs = (
            [row["throughput"] for row in rows if (row["algorithm"], row["threads"]) == (one, most)]
            for one in (name, rival)
        )
        return [a / b for a, b in zip(ours, theirs, strict=True)]

    for rival in (CONCURRENT, BLELLOCH):
        auto, adaptive = shares(AUTO, rival), shares("adaptive", rival)
        yield _claim(
            f"Throughput is competitive with {rival}",
            f'on {most} threads, "auto" reaches {min(auto):.2f} to {max(auto):.2f} of it, and '
            f'"adaptive" {min(adaptive):.2f} to {max(adaptive):.2f}',
            '"auto" reaches 0.9 on each graph',
            min(auto) >= 0.9,
        )


def projection(rows: list[Row], per_round: float) -> Iterator[Row]:
    """A model of "auto" on P cores, from its counts on two. See docs/paper.rst."""
    for row in rows:
        if (row["algorithm"], row["threads"]) == (AUTO, 2):
            one_thread = row["seconds"] * row["throughput"]
            per_edge, alone = one_thread / row["edges"], row["sequential_edges"]
            modelled = {}
            for cores in (2, 8, 32):
                edges = alone + (row["work"] - alone) / cores
                seconds = edges * per_edge + row["rounds"] * per_round * cores / 2
                modelled[f"Model, {cores} cores"] = f"{one_thread / seconds:.1f}×"
            measured = {"Graph": row["graph"], "Measured, 2 cores": f"{row['throughput']:.1f}×"}
            yield measured | modelled | {"Coordination a round, µs": f"{per_round * 1e6:.1f}"}
