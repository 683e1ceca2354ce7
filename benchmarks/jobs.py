"""Whole NetworkX scripts, from a dataframe to the answer, unchanged under each priority."""

import argparse
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import nx_detuf
from benchmarks import inputs
from benchmarks.backend import PEERS
from benchmarks.measure import in_new_process, ms, peak_of, report, require, times


def frames(data: Path, matches: int = 10**6) -> Iterator[tuple[str, pd.DataFrame]]:
    u, v, weight = inputs.read_edges(data / inputs.ROADS)
    yield "New York", pd.DataFrame({"source": u, "target": v, "weight": weight})
    u, v = (ends[:matches] for ends in inputs.match_edges(matches * 17 // 40)[:2])
    score = np.random.default_rng(1).integers(500, 1001, matches) / 1000
    ids = {"source": inputs.record_names(u), "target": inputs.record_names(v)}
    size = f"{matches // 10**6}M" if matches >= 10**6 else f"{matches:,}"
    yield f"{size} matches", pd.DataFrame(ids | {"weight": score})


def components(df: pd.DataFrame) -> Any:
    return list(nx.connected_components(nx.from_pandas_edgelist(df)))


def tree(df: pd.DataFrame) -> Any:
    G = nx.from_pandas_edgelist(df, edge_attr="weight")
    return nx.to_pandas_edgelist(nx.minimum_spanning_tree(G))


def walk(df: pd.DataFrame) -> Any:
    G = nx.from_pandas_edgelist(df, edge_attr="weight")
    return G, sum(1 for _, neighbours in G.adjacency() for _ in neighbours)


def largest(G: nx.Graph) -> Any:
    if nx.config.backend_priority.algos:
        return [nx_detuf.largest_component(G)]
    return [G.subgraph(max(nx.connected_components(G), key=len)).copy()]


def subgraphs(G: nx.Graph) -> Any:
    if nx.config.backend_priority.algos:
        return list(nx_detuf.component_subgraphs(G))
    return [G.subgraph(c).copy() for c in nx.connected_components(G)]


FROM_FRAMES = {"components": components, "tree to frame": tree, "walk every adjacency": walk}
FROM_GRAPHS = {
    f"{name}, {state}": job
    for state in ("new graph", "filled graph")
    for name, job in {"largest_component": largest, "component_subgraphs": subgraphs}.items()
}


def digests(job: Callable[[Any], Any], result: Any) -> tuple[Any, Any]:
    """One that needs NetworkX's very answer, and one that any correct answer has."""
    if job is components:
        return hash(tuple(map(tuple, result))), sum(hash(frozenset(c)) for c in result)
    if job is tree:
        return hash((*map(str, result.dtypes), *result.itertuples())), hash(
            (*sorted(result.get("weight", ())),)
        )
    if job is walk:
        return hash(tuple((u, *row) for u, row in result[0].adjacency())), result[1]
    found = hash(
        tuple(frozenset((frozenset(e), w) for *e, w in H.edges(data="weight")) for H in result)
    )
    return found, found


def run(name: str, path: Path, backend: str) -> tuple[float, int, Any]:
    """In a new process: a warm-up on a few rows, for the imports, and then the job."""
    import joblib  # noqa: F401  (a large call would import it)

    nx.config.warnings_to_ignore.add("cache")
    job, df = (FROM_FRAMES | FROM_GRAPHS)[name], pd.read_parquet(path)
    few, whole = df[:3000], df
    priority = [] if backend == "networkx" else [backend]
    with nx.config.backend_priority(algos=priority, generators=priority):
        if name in FROM_GRAPHS:
            few, whole = (nx.from_pandas_edgelist(rows, edge_attr="weight") for rows in (few, df))
            if name.endswith("filled graph"):
                few.adjacency(), whole.adjacency()
        job(few)
        memory, seconds, result = peak_of(lambda: job(whole))
    return seconds, memory, digests(job, result)


def compare(name: str, path: Path, repeats: int, peers: dict[str, str]) -> tuple[float, dict]:
    turns = [
        [in_new_process(run, name, path, backend) for backend in ("networkx", "detuf")]
        for _ in range(repeats if name in FROM_FRAMES else 1)
    ]
    base, ours = (median(turn[k][0] for turn in turns) for k in range(2))
    (_, their_peak, (exact, correct)), (_, our_peak, _) = turns[0]
    require(all(turn[1][2][0] == exact for turn in turns), f"{name} differs on {path.stem}")
    row = {
        "Job": name,
        "Frame": path.stem,
        "NetworkX, ms": ms(base),
        "nx-detuf": times(base / ours),
    }
    row["Our share of its peak memory"] = f"{our_peak / their_peak:.0%}"
    for library, backend in peers.items() if name in FROM_FRAMES else ():
        try:
            seconds, _, found = in_new_process(run, name, path, backend)
        except AttributeError:  # its builder returned a class of its own
            row[library] = "fails"
            continue
        mark = "" if found[0] == exact else " *" if found[1] == correct else " †"
        row[library] = times(base / seconds) + mark
    print(row, flush=True)
    return base / ours, row


def check_peers_on_deferred_graphs(df: pd.DataFrame, peers: dict[str, str]) -> None:
    """Each call is the first use of its graph."""
    calls = [
        lambda G, backend: sorted(map(sorted, nx.connected_components(G, backend=backend))),
        lambda G, backend: nx.minimum_spanning_tree(G, backend=backend).size("weight"),
        lambda G, backend: nx.single_source_dijkstra_path_length(G, df.source[0], backend=backend),
    ]
    for library, backend in peers.items():
        for call in calls:
            plain = nx.from_pandas_edgelist(df, edge_attr="weight")
            found = call(nx_detuf.from_pandas_edgelist(df, edge_attr="weight"), backend)
            require(found == call(plain, backend), f"{library} misreads a deferred graph")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help=f"a folder that holds {inputs.ROADS}")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    os.environ["PYTHONHASHSEED"] = "0"  # the workers' digests must be comparable
    peers = {} if options.no_peers else PEERS
    rows, means = [], []
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for name, df in frames(options.data):
            check_peers_on_deferred_graphs(df[:20_000], peers)
            paths.append(Path(folder, f"{name}.parquet"))
            df.to_parquet(paths[-1])
        for name in FROM_FRAMES | FROM_GRAPHS:
            found = [compare(name, path, options.repeats, peers) for path in paths]
            rows += [row for _, row in found]
            mean = geometric_mean(ratio for ratio, _ in found)
            means.append({"Job": name, "Times as fast as NetworkX": times(mean)})
    report("jobs", rows, echo=False)
    report("jobs-mean", means)


if __name__ == "__main__":
    main()
