"""Check ``--profile`` against py-spy, and measure what it costs, on scripts with other hot spots.

Each script has one activity on a line. Both profilers watch the same run, and their shares of the
time are compared line by line. The cost compares the script's own time with ``--profile`` and
without, in runs that follow each other, since the machine's speed drifts by more than that cost.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.measure import ms, report, require

PAIRS = 11  # runs of each script without --profile, each followed by one with it
START = """\
import math, random, time, numpy, networkx as nx
start, rng = time.perf_counter(), random.Random(0)
rows = [(rng.randrange(10**5), rng.randrange(10**5), rng.random()) for _ in range(10**5)]
G = nx.Graph(); G.add_weighted_edges_from(rows)
"""
END = "print(time.perf_counter() - start)\n"
# For each script: its lines, and what its largest row must say.
SCRIPTS = {
    "our calls": (
        "for _ in range(30): nx.minimum_spanning_tree(G)\n",
        "nx-detuf: minimum_spanning_tree",
    ),
    "filling": ("for _ in range(4): G.copy().has_edge(0, 1)\n", "filling the dicts"),
    "a function that we lack": (
        "nx.is_connected(G)\nnx.betweenness_centrality(G, 2, seed=0)\n",
        "NetworkX: betweenness_centrality",
    ),
    "graph methods": (
        "G.has_edge(0, 1)\nfor _ in range(25): G.number_of_edges()\n",
        "graph methods and views: Graph.number_of_edges",
    ),
    "its own work": (
        "nx.is_connected(G)\nfor _ in range(30): sorted(math.sin(row[2]) for row in rows)\n",
        "the script's own work",
    ),
    "many small sets": (
        "for _ in range(100): max(nx.connected_components(nx.empty_graph(10**4)), key=len)\n",
        "nx-detuf: connected_components",
    ),
    "many tiny calls": (
        "H = nx.path_graph(5)\nfor _ in range(10**5): nx.is_connected(H)\n",
        "is_connected",
    ),
    "many tiny graphs": ("for _ in range(30_000): nx.path_graph(5)[0]\n", "path_graph"),
}


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True)


def both_profiles(script: Path) -> tuple[Counter[str], Counter[str], str]:
    """Each line's time by our profile and by py-spy, and the text of our largest row."""
    stacks = script.with_suffix(".txt")
    spy = Path(sys.executable).with_name("py-spy"), "record", "--format=raw", f"--output={stacks}"
    printed = subprocess.run(
        [*spy, "--", sys.executable, "-m", "nx_detuf", "--profile", script],
        capture_output=True,
        text=True,
        check=False,  # py-spy can report an error for a child that has ended
    ).stderr
    ours, theirs = Counter(), Counter()
    rows = re.findall(r"script\.py:(\d+) +([\d.]+) +\d+% +(.*)", printed)
    for line, seconds, _ in rows:
        ours[line] += float(seconds)
    for stack in stacks.read_text().splitlines():
        if lines := re.findall(r"\(script\.py:(\d+)\)", stack):
            theirs[lines[-1]] += int(stack.split()[-1])
    return ours, theirs, rows[0][2]


def rows(script: Path) -> Iterator[dict[str, str]]:
    for name, (lines, hot_spot) in SCRIPTS.items():
        script.write_text(START + lines + END)
        ours, theirs, largest = both_profiles(script)
        require(hot_spot in largest, f"{name}: the largest row is {largest}")
        gap = max(abs(ours[k] / ours.total() - theirs[k] / theirs.total()) for k in ours | theirs)
        turns = [
            [
                float(run(sys.executable, "-m", "nx_detuf", *options, script).stdout)
                for options in ([], ["--profile"])
            ]
            for _ in range(PAIRS)
        ]
        yield {
            "Hot spot": name,
            "Time, ms": ms(median(off for off, _ in turns)),
            "Largest gap to py-spy": f"{gap:.0%}",
            "Slowdown": f"{median(on / off for off, on in turns) - 1:.0%}",
        }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        report("profiles", rows(Path(folder, "script.py")))
