"""Components of NetworkX's dicts, in its order."""

import argparse
import gc
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, pairwise, product
from math import isqrt
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import nx_detuf
from benchmarks import inputs
from benchmarks.measure import ms, race, report, times
from benchmarks.patterns import under

MATCHES = RECORDS = 400_000
NODES = 200_000  # of a graph whose first component is asked for
FIRST_SIZES = [round(2 ** (step / 2)) * 1000 for step in range(4, 15)]
LABELS: dict[str, Any] = {
    "integers": int,
    "64-bit ids": lambda i: (i + 1) * 0x9E3779B97F4A7C15 % 2**63,
    "strings": str,
    "tuples": lambda i: divmod(i, 500),
}


def graph_of(edges: Iterable[Any], nodes: Iterable[Any] = ()) -> nx.Graph:
    gc.disable()
    G = nx.Graph()
    G.add_nodes_from(nodes)
    G.add_edges_from(edges)
    gc.enable()
    return G


def graphs(data: Path) -> Iterator[tuple[str, nx.Graph]]:
    """As if parsed from a file: each mention of a node is an object of its own."""
    roads = inputs.read_edges(data / inputs.ROADS)[:2].T
    yield "New York", graph_of(roads.tolist())
    ids = 10**9 + np.random.default_rng(0).choice(9 * 10**9, roads.max() + 1, replace=False)
    yield "New York, scattered ids", graph_of(ids[roads].tolist())
    yield "the same, rows shuffled", graph_of(ids[inputs.shuffled(roads.T).T].tolist())
    pairs = zip(*map(inputs.record_names, inputs.cluster_edges(RECORDS)), strict=True)
    yield "small string clusters", graph_of(pairs, inputs.record_names(np.arange(RECORDS)))
    pairs = zip(*map(inputs.record_names, inputs.cluster_edges(RECORDS * 6 // 5)), strict=True)
    yield "the same, from the matches alone", graph_of(pairs)
    names = (inputs.record_names(ids[:MATCHES]) for ids in inputs.match_edges(170_000)[:2])
    yield "string matches", graph_of(zip(*names, strict=True))
    pairs = inputs.random_edges(10**5, 5 * 10**5).T.tolist()
    yield "random, integers", graph_of(pairs)
    yield "random, tuples", graph_of((divmod(u, 300), divmod(v, 300)) for u, v in pairs)
    yield "grid, tuples", nx.grid_2d_graph(400, 400)


def _as_promised(component: set[Any]) -> Any:
    """Its members in order, unless no program can rely on that."""
    is_salted = len(component) > 10_000 and type(next(iter(component))) is str
    return component if is_salted else list(component)


def against_networkx(name: str, call: Any, repeats: int, **floors: Any) -> dict[str, str]:
    def same_order(found: dict[str, Any]) -> bool:
        return [*map(_as_promised, found["on"])] == [*map(_as_promised, found["off"])]

    calls = {"on": partial(under, True, call), "off": partial(under, False, call)}
    first, later = race(calls | floors, repeats, same_order)
    return {
        "Graph": name,
        "NetworkX, ms": ms(later["off"]),
        "Ours, ms": ms(later["on"]),
        "First call": times(first["off"] / first["on"]),
        "Repeat": times(later["off"] / later["on"]),
    } | {f"{floor.title()}, ms": ms(later[floor]) for floor in floors}


def all_components(data: Path) -> Iterator[dict[str, str]]:
    """With two floors: to read every dict once, and to build the sets from lists of their nodes."""
    for name, G in graphs(data):
        members = list(map(list, nx.connected_components(G)))
        yield against_networkx(
            name,
            lambda G=G: list(nx.connected_components(G)),
            9,
            reading=lambda G=G: deque(chain.from_iterable(G._adj.values()), 0),
            sets=lambda members=members: list(map(set, members)),
        )


def by_window(data: Path) -> Iterator[dict[str, str]]:
    """The three features on New York's roads, by default and as published."""
    roads = inputs.read_edges(data / inputs.ROADS).copy()
    u, v, length = roads.tolist()
    G = graph_of((a, b, {"weight": w}) for a, b, w in zip(u, v, length, strict=True))

    def joins() -> list[bool]:
        sets = nx.utils.UnionFind()
        return [sets[a] != sets[b] and not sets.union(a, b) for a, b in zip(u, v, strict=True)]

    def components(**options: str) -> list[list[int]]:
        return [list(members) for members in nx.connected_components(G, **options)]

    def edges(**options: str) -> list[Any]:
        return list(nx.minimum_spanning_edges(G, **options))

    def batch() -> list[bool]:
        return nx_detuf.IncrementalConnectivity().add_edge_arrays(*roads[:2]).tolist()

    def with_window(window: str, call: Any) -> Any:
        with nx.config.backends.detuf(window=window):
            return call()

    features = (
        (components, partial(components, backend="detuf")),
        (edges, partial(edges, backend="detuf")),
        (joins, batch),
    )
    for theirs, call in features:
        calls = {window: partial(with_window, window, call) for window in ("auto", "adaptive")}
        calls["NetworkX"] = theirs
        _, later = race(calls, 5, lambda got: got["auto"] == got["adaptive"] == got["NetworkX"])
        for window in "auto", "adaptive":
            with nx_detuf.profile() as seen:
                calls[window]()
            (ran,) = seen.calls
            yield {
                "Call": ran.name,
                "Window": window,
                "Edges": f"{ran.edges:,}",
                "Threads": str(ran.threads),
                "Rounds": f"{ran.rounds:,}",
                "Sequential edges": f"{ran.sequential_edges / ran.edges:.0%}",
                "Time, ms": ms(later[window]),
                "vs NetworkX": times(later["NetworkX"] / later[window]),
            }


def first_component(shape: str, kind: str, size: int) -> dict[str, str]:
    more = {
        "path": (),
        "grid": inputs.grid_edges(isqrt(size)).T.tolist(),
        "random": inputs.random_edges(size, 3 * size).T.tolist(),
    }[shape]
    edges, label = (*pairwise(range(size)), *more, *pairwise(range(size, NODES))), LABELS[kind]
    G = graph_of(((label(u), label(v)) for u, v in edges), map(label, range(NODES)))
    name = f"{shape} of {size:,} {kind}"
    return against_networkx(name, lambda: [next(nx.connected_components(G))], 5)


def worst_first_components() -> Iterator[dict[str, str]]:
    for shape, kind in product(("path", "grid", "random"), LABELS):
        rows = [first_component(shape, kind, size) for size in FIRST_SIZES]
        yield min(rows, key=lambda row: float(row["Repeat"].removesuffix("×")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help=f"holds {inputs.ROADS} and {inputs.MAIL}")
    data = parser.parse_args().data
    under(True, lambda: nx.minimum_spanning_tree(nx.path_graph(400_000)))  # the imports
    report("components-dicts", all_components(data))
    report("components-windows", by_window(data))
    report("components-first", worst_first_components())


if __name__ == "__main__":
    main()
