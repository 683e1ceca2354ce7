"""Decide a job's threads and window, from `n_jobs` and joblib's and NetworkX's settings."""

import os
import sys
import threading
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from numpy.typing import NDArray

from nx_detuf._backend_info import DEFAULT_N_JOBS
from nx_detuf._core.threads import Team, team_of
from nx_detuf._core.union_find import as_integer, check_window, is_dense, is_shuffled

# Starting a helper and warming its cache takes about 1 ms. Sorting and uniting this many edges
# takes several times that, even where all fit the cache.
EDGES_PER_THREAD = 150_000
# A job that only unites its edges needs this many times more. With 2, a second thread could cost a
# fifth of the speed on random graphs whose nodes fit the cache.
LIGHT_EDGES = 3
# And ordered edges this many times more again: they take a few milliseconds on one thread.
ORDERED_EDGES = 5
MAX_THREADS = 256


class Options(NamedTuple):
    """How one call runs the engine. Neither option changes an answer."""

    n_jobs: int | None
    window: int | str = "auto"

    @property
    def as_published(self) -> bool:
        """Whether every edge must go through the paper's rounds, with no short cut."""
        return self.window != "auto"


def check_n_jobs(n_jobs: Any) -> int | None:
    """Return `n_jobs` as a plain integer or None, or raise."""
    count = None if n_jobs is None else as_integer(n_jobs, "n_jobs must be an integer or None")
    if count == 0:
        raise ValueError("n_jobs=0 has no meaning: use 1 for one thread or -1 for every core")
    return count


def _joblib_n_jobs() -> Any:
    """What `joblib.parallel_config` has set, or None."""
    from joblib.parallel import SequentialBackend, get_active_backend

    # Under a configured preference for threads, joblib would report 1 in place of its setting.
    backend, n_jobs = get_active_backend(prefer=None, require=None)
    if isinstance(backend, SequentialBackend):
        return 1
    return n_jobs if n_jobs is None else int(n_jobs)  # as joblib reads it


def _backend_config() -> Any:
    """``nx.config.backends.detuf``, or None if NetworkX is not imported or does not know us."""
    try:
        return sys.modules["networkx"].config.backends.detuf
    except (KeyError, AttributeError):
        return None


def _configured_n_jobs() -> int:
    """The `n_jobs` that the user has set in joblib or in NetworkX, or 0."""
    # A library that was never imported cannot have been configured, so neither is imported here.
    n_jobs = _joblib_n_jobs() if "joblib" in sys.modules else None
    if n_jobs is None and (config := _backend_config()) and config.n_jobs != DEFAULT_N_JOBS:
        n_jobs = config.n_jobs
    return check_n_jobs(n_jobs) or 0


def configured_window() -> int | str:
    """``nx.config.backends.detuf.window``, checked."""
    window = getattr(_backend_config(), "window", "auto")
    return window if type(window) is str and window == "auto" else check_window(window)


def _default_count(cores: int) -> int:
    """Every core; or in a worker of joblib or Dask, its share of them.

    Dask and joblib's default backend give that in OMP_NUM_THREADS. Under joblib's "threading" we
    count the pool's threads. Its "multiprocessing" tells a worker nothing, so that takes one core.
    """
    from multiprocessing.dummy import DummyProcess  # the class of a pool's threads

    from joblib.parallel import get_active_backend

    limit = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    is_limited = limit.isdecimal() and int(limit) > 0
    share = min(cores, int(limit)) if is_limited else cores
    if not get_active_backend(prefer=None, require=None)[0].nesting_level:
        return share
    if isinstance(threading.current_thread(), DummyProcess):
        return share // sum(isinstance(thread, DummyProcess) for thread in threading.enumerate())
    return share if is_limited else 1


def thread_count(n_jobs: int | None, n_edges: int) -> int:
    """The number of threads, the caller's included, for a job of this size."""
    n_jobs = check_n_jobs(n_jobs)
    useful = min(n_edges // EDGES_PER_THREAD, MAX_THREADS)
    if useful <= 1 or (wanted := n_jobs or _configured_n_jobs()) == 1:
        return 1
    try:
        from joblib import cpu_count
    except RuntimeError:  # joblib cannot be imported once the interpreter is shutting down
        return 1
    if wanted <= 0:
        wanted = wanted + cpu_count() + 1 if wanted else _default_count(cpu_count())
    return max(1, min(wanted, useful))


def threads(n_jobs: int | None, n_edges: int, light: bool = False) -> AbstractContextManager[Team]:
    """A team for one whole call. A `light` call only unites edges, so it needs more of them."""
    return team_of(thread_count(n_jobs, n_edges // LIGHT_EDGES if light else n_edges))


def union_threads(
    options: Options, n_nodes: int, u: NDArray, v: NDArray
) -> AbstractContextManager[Team]:
    """A team that only unites these edges. It has no helper unless rounds may run."""
    if options.as_published or is_shuffled(u, v):
        return threads(options.n_jobs, len(u), light=not options.as_published)
    n_edges = len(u) // ORDERED_EDGES if is_dense(n_nodes, len(u)) else 0
    return threads(options.n_jobs, n_edges, light=True)
