"""Decide how many threads a job gets, and borrow them from joblib."""

import operator
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from nx_detuf._backend_info import DEFAULT_N_JOBS
from nx_detuf.engine._team import Team

# Starting and ending a pool takes about 2 ms, in which one thread unites this many edges.
EDGES_PER_THREAD = 150_000
MAX_THREADS = 256
# How long dismissed helpers get to report back before joblib's own 10 ms poll takes over.
REPORT_SECONDS = 0.005


def check_n_jobs(n_jobs: Any) -> int | None:
    """Return `n_jobs` as a plain integer or None, or raise."""
    if n_jobs is None:
        return None
    if isinstance(n_jobs, bool) or not hasattr(n_jobs, "__index__"):
        raise TypeError(f"n_jobs must be an integer or None, not {n_jobs!r}")
    if n_jobs == 0:
        raise ValueError("n_jobs=0 has no meaning: use 1 for one thread or -1 for every core")
    return operator.index(n_jobs)


def _configured_n_jobs() -> int:
    # A library that was never imported cannot have been configured, so neither is imported here.
    n_jobs = None
    if "joblib" in sys.modules:
        from joblib.parallel import get_active_backend

        n_jobs = get_active_backend()[1]
    if n_jobs is None and "networkx" in sys.modules:
        from networkx import config

        if "detuf" in config.backends:
            n_jobs = config.backends.detuf.n_jobs
    return check_n_jobs(n_jobs) or DEFAULT_N_JOBS


def thread_count(n_jobs: int | None, n_edges: int) -> int:
    """The number of threads, the caller's included, for a job of this size."""
    wanted = check_n_jobs(n_jobs) or _configured_n_jobs()
    useful = min(n_edges // EDGES_PER_THREAD, MAX_THREADS)
    if useful <= 1:
        return 1
    if wanted < 0:
        from joblib import cpu_count

        wanted += cpu_count() + 1
    return max(1, min(wanted, useful))


def _recruit(team: Team) -> Callable[[], None]:
    """Start the team's helpers. Return a function that collects them once they are dismissed."""
    from joblib import Parallel, delayed

    helpers = team.size - 1
    pool = Parallel(
        n_jobs=max(helpers, 2),  # with one job, joblib would start no thread
        backend="threading",
        prefer="threads",
        return_as="generator",  # so that the caller is free to lead
        batch_size=1,
        pre_dispatch="all",
        verbose=0,
    )
    try:
        reports = pool(delayed(team.serve)(slot) for slot in range(1, team.size))
    except (RuntimeError, OSError, AttributeError):
        # The system has no thread to give, and the leader can finish alone. ThreadPool turns
        # that RuntimeError into an AttributeError when some of its threads did start.
        return lambda: None

    def collect() -> None:
        deadline = time.monotonic() + REPORT_SECONDS
        try:
            while pool.n_completed_tasks < helpers and time.monotonic() < deadline:
                time.sleep(0)
        finally:
            list(reports)

    return collect


@contextmanager
def threads(n_jobs: int | None, n_edges: int) -> Iterator[Team]:
    """A team for one whole call. No helper works or waits after the block ends."""
    team = Team(thread_count(n_jobs, n_edges))
    collect = None
    try:
        if team.size > 1:
            collect = _recruit(team)
        yield team
    finally:
        team.dismiss()
        if collect is not None:
            collect()
