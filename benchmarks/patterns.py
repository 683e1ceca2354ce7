"""Unchanged NetworkX calls with the priority on and off: the worst cases, and kinds of graph."""

import argparse
import gc
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations, pairwise
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np

from benchmarks import inputs, loops
from benchmarks.measure import race, report, require, times
from nx_detuf.backend import _interface

SIZES = (3, 30, 150, 600, 3000, 30_000, 10**6)
MOST_EDGES = 2 * 10**6
# NetworkX takes up to half a minute over one large tree, so only these shapes get them at 1M nodes.
MOST_EDGES_OF_TREES = 300_000
LARGE_TREES = ("triangle, then path",)
FACTOR, SLACK = 1.25, 25e-6  # a call may take FACTOR times NetworkX's time, and SLACK seconds more


def _cliques(n: int, size: int) -> Iterator[tuple[int, int]]:
    for start in range(0, n, size):
        yield from combinations(range(start, min(start + size, n)), 2)


# For each shape: its edges on n nodes, and about how many those are.
SHAPES: dict[str, tuple[Callable[[int], Iterable[Any]], Callable[[int], float]]] = {
    "no edges": (lambda n: (), lambda n: 0),
    "triangle, then path": (lambda n: [*_cliques(3, 3), *pairwise(range(3, n))], lambda n: n),
    "path": (lambda n: pairwise(range(n)), lambda n: n),
    "star": (lambda n: ((n // 2, i) for i in range(n) if i != n // 2), lambda n: n),
    "triangles": (lambda n: _cliques(n, 3), lambda n: n),
    "random": (lambda n: inputs.random_edges(n, 2 * n).T.tolist(), lambda n: 2 * n),
    "dense random": (lambda n: inputs.random_edges(n, 50 * n).T.tolist(), lambda n: 50 * n),
    "cliques of 50": (lambda n: _cliques(n, 50), lambda n: 25 * n),
    "clique": (lambda n: _cliques(n, n), lambda n: n * n / 2),
    "lone node, then clique": (lambda n: combinations(range(1, n), 2), lambda n: n * n / 2),
}
UNDIRECTED: dict[str, Callable[[Any], Any]] = {
    "connected_components": lambda G: list(nx.connected_components(G)),
    "connected_components, first": lambda G: next(nx.connected_components(G)),
    "number_connected_components": nx.number_connected_components,
    "is_connected": nx.is_connected,
    "node_connected_component": lambda G: nx.node_connected_component(G, 1),
    "articulation_points": lambda G: list(nx.articulation_points(G)),
    "articulation_points, first": lambda G: next(nx.articulation_points(G), None),
    "biconnected_components": lambda G: list(nx.biconnected_components(G)),
    "is_biconnected": nx.is_biconnected,
    "is_forest": nx.is_forest,
    "is_tree": nx.is_tree,
}
DIRECTED: dict[str, Callable[[Any], Any]] = {
    "weakly_connected_components": lambda G: list(nx.weakly_connected_components(G)),
    "weakly_connected_components, first": lambda G: next(nx.weakly_connected_components(G)),
    "number_weakly_connected_components": nx.number_weakly_connected_components,
    "is_weakly_connected": nx.is_weakly_connected,
    "strongly_connected_components": lambda G: list(nx.strongly_connected_components(G)),
    "strongly_connected_components, first": lambda G: next(nx.strongly_connected_components(G)),
    "number_strongly_connected_components": nx.number_strongly_connected_components,
    "is_strongly_connected": nx.is_strongly_connected,
    "condensation": nx.condensation,
    "is_forest": nx.is_forest,
    "is_tree": nx.is_tree,
}
TREES: dict[str, Callable[[Any], Any]] = {
    "minimum_spanning_tree": nx.minimum_spanning_tree,
    "maximum_spanning_tree": nx.maximum_spanning_tree,
    "partition_spanning_tree": nx.partition_spanning_tree,
    "minimum_spanning_edges": lambda G: list(nx.minimum_spanning_edges(G)),
    "maximum_spanning_edges, first": lambda G: next(nx.maximum_spanning_edges(G), None),
    "bridges": lambda G: list(nx.bridges(G)),
    "has_bridges, with a root": lambda G: nx.has_bridges(G, 1),
}


@dataclass(frozen=True)
class Case:
    call: str
    graph: str
    off: float  # seconds
    on: float

    @property
    def share(self) -> float:
        """Of the time allowed."""
        return self.on / (FACTOR * self.off + SLACK)

    def row(self) -> dict[str, Any]:
        return {
            "Call": self.call,
            "Graph": self.graph,
            "Off, µs": f"{self.off * 1e6:,.0f}",
            "On, µs": f"{self.on * 1e6:,.0f}",
            "Share of the time allowed": f"{self.share:.0%}",
        }


def priority(on: bool) -> Any:
    backends = ["detuf"] if on else []
    return nx.config.backend_priority(algos=backends, generators=backends)


def under(on: bool, call: Callable[[], Any]) -> Any:
    with priority(on):
        return call()


def plain(result: Any) -> Any:
    return list(result.edges(data=True)) if isinstance(result, nx.Graph) else result


def _mean_time(on: bool, call: Callable[[], Any], count: int) -> tuple[float, Any]:
    with priority(on):
        start = time.perf_counter()
        for _ in range(count):
            result = call()
        return (time.perf_counter() - start) / count, result


def compare(name: str, graph: str, call: Callable[[], Any]) -> Case:
    """The best of up to 25 turns each. A call of over half a second runs once."""
    off, theirs = _mean_time(False, call, 1)
    gc.freeze()  # or the collector's passes over this result would be charged to the next call
    on, ours = _mean_time(True, call, 1)
    require(plain(ours) == plain(theirs), f"{name} differs on {graph}")
    del ours, theirs
    count = int(5e-4 / off) + 1
    for _ in range(0 if off > 0.5 else 1 if off > 0.02 else 6 if off > 1e-4 else 24):
        off = min(off, _mean_time(False, call, count)[0])
        on = min(on, _mean_time(True, call, count)[0])
    return Case(name, graph, off, on)


def build(kind: type, nodes: Iterable[Any], edges: Iterable[Any]) -> Any:
    gc.unfreeze()
    gc.collect()
    gc.disable()
    G, rng = kind(), np.random.default_rng(0)
    G.add_nodes_from(nodes)
    G.add_weighted_edges_from((u, v, rng.random()) for u, v in edges)
    gc.freeze()  # or a pass over the input would fall on whichever call came next
    gc.enable()
    return G


def cases(sizes: Iterable[int]) -> Iterator[Case]:
    for n in sizes:
        for shape, (edges, count) in SHAPES.items():
            if count(n) > MOST_EDGES:
                continue
            trees = TREES if max(n, count(n)) <= MOST_EDGES_OF_TREES or shape in LARGE_TREES else {}
            for kind, calls in (nx.Graph, UNDIRECTED | trees), (nx.DiGraph, DIRECTED):
                G = build(kind, range(n), edges(n))
                for name, call in calls.items():
                    yield compare(name, f"{shape}, {n:,} nodes", partial(call, G))


def small_calls() -> Iterator[Case]:
    """Many small calls on one large graph. The times are those of one of them."""
    for size in (4, 40, 400):
        G = build(nx.Graph, (), ((i, i + 1) for i in range(40_000) if (i + 1) % size))
        parts = list(nx.connected_components(G))[:50]
        for name, call in {
            "node_connected_component": lambda c, G=G: nx.node_connected_component(G, min(c)),
            "minimum_spanning_tree": lambda c, G=G: plain(nx.minimum_spanning_tree(G.subgraph(c))),
            "is_connected": lambda c, G=G: nx.is_connected(G.subgraph(c)),
            "is_tree": lambda c, G=G: nx.is_tree(G.subgraph(c)),
        }.items():
            graph = f"each component of {size} nodes"
            case = compare(name, graph, lambda call=call, parts=parts: list(map(call, parts)))
            yield Case(name, graph, case.off / len(parts), case.on / len(parts))


def worst(found: list[Case]) -> Iterator[dict[str, Any]]:
    for name in dict.fromkeys(case.call for case in found):
        mine = [case for case in found if case.call == name]
        yield max(mine, key=lambda case: case.share).row() | {"Cases": len(mine)}


def dispatch_cost() -> Iterator[dict[str, Any]]:
    """What NetworkX spends on handing a call to a backend whose function does nothing."""
    G = nx.empty_graph(1000)
    with patch.object(_interface, "connected_components", lambda G: iter([{0}])):
        case = compare("a backend that does nothing", "", lambda: next(nx.connected_components(G)))
    yield case.row()


def kinds(n: int = 10**5, m: int = 4 * 10**5) -> Iterator[tuple[str, Any]]:
    ends = inputs.random_edges(n, m).T
    G = build(nx.Graph, range(n), ends.tolist())
    yield "unpickled", pickle.loads(pickle.dumps(G))
    yield "subgraph view, 70% of the nodes", G.subgraph(i for i in range(n) if i % 10 < 7)
    yield "undirected view", build(nx.DiGraph, (), ends.tolist()).to_undirected(as_view=True)
    pairs = ((divmod(u, 300), divmod(v, 300)) for u, v in ends.tolist())
    yield "tuple nodes", build(nx.Graph, (), pairs)
    yield "NumPy scalar nodes", build(nx.Graph, (), ends)


def gains(kind: str, G: Any) -> dict[str, Any]:
    row = {"Graph": kind}
    for name in "connected_components", "minimum_spanning_tree":
        call = partial((UNDIRECTED | TREES)[name], G)
        calls = {"off": partial(under, False, call), "on": partial(under, True, call)}
        repeats = 1 if name in TREES else 3
        first, later = race(calls, repeats, lambda got: plain(got["on"]) == plain(got["off"]))
        row[f"{name}, first"] = times(first["off"] / first["on"])
        row[f"{name}, repeat"] = times(later["off"] / later["on"])
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES)
    sizes = parser.parse_args().sizes
    under(True, lambda: nx.minimum_spanning_tree(nx.path_graph(400_000)))  # the imports
    found = [*cases(sizes), *small_calls()]
    for case in found:
        if case.share > 1:
            print("too slow:", case.row())
    report("patterns", [*worst(found), *dispatch_cost()])
    report("patterns-kinds", (gains(*kind) for kind in kinds()))
    loops.report_all()


if __name__ == "__main__":
    main()
