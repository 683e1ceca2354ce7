import gc
import multiprocessing
import os
import sys
import tracemalloc

import networkx as nx
import numpy as np
import pytest
import reference
from reference import run_python

import nx_detuf
from nx_detuf import arrays

SET_UP = """
        import os, sys, numpy as np, nx_detuf
        from nx_detuf.arrays import spanning_forest
        u, v, w = np.random.default_rng(0).integers(0, 100_000, (3, 500_000))
        expected = spanning_forest(u, v, w, n_jobs=1)
"""
sanitized = pytest.mark.skipif(
    "NX_DETUF_SANITIZE" in os.environ, reason="sanitizers keep their own account of memory"
)


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_in_multiprocessing_workers_after_threads_ran_in_the_parent(method):
    code = """
        import functools, multiprocessing
        job = functools.partial(spanning_forest, n_jobs=3)
        job(u, v, w)
        with multiprocessing.get_context(sys.argv[1]).Pool(2) as pool:
            print([bool((rows == expected).all()) for rows in pool.starmap(job, [(u, v, w)] * 2)])
    """
    assert run_python(SET_UP + code, method) == "[True, True]"


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_on_a_single_core():
    code = """
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        print([bool((spanning_forest(u, v, w, n_jobs=k) == expected).all()) for k in (-1, 2, 8)])
    """
    assert run_python(SET_UP + code) == "[True, True, True]"


@sanitized
@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
@pytest.mark.parametrize(
    "call",
    [
        "spanning_forest(u, v, w, n_jobs=1)",
        "spanning_forest(u << 30, v << 30, w, ties='nodes', n_jobs=1)",
        "spanning_forest(names, names[::-1], n_jobs=1)",
        "nx_detuf.arrays.union_edges(u, v, 10**7, window=10**6, n_jobs=1)",
        "nx_detuf.arrays.constrained_clusters(u, v, apart=(u, v[::-1]), n_jobs=1)",
        "nx_detuf.minimum_spanning_tree(G, n_jobs=1)",
        "list(nx_detuf.bridges(G, n_jobs=1))",
        "ic.add_edge_arrays(u, v)",
        "records.add(u, names)",
    ],
)
@pytest.mark.slow
def test_running_out_of_memory(call):
    code = f"""
        import resource, networkx as nx
        G, names = nx.path_graph(50_000), u.astype(str).astype(object)
        ic = nx_detuf.IncrementalConnectivity("ab", n_jobs=1)
        records = nx_detuf.IncrementalClusters(n_jobs=1)
        records.add(u[:2], ["a", "a"])
        # Load the compiled modules now. With no memory, that raises ImportError: see "Hard cases".
        nx_detuf.minimum_spanning_tree(nx.path_graph(2))
        list(nx_detuf.bridges(nx.path_graph(2)))
        (u < 1) & (v < 1)  # glibc aborts if NumPy's thread-local data first needs memory later
        np.setbufsize(16)  # NumPy crashes if it cannot allocate a buffer: see "Hard cases"
        ballast = [bytearray(2**15) for _ in range(500)]  # fills the holes that imports have left
        unlimited, failures = resource.getrlimit(resource.RLIMIT_AS), 0
        while True:
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + failures * 2**18, unlimited[1]))
            try:
                {call}
                break
            except MemoryError:
                failures += 1
            finally:
                resource.setrlimit(resource.RLIMIT_AS, unlimited)
            assert (ic.nodes, ic.n_components, ic.n_edges) == (["a", "b"], 2, 0)
            assert records.lookup(u[1:3], ["z", names[2]]).tolist() == [0, -1] and len(records) == 2
        print(failures)
    """
    # Make every large block a mapping of its own, so that freed ones are not reused.
    environment = os.environ | {"MALLOC_MMAP_THRESHOLD_": "65536"}
    assert int(run_python(SET_UP + code, env=environment)) > 0


@sanitized
@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
@pytest.mark.slow
def test_no_memory_for_a_helper():
    code = """
        import os, resource, signal, joblib, numpy as np, nx_detuf
        import nx_detuf._core.threads._joblib_pool
        keys, make = np.arange(400_000) // 2, nx_detuf.IncrementalClusters
        make(n_jobs=1).add(keys), joblib.cpu_count()
        outcomes = set()
        for spare in [*range(0, 12 << 20, 1 << 19), *range(8 << 20, 9 << 20, 1 << 14), 1 << 30]:
            if not os.fork():
                signal.alarm(20)
                used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_AS, (used + spare, resource.RLIM_INFINITY))
                try:
                    os._exit(0 if make(n_jobs=2).add(keys).clusters[-1] == 399_998 else 2)
                except MemoryError:
                    os._exit(1)
                finally:
                    os._exit(3)
            outcomes.add(os.waitstatus_to_exitcode(os.wait()[1]))
        print(sorted(outcomes))
    """
    assert run_python(code, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}) == "[0, 1]"


def exercise(G, u, v, names):
    nx_detuf.minimum_spanning_tree(G, ignore_nan=True)
    list(nx_detuf.maximum_spanning_edges(G.subgraph(list(G)[:20]), ignore_nan=True))
    list(nx_detuf.connected_components(G))
    arrays.single_linkage(names, names[::-1], u[: len(names)]).to_scipy()
    arrays.spanning_forest(u << 30, v << 30, u, ties="nodes", n_jobs=3)
    arrays.union_edges(u, v, len(u), window=10**6, n_jobs=3)
    arrays.constrained_clusters(u, v, n_nodes=len(u), distinct=names, apart=(u[:99], u[1:100]))
    list(nx_detuf.bridges(G))
    nx_detuf.has_bridges(G, next(iter(G)))
    ic = nx_detuf.IncrementalConnectivity.from_graph(G).copy()
    ic.path(*ic.spanning_edges()[0])
    nx_detuf.IncrementalClusters().add(names, [(name,) for name in names])
    for failing in lambda: nx_detuf.minimum_spanning_tree(G), lambda: ic.add_edge(names[0], []):
        try:
            failing()
        except (ValueError, TypeError):
            continue
        raise AssertionError("the call should have failed")


@pytest.mark.slow
@pytest.mark.parametrize("cls", [nx.Graph, nx.MultiGraph])
def test_repeated_calls_leak_no_references_and_no_python_memory(cls):
    u, v = reference.random_edges(300, 600)
    names = [f"name {x}" for x in u]
    G = cls((f"n{a}", (b,), {"weight": a + 0.5}) for a, b in zip(u, v, strict=True))
    G.add_edge(*names[1:3], weight=np.nan)
    watched = [G, *names, *G, *G._adj.values(), *(x for e in G.edges(data=True) for x in e)]
    watched += [weight for *_, weight in G.edges(data="weight")]

    def measure(calls):
        for _ in range(calls):
            exercise(G, u, v, names)
        gc.collect()
        # NumPy looks methods up by new strings, and Python's method cache keeps thousands of them.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        return tracemalloc.get_traced_memory()[0], np.fromiter(map(sys.getrefcount, watched), int)

    tracemalloc.start()
    (memory, references), (later_memory, later_references) = measure(20), measure(100)
    tracemalloc.stop()
    assert np.array_equal(later_references, references)
    assert later_memory - memory < references.nbytes + 30_000


@pytest.mark.slow
@sanitized
@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_repeated_threaded_calls_leak_no_native_memory_or_threads():
    code = """
        import gc, threading, time
        names = u[:20_000].astype(str)
        def resident(calls):
            for _ in range(calls):
                spanning_forest(u, v, w, n_jobs=3)
                nx_detuf.arrays.component_labels(names, names)
            gc.collect()
            return int(open("/proc/self/statm").read().split()[1]) * 4096
        before, after = resident(10), resident(60)
        for thread in set(threading.enumerate()) - {threading.main_thread()}:
            thread.join(30)
        print(after - before < 2**23, threading.active_count())
    """
    environment = os.environ | {"MALLOC_MMAP_THRESHOLD_": "65536"}
    assert run_python(SET_UP + code, env=environment) == "True 1"
