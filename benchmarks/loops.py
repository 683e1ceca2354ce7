"""Whole scripts with `enable` on and off: many small questions, graphs from graphs, and no NumPy.

`benchmarks.patterns` runs these too.
"""

import argparse
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from itertools import product
from statistics import median
from typing import Any

import networkx as nx

import nx_detuf
from benchmarks.measure import in_new_process, ms, peak_of, race, report, require, times

N_NODES = 45_000
COMPONENT_SIZES = 3, 12, 100
N_ADDS = 300, 3000


def edges_of(H: nx.Graph) -> list[Any]:
    return list(H.edges(data=True))


# What a script does with each component `c` of its graph.
QUESTIONS: dict[str, Callable[[nx.Graph, set[str]], Any]] = {
    "G.subgraph(c).copy()": lambda G, c: edges_of(G.subgraph(c).copy()),
    "minimum_spanning_tree of the view": lambda G, c: edges_of(
        nx.minimum_spanning_tree(G.subgraph(c))
    ),
    "is_connected of the view": lambda G, c: nx.is_connected(G.subgraph(c)),
    "is_tree of the view": lambda G, c: nx.is_tree(G.subgraph(c)),
    "minimum_spanning_tree of the copy": lambda G, c: edges_of(
        nx.minimum_spanning_tree(G.subgraph(c).copy())
    ),
    "bridges of the view": lambda G, c: list(nx.bridges(G.subgraph(c))),
    "the view's edges": lambda G, c: edges_of(G.subgraph(c)),
    "the view's density": lambda G, c: nx.density(G.subgraph(c)),
    "nx.Graph of the view": lambda G, c: edges_of(nx.Graph(G.subgraph(c))),
    "node_connected_component": lambda G, c: list(nx.node_connected_component(G, min(c))),
    "the node of highest degree": lambda G, c: max(c, key=G.degree),
    "G.degree(c)": lambda G, c: list(G.degree(c)),
    "G.edges(c)": lambda G, c: list(G.edges(c)),
}
# What a script does before each edge that it adds.
BETWEEN_ADDS: dict[str, Callable[[nx.Graph, random.Random], Any]] = {
    "random.choice(list(G.nodes))": lambda G, rng: rng.choice(list(G.nodes)),
    "max(G.degree)": lambda G, rng: max(G.degree)[0],
    "G.number_of_edges()": lambda G, rng: rng.randrange(G.number_of_edges()),
    "len(G)": lambda G, rng: rng.randrange(len(G)),
    "number_connected_components": lambda G, rng: rng.randrange(nx.number_connected_components(G)),
}

FRESH_SIZES = 100, 1000, 5000, 20_000, 35_000, 60_000, 100_000, 200_000
FACTOR, SLACK = 1.1, 0.03  # a process may take FACTOR times NetworkX's time, and SLACK seconds more
FRESH_SCRIPT = """
import sys, random, networkx as nx
if sys.argv[1] == "on":
    import nx_detuf
    nx_detuf.enable()
m, rng, G = int(sys.argv[2]), random.Random(0), nx.Graph()
for _ in range(m):
    u = rng.randrange(m // 2)
    G.add_edge(u, u + rng.randrange(1, 9), weight=rng.random())
"""
FRESH_ENDINGS = {
    "components": "print([len(c) for c in nx.connected_components(G)])",
    "the first component": "print(len(next(nx.connected_components(G))))",
    "a spanning tree": "print(nx.minimum_spanning_tree(G).size('weight'))",
    "bridges": "print(list(nx.bridges(G)))",
    "its size and largest degree": "print(G, max(d for _, d in G.degree))",
    "one edge": "print(G.has_edge(0, 1))",
}


def matches(size: int) -> list[tuple[str, str, float]]:
    """Scored pairs of records, in clusters of this size: a chain, and from size 4 some more."""
    rng = random.Random(0)
    pairs = [(i, i + 1) for i in range(N_NODES) if (i + 1) % size]
    pairs += [(i, i + 3) for i in range(0, N_NODES, 2) if i % size + 3 < size]
    rng.shuffle(pairs)
    return [(f"record-{u}", f"record-{v}", rng.random()) for u, v in pairs]


def over_components(question: Callable[..., Any], rows: list[Any]) -> list[Any]:
    G = nx.Graph()
    G.add_weighted_edges_from(rows)
    return [question(G, c) for c in nx.connected_components(G)]


def growing(question: Callable[..., Any], n_adds: int) -> list[Any]:
    G, rng = nx.Graph([(0, 1)]), random.Random(0)
    for node in range(2, n_adds + 2):
        G.add_edge(node, question(G, rng))
    return list(G.edges)


def gain(script: Callable[[], Any], repeats: int) -> str:
    def under(setting: Callable[[], Any]) -> Any:
        with setting():
            return script()

    both = {"off": partial(under, nullcontext), "on": partial(under, nx_detuf.enable)}
    seconds = race(both, repeats, lambda results: results["on"] == results["off"])[1]
    return times(seconds["off"] / seconds["on"])


def component_rows(repeats: int) -> Iterator[dict[str, str]]:
    inputs = {f"{size} nodes": matches(size) for size in COMPONENT_SIZES}
    for name, question in QUESTIONS.items():
        yield {"For each component": name} | {
            size: gain(partial(over_components, question, rows), repeats)
            for size, rows in inputs.items()
        }


def growing_rows(repeats: int) -> Iterator[dict[str, str]]:
    for name, question in BETWEEN_ADDS.items():
        yield {"Before each add_edge": name} | {
            f"{n:,} edges": gain(partial(growing, question, n), repeats) for n in N_ADDS
        }


def copies(scale: int) -> Any:
    """Replace a graph by its copy, and set every weight anew."""
    G, rng = nx.cycle_graph(2000), random.Random(0)
    for _ in range(120 * scale):
        G = G.copy()
        G.add_weighted_edges_from([(u, v, rng.random()) for u, v in G.edges])
    return G.size("weight")


def sliding_window(scale: int) -> Any:
    """Add 2,000 edges, and keep only the latest 2,000 nodes."""
    G, rng = nx.Graph(), random.Random(0)
    for step in range(60 * scale):
        recent = range(500 * step, 500 * step + 2000)
        G.add_weighted_edges_from([(*rng.sample(recent, 2), rng.random()) for _ in range(2000)])
        G = G.subgraph(recent).copy()
    return G.size("weight")


def each_component(scale: int) -> Any:
    """Keep a copy of each cycle of 1,200 nodes, with one more edge."""
    G, parts = nx.Graph(), []
    G.add_weighted_edges_from(
        (k, k - k % 1200 + (k + 1) % 1200, k / 7) for k in range(36_000 * scale)
    )
    for c in nx.connected_components(G):
        parts.append(H := G.subgraph(c).copy())
        H.add_edge(min(c), -1, weight=1.0)
    return [H.size("weight") for H in parts]


GENERATIONS = {
    "G = G.copy(), with new weights": copies,
    "a sliding window": sliding_window,
    "copy each component, and add an edge": each_component,
}


def cost_of(name: str, scale: int, is_on: bool) -> tuple[int, float, Any]:
    """In a new process: a loop's peak memory, its seconds and its result, after any imports."""
    import numpy  # noqa: F401

    with nx_detuf.enable() if is_on else nullcontext():
        nx.number_connected_components(nx.path_graph(2000).subgraph(range(1500)).copy())
        return peak_of(partial(GENERATIONS[name], scale))


def generation_rows(repeats: int) -> Iterator[dict[str, str]]:
    for name, scale in product(GENERATIONS, (1, 10)):
        turns = [
            [in_new_process(cost_of, name, scale, x) for x in (False, True)] for _ in range(repeats)
        ]
        require(all(off[2] == on[2] for off, on in turns), f"{name} differs")
        peak, seconds = ([median(turn[k][j] for turn in turns) for k in (0, 1)] for j in (0, 1))
        yield {
            "Loop": name,
            "Length": f"{scale}×",
            "Off, ms": ms(seconds[0]),
            "On, ms": ms(seconds[1]),
            "Off, MB": f"{peak[0] / 1e6:.1f}",
            "On, MB": f"{peak[1] / 1e6:.1f}",
        }


def fresh(code: str, setting: str, size: int) -> tuple[float, bytes]:
    """The seconds that a new process takes from its start to its end, and what it prints."""
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-c", code, setting, str(size)], env=env)
    return time.perf_counter() - start, printed


def fresh_rows(repeats: int) -> Iterator[dict[str, str]]:
    """For each ending, the size that comes nearest to its allowance, and the gain at the last.

    Times are the best of their turns: a process's median varies by more than the whole allowance.
    """
    for name, ending in FRESH_ENDINGS.items():
        found = []
        for size in FRESH_SIZES:
            code = FRESH_SCRIPT + ending
            turns = [[fresh(code, x, size) for x in ("off", "on")] for _ in range(repeats)]
            require(len({printed for turn in turns for _, printed in turn}) == 1, f"{name} differs")
            off, on = (min(turn[k][0] for turn in turns) for k in range(2))
            found.append((on / (FACTOR * off + SLACK), size, off, on))
        share, size, off, on = max(found)
        yield {
            "It asks for": name,
            "Worst size": f"{size:,}",
            "Off, ms": ms(off),
            "On, ms": ms(on),
            "Share of the time allowed": f"{share:.0%}",
            f"Gain at {FRESH_SIZES[-1]:,}": times(found[-1][2] / found[-1][3]),
        }


def report_all(repeats: int = 5) -> None:
    import numpy  # noqa: F401  (these loops stand for scripts that have imported it)

    report("patterns-components", component_rows(repeats))
    report("patterns-growing", growing_rows(repeats))
    report("patterns-generations", generation_rows(min(repeats, 3)))
    report("patterns-fresh", fresh_rows(repeats))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    report_all(parser.parse_args().repeats)
