"""Record the calls that reach us and the graphs that are filled, while a `profile` is open.

It loads neither NumPy nor compiled code, because declined calls are recorded too.
"""

import sys
from collections.abc import Callable, Generator
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass, field
from functools import wraps
from time import perf_counter
from types import FrameType, GeneratorType
from typing import Any, ParamSpec, TypeVar
from weakref import ref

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
    seconds: float = field(default=0.0, compare=False)


@dataclass(slots=True)
class Fill:
    """One deferred graph that got its dicts. `nx_detuf.profile` describes the fields."""

    filename: str
    lineno: int
    edges: int


class Records:
    """What a profile is told, from any thread. Each kind of profile keeps what it needs."""

    wants_seconds = False  # timing a generator's items can take as long as making them

    def add_call(self, call: Call) -> None:
        """A call begins."""

    def add_declined(self, name: str, reason: str) -> None:
        """A call is declined before it begins."""
        self.add_call(Call(name, declined=reason))

    def update_call(self, before: Call, call: Call) -> None:
        """A call's counts have changed, or it has been declined. `before` is a copy of it."""

    def add_fill(self, fill: Fill) -> None:
        """A graph of at least `FEWEST_EDGES` has been filled."""

    def add_small_fill(self, graph: ref[Any]) -> None:
        """The user's current line has filled a smaller graph."""


FEWEST_EDGES = 1000  # a smaller graph loses nothing by being filled, so that is not recorded
# The standard library counts too: it stands between a script and NetworkX in `copy.deepcopy(G)`.
_LIBRARIES = {"networkx", "nx_detuf", *sys.stdlib_module_names}
_library_files: set[str] = set()  # those met so far, since every tiny graph's fill asks

PROFILES: set[Records] = set()  # those that are open
_has_recorded = False  # until then no call can be running, and nobody looks for one
# On the thread of the guard's trial: the backend whose outcomes it wants. Profiles ignore it.
TRIAL_BACKEND: ContextVar[str | None] = ContextVar("nx_detuf.trial", default=None)


def open_profiles() -> tuple[Records, ...]:
    """The profiles that see this thread's calls."""
    return () if TRIAL_BACKEND.get() else tuple(PROFILES)


def module_of(frame: FrameType) -> str:
    """The name of the module that a frame's code belongs to."""
    if frame.f_code.co_filename.startswith("<class 'networkx."):  # made by `argmap`
        return "networkx.utils.decorators"
    return str(frame.f_globals.get("__name__"))


def is_of_library(frame: FrameType) -> bool:
    is_library = module_of(frame).partition(".")[0] in _LIBRARIES
    if is_library and frame.f_code.co_filename != "<string>":  # which anyone's `exec` may have
        _library_files.add(frame.f_code.co_filename)
    return is_library


def user_frame() -> tuple[FrameType, int]:
    """The nearest frame outside the libraries, and the caller's `stacklevel` for it."""
    frame, level = sys._getframe(1), 1
    while (frame.f_code.co_filename in _library_files or is_of_library(frame)) and frame.f_back:
        frame, level = frame.f_back, level + 1
    return frame, level


def filling(make_dicts: Callable[[Any], R], log: Any) -> R:
    """Call compiled code that fills a graph. By this frame, a sample of the stack can tell so."""
    return make_dicts(log)


def record_fill(edges: int, graph: ref[Any]) -> None:
    """Tell every open profile that the user's current line has filled a graph of this size."""
    for profile in list(PROFILES):
        if edges < FEWEST_EDGES:
            profile.add_small_fill(graph)
        else:
            frame = user_frame()[0]
            profile.add_fill(Fill(frame.f_code.co_filename, frame.f_lineno, edges))


def call_in(frame: FrameType) -> Call | None:
    """The call that a frame is running, if that is a frame of `_run` or of `_steps`."""
    is_running = frame.f_code is _run.__code__ or frame.f_code is _steps.__code__
    return frame.f_locals.get("call") if is_running else None


def _running_call() -> Call | None:
    """This thread's innermost recorded call.

    It is found on the stack. A variable would have to be set for each of a generator's items.
    """
    frame = sys._getframe(1) if _has_recorded else None
    while frame:
        if call := call_in(frame):
            return call
        frame = frame.f_back
    return None


def _update(before: Call, call: Call) -> None:
    for profile in open_profiles():
        profile.update_call(before, call)


def count_unions(edges: int, threads: int, rounds: int, sequential_edges: int) -> None:
    """Add one run of the union-find to the running call, if that is being recorded."""
    if call := _running_call():
        before = copy(call)
        call.edges += edges
        call.threads = max(call.threads, threads)
        call.rounds += rounds
        call.sequential_edges += sequential_edges
        _update(before, call)


def decline(reason: str) -> None:
    """Note that the running call goes to NetworkX's own function."""
    if call := _running_call():
        before, call.declined = copy(call), reason
        _update(before, call)


def _run(call: Call, function: Callable[..., R], args: Any, kwargs: Any) -> R:
    start = perf_counter()
    try:
        return function(*args, **kwargs)
    finally:
        call.seconds += perf_counter() - start


def _steps(call: Call, items: Generator[Any]) -> Generator[Any]:
    """Yield the items, from a frame in which `call_in` finds the call."""
    yield from items


def _timed_steps(call: Call, items: Generator[Any]) -> Generator[Any]:
    """Yield the items. The call's clock runs only while the next one is being made."""
    start = perf_counter()
    try:
        for item in _steps(call, items):
            call.seconds += perf_counter() - start
            try:
                yield item
            finally:
                start = perf_counter()
    finally:
        items.close()
        call.seconds += perf_counter() - start


def recorded(function: Callable[P, R]) -> Callable[P, R]:
    """Decorate a public function, so that open profiles get a `Call` for each use of it."""

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Any:
        global _has_recorded
        if not PROFILES:
            return function(*args, **kwargs)
        _has_recorded, call, steps = True, Call(function.__qualname__), _steps
        for profile in open_profiles():
            profile.add_call(call)
            steps = _timed_steps if profile.wants_seconds else steps
        result = _run(call, function, args, kwargs)
        return steps(call, result) if isinstance(result, GeneratorType) else result

    return wrapper
