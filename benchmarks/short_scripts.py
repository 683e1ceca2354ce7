"""Scripts that have not imported NumPy: when is a call worth that import?

Each adds string edges in a loop and asks one question, in a fresh process. The clock starts after
``import networkx``, so it counts `enable` and all that nx-detuf imports, NumPy included.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator
from statistics import median

from benchmarks.measure import ms, report, require, times

SIZES = 5000, 20_000, 40_000, 60_000, 120_000, 240_000
SCRIPT = """
import random, sys, time, networkx as nx
m, rng = int(sys.argv[2]), random.Random(0)
rows = [(f"id-{{rng.randrange(m)}}", f"id-{{rng.randrange(m)}}", rng.random()) for _ in range(m)]
start = time.perf_counter()
if sys.argv[1] == "on":
    import nx_detuf
    nx_detuf.enable()
G = nx.{kind}()
for u, v, weight in rows:
    G.add_edge(u, v{weight})
found = {question}
print(time.perf_counter() - start, "numpy" in sys.modules, hash(repr(found)))
"""
QUESTIONS = {
    "components": "list(nx.connected_components(G))",
    "is_connected": "nx.is_connected(G)",
    "components, then an edge": "list(nx.connected_components(G)), G.has_edge(u, v)",
    "an edge, then components": "G.has_edge(u, v), list(nx.connected_components(G))",
    "strong components": "list(nx.strongly_connected_components(G))",
    "cut nodes": "list(nx.articulation_points(G))",
    "bridges": "list(nx.bridges(G))",
    "a spanning tree's weight": "nx.minimum_spanning_tree(G).size('weight')",
}


def run(question: str, setting: str, size: int) -> tuple[float, bool, str]:
    """The seconds, whether NumPy was loaded, and a digest of the answer."""
    code = SCRIPT.format(
        kind="DiGraph" if "strongly" in question else "Graph",
        weight=", weight=weight" if "weight" in question else "",
        question=question,
    )
    env = os.environ | {"PYTHONHASHSEED": "0", "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", code, setting, str(size)]
    seconds, has_numpy, digest = subprocess.check_output(command, env=env, text=True).split()
    return float(seconds), has_numpy == "True", digest


def rows(repeats: int) -> Iterator[dict[str, str]]:
    for name, question in QUESTIONS.items():
        row = {"It asks for": name}
        for size in SIZES:
            turns = [[run(question, x, size) for x in ("off", "on")] for _ in range(repeats)]
            require(len({found[2] for turn in turns for found in turn}) == 1, f"{name} differs")
            off, on = (median(turn[k][0] for turn in turns) for k in range(2))
            row[f"{size:,}"] = f"{times(off / on)}{' *' * turns[0][1][1]} ({ms(off)})"
        yield row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    report("short-scripts", rows(parser.parse_args().repeats))
