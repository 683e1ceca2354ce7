"""The NetworkX calls, beside NetworkX and other backends: speed, memory and import time."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import networkx as nx

from benchmarks import inputs
from benchmarks.measure import (
    in_new_process,
    ms,
    peak_of,
    report,
    report_setting,
    require,
    timed,
    times,
)

CALLS = ("minimum_spanning_tree", "minimum_spanning_edges", "connected_components")
PEERS = {"rustnx": "rustnx", "nx-rustworkx": "rustworkx", "franken-networkx": "franken_networkx"}
HEADLINE = ("New York", "random, integers", "random, strings")
GRAPHS = (*HEADLINE, "dense")


@cache
def columns(name: str, data: Path) -> list[Any]:
    if name == "New York":
        return list(inputs.read_edges(data / inputs.ROADS))
    n, m = (5000, 10**6) if name == "dense" else (10**5, 5 * 10**5)
    return [*inputs.random_edges(n, m), inputs.random_weights(m)]


def fresh_graph(name: str, data: Path) -> nx.Graph:
    """As if parsed from a file: each mention of a node is an object of its own."""
    label = "node-{}".format if "strings" in name else int
    u, v, weight = columns(name, data)
    G = nx.Graph()
    G.add_weighted_edges_from(zip(map(label, u), map(label, v), weight.tolist(), strict=True))
    return G


def run(call: str, G: nx.Graph, backend: str) -> Any:
    result = getattr(nx, call)(G, backend=backend)
    return result if call.endswith("tree") else list(result)


def digests(call: str, result: Any) -> tuple[Any, Any]:
    """One that needs NetworkX's very answer, and one that any correct answer has."""
    if call == "connected_components":
        return [hash(tuple(c)) for c in result], sorted(map(len, result))
    edges = list(result.edges(data=True)) if call.endswith("tree") else result
    weights = [data["weight"] for *_, data in edges]
    return hash((*(edge[:2] for edge in edges), *weights)), hash(tuple(sorted(weights)))


def first_and_repeat(call: str, name: str, data: Path, backend: str) -> tuple[Any, ...] | None:
    """In a new process: imports and a warm-up on another graph, then two timed calls."""
    nx.config.warnings_to_ignore.add("cache")
    try:
        run(call, nx.Graph([(0, 1, {"weight": 1.0})]), backend)
    except NotImplementedError:
        return None
    import joblib  # noqa: F401  (a large call would import it: that is no part of a call's time)

    G = fresh_graph(name, data)
    memory, first, result = peak_of(lambda: run(call, G, backend))
    found = digests(call, result)
    del result
    repeat = first if backend == "networkx" else timed(lambda: run(call, G, backend))[0]
    return first, repeat, memory, found


def compare(data: Path, repeats: int, peers: dict[str, str]) -> None:
    backends = {"NetworkX": "networkx", "nx-detuf": "detuf", **peers}
    tables: dict[str, list[dict[str, Any]]] = {"first": [], "repeat": [], "memory": [], "mean": []}
    for call in CALLS:
        ratios = []
        for name in GRAPHS:
            runs: dict[str, list[Any]] = {library: [] for library in backends}
            for turn in range(repeats):
                for library, backend in backends.items():
                    if library not in peers or not turn:
                        found = in_new_process(first_and_repeat, call, name, data, backend)
                        runs[library] += [found] if found else []
            pick: Callable[[str, int], float] = partial(_median_of, runs)
            exact, correct = runs["NetworkX"][0][3]
            require(all(r[3][0] == exact for r in runs["nx-detuf"]), f"{call} on {name} differs")
            base, key = pick("NetworkX", 0), {"Call": call, "Graph": name}
            for place, table in enumerate(("first", "repeat")):
                row = key | {"NetworkX, ms": ms(base)} if table == "first" else key.copy()
                for library in list(backends)[1:]:
                    row[library] = "–"
                    if runs[library]:
                        require(runs[library][0][3][1] == correct, f"{library} is wrong on {name}")
                        other = "" if runs[library][0][3][0] == exact else " *"
                        row[library] = times(base / pick(library, place)) + other
                tables[table].append(row)
            print(tables["first"][-1], flush=True)
            if call.endswith("tree"):
                sizes = {f"{k}, MB": round(pick(k, 2) / 1e6) for k in ("NetworkX", "nx-detuf")}
                tables["memory"].append({"Graph": name} | sizes)
            if name in HEADLINE:
                ratios.append(base / pick("nx-detuf", 0))
        mean = times(geometric_mean(ratios))
        tables["mean"].append({"Call": call, "Times as fast as NetworkX": mean})
    for table, rows in tables.items():
        report(f"backend-{table}", rows)


def _median_of(runs: dict[str, list[Any]], library: str, place: int) -> float:
    return median(found[place] for found in runs[library])


def import_cost() -> Iterator[dict[str, Any]]:
    """What `import networkx` spends on loading our entry point, once its own imports are done."""
    code = (
        "import sys, time, networkx, importlib.metadata as m\n"
        "[sys.modules.pop(k) for k in list(sys.modules) if k.startswith('nx_detuf')]\n"
        "start = time.perf_counter()\n"
        "m.distribution('nx-detuf').entry_points.select(group='networkx.backend_info')"
        "['detuf'].load()()\n"
        "print(time.perf_counter() - start)"
    )
    runs = [float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(9)]
    yield {"Added to import networkx, ms": ms(median(runs))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help=f"a folder that holds {inputs.ROADS}")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    os.environ["PYTHONHASHSEED"] = "0"  # the workers' digests must be comparable
    peers = {} if options.no_peers else PEERS
    compare(options.data, options.repeats, peers)
    report("backend-import", import_cost())
    report_setting("backend", "networkx", *peers)


if __name__ == "__main__":
    main()
