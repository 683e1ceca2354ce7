"""IncrementalConnectivity beside fast-unionfind, a bare C structure on 0..n-1."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from fast_unionfind import unionfind
from numpy.typing import NDArray

from benchmarks import inputs
from benchmarks.measure import in_new_process, ms, peak_of, race, report, report_setting, times
from nx_detuf import IncrementalConnectivity


def steps(shape: str, n: int) -> NDArray[np.int64]:
    """Four rows: the ends of 2n unions, and of the random query that follows each."""
    ends = np.concatenate([inputs.random_edges(n, 2 * n), inputs.random_edges(n, 2 * n, seed=1)])
    if shape == "path":
        ends[0] = np.arange(2 * n) % n
        ends[1] = (ends[0] + 1) % n
    elif shape == "star":
        ends[0] = n // 2
    elif shape == "grid":
        side = int(n**0.5)
        bonds = inputs.shuffled(inputs.grid_edges(side))
        ends[:2, : bonds.shape[1]] = bonds
    return ends


def our_calls(nodes: Any, rows: list[Any]) -> int:
    ic, count = IncrementalConnectivity(nodes), 0
    for a, b, x, y in rows:
        ic.add_edge(a, b)
        count += ic.connected(x, y)
    return count


def peer_calls(nodes: Any, rows: list[Any]) -> int:
    sets, count = unionfind(len(nodes)), 0
    for a, b, x, y in rows:
        sets.unite(a, b)
        count += sets.connected(x, y)
    return count


def peer_calls_behind_dict(nodes: Any, rows: list[Any]) -> int:
    number = {node: i for i, node in enumerate(nodes)}
    sets, count = unionfind(len(nodes)), 0
    for a, b, x, y in rows:
        sets.unite(number[a], number[b])
        count += sets.connected(number[x], number[y])
    return count


def our_batches(nodes: Any, batches: list[Any]) -> int:
    ic, count = IncrementalConnectivity(nodes), 0
    for a, b, x, y in batches:
        ic.add_edge_arrays(a, b)
        count += np.count_nonzero(ic.connected_arrays(x, y))
    return count


def peer_batches(nodes: Any, batches: list[Any]) -> int:
    sets, count = unionfind(len(nodes)), 0
    for a, b, x, y in batches:
        list(map(sets.unite, a.tolist(), b.tolist()))
        count += sum(map(sets.connected, x.tolist(), y.tolist()))
    return count


def calls_for(work: str, shape: str, n: int) -> dict[str, Callable[[], int]]:
    ends, nodes = steps(shape, n), range(n)
    if shape == "random, nodes shuffled":
        nodes = np.random.default_rng(2).permutation(n).tolist()
    if work == "single calls, integers":
        ours, peer, data = our_calls, peer_calls, ends.T.tolist()
    elif work == "single calls, strings":
        ours, peer, nodes = our_calls, peer_calls_behind_dict, inputs.record_names(np.arange(n))
        data = list(zip(*[iter(inputs.record_names(ends.T.ravel()))] * 4, strict=True))
    else:
        size = int(work.removeprefix("batches of ").replace(",", ""))
        data = [tuple(ends[:, start : start + size]) for start in range(0, 2 * n, size)]
        ours, peer = our_batches, peer_batches
    return {"ours": partial(ours, nodes, data), "peer": partial(peer, nodes, data)}


def bytes_a_node(work: str, shape: str, n: int, who: str) -> str:
    return f"{peak_of(calls_for(work, shape, n)[who])[0] / n:.0f}"


def row(work: str, shape: str, n: int) -> dict[str, Any]:
    repeats = 25 if n < 10**5 else 5 if n < 10**6 else 3
    first, later = race(calls_for(work, shape, n), repeats, lambda r: r["ours"] == r["peer"])
    result = {
        "Work": work,
        "Unions": shape,
        "n": f"{n:,}",
        "First, ms": ms(first["ours"]),
        "Repeat, ms": ms(later["ours"]),
        "vs fast-unionfind": times(later["peer"] / later["ours"]),
    }
    if shape == "random" and n > 10**5 and work == "batches of 10,000":
        sizes = (in_new_process(bytes_a_node, work, shape, n, who) for who in ("ours", "peer"))
        result["Bytes a node: ours, theirs"] = ", ".join(sizes)
    return result


def rows() -> Iterator[dict[str, Any]]:
    works = "single calls, integers", "single calls, strings", "batches of 100", "batches of 10,000"
    for work in works:
        for n in 20_000, 500_000, 5_000_000:
            if n < 10**6 or "strings" not in work:  # 40M separate strings take 3 GB
                yield row(work, "random", n)
    for work in works[0], works[3]:
        for shape in "random, nodes shuffled", "grid", "path", "star":
            yield row(work, shape, 500_000)


if __name__ == "__main__":
    report_setting("union-find", "numpy", "fast-unionfind")
    report("union-find", rows())
