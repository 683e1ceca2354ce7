import _thread
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pytest
import reference

from nx_detuf._core.threads import _recruiting
from nx_detuf.arrays import union_edges

N = 200_000
U, V = reference.random_edges(N, 9 * N)  # enough for four threads


@pytest.fixture(scope="module")
def expected():
    return np.array(reference.merged(U, V))


@pytest.mark.parametrize("when", ["before", "after"])
def test_finishes_when_joblib_runs_tasks_one_after_another(monkeypatch, expected, when):
    ran = []

    class InLine:
        def __init__(self, **options):
            pass

        def __call__(self, tasks):
            results = (ran.append(f(*args, **kwargs)) for f, args, kwargs in tasks)
            return iter(list(results)) if when == "before" else results

    monkeypatch.setattr(joblib, "Parallel", InLine)
    assert np.array_equal(union_edges(U, V, N, n_jobs=4).merged, expected)
    assert len(ran) == 3


def test_finishes_when_helpers_start_only_after_the_work(monkeypatch, expected):
    recruit = _recruiting._recruit
    monkeypatch.setattr(_recruiting, "_recruit", lambda team: lambda: recruit(team)())
    run = union_edges(U, V, N, window=1000, n_jobs=4)
    assert np.array_equal(run.merged, expected)


@pytest.mark.parametrize("allowed", [0, 1])
@pytest.mark.parametrize("silently", [False, True])  # as a thread that dies at its birth
def test_finishes_when_the_system_refuses_threads(monkeypatch, expected, allowed, silently):
    start, attempts = _thread.start_new_thread, []

    def refuse(*arguments):
        attempts.append(arguments)
        if len(attempts) <= allowed:
            start(*arguments)
        elif not silently:
            raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_thread, "start_new_thread", refuse)
    assert np.array_equal(union_edges(U, V, N, n_jobs=4).merged, expected)
    assert len(attempts) > allowed


@pytest.mark.parametrize("backend", ["threading", "loky", "multiprocessing", "sequential"])
def test_inside_another_parallel(backend):
    code = """
        import sys, joblib, numpy as np
        from nx_detuf.arrays import union_edges
        u, v = np.random.default_rng(0).integers(0, 100_000, (2, 1_400_000))
        job = joblib.delayed(union_edges)(u, v, 100_000, n_jobs=3)
        runs = joblib.Parallel(2, backend=sys.argv[1])([job] * 4)
        alone = union_edges(u, v, 100_000, n_jobs=1).merged
        print([bool(run.rounds and (run.merged == alone).all()) for run in runs])
    """
    assert reference.run_python(code, backend) == str([True] * 4)


def test_under_a_process_backend_config(expected):
    with joblib.parallel_config(backend="loky", n_jobs=2, verbose=50):
        run = union_edges(U, V, N)
    assert run.rounds > 0
    assert np.array_equal(run.merged, expected)


def test_from_several_python_threads(expected):
    with ThreadPoolExecutor(6) as pool:
        runs = list(pool.map(lambda k: union_edges(U, V, N, n_jobs=2 + k % 7), range(18)))
    assert all(run.rounds and np.array_equal(run.merged, expected) for run in runs)


def test_no_helper_outlives_its_call(teams):
    union_edges(U, V, N, n_jobs=8)
    with pytest.raises(ValueError, match="out-of-range"):
        union_edges(U, V, 5, n_jobs=8)
    assert [team.present for team in teams] == [0, 0]


THREADED_CALL = """
        import atexit, multiprocessing, sys, threading
        import numpy as np
        from nx_detuf.arrays import union_edges
        u, v = np.random.default_rng(0).integers(0, 100_000, (2, 1_400_000))

        def call():
            run = union_edges(u, v, 100_000, n_jobs=2)
            print((run.merged == union_edges(u, v, 100_000, n_jobs=1).merged).all())
            return run
"""


def test_the_start_method_can_still_be_chosen_and_is_kept():
    code = """
        assert call().rounds
        multiprocessing.set_start_method("spawn")
        assert call().rounds
        print(multiprocessing.get_start_method(), threading.active_count())
    """
    assert reference.run_python(THREADED_CALL + code).split() == ["True", "True", "spawn", "1"]


@pytest.mark.parametrize("imported", ["sys", "joblib"])
@pytest.mark.parametrize(
    "late",
    [
        "atexit.register(call)",
        "threading.Thread(target=lambda: (threading.main_thread().join(), call())).start()",
    ],
)
def test_a_first_call_at_shutdown(late, imported):
    assert reference.run_python(f"{THREADED_CALL}        import {imported}; {late}") == "True"
