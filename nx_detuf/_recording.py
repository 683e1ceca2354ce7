"""Record the calls that reach us and the graphs that are filled, while a `profile` is open.

It loads neither NumPy nor compiled code, because declined calls are recorded too.
"""

import sys
from collections.abc import Callable, Generator
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from types import FrameType, GeneratorType
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(slots=True)
class Call:
    """One call of a NetworkX algorithm, or one batch. `nx_detuf.profile` describes the fields."""

    name: str
    edges: int = 0
    threads: int = 1
    rounds: int = 0
    sequential_edges: int = 0
    declined: str | None = None


@dataclass(slots=True)
class Fill:
    """One deferred graph that got its dicts. `nx_detuf.profile` describes the fields."""

    filename: str
    lineno: int
    edges: int


class Records:
    """What one profile has seen. All threads write to it."""

    def __init__(self) -> None:
        self.calls: list[Call] = []
        self.fills: list[Fill] = []


FEWEST_EDGES = 1000  # a smaller graph loses nothing by being filled, so that is not recorded
# The standard library counts too: it stands between a script and NetworkX in `copy.deepcopy(G)`.
_LIBRARIES = {"networkx", "nx_detuf", *sys.stdlib_module_names}

PROFILES: set[Records] = set()  # those that are open
_running: ContextVar[Call | None] = ContextVar("nx_detuf.call", default=None)
# On the thread of the guard's trial: the backend whose outcomes it wants. Profiles ignore it.
TRIAL_BACKEND: ContextVar[str | None] = ContextVar("nx_detuf.trial", default=None)


def record(call: Call) -> Call:
    """Add a call to every open profile."""
    for profile in [] if TRIAL_BACKEND.get() else list(PROFILES):
        profile.calls.append(call)
    return call


def _is_of_library(frame: FrameType) -> bool:
    is_decorator = frame.f_code.co_filename.startswith("<class 'networkx.")  # made by `argmap`
    return is_decorator or str(frame.f_globals.get("__name__")).partition(".")[0] in _LIBRARIES


def user_frame() -> tuple[FrameType, int]:
    """The nearest frame outside the libraries, and the caller's `stacklevel` for it."""
    frame, level = sys._getframe(), 0
    while frame.f_back and _is_of_library(frame):
        frame, level = frame.f_back, level + 1
    return frame, level


def record_fill(edges: int) -> None:
    """Tell every open profile that the user's current line has filled a graph of this size."""
    if edges < FEWEST_EDGES:  # this also keeps out the small graphs of the guard's trial
        return
    frame = user_frame()[0]
    fill = Fill(frame.f_code.co_filename, frame.f_lineno, edges)
    for profile in list(PROFILES):
        profile.fills.append(fill)


def count_unions(edges: int, threads: int, rounds: int, sequential_edges: int) -> None:
    """Add one run of the union-find to the running call, if that is being recorded."""
    if call := _running.get():
        call.edges += edges
        call.threads = max(call.threads, threads)
        call.rounds += rounds
        call.sequential_edges += sequential_edges


def decline(reason: str) -> None:
    """Note that the running call goes to NetworkX's own function."""
    if call := _running.get():
        call.declined = reason


def _run(call: Call, function: Callable[..., R], /, *args: Any, **kwargs: Any) -> R:
    token = _running.set(call)
    try:
        return function(*args, **kwargs)
    finally:
        _running.reset(token)


def _steps(call: Call, items: Generator[Any]) -> Generator[Any]:
    """Yield the items. `call` is the running one only while the next item is being made."""
    try:
        while (item := _run(call, next, items, None)) is not None:
            yield item
    finally:
        items.close()


def recorded(function: Callable[P, R]) -> Callable[P, R]:
    """Decorate a public function, so that open profiles get a `Call` for each use of it."""

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Any:
        if not PROFILES:
            return function(*args, **kwargs)
        call = record(Call(function.__qualname__))
        result = _run(call, function, *args, **kwargs)
        return _steps(call, result) if isinstance(result, GeneratorType) else result

    return wrapper
