"""Scripts that grow a graph edge by edge, as most do: unchanged, under each priority."""

import argparse
import os
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import networkx as nx
import pandas as pd

from benchmarks.backend import PEERS
from benchmarks.jobs import frames
from benchmarks.measure import in_new_process, ms, race, report, require, timed, times


class Given:
    """What a script starts from. Each mention of a node is its own object, as after parsing."""

    def __init__(self, df: pd.DataFrame, file: Path) -> None:
        self.df, self.file = df, file
        self.rows = list(zip(*(df[name].tolist() for name in df), strict=True))
        self.pairs = [row[:2] for row in self.rows]
        self.nodes = list(dict.fromkeys(node for pair in self.pairs for node in pair))


def labels(G: nx.Graph) -> dict[Any, int]:
    return {node: k for k, members in enumerate(nx.connected_components(G)) for node in members}


def weighted(given: Given) -> nx.Graph:
    G = nx.Graph()
    for u, v, weight in given.rows:
        G.add_edge(u, v, weight=weight)
    return G


def loop_to_labels(given: Given) -> Any:
    G = nx.Graph()
    for u, v in given.pairs:
        G.add_edge(u, v)
    return labels(G)


def bulk_to_labels(given: Given) -> Any:
    G = nx.Graph()
    G.add_nodes_from(given.nodes)
    G.add_edges_from(given.pairs)
    return str(G), labels(G)


def tree_edges(given: Given) -> Any:
    return list(nx.minimum_spanning_tree(weighted(given)).edges(data=True))


def tree_figures(given: Given) -> Any:
    T = nx.minimum_spanning_tree(weighted(given))
    return T.size(weight="weight"), T.number_of_edges(), max(d for _, d in T.degree())


def instance(given: Given) -> Any:
    G = nx.from_pandas_edgelist(given.df, create_using=nx.Graph())
    return G.number_of_nodes(), G.number_of_edges(), labels(G)


def largest_copy(given: Given) -> Any:
    G = nx.from_pandas_edgelist(given.df, edge_attr="weight")
    return G.subgraph(max(nx.connected_components(G), key=len)).copy()


def walk(given: Given) -> Any:
    G = weighted(given)
    return sum(data["weight"] for _, row in G.adjacency() for data in row.values()), G


def from_file(given: Given) -> Any:
    return max(nx.connected_components(nx.read_weighted_edgelist(given.file)), key=len)


def counting(given: Given) -> Any:
    G = nx.Graph()
    for u, v in given.pairs:
        if G.has_edge(u, v):
            G[u][v]["weight"] += 1
        else:
            G.add_edge(u, v, weight=1)
    return G


SCRIPTS: dict[str, Callable[[Given], Any]] = {
    "add_edge loop → a label for each node": loop_to_labels,
    "add_nodes_from, add_edges_from, print → labels": bulk_to_labels,
    "loop → tree → edges(data=True)": tree_edges,
    "loop → tree → weight, edge count, largest degree": tree_figures,
    "dataframe into an instance → counts and labels": instance,
    "dataframe → copy of the largest component": largest_copy,
    "loop → walk every adjacency": walk,
    "read_weighted_edgelist → largest component": from_file,
    "counting loop with has_edge": counting,
}


def priority(backend: str) -> AbstractContextManager[Any]:
    """For ours, that is what `enable` sets."""
    first = [] if backend == "networkx" else [backend]
    return nx.config.backend_priority(algos=first, generators=first, classes=first)


def digest(result: Any) -> int:
    """Equal only for the same answer in the same order."""
    if type(result) is tuple:
        return hash(tuple(map(digest, result)))
    if hasattr(result, "adjacency"):
        return hash(repr([(u, list(row.items())) for u, row in result.adjacency()]))
    return hash(repr(result))


def run(name: str, folder: Path, backend: str) -> tuple[float, int]:
    """In a new process: a warm-up on a few rows, for the imports, and then the script."""
    import joblib  # noqa: F401  (a large call would import it)

    nx.config.warnings_to_ignore.add("cache")
    df = pd.read_parquet(folder / "all.parquet")
    few, whole = Given(df[:3000], folder / "few.txt"), Given(df, folder / "all.txt")
    with priority(backend):
        SCRIPTS[name](few)
        seconds, result = timed(lambda: SCRIPTS[name](whole))
        return seconds, digest(result)


def compare(name: str, folder: Path, repeats: int, peers: dict[str, str]) -> dict[str, Any]:
    turns = [
        [in_new_process(run, name, folder, backend) for backend in ("networkx", "detuf")]
        for _ in range(repeats)
    ]
    base, ours = (median(turn[k][0] for turn in turns) for k in range(2))
    require(len({found for turn in turns for _, found in turn}) == 1, f"{name} differs")
    row = {"Script": name, "Input": folder.name, "NetworkX, ms": ms(base), "nx-detuf": base / ours}
    for library, backend in peers.items():
        try:
            seconds, found = in_new_process(run, name, folder, backend)
        except (AttributeError, TypeError, NotImplementedError):
            row[library] = "fails"
        else:
            row[library] = times(base / seconds) + " *" * (found != turns[0][0][1])
    print(row, flush=True)
    return row


def held(folder: Path, backend: str) -> int:
    """The bytes that a graph holds, once it is grown and has been asked all that needs no dicts."""
    df = pd.read_parquet(folder / "all.parquet")
    with priority(backend):
        for given in Given(df[:3000], folder), Given(df, folder):
            tracemalloc.start()
            G = weighted(given)
            _ = len(G), given.nodes[0] in G, str(G), G.size("weight"), max(d for _, d in G.degree)
            _ = (
                sum(1 for _ in G),
                sum(1 for _ in G.edges),
                sum(1 for _ in nx.connected_components(G)),
            )
            size = tracemalloc.get_traced_memory()[0]
            tracemalloc.stop()
    return size


def tiny_graphs() -> Iterator[dict[str, str]]:
    """Calls that make many tiny graphs, with the constructors' priority alone on and off."""
    G, club = nx.gnm_random_graph(400, 1200, seed=0), nx.karate_club_graph()
    D = nx.gnm_random_graph(22, 80, seed=0, directed=True)
    calls: dict[str, Callable[[], Any]] = {
        "10,000 empty graphs": lambda: [len(nx.Graph()) for _ in range(10_000)],
        "10,000 paths of five nodes": lambda: [len(nx.path_graph(5)[0]) for _ in range(10_000)],
        "ego_graph of each node": lambda: [list(nx.ego_graph(G, n).edges) for n in G],
        "graph_atlas_g": lambda: [list(H.edges) for H in nx.graph_atlas_g()],
        "nonisomorphic_trees(13)": lambda: [list(T.edges) for T in nx.nonisomorphic_trees(13)],
        "all_triads and triad_type": lambda: [nx.triad_type(H) for H in nx.all_triads(D)],
        "local_efficiency": lambda: nx.local_efficiency(G),
        "k_components": lambda: nx.k_components(club),
    }
    for name, call in calls.items():

        def under(classes: list[str], call: Callable[[], Any] = call) -> Any:
            with nx.config.backend_priority(classes=classes):
                return call()

        both = {"off": lambda: under([]), "on": lambda: under(["detuf"])}
        seconds = race(both, 9, lambda results: results["on"] == results["off"])[1]
        share = f"{seconds['on'] / seconds['off']:.0%}"
        yield {"Call": name, "NetworkX, ms": ms(seconds["off"]), "Our share of that time": share}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder that holds New York's roads")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    os.environ["PYTHONHASHSEED"] = "0"  # the workers' digests must be comparable
    peers = {} if options.no_peers else PEERS
    rows, means, memory = [], [], []
    with tempfile.TemporaryDirectory() as top:
        folders = []
        for name, df in frames(options.data, 300_000):
            folders.append(folder := Path(top, name))
            folder.mkdir()
            df.to_parquet(folder / "all.parquet")
            for file, part in {"few.txt": df[:3000], "all.txt": df}.items():
                part.to_csv(folder / file, sep=" ", header=False, index=False)
            theirs, ours = (in_new_process(held, folder, b) for b in ("networkx", "detuf"))
            size = {"NetworkX, MB": f"{theirs / 1e6:.0f}", "Our share": f"{ours / theirs:.0%}"}
            memory.append({"Input": name} | size)
        for name in SCRIPTS:
            found = [compare(name, folder, options.repeats, peers) for folder in folders]
            mean = geometric_mean(row["nx-detuf"] for row in found)
            means.append({"Script": name, "Times as fast as NetworkX": times(mean)})
            rows += [row | {"nx-detuf": times(row["nx-detuf"])} for row in found]
    report("scripts", rows, echo=False)
    report("scripts-mean", means)
    report("scripts-memory", memory)
    report("scripts-tiny", tiny_graphs())


if __name__ == "__main__":
    main()
