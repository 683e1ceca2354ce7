"""Run tasks on joblib threads beside the caller, and leave the process as it was."""

import _thread
import multiprocessing
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import joblib
from joblib.parallel import ParallelBackendBase


class _Helper:
    """A thread for one task. Nobody waits for it unless it has begun.

    `threading.Thread.start` would wait for the thread to report, which one that runs out of memory
    at its birth never does.
    """

    def __init__(self, task: Callable[[], Any], report: Callable[[Any], None]) -> None:
        self.task: Callable[[], Any] | None = task
        self.report, self.running = report, _thread.allocate_lock()
        with suppress(RuntimeError):  # the system has no thread to give; the leader works alone
            _thread.start_new_thread(self._work, ())

    def _work(self) -> None:
        with suppress(MemoryError), self.running:
            if self.task is not None:
                self.task()

    def end(self) -> None:
        """Wait for the task if it has begun, and otherwise call it off."""
        with self.running:
            self.task = None


class _Threads(ParallelBackendBase):  # type: ignore[misc]
    """A thread for each task.

    joblib's own threading backend takes `multiprocessing`'s pool, which starts three more threads,
    and under "spawn" a process that tracks its locks.
    """

    supports_retrieve_callback = supports_sharedmem = uses_threads = True

    def __init__(self) -> None:
        super().__init__()
        self.helpers: list[_Helper] = []

    def effective_n_jobs(self, n_jobs: int) -> int:
        return n_jobs

    def submit(self, func: Callable[[], Any], callback: Callable[[Any], None]) -> None:
        self.helpers.append(_Helper(func, callback))

    apply_async = submit  # its name before joblib 1.5

    def retrieve_result_callback(self, out: Any) -> Any:
        return out


def start(task: Callable[[int], None], slots: range) -> Callable[[], None]:
    """Call `task` once for each slot. Return a function that waits for those calls to end."""
    threads, start_method = _Threads(), multiprocessing.get_start_method(allow_none=True)
    pool = joblib.Parallel(
        n_jobs=max(len(slots), 2),  # with one job, joblib would start no thread
        backend=threads,
        prefer="threads",
        return_as="generator",  # so that the caller is free to lead
        batch_size=1,
        pre_dispatch="all",
        verbose=0,
    )
    if start_method is None:  # making a Parallel settles it, and then the user could not
        multiprocessing.set_start_method(None, force=True)
    reports = pool(joblib.delayed(task)(slot) for slot in slots)

    def collect() -> None:
        try:
            for helper in threads.helpers:
                helper.end()
        finally:
            for helper in threads.helpers:  # from here, where an error cannot go unseen
                helper.report([None])
            list(reports)

    return collect
