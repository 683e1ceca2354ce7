"""Cut nodes, blocks, condensation and strong labels, and what a first item costs."""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import rustworkx
from scipy import sparse

import nx_detuf
from benchmarks import inputs
from benchmarks.backend import PEERS
from benchmarks.measure import in_new_process, ms, peak_of, race, report, report_setting, times
from nx_detuf import arrays

Calls = dict[str, Callable[[], Any]]
# For each function, the same work in igraph and in rustworkx.
LIBRARIES: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "articulation_points": (igraph.Graph.articulation_points, rustworkx.articulation_points),
    "biconnected_components": (
        lambda g: list(g.biconnected_components()),
        rustworkx.biconnected_components,
    ),
    "condensation": (lambda g: g.connected_components().cluster_graph(), rustworkx.condensation),
}


def ends_of(shape: str, data: Path, one_way: bool = False) -> Any:
    """Two columns. With `one_way`, a third of a real graph's arcs are dropped at random."""
    if shape == "random":
        return inputs.random_edges(200_000, 400_000)
    ends = np.stack(inputs.weighted(shape, data)[:2])
    return ends[:, np.random.default_rng(0).random(ends.shape[1]) > 1 / 3] if one_way else ends


def answer(name: str, G: Any, backend: str) -> Any:
    result = getattr(nx, name)(G, backend=backend)
    return result if name == "condensation" else list(result)


def exactly(result: Any) -> Any:
    """What is equal only for NetworkX's very answer."""
    if isinstance(result, nx.Graph):
        return repr([result.graph, result.nodes(data=True), list(result.edges)])
    return repr(result)


def size_of(result: Any) -> int:
    """The number of cut nodes, of blocks or of strong components."""
    if isinstance(result, rustworkx.BiconnectedComponents):  # which gives each edge's block
        return len(set(result.values()))
    return result.vcount() if isinstance(result, igraph.Graph) else len(result)


def other_backends(name: str, G: Any) -> Calls:
    """Those that are installed and have the function. Each converts the graph at every call."""

    def call(backend: str) -> Any:
        G.__networkx_cache__.clear()
        return answer(name, G, backend)

    offered = getattr(nx, name).backends
    return {peer: partial(call, backend) for peer, backend in PEERS.items() if backend in offered}


def on_built_graph(name: str, shape: str, data: Path) -> dict[str, Any]:
    is_directed = name == "condensation"
    G = (nx.DiGraph if is_directed else nx.Graph)(ends_of(shape, data, is_directed).T.tolist())
    number = {node: k for k, node in enumerate(G)}
    pairs = [(number[a], number[b]) for a, b in G.edges if a != b]
    built = igraph.Graph(len(G), pairs, directed=is_directed)
    rust = rustworkx.PyDiGraph() if is_directed else rustworkx.PyGraph()
    rust.add_nodes_from(range(len(G)))
    rust.add_edges_from_no_data(pairs)
    calls: Calls = {
        "ours": partial(answer, name, G, "detuf"),
        "NetworkX": partial(answer, name, G, "networkx"),
        "igraph": partial(LIBRARIES[name][0], built),
        "rustworkx": partial(LIBRARIES[name][1], rust),
        **other_backends(name, G),
    }

    def agree(found: dict[str, Any]) -> bool:
        is_exact = exactly(found["ours"]) == exactly(found["NetworkX"])
        return is_exact and len(set(map(size_of, found.values()))) == 1

    first, later = race(calls, 3, agree)
    ratios = {f"vs {peer}": times(later[peer] / later["ours"]) for peer in list(calls)[1:]}
    own = {"First, ms": ms(first["ours"]), "Repeat, ms": ms(later["ours"])}
    return {"Call": name, "Graph": shape} | own | ratios


def from_edges(shape: str, data: Path, once: bool) -> dict[str, Any]:
    """The files list each edge in both directions. With `once`, only one of those is kept."""
    u, v = ends_of(shape, data)
    pairs = [(a, b) for a, b in zip(u.tolist(), v.tolist(), strict=True) if a <= b or not once]
    shape += ", each edge once" if once else ", each edge twice"

    def script() -> list[Any]:
        G = nx.Graph()
        G.add_edges_from(pairs)
        return list(nx.articulation_points(G))

    def enabled() -> list[Any]:
        with nx_detuf.enable():
            return script()

    first, later = race({"ours": enabled, "nx": script}, 3, lambda r: r["ours"] == r["nx"])
    own = {"First, ms": ms(first["ours"]), "Repeat, ms": ms(later["ours"])}
    row = {"Call": "edges → graph → articulation_points", "Graph": shape} | own
    return row | {"vs NetworkX": times(later["nx"] / later["ours"])}


def whole_answers(data: Path) -> Iterator[dict[str, Any]]:
    for name in LIBRARIES:
        for shape in "New York", "Enron", "random":
            yield on_built_graph(name, shape, data)
    for shape in "New York", "Enron":
        yield from (from_edges(shape, data, once) for once in (True, False))


def first_item(name: str, shape: str, G: Any) -> dict[str, Any]:
    function = getattr(nx, name)
    calls = {k: lambda k=k: next(function(G, backend=k), None) for k in ("detuf", "networkx")}
    later = race(calls, 5, lambda found: found["detuf"] == found["networkx"])[1]
    both = {
        "Ours, ms": f"{later['detuf'] * 1e3:.2f}",
        "NetworkX, ms": f"{later['networkx'] * 1e3:.2f}",
    }
    return {"First of": name, "Graph": shape} | both


def first_items(data: Path) -> Iterator[dict[str, Any]]:
    strong = "strongly_connected_components"
    for n, degree in (2000, 30), (2000, 100), (2000, 190), (1000, 500):
        G = nx.DiGraph(inputs.random_edges(n, n * degree).T.tolist())
        yield first_item(strong, f"{n:,} nodes with {G.size() // n} arcs each", G)
    yield first_item(strong, "New York", nx.DiGraph(ends_of("New York", data, True).T.tolist()))
    for shape in "New York", "Enron":
        yield first_item("articulation_points", shape, nx.Graph(ends_of(shape, data).T.tolist()))
    # The worst case: the first item lies just beyond NetworkX's budget.
    pairs = [pair for pair in pairwise(range(200_000)) if pair[1] != 10_000]
    yield first_item(strong, "two paths", nx.DiGraph(pairs))
    yield first_item("articulation_points", "two paths", nx.Graph(pairs))


def strong_labels(shape: str, u: Any, v: Any) -> dict[str, Any]:
    n = int(max(u.max(), v.max())) + 1

    def by_scipy() -> Any:
        matrix = sparse.csr_array((np.ones(len(u)), (u, v)), shape=(n, n))
        return sparse.csgraph.connected_components(matrix, connection="strong")[1]

    def agree(found: dict[str, Any]) -> bool:
        ours, theirs = found["ours"], found["SciPy"]
        n_pairs = len(np.unique(ours.labels.astype(np.int64) << 32 | theirs))
        return bool(n_pairs == ours.n_components == theirs.max() + 1)

    ours = partial(arrays.component_labels, u, v, n_nodes=n, connection="strong")
    first, later = race({"ours": ours, "SciPy": by_scipy}, 9, agree)
    own = {"First, ms": ms(first["ours"]), "Repeat, ms": ms(later["ours"])}
    ratio = {"vs SciPy": times(later["SciPy"] / later["ours"])}
    return {"Graph": shape, "Arcs": f"{len(u):,}"} | own | ratio


def all_strong_labels(data: Path) -> Iterator[dict[str, Any]]:
    for shape in "New York", "Enron":
        yield strong_labels(shape, *ends_of(shape, data, True).copy(order="C"))
    for n, m in (400_000, 2 * 10**6), (10**6, 2 * 10**6), (4 * 10**6, 2 * 10**7):
        yield strong_labels(f"random, {n:,} nodes", *inputs.random_edges(n, m))


def on_a_path(name: str, n: int) -> dict[str, Any]:
    kind = nx.DiGraph if name == "condensation" else nx.Graph
    answer(name, nx.path_graph(3000, kind), "detuf")
    size, seconds, _ = peak_of(partial(answer, name, nx.path_graph(n, kind), "detuf"))
    return {"Call": name, "Nodes": f"{n:,}", "ms": ms(seconds), "Peak bytes a node": size // n}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the public graphs")
    folder = parser.parse_args().data
    nx.config.warnings_to_ignore.add("cache")
    release = nx.__version__
    report(f"depth-first-{release}", whole_answers(folder))
    report(f"first-items-{release}", first_items(folder))
    if release >= "3.7":  # these do not depend on NetworkX's search
        report_setting("depth-first", "networkx", "scipy", "igraph", "rustworkx")
        report("strong-labels", all_strong_labels(folder))
        sizes = ((name, n) for name in LIBRARIES for n in (400_000, 4_000_000))
        report("depth-first-paths", (in_new_process(on_a_path, *size) for size in sizes))
