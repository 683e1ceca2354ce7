"""Time and memory of the array API at 10M and 100M edges, on graphs of many shapes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks import inputs
from benchmarks.measure import in_new_process, ms, peak_of, report, require, timed
from nx_detuf import arrays

SHAPES = ("random", "equal weights", "sorted weights", "sparse", "pairs", "star", "path")


def graph(shape: str, m: int) -> tuple[NDArray, NDArray, NDArray, int]:
    weight = inputs.random_weights(m)
    if shape in ("pairs", "star", "path"):
        ids = np.arange(m)
        if shape == "pairs":
            return 2 * ids, 2 * ids + 1, weight, 2 * m
        return ids if shape == "path" else ids * 0, ids + 1, weight, m + 1
    if shape == "equal weights":
        weight[:] = 1
    elif shape == "sorted weights":
        weight.sort()
    n = int(m / 1.6) if shape == "sparse" else m // 10  # "sparse" sorts the most for its size
    return *inputs.random_edges(n, m), weight, n


def measure(shape: str, m: int) -> dict[str, Any]:
    u, v, weight, n = graph(shape, m)
    arrays.spanning_forest(*np.zeros((3, 10**6), np.int8))  # imports joblib

    def labels() -> arrays.Components:
        return arrays.component_labels(u, v, n_nodes=n)

    def forest() -> NDArray:
        return arrays.spanning_forest(u, v, weight, n_nodes=n)

    labels_peak, _, found = peak_of(labels)
    labels_peak -= found.nodes.nbytes + found.labels.nbytes + found.sizes.nbytes
    forest_peak, _, rows = peak_of(forest)
    forest_peak -= rows.nbytes
    require(len(rows) == n - found.n_components, "the forest does not span the components")
    require((np.diff(weight[rows]) >= 0).all(), "the forest is out of order")
    del found, rows
    return {
        "Shape": shape,
        "Edges": f"{m // 10**6}M",
        "Nodes": f"{n / 1e6:.0f}M",
        "Labels, ms": ms(min(timed(labels)[0] for _ in range(2))),
        "Labels, bytes a node": f"{max(labels_peak, 0) / n:.1f}",
        "Forest, ms": ms(min(timed(forest)[0] for _ in range(2))),
        "Forest, MB": f"{forest_peak / 1e6:,.0f}",
        "Forest, share of 16 (n + m) bytes": f"{forest_peak / (16 * (n + m)):.0%}",
    }


def rows() -> Iterator[dict[str, Any]]:
    for shape in SHAPES:
        for m in (10**7, 10**8):
            yield in_new_process(measure, shape, m)


if __name__ == "__main__":
    report("scaling", rows())
