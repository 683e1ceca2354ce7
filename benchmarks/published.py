"""Check the answers on public graphs against the published ones."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx

from benchmarks import inputs
from benchmarks.measure import report, require
from nx_detuf import IncrementalConnectivity, arrays


def tree_weight(u: Any, v: Any, weight: Any) -> float:
    G = nx.MultiGraph()
    G.add_weighted_edges_from(zip(u.tolist(), v.tolist(), weight.tolist(), strict=True))
    total = round(nx.minimum_spanning_tree(G, backend="detuf").size("weight"), 5)
    from_arrays = round(weight[arrays.spanning_forest(u, v, weight)].sum(), 5)
    require(total == from_arrays, "the backend and the arrays disagree")
    return total


def answers(data: Path) -> Iterator[tuple[str, str, float, float]]:
    roads = tree_weight(*inputs.read_edges(data / inputs.ROADS))
    yield "New York roads", "weight of the minimum spanning tree", 261159288, roads
    medium = tree_weight(*inputs.read_edges(data / "mediumEWG.txt"))
    yield "mediumEWG", "weight of the minimum spanning tree", 10.46351, medium
    enron = nx.Graph(inputs.read_edges(data / "email-Enron.txt.gz").T.tolist())
    components = list(nx.connected_components(enron, backend="detuf"))
    yield "Enron email", "components", 1065, len(components)
    yield "Enron email", "largest component", 33696, max(map(len, components))
    stream = IncrementalConnectivity()
    stream.add_edges_from((messages := inputs.read_edges(data / "CollegeMsg.txt")).T)
    yield "College messages, as a stream", "largest component", 1893, stream.largest_size
    curves = arrays.percolation(*messages[:2])
    yield "College messages, as curves", "nodes at the end", 1899, curves.n_nodes[-1]
    yield "College messages, as curves", "largest component", 1893, curves.largest_size[-1]


def rows(data: Path) -> Iterator[dict[str, Any]]:
    for graph, quantity, published, found in answers(data):
        require(found == published, f"{graph}: {quantity} is {found}, not {published}")
        yield {"Graph": graph, "Quantity": quantity, "Published and found": published}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the public graphs")
    report("published", rows(parser.parse_args().data))
