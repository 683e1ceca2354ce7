"""Unchanged scripts that read files or dense matrices, copy graphs, or find strong components."""

import argparse
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import distance_matrix

from benchmarks import inputs
from benchmarks.backend import PEERS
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
from benchmarks.scripts import digest, priority


def largest_of_file(path: Path) -> Any:
    G = nx.read_edgelist(path, create_using=nx.DiGraph, nodetype=int).to_undirected()
    return G.subgraph(max(nx.connected_components(G), key=len)).copy()


def weight_of_file(path: Path) -> Any:
    return nx.minimum_spanning_tree(nx.read_weighted_edgelist(path)).size(weight="weight")


def tree_of_matrix(distances: Any) -> Any:
    return list(nx.minimum_spanning_tree(nx.from_numpy_array(distances)).edges(data=True))


def count_in_copy(rows: list[Any]) -> Any:
    G = nx.Graph()
    G.add_weighted_edges_from(rows)
    return nx.number_connected_components(G.copy())


def digraph(pairs: list[Any]) -> nx.DiGraph:
    G = nx.DiGraph()
    for u, v in pairs:
        G.add_edge(u, v)
    return G


def strong_of_loop(pairs: list[Any]) -> Any:
    return strong(digraph(pairs))


def strong(G: nx.DiGraph) -> Any:
    return list(nx.strongly_connected_components(G))


def roads(data: Path) -> list[Any]:
    return inputs.read_edges(data / inputs.ROADS).T.tolist()


def one_way(ends: Any) -> list[Any]:
    """The pairs of a file that lists both directions, less a third of them at random."""
    return ends[:2, np.random.default_rng(0).random(ends.shape[1]) > 1 / 3].T.tolist()


def pairs_of(shape: str, data: Path) -> list[Any]:
    if shape == "random":
        return inputs.random_edges(100_000, 500_000).T.tolist()
    if shape == "string matches":
        return list(zip(*map(inputs.record_names, inputs.match_edges(130_000)[:2]), strict=True))
    return one_way(
        inputs.read_edges(data / {"New York": inputs.ROADS, "Enron": inputs.MAIL}[shape])
    )


def written(rows: list[Any], path: Path) -> Path:
    path.write_text("".join(f"n{u} n{v} {weight / 100}\n" for u, v, weight in rows))
    return path


def given(script: Callable[..., Any], shape: str, data: Path, folder: Path) -> tuple[Any, Any]:
    """A small input for the warm-up, and the real one."""
    if script is largest_of_file:
        (few := folder / "few.txt").write_text("".join(f"{k} {k + 1}\n" for k in range(3000)))
        return few, data / inputs.MAIL
    if script is weight_of_file:
        return written((rows := roads(data))[:3000], folder / "few"), written(rows, folder / "all")
    if script is tree_of_matrix:
        distances = distance_matrix(*[np.random.default_rng(0).random((800, 2))] * 2)
        return distances[:60, :60], distances
    rows = roads(data) if script is count_in_copy else pairs_of(shape, data)
    return (digraph(rows[:3000]), digraph(rows)) if script is strong else (rows[:3000], rows)


DIRECTED = "New York", "Enron", "string matches", "random"
SCRIPTS = {
    "directed file → to_undirected() → copy of the largest component": (largest_of_file, ["Enron"]),
    "weighted file with string ids → tree → its weight": (weight_of_file, ["New York"]),
    "distance matrix → tree → its edges with data": (tree_of_matrix, ["800 points"]),
    "add_weighted_edges_from → copy() → count the components": (count_in_copy, ["New York"]),
    "add_edge loop → strong components": (strong_of_loop, DIRECTED),
    "strong components of a built graph": (strong, DIRECTED),
}


def run(name: str, shape: str, data: Path, backend: str) -> tuple[float, int]:
    """In a new process: a warm-up, for the imports, and then the script."""
    import joblib  # noqa: F401  (a large call would import it)

    nx.config.warnings_to_ignore.add("cache")
    script: Any = SCRIPTS[name][0]
    with tempfile.TemporaryDirectory() as folder:
        few, whole = given(script, shape, data, Path(folder))
        with priority(backend):
            script(few)
            seconds, result = timed(partial(script, whole))
            return seconds, digest(result)


def compare(name: str, shape: str, data: Path, repeats: int, peers: dict[str, str]) -> Any:
    once = partial(in_new_process, run, name, shape, data)
    turns = [[once(backend) for backend in ("networkx", "detuf")] for _ in range(repeats)]
    base, ours = (median(turn[k][0] for turn in turns) for k in range(2))
    require(len({found for turn in turns for _, found in turn}) == 1, f"{name} differs")
    row = {"Script": name, "Input": shape, "NetworkX, ms": ms(base), "nx-detuf": times(base / ours)}
    for library, backend in peers.items():
        row[library] = "fails"
        with suppress(AttributeError, TypeError, NotImplementedError):
            seconds, found = once(backend)
            row[library] = times(base / seconds) + " *" * (found != turns[0][0][1])
    return row


def edges_in_file(path: Path) -> int:
    return nx.read_weighted_edgelist(path).number_of_edges()


def is_covered(G: nx.DiGraph) -> bool:
    return sum(map(len, nx.strongly_connected_components(G))) == len(G)


def cost(job: str, size: int) -> tuple[float, int]:
    """In a new process: the seconds and the peak of memory of one job on `size` edges."""
    import joblib  # noqa: F401

    ends = inputs.random_edges(size // 4, size)
    is_path = "path" in job
    with tempfile.TemporaryDirectory() as folder:
        if job.startswith("read"):
            weights = np.random.default_rng(1).integers(1, 10**5, size)
            path = written(np.vstack([ends, weights]).T.tolist(), Path(folder, "all"))
            call = partial(edges_in_file, path)
        else:
            with priority("networkx" if "dicts" in job else "detuf"):
                G = digraph(pairwise(range(size)) if is_path else ends.T.tolist())
                G.number_of_edges()
            call = partial(is_covered, G)
        with priority("detuf"):
            strong_of_loop(list(pairwise(range(3000))))
            memory, seconds, result = peak_of(call)
    require(result, f"{job} has lost nodes or edges")
    return seconds, memory


def growth() -> Iterator[dict[str, str]]:
    shapes = (
        f"strong components, {shape}, {held}"
        for shape in ("random", "path")
        for held in ("in dicts", "deferred")
    )
    for job in "read_weighted_edgelist, random string ids", *shapes:
        small, large = (in_new_process(cost, job, size) for size in (400_000, 4_000_000))
        yield {
            "Job": job,
            "4M edges, ms": ms(large[0]),
            "Peak, MB": f"{large[1] / 1e6:.0f}",
            "Time, over 400,000 edges": times(large[0] / small[0]),
            "Memory, over 400,000 edges": times(large[1] / small[1]),
        }


def misread(path: Path, backend: str) -> tuple[float, int, str]:
    def read() -> str:
        try:
            return str(nx.read_edgelist(path, data=False, encoding="latin-1"))
        except ValueError as error:
            return repr(error)

    with priority(backend):
        nx.read_edgelist(f"{k} {k + 1}" for k in range(20_000))
        memory, seconds, result = peak_of(read)
    return seconds, memory, result


def odd_files() -> Iterator[dict[str, str]]:
    contents = {
        "one line of 100 MB, in two fields": lambda: b"a " + b"b" * 10**8,
        "one line of 100 MB, in 10M fields": lambda: b"123456789 " * 10**7,
        "50 MB of random bytes, as Latin-1": lambda: np.random.default_rng(0).bytes(5 * 10**7),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, content in contents.items():
            (path := Path(folder, "odd")).write_bytes(content())
            turns = [
                [in_new_process(misread, path, x) for x in ("networkx", "detuf")] for _ in range(3)
            ]
            theirs, ours = (min(turn[k] for turn in turns) for k in range(2))
            require(ours[2] == theirs[2], f"{name} is read differently")
            yield {
                "File": name,
                "NetworkX, ms": ms(theirs[0]),
                "Our share of its time": f"{ours[0] / theirs[0]:.0%}",
                "Our share of its peak memory": f"{ours[1] / theirs[1]:.0%}",
            }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with New York's roads and Enron's mail")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    os.environ["PYTHONHASHSEED"] = "0"  # the workers' digests must be comparable
    peers = {} if options.no_peers else PEERS
    cases = [(name, shape) for name, (_, shapes) in SCRIPTS.items() for shape in shapes]
    report_setting("everyday", "networkx", *peers)
    report("everyday", (compare(*case, options.data, options.repeats, peers) for case in cases))
    report("everyday-growth", growth())
    report("everyday-odd", odd_files())


if __name__ == "__main__":
    main()
