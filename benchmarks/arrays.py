"""The array API beside SciPy, NetworKit and igraph, whose graphs are built beforehand."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import igraph
import networkit
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from benchmarks import inputs
from benchmarks.measure import ms, race, report, report_setting, timed, times
from nx_detuf import arrays

N, M = 10**6, 10**7
PEERS = ("SciPy", "NetworKit", "igraph")


def same_partition(*labellings: Any) -> bool:
    first, *others = (pd.factorize(np.asarray(labels))[0] for labels in labellings)
    return all(np.array_equal(first, other) for other in others)


def lightest_matrix(u: NDArray, v: NDArray, weight: NDArray, n: int) -> csr_array:
    """SciPy would sum repeated edges, so keep the lightest of each."""
    order = np.argsort(weight)
    keep = order[np.unique((u * n + v)[order], return_index=True)[1]]
    return csr_array((weight[keep], (u[keep], v[keep])), shape=(n, n))


def against_peers(name: str, u: NDArray, v: NDArray, weight: NDArray) -> Iterator[dict[str, Any]]:
    n = int(max(u.max(), v.max())) + 1
    matrix = lightest_matrix(u, v, weight, n)
    kit = networkit.GraphFromCoo((weight, (u, v)), n=n, weighted=True)
    ig = igraph.Graph(n=n, edges=np.stack([u, v], axis=1))
    ig.es["weight"] = weight.tolist()

    def kit_forest() -> Any:
        return networkit.graph.KruskalMSF(kit).run().getForest()

    def same_labels(found: dict[str, Any]) -> bool:
        theirs = found["SciPy"][1], found["NetworKit"].getVector(), found["igraph"].membership
        return same_partition(found["ours"].labels, *theirs)

    def same_weights(found: dict[str, Any]) -> bool:
        theirs = (
            found["SciPy"].data,
            [w for *_, w in found["NetworKit"].iterEdgesWeights()],
            weight[found["igraph"]],
        )
        return all(np.array_equal(np.sort(w), weight[found["ours"]]) for w in theirs)

    labels = {
        "ours": lambda: arrays.component_labels(u, v, n_nodes=n),
        "SciPy": lambda: csgraph.connected_components(matrix, directed=False),
        "NetworKit": lambda: (
            networkit.components.ParallelConnectedComponents(kit).run().getPartition()
        ),
        "NetworKit, serial": lambda: networkit.components.ConnectedComponents(kit).run(),
        "igraph": ig.connected_components,
        "floor": lambda: (u.max(), v.max()),
    }
    forest = {
        "ours": lambda: arrays.spanning_forest(u, v, weight, n_nodes=n),
        "SciPy": lambda: csgraph.minimum_spanning_tree(matrix),
        "NetworKit": kit_forest,
        "igraph": lambda: ig.spanning_tree("weight", return_tree=False),
        "floor": lambda: (u.max(), v.max(), weight.max()),
    }
    for call, calls, check in (
        ("component_labels", labels, same_labels),
        ("spanning_forest", forest, same_weights),
    ):
        first, later = race(calls, 3, check)
        later["NetworKit"] = min(t for peer, t in later.items() if peer.startswith("NetworKit"))
        if call == "component_labels":  # igraph remembers that a graph is connected
            later["igraph"] = first["igraph"]
        yield {
            "Call": call,
            "Graph": name,
            "First call, ms": ms(first["ours"]),
            "Repeat, ms": ms(later["ours"]),
            "Floor, ms": ms(later["floor"]),
        } | {f"vs {peer}": times(later[peer] / later["ours"]) for peer in PEERS}


def factorize_then_scipy(u: Any, v: Any) -> tuple[Any, NDArray]:
    codes, nodes = pd.factorize(pd.concat([u, v], ignore_index=True))
    edges = np.ones(len(u), np.int8), np.split(codes, 2)
    matrix = csr_array(edges, shape=(len(nodes), len(nodes)))
    return nodes, csgraph.connected_components(matrix, directed=False)[1]


def against_factorize(kind: str, ids: NDArray, dtype: Any) -> dict[str, Any]:
    u, v = (pd.Series(ids[ends], dtype=dtype) for ends in inputs.random_edges(N, M))

    def same(found: dict[str, Any]) -> bool:
        nodes, labels = found["theirs"]
        return same_partition(found["ours"].labels, labels[nodes.get_indexer(found["ours"].nodes)])

    calls = {
        "ours": lambda: arrays.component_labels(u, v),
        "theirs": lambda: factorize_then_scipy(u, v),
    }
    first, later = race(calls, 1, same)
    return {
        "Ids": kind,
        "First call, ms": ms(first["ours"]),
        "Repeat, ms": ms(later["ours"]),
        "vs factorize and SciPy": times(later["theirs"] / later["ours"]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help=f"a folder that holds {inputs.ROADS}")
    roads_u, roads_v, lengths = inputs.read_edges(parser.parse_args().data / inputs.ROADS).copy()
    networkit.setNumberOfThreads(os.cpu_count())
    timed(lambda: arrays.component_labels(roads_u, roads_v))  # imports joblib
    graphs = {
        "random": (*inputs.random_edges(N, M), inputs.random_weights(M)),
        "New York": (roads_u - 1, roads_v - 1, lengths.astype(float)),
    }
    report("arrays", (row for name, edges in graphs.items() for row in against_peers(name, *edges)))
    hashes = np.random.default_rng(2).integers(-(2**63), 2**63, N)
    names = np.array([f"record-{i}" for i in range(N)], object)
    kinds = [
        ("sparse 64-bit", hashes, "int64"),
        ("Arrow strings", names, "string[pyarrow]"),
        ("Python strings", names, object),
    ]
    report("arrays-ids", (against_factorize(*kind) for kind in kinds))
    report_setting("arrays", "numpy", "scipy", "networkit", "igraph", "pandas")


if __name__ == "__main__":
    main()
