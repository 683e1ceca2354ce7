"""Find a graph's spanning tree and components, and check both against NetworkX."""

import random
import time
from collections.abc import Callable
from typing import Any

import networkx as nx

rng = random.Random(0)
G = nx.gnm_random_graph(100_000, 500_000, seed=rng)
for _, _, data in G.edges(data=True):
    data["weight"] = rng.random()
print(G)


def compare(name: str, call: Callable[[str], Any], contents: Callable[[Any], Any]) -> None:
    seconds, results = {}, {}
    for backend in ("networkx", "detuf"):
        start = time.perf_counter()
        results[backend] = call(backend)
        seconds[backend] = time.perf_counter() - start
    if contents(results["detuf"]) != contents(results["networkx"]):
        raise SystemExit(f"{name}: the answers differ")
    print(
        f"{name}: NetworkX {seconds['networkx']:.3f} s, nx-detuf {seconds['detuf']:.3f} s, "
        "same answer"
    )


compare(
    "minimum_spanning_tree",
    lambda backend: nx.minimum_spanning_tree(G, backend=backend),
    lambda T: (list(T), list(T.edges(data=True))),
)
compare(
    "connected_components", lambda backend: list(nx.connected_components(G, backend=backend)), list
)
