"""Ctrl-C. How soon it takes effect is measured in benchmarks/interrupts.py."""

import gc
import signal
import threading

import networkx as nx
import numpy as np
import pytest
import reference

import nx_detuf
from nx_detuf import IncrementalConnectivity, arrays
from nx_detuf._core.union_find import Forest, unite
from nx_detuf._jobs import threads

pytestmark = [
    pytest.mark.timeout(method="thread"),  # the default method would take our timer
    pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer with a signal"),
]


@pytest.fixture
def interrupted():
    """Run a call with a signal due after `delay` seconds. Returns whether it was cut short."""

    def run(call, delay, inside="nx_detuf", ready=lambda: True):
        results = []

        def handler(number, frame):
            # Outside our package, Python and its libraries make no promise about interrupts.
            module = frame.f_globals["__name__"]
            if (
                module.startswith(inside)
                and not module.endswith(("_recruiting", "_pool"))
                and ready()
            ):
                raise KeyboardInterrupt
            if not results:
                signal.setitimer(signal.ITIMER_REAL, 0.001)

        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, delay)
        try:
            results.append(call())
        except KeyboardInterrupt:
            pass
        finally:
            signal.signal(signal.SIGALRM, signal.SIG_IGN)
            signal.setitimer(signal.ITIMER_REAL, 0)
        return not results

    previous = signal.getsignal(signal.SIGALRM)
    yield run
    signal.signal(signal.SIGALRM, previous)


N = 1_000_000
U, V = reference.random_edges(N, 3 * N)


@pytest.mark.parametrize("n_jobs", [1, 4])
@pytest.mark.parametrize(
    "call",
    [
        lambda k: arrays.union_edges(np.broadcast_to(0, 10**9), np.broadcast_to(1, 10**9), 3, **k),
        lambda k: arrays.union_edges(U, V, N, window=1, **k),
        lambda k: arrays.spanning_forest(U, V, U, ties="nodes", **k),
        lambda k: arrays.component_labels(U << 30, V << 30, **k),
        lambda k: arrays.constrained_clusters(U, V, U, n_nodes=N, distinct=V[:N], **k),
        lambda k: arrays.bridge_sizes(U, V, n_nodes=N, **k),
        lambda k: arrays.percolation(U, V, n_nodes=N, **k),
    ],
)
def test_array_calls_stop_and_leave_no_helper(interrupted, teams, call, n_jobs):
    assert interrupted(lambda: call({"n_jobs": n_jobs}), 0.02, ready=lambda: n_jobs == 1 or teams)
    assert [team.present for team in teams] == [0] * (n_jobs > 1)


@pytest.mark.slow
@pytest.mark.parametrize("delay", [0.005, 0.02])
def test_graph_calls_stop(interrupted, delay):
    G = nx.Graph(np.stack([U, V], axis=1)[:150_000].tolist())
    assert interrupted(lambda: nx_detuf.minimum_spanning_tree(G), delay)
    assert gc.isenabled()
    assert G.__networkx_cache__ == {}


@pytest.mark.parametrize("n_jobs", [1, 3])
def test_an_interrupted_batch_changes_nothing(interrupted, n_jobs):
    ic = IncrementalConnectivity(["first"], n_jobs=n_jobs)
    ic.add_edge_arrays(U[:1000], V[:1000])
    before, expected = ic.__getstate__(), ic.copy()
    expected.add_edge_arrays(U, V)
    labels, delay = ic.labels().tolist(), 0.004
    while interrupted(lambda: ic.add_edge_arrays(U, V), delay) and ic.n_edges == 1000:
        assert ic.__getstate__() == before
        assert ic.labels().tolist() == labels
        delay *= 1.5
    assert delay > 0.01
    assert ic.__getstate__() == expected.__getstate__()
    assert np.array_equal(ic.labels(), expected.labels())


@pytest.mark.parametrize("n_jobs", [1, 3])
def test_an_interrupted_batch_of_records_changes_nothing(interrupted, n_jobs):
    keys = U[:600_000], V[:600_000].astype("S7")
    clusters = nx_detuf.IncrementalClusters(n_jobs=n_jobs)
    clusters.add(*(key[:50_000] for key in keys))
    before, delay = clusters.__getstate__(), 0.004
    while interrupted(lambda: clusters.add(*(key[50_000:] for key in keys)), delay):
        if len(clusters) > 50_000:  # the signal came as the call returned
            break
        assert clusters.__getstate__() == before
        delay *= 1.3
    assert delay > 0.01
    assert np.array_equal(clusters.clusters(), arrays.cluster_records(*keys))


def test_an_interrupted_question_is_answered_the_next_time(interrupted):
    ic = IncrementalConnectivity(range(4 * N))
    ic.add_edge_arrays(np.append(U, V + N), np.append(V * 4, U * 3))
    assert interrupted(lambda: ic.largest_size, 0.04)  # while the history catches up
    assert ic.largest_size == np.bincount(ic.labels()).max()


def test_waiting_for_another_thread_can_be_interrupted(interrupted):
    ic, inside, finish = IncrementalConnectivity(), threading.Event(), threading.Event()

    class Slow:
        def __hash__(self):
            inside.set()
            return finish.wait()

    (thread := threading.Thread(target=ic.add_node, args=[Slow()])).start()
    inside.wait()
    try:
        assert interrupted(lambda: len(ic), 0.01)
    finally:
        finish.set()
        thread.join()
    assert len(ic) == 1


@pytest.mark.parametrize("n_jobs", [1, 4])
def test_a_single_long_round_stops_before_its_end(interrupted, n_jobs):
    u = np.zeros(2 * 10**8, np.int8)
    u[-1] = 1  # the round's only link
    merged = np.zeros(len(u), bool)
    with threads(n_jobs, len(u)) as team:
        forest, v = Forest(2, team), np.broadcast_to(np.int8(0), len(u))
        assert interrupted(lambda: unite(forest, u, v, team, merged, len(u)), 0.001, __name__)
    assert not merged[-1]
