import joblib
import networkx as nx
import numpy as np
import pytest
from reference import run_python

from nx_detuf._jobs import MAX_THREADS, thread_count

LARGE = 10**9


def test_n_jobs_comes_from_the_argument_then_joblib_then_networkx(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert nx.config.backends.detuf.n_jobs == -1
    assert thread_count(None, LARGE) == joblib.cpu_count()
    assert thread_count(-2, LARGE) == max(joblib.cpu_count() - 1, 1)
    assert thread_count(-1000, LARGE) == 1
    with nx.config.backends.detuf(n_jobs=5):
        assert thread_count(None, LARGE) == 5
        with joblib.parallel_config(n_jobs=7):
            assert thread_count(None, LARGE) == 7
            assert thread_count(np.int64(3), LARGE) == 3
    with nx.config.backends.detuf(n_jobs=0), pytest.raises(ValueError, match="n_jobs=0"):
        thread_count(None, LARGE)


def test_small_jobs_get_one_thread_and_large_ones_a_bounded_number():
    assert thread_count(8, 1000) == 1
    assert thread_count(10**9, LARGE) == MAX_THREADS


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"backend": "sequential"}, 1),
        ({"prefer": "threads"}, 5),
        ({"require": "sharedmem"}, 5),
        ({"prefer": "threads", "n_jobs": 3}, 3),
        ({"n_jobs": 2.0}, 2),
    ],
)
def test_joblibs_settings(settings, expected):
    with nx.config.backends.detuf(n_jobs=5), joblib.parallel_config(**settings):
        assert thread_count(None, LARGE) == expected
        assert thread_count(4, LARGE) == 4


def test_a_worker_keeps_to_its_share_of_threads():
    code = """
        import joblib
        from nx_detuf._jobs import thread_count
        with joblib.parallel_config("loky", inner_max_num_threads=1):
            print(joblib.Parallel(2)(joblib.delayed(thread_count)(k, 10**9) for k in (None, 3)))
    """
    assert run_python(code) == "[1, 3]"


@pytest.mark.parametrize(("backend", "share"), [("threading", 4), ("multiprocessing", 1)])
def test_workers_that_are_told_no_share_divide_the_cores(tmp_path, backend, share):
    (tmp_path / "work.py").write_text(
        "import joblib\nfrom nx_detuf._jobs import thread_count\n"
        "def count(n_jobs):\n"
        "    joblib.cpu_count = lambda: 12\n"
        "    return thread_count(n_jobs, 10**9)\n"
    )
    code = f"""
        import os, sys, joblib
        os.environ.pop("OMP_NUM_THREADS", None)
        sys.path.insert(0, sys.argv[1])
        from work import count
        in_workers = joblib.Parallel(3, "{backend}")(joblib.delayed(count)(k) for k in (None, 5))
        print(in_workers, count(None), joblib.Parallel(1)([joblib.delayed(count)(None)]))
    """
    assert run_python(code, tmp_path) == f"[{share}, 5] 12 [12]"
