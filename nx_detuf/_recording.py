"""Record the calls that reach us, while a `profile` is open.

It loads neither NumPy nor compiled code, because declined calls are recorded too.
"""

from collections.abc import Callable, Generator
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from types import GeneratorType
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


# Each open profile's list of calls, by the profile's id. All threads write to them.
LOGS: dict[int, list[Call]] = {}
_running: ContextVar[Call | None] = ContextVar("nx_detuf.call", default=None)


def record(call: Call) -> Call:
    """Add a call to every open profile."""
    for calls in list(LOGS.values()):
        calls.append(call)
    return call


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
        if not LOGS:
            return function(*args, **kwargs)
        call = record(Call(function.__qualname__))
        result = _run(call, function, *args, **kwargs)
        return _steps(call, result) if isinstance(result, GeneratorType) else result

    return wrapper
