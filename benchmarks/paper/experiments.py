"""The three experiments: rounds and work against the window, and throughput against threads."""

import itertools
import random
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from benchmarks import compiled
from benchmarks.measure import require, timed
from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest, unite
from nx_detuf._jobs import threads

Row = dict[str, Any]
AUTO, CONCURRENT, BLELLOCH = "auto", "Jayanti–Tarjan", "Blelloch et al."


@cache
def rivals() -> Any:
    return compiled.load(Path(__file__).with_name("rivals.pyx"))


def run(algorithm: Callable[..., Any], ends: NDArray, n: int, n_jobs: int) -> tuple[Any, ...]:
    """The forest, the merged edges and any counts.

    A spare node keeps the forest from ever being one tree, at which "auto" would stop early.
    """
    with threads(n_jobs, 2**40) as team:
        forest, merged = Forest(n + 1, team), np.zeros(ends.shape[1], bool)
        counts = algorithm(forest, *ends, team, merged)
    return forest, merged, counts


def windows(graph: str, ends: NDArray, n: int) -> Iterator[Row]:
    """`work` counts whole windows, as the paper does. `examined` is what one thread looks at."""
    m = ends.shape[1]
    fixed = {round(m ** (1 / 3)), *(4**k for k in range(1, 12) if 4**k < m), m}
    for window in (*sorted(fixed), "adaptive"):
        counts = run(partial(unite, window=window), ends, n, 1)[2]
        yield {
            "graph": graph,
            "edges": m,
            "window": window,
            "rounds": counts.rounds,
            "work": round(counts.offered / m, 4),
            "examined": round(counts.work / m, 4),
        }


def _fastest(algorithm: Any, sizes: list[int], ends: NDArray, n: int, n_jobs: int) -> Any:
    tuned = [partial(algorithm, window=size) for size in sizes]
    return min(tuned, key=lambda choice: timed(partial(run, choice, ends, n, n_jobs))[0])


def throughput(graph: str, ends: NDArray, n: int, most_threads: int, repeats: int) -> Iterator[Row]:
    m = ends.shape[1]
    matrix = csr_array((np.ones(m, bool), tuple(ends)), shape=(n + 1, n + 1))
    labels = csgraph.connected_components(matrix, directed=False)[1]
    algorithms = {
        AUTO: unite,
        "adaptive": partial(unite, window="adaptive"),
        "best fixed": _fastest(unite, [2**10, 2**13, 2**16], ends, n, most_threads),
        BLELLOCH: _fastest(rivals().blelloch, [2**12, 2**14, 2**16, 2**18], ends, n, most_threads),
        CONCURRENT: rivals().jayanti_tarjan,
    }
    counts = sorted({most_threads, *(2**k for k in range(most_threads.bit_length()))})
    calls = {("sequential", 1): partial(run, rivals().sequential, ends, n, 1)} | {
        (name, k): partial(run, algorithms[name], ends, n, k)
        for name, k in itertools.product(algorithms, counts)
    }
    expected, statistics = calls["sequential", 1]()[1], {}
    for (name, k), call in calls.items():
        forest, merged, statistics[name, k] = call()
        require(np.array_equal(forest.components(Team(1))[0], labels), f"{name}: components")
        require(
            name in (BLELLOCH, CONCURRENT) or np.array_equal(merged, expected), f"{name}: edges"
        )
    # A call is slower after one that has left a core idle, so each turn has its own order.
    orders = (random.Random(turn).sample(list(calls), len(calls)) for turn in range(repeats))
    turns = [{key: timed(calls[key])[0] for key in order} for order in orders]
    seconds = {key: median(turn[key] for turn in turns) for key in calls}
    for (name, k), found in statistics.items():
        yield {
            "graph": graph,
            "edges": m,
            "algorithm": name,
            "threads": k,
            "seconds": round(seconds[name, k], 5),
            "throughput": round(seconds["sequential", 1] / seconds[name, k], 3),
        } | {key: getattr(found, key, "") for key in ("rounds", "work", "sequential_edges")}


def seconds_per_round(m: int) -> float:
    """The cost of coordinating two threads: tiny windows of internal edges, less their work."""
    ends, window = np.zeros((2, m), np.int32), 64
    algorithm = partial(unite, window=window)
    one, two = (
        median(timed(partial(run, algorithm, ends, 1, k))[0] for _ in "123") for k in (1, 2)
    )
    return max(two - one / 2, 0) / (ends.shape[1] / window)


def differing_forest() -> Iterator[Row]:
    """An order of a triangle's edges on which Blelloch et al. leave the sequential forest."""
    for edges in itertools.permutations([(0, 1), (0, 2), (1, 2)]):
        ends = np.array(edges).T
        forests = {
            name: [edge for edge, kept in zip(edges, run(f, ends, 3, 1)[1], strict=True) if kept]
            for name, f in (
                ("Sequential", rivals().sequential),
                ("nx-detuf", partial(unite, window=3)),
                (BLELLOCH, partial(rivals().blelloch, window=3)),
            )
        }
        if forests[BLELLOCH] != forests["Sequential"]:
            require(forests["nx-detuf"] == forests["Sequential"], "the triangle's forest")
            shown = {"Edges, in one window": edges} | forests
            yield {key: " ".join(f"{a}–{b}" for a, b in found) for key, found in shown.items()}
            return
    require(False, "no order of a triangle tells the algorithms apart")
