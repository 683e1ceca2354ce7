"""IncrementalConnectivity beside nx.utils.UnionFind and SciPy's DisjointSet."""

from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

import numpy as np
from networkx.utils import UnionFind
from scipy.cluster.hierarchy import DisjointSet

from benchmarks import inputs
from benchmarks.measure import ms, race, report, resident, timed, times
from nx_detuf import IncrementalConnectivity

N, M = 200_000, 1_000_000
Pairs = list[tuple[Any, Any]]


def union_find(pairs: Pairs) -> UnionFind:
    sets = UnionFind()
    for a, b in pairs:
        sets.union(a, b)
    return sets


def disjoint_set(pairs: Pairs) -> DisjointSet:
    sets = DisjointSet()
    for a, b in pairs:
        sets.add(a)
        sets.add(b)
        sets.merge(a, b)
    return sets


def one_by_one(pairs: Pairs) -> IncrementalConnectivity:
    ic = IncrementalConnectivity()
    for a, b in pairs:
        ic.add_edge(a, b)
    return ic


def batch(method: Callable[..., Any], *edges: Any) -> IncrementalConnectivity:
    method(ic := IncrementalConnectivity(), *edges)
    return ic


def same_sets(found: dict[str, Any]) -> bool:
    sets = found["ours"].components(), found["nx"].to_sets(), found["scipy"].subsets()
    return len({frozenset(map(frozenset, partition)) for partition in sets}) == 1


def against_peers() -> Iterator[dict[str, Any]]:
    u, v = inputs.random_edges(N, M)
    integers = list(zip(u.tolist(), v.tolist(), strict=True))
    strings = [(f"record-{a}", f"record-{b}") for a, b in integers]
    cls = IncrementalConnectivity
    for name, ours, pairs in (
        ("add_edge in a loop, integers", lambda: one_by_one(integers), integers),
        ("add_edge in a loop, strings", lambda: one_by_one(strings), strings),
        ("add_edges_from, strings", lambda: batch(cls.add_edges_from, strings), strings),
        ("add_edge_arrays, integers", lambda: batch(cls.add_edge_arrays, u, v), integers),
    ):
        calls = {
            "ours": ours,
            "nx": lambda pairs=pairs: union_find(pairs),
            "scipy": lambda pairs=pairs: disjoint_set(pairs),
        }
        first, later = race(calls, 3, same_sets)
        yield {
            "Call": name,
            "First call, ms": ms(first["ours"]),
            "Repeat, ms": ms(later["ours"]),
            "vs UnionFind": times(later["nx"] / later["ours"]),
            "vs DisjointSet": times(later["scipy"] / later["ours"]),
        }


def small_calls(n: int) -> dict[str, Any]:
    """Microseconds a call, on a structure that has n nodes and n / 4 edges at the start."""
    before = resident("VmRSS")
    ic = IncrementalConnectivity(range(n))
    ic.add_edge_arrays(*inputs.random_edges(n, n // 4))
    row: dict[str, Any] = {"Nodes": f"{n:,}"}
    size = (resident("VmRSS") - before) / n
    fresh = iter(inputs.random_edges(n, 100 * 100, seed=3).T.reshape(5, 20, 100, 2))
    asked = [ic.spanning_edges()[:: n // 5000][:1000]] * 5
    kinds: dict[str, tuple[Callable[[Any], Any], Any]] = {
        "Batch of 100": (ic.add_edges_from, fresh),
        "component": (lambda pair: ic.component(pair[0]), asked),
        "path": (lambda pair: ic.path(*pair), asked),
        "connected_since": (lambda pair: ic.connected_since(*pair), asked),
    }
    for name, (call, turns) in kinds.items():
        each = (timed(lambda c=call, t=turn: list(map(c, t)))[0] / len(turn) for turn in turns)
        row[f"{name}, µs"] = f"{median(each) * 1e6:.1f}"
    return row | {"Bytes a node": f"{size:.0f}" if n > 10**6 else "–"}


if __name__ == "__main__":
    batch(IncrementalConnectivity.add_edges_from, np.zeros((M, 2), int))  # imports joblib
    report("incremental-small", map(small_calls, (50_000, 5_000_000)))
    report("incremental", against_peers())
