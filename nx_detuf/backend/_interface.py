"""The ``networkx.backends`` entry point: what NetworkX's dispatcher calls.

NumPy and the engine load only for a graph that is large enough to gain.
"""

import sys
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

import networkx as nx

from nx_detuf._backend_info import (
    ALGORITHMS,
    BUILDERS,
    CONSTRUCTORS,
    FUNCTIONS,
    WINDOW_FUNCTIONS,
)
from nx_detuf._graphs.dicts.conversions import drop_our_entry
from nx_detuf._graphs.guard import IS_TESTED, Untested, objection, report
from nx_detuf.backend._gate import (
    by_networkx,
    known_arguments,
    objection_to,
    raise_past_dispatcher,
)
from nx_detuf.backend._thresholds import (
    SIZE_REASONS,
    TOO_SMALL,
    is_small_input,
    is_tiny,
    would_gain,
)

UNKNOWN_PARAMETER = "the call sets a parameter that nx-detuf does not know"


class _Wrapped:
    """Holds a graph whose class has its own `==`, since the dispatcher compares it to a string."""

    def __init__(self, G: Any) -> None:
        self.G = G


@cache
def _load(name: str) -> Any:
    function = getattr(import_module(f"nx_detuf.backend.{FUNCTIONS[name][0]}"), name)
    return function if IS_TESTED else function.past_the_dispatcher


def _with_care(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    """Call one of our functions under an untested NetworkX, or while Python is shutting down."""
    if sys.is_finalizing():
        return by_networkx(name, objection(name), args, kwargs)
    if name in BUILDERS and args and is_small_input(name, args[0]):
        # Our builder would not defer so small a graph either, so it is worth no trial.
        return by_networkx(name, None, args, kwargs)
    if (known := known_arguments(_load(name), args, kwargs)) is None:
        return by_networkx(name, UNKNOWN_PARAMETER, args, kwargs)
    return _load(name)(**known)


def _forwarder(name: str) -> Callable[..., Any]:
    """The function that the dispatcher calls. It imports ours on first use."""

    def call(*args: Any, **kwargs: Any) -> Any:
        if args and type(args[0]) is _Wrapped:
            args = args[0].G, *args[1:]
        try:
            if IS_TESTED and not sys.is_finalizing():
                return _load(name)(*args, **kwargs)
            return _with_care(name, args, kwargs)
        except NotImplementedError as error:
            raise_past_dispatcher(error)

    return call


globals().update({name: _forwarder(name) for name in FUNCTIONS})


def __getattr__(name: str) -> Any:
    """Give the dispatcher a constructor. Those are called too often to afford a forwarder.

    It then removes itself, since it slows the dispatcher's look for any function that we lack.
    """
    if name not in CONSTRUCTORS or sys.is_finalizing():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from nx_detuf._graphs.deferred.graphs import new

    globals().update({key: partial(new, getattr(nx, cls)) for key, cls in CONSTRUCTORS.items()})
    globals().pop("__getattr__", None)
    return globals()[name]


def convert_from_nx(G: Any, *args: Any, **kwargs: Any) -> Any:
    """Return G itself: each call reads the graph afresh, so no answer can be stale."""
    drop_our_entry(G)
    compare: Any = type(G).__eq__
    return G if compare is object.__eq__ else _Wrapped(G)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Return the result, which is NetworkX's own kind already."""
    return result.G if type(result) is _Wrapped else result


def _gain(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason to decline. The release comes last, since asking may run a trial."""
    if args and is_tiny(name, args[0]):
        return TOO_SMALL
    G = args[0] if args else kwargs.get("G")
    verdict = objection(None, G) or would_gain(name, args, kwargs)
    return verdict if IS_TESTED or verdict is not True else objection(name, G) or True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason why NetworkX would be as fast."""
    if name in BUILDERS or name in CONSTRUCTORS:
        return True
    if "ties" in kwargs or "n_jobs" in kwargs:  # NetworkX would refuse those
        return True
    try:
        verdict = _gain(name, args, kwargs)
    except (AttributeError, KeyError):
        if IS_TESTED:
            raise
        # An untested release may have renamed what we read a graph's size from.
        verdict = objection_to(name, args, kwargs) or True
    if verdict is True or (name not in ALGORITHMS and not isinstance(verdict, Untested)):
        return verdict
    is_small = verdict in SIZE_REASONS and name in WINDOW_FUNCTIONS
    if is_small and nx.config.backends.detuf.window != "auto":
        return True  # the caller has asked for the paper's algorithm, and not for speed
    report(name, verdict or "")
    return verdict
