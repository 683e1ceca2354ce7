"""`nx.bridges` and `bridge_sizes`, beside NetworkX and igraph."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np

from benchmarks import inputs
from benchmarks.measure import ms, race, report, times
from nx_detuf import arrays


def measure(name: str, u: Any, v: Any, strings: bool = False) -> dict[str, Any]:
    spell = inputs.record_names if strings else np.ndarray.tolist
    rows = list(zip(spell(u), spell(v), strict=True))
    G = nx.Graph(rows)
    nodes, number = list(G), {node: k for k, node in enumerate(G)}
    ends = np.array([(number[a], number[b]) for a, b in G.edges]).T.copy()
    built = igraph.Graph(len(G), ends.T)
    graphs = [nx.from_edgelist(rows, backend="detuf") for _ in range(6)]

    def converted() -> list[Any]:
        copy = igraph.Graph(len(G), [(number[a], number[b]) for a, b in G.edges])
        return copy.bridges()

    def agree(found: dict[str, Any]) -> bool:
        numbers = np.flatnonzero(found["sizes"]).tolist()
        edges = [(nodes[a], nodes[b]) for a, b in ends.T[numbers].tolist()]
        return numbers == sorted(found["igraph"]) == sorted(found["converted"]) and (
            edges == found["NetworkX"] == found["dicts"] == found["deferred"]
        )

    calls = {
        "dicts": lambda: list(nx.bridges(G, backend="detuf")),
        "deferred": lambda: list(nx.bridges(graphs.pop(), backend="detuf")),
        "NetworkX": lambda: list(nx.bridges(G)),
        "converted": converted,
        "igraph": built.bridges,
        "sizes": lambda: arrays.bridge_sizes(*ends, n_nodes=len(G)),
    }
    first, later = race(calls, 5, agree)
    return {
        "Graph": name,
        "Bridges": f"{len(built.bridges()):,}",
        "Dicts: first call, ms": ms(first["dicts"]),
        "Repeat, ms": ms(later["dicts"]),
        "vs NetworkX": times(later["NetworkX"] / later["dicts"]),
        "vs copying to igraph": times(later["converted"] / later["dicts"]),
        "vs igraph": times(later["igraph"] / later["dicts"]),
        "Deferred vs NetworkX": times(later["NetworkX"] / later["deferred"]),
        "bridge_sizes vs igraph": times(later["igraph"] / later["sizes"]),
    }


def graphs(data: Path) -> Iterator[dict[str, Any]]:
    for shape in "New York", "Enron":
        yield measure(shape, *inputs.weighted(shape, data)[:2])
    yield measure("string matches", *inputs.match_edges(170_000)[:2], strings=True)
    yield measure("random", *inputs.random_edges(200_000, 300_000))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the public graphs")
    report("bridges", graphs(parser.parse_args().data))
