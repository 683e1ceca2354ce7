"""Batches on the engine's threads, and calls from several Python threads."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
import reference
from reference import SHAPES, THREADS, state_of

from nx_detuf import IncrementalClusters, IncrementalConnectivity
from nx_detuf.arrays import cluster_records


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n_jobs", THREADS[1:])
@pytest.mark.parametrize("spread", [-1, 0x1E3779B97F4A7C15])
@pytest.mark.slow
def test_any_split_into_batches(teams, window, shape, n_jobs, spread):
    u, v = (ends * spread for ends in reference.shaped_edges(shape, 30_000))
    one_by_one = IncrementalConnectivity()
    expected = list(map(one_by_one.add_edge, u.tolist(), v.tolist()))
    assert expected == reference.merged(u, v)

    def check():
        ic = IncrementalConnectivity(n_jobs=n_jobs)
        cuts = [7, 1000, 1001, len(u) // 2]
        batches = map(ic.add_edge_arrays, np.split(u, cuts), np.split(v, cuts))
        assert np.concatenate(list(batches)).tolist() == expected
        assert state_of(ic) == state_of(one_by_one)

    teams.prove(check)


def test_queries_on_a_large_graph(teams):
    u, v = reference.random_edges(60_000, 40_000)
    ic = IncrementalConnectivity(range(60_000), n_jobs=3)
    joined = ic.add_edges_from(np.stack([u, v, u], axis=1))
    labels = np.array(reference.labels(u, v, range(60_000))[1])
    a, b = reference.random_edges(60_000, 100_000, seed=1)
    teams.prove(lambda: np.testing.assert_equal(ic.connected_arrays(a, b), labels[a] == labels[b]))
    forest = nx.Graph((u[row], v[row], {"row": row}) for row in np.flatnonzero(joined))
    for x, y in np.stack([a, b], axis=1)[labels[a] == labels[b]][:20]:
        path = nx.shortest_path(forest, x, y)
        assert ic.path(x, y) == path
        assert ic.connected_since(x, y) == max(
            forest.edges[e]["row"] for e in nx.utils.pairwise(path)
        )


def test_calls_from_several_threads():
    n, ic = 150_000, IncrementalConnectivity(n_jobs=2)
    parts = [reference.random_edges(n, 25_000, seed) for seed in range(6)]

    def work(part):
        joins = sum(ic.add_edge(a, b) and ic.connected(a, b) for a, b in part.T[:3000].tolist())
        return joins + sum(ic.add_edges_from(b).sum() for b in np.split(part.T[3000:], 20))

    with ThreadPoolExecutor(6) as pool:
        joins = sum(pool.map(work, parts))
    G = nx.Graph(np.concatenate(parts, axis=1).T.tolist())
    assert sorted(map(sorted, ic.components())) == sorted(map(sorted, nx.connected_components(G)))
    assert (joins, ic.n_edges) == (len(G) - ic.n_components, 150_000)


@pytest.mark.slow
@pytest.mark.parametrize("n_jobs", reference.THREADS[1:])
def test_records_in_batches(teams, n_jobs):
    n = 60_000
    numbers, names = reference.random_edges(n, n)
    keys = numbers << 40, pa.array(names.astype(str))
    rows = [*range(n), *range(n)]
    _, labels = reference.labels(rows, np.concatenate([numbers + n, names + 2 * n]))
    expected = np.unique(labels[:n], return_index=True)[1][labels[:n]]

    def check():
        clusters = IncrementalClusters(n_jobs=n_jobs)
        for start, stop in (0, 100), (100, 25_000), (25_000, 30_000), (30_000, n):
            clusters.add(*(key[start:stop] for key in keys))
        assert np.array_equal(clusters.clusters(), expected)
        assert np.array_equal(clusters.copy().lookup(*keys), expected)

    teams.prove(check)


def test_threads_share_the_records():
    keys = reference.random_edges(1500, 2000)
    clusters, updates = IncrementalClusters(), []

    def feed(turn):
        for start in range(20 * turn, 2000, 80):
            updates.append(clusters.add(*keys[:, start : start + 20], np.arange(start, start + 20)))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(feed, range(4)))
    found = clusters.lookup([None] * 2000, [None] * 2000, np.arange(2000))
    assert (len(updates), len(clusters)) == (100, 2000)
    assert cluster_records(found).tolist() == cluster_records(*keys).tolist()


def test_a_loop_of_calls_starves_no_other_thread():
    ic, inside, overlaps, done = IncrementalConnectivity(), [], [], threading.Event()

    class Slow:
        """Its thread lets go of the GIL only while it has the lock."""

        def __hash__(self):
            inside.append(self)
            time.sleep(0.001)
            overlaps.append(len(inside) > 1)
            inside.remove(self)
            return 0

    def hog():
        node = Slow()
        while not done.is_set():
            ic.add_node(node)

    with ThreadPoolExecutor(2) as pool:
        hogs = [pool.submit(hog) for _ in range(2)]
        try:
            while len(overlaps) < 10:
                time.sleep(0.001)
            for k in range(1, 20):
                ic.add_edge(k, k + 1)
        finally:
            done.set()
    assert [hog.result() for hog in hogs] == [None, None]
    assert ic.component_size(1) == 20
    assert not any(overlaps)
