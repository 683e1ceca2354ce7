"""Decide whether a job stays on under the installed NetworkX and Python, and tell the user if not.

Under a tested release of NetworkX, nothing of the trial is even imported.
"""

import inspect
import os
import re
import sys
import threading
import warnings
from contextlib import suppress
from contextvars import Context
from typing import Any

import networkx as nx

from nx_detuf._recording import PROFILES, TRIAL_BACKEND, user_frame

TESTED = "3.5", "3.6", "3.6.1", "3.7"
IS_TESTED = nx.__version__ in TESTED
TESTED_PYTHONS = "3.11", "3.12", "3.13", "3.14", "3.15"
PATIENCE = 30  # seconds. A trial takes a hundredth of that, unless NetworkX's code hangs on a case

_verdicts: dict[str, "Untested | None"] = {}
_trial_locks: dict[int, threading.Lock] = {}  # by process, since a fork can copy one that is held
_has_warned = threading.Lock()  # acquired once, and never released


class Untested(str):
    """A reason to step aside that lies in an untested NetworkX or Python."""

    job: str
    remedy: str
    detail: str  # how the trial failed


def _untested(reason: str, job: str, remedy: str, detail: str = "") -> Untested:
    found = Untested(reason)
    found.job, found.remedy, found.detail = job, remedy, detail
    return found


def _numbers(version: str) -> tuple[int, ...]:
    """The leading numbers of a version: (3, 8) for "3.8rc0"."""
    return tuple(map(int, re.findall(r"\d+", re.split(r"[^\d.]", version)[0])))


def _requirement() -> str:
    """What makes pip replace the installed NetworkX by the nearest tested release below it."""
    earlier = [x for x in map(_numbers, TESTED) if x < _numbers(nx.__version__)]
    major, minor, micro, *_ = *(earlier or [_numbers(TESTED[-1])])[-1], 0
    return f"networkx<{major}.{minor}.{micro + 1}"


def doubt_about_python() -> Untested | None:
    """Deferring rests on details of CPython, which `docs/guarantees.rst` lists."""
    version = "{}.{}".format(*sys.version_info)
    remedy = f"use CPython {TESTED_PYTHONS[0]} to {TESTED_PYTHONS[-1]} with the GIL"
    if "free-threading" in sys.version:
        return _untested(f"Python {version} is free-threaded", "deferring", remedy)
    if sys.implementation.name != "cpython" or version not in TESTED_PYTHONS:
        return _untested(f"Python {version} is untested", "deferring", remedy)
    return None


def original(function: Any) -> Any:
    """NetworkX's own code for one of its dispatched functions. Pass it its options by name."""
    return getattr(function, "orig_func", None) or inspect.unwrap(function)


def awaits_trial(job: str) -> bool:
    """Whether asking about this job would run its trial now."""
    if IS_TESTED or job in _verdicts or TRIAL_BACKEND.get():
        return False
    from nx_detuf._graphs.guard._trial import changes

    return bool(changes(job))


def _failed(job: str, detail: str) -> Untested:
    from nx_detuf._graphs.guard._trial import changes

    what = changes(job)[0].rstrip(":'").rpartition(":")[2]
    remedy = f'run: pip install "{_requirement()}"'
    return _untested(f"NetworkX {nx.__version__} has changed {what}", job, remedy, detail)


def _judge(job: str) -> None:
    from nx_detuf._graphs.guard._trial import try_job

    with _trial_locks.setdefault(os.getpid(), threading.Lock()):
        try:
            if job not in _verdicts:
                try_job(job)
                _verdicts.setdefault(job, None)
        except BaseException as error:
            _verdicts.setdefault(job, _failed(job, str(error) or repr(error)))


def verdict(job: str) -> str | None:
    """None if a job stays on under the installed, untested NetworkX. Otherwise, why not.

    A trial has a thread of its own. So it takes no profiler's place, sees none of the caller's
    context, and is never left half done by Ctrl-C.
    """
    if backend := TRIAL_BACKEND.get():
        return None if backend == "detuf" else "the trial asks for NetworkX's outcome"
    if awaits_trial(job):
        thread = threading.Thread(target=Context().run, args=(_judge, job), daemon=True)
        with suppress(RuntimeError):  # no thread is to be had
            thread.start()
            thread.join(PATIENCE)
        return _verdicts.setdefault(job, _failed(job, "the trial did not run to its end"))
    return _verdicts.setdefault(job, None)


def report(name: str, reason: str) -> None:
    """Show in open profiles that a call steps aside. Warn the first time that it is `Untested`."""
    if TRIAL_BACKEND.get():
        return
    if PROFILES:
        for profile in tuple(PROFILES):
            profile.add_declined(name, str(reason))
    if isinstance(reason, Untested) and _has_warned.acquire(blocking=False):
        what = "deferring" if reason.job == "building" else reason.job
        warnings.warn(
            f"{reason}, so nx-detuf has turned off {what}. Answers stay the same, but take longer; "
            "nx_detuf.profile() shows all that is off. "
            f"Install a newer nx-detuf, or {reason.remedy}",
            RuntimeWarning,
            stacklevel=user_frame()[1],
        )
