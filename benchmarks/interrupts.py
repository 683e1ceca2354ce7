"""How long Ctrl-C can wait: the longest time in a call during which no signal is handled."""

import signal
import time
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np

import nx_detuf
from benchmarks import inputs
from benchmarks.measure import ms, report
from nx_detuf import arrays


def longest_wait(name: str, call: Callable[[], Any]) -> dict[str, Any]:
    moments = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: moments.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
    result = call()
    signal.setitimer(signal.ITIMER_REAL, 0)
    moments.append(time.perf_counter())
    del result
    whole, longest = moments[-1] - moments[0], np.diff(moments).max()
    return {"Call": name, "Whole call, ms": ms(whole), "Longest wait, ms": ms(longest)}


def rows() -> Iterator[dict[str, Any]]:
    n, m = 10**7, 10**8
    (u, v), weight = inputs.random_edges(n, m), inputs.random_weights(m)
    yield longest_wait("spanning_forest, 100M edges", lambda: arrays.spanning_forest(u, v, weight))
    yield longest_wait("union_edges, one window", lambda: arrays.union_edges(u, v, n, window=m))
    u <<= 20
    v <<= 20
    yield longest_wait("component_labels, sparse ids", lambda: arrays.component_labels(u, v))
    ic = nx_detuf.IncrementalConnectivity()
    yield longest_wait("add_edge_arrays, sparse ids", lambda: ic.add_edge_arrays(u, v))
    G = nx.Graph((inputs.random_edges(10**6, 5 * 10**6)).T.tolist())
    yield longest_wait("minimum_spanning_tree, 5M edges", lambda: nx_detuf.minimum_spanning_tree(G))


if __name__ == "__main__":
    report("interrupts", rows())
