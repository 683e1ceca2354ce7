"""Hand a call to NetworkX's own function, wherever we might not give its answer."""

import inspect
import sys
from collections.abc import Callable
from functools import cache, wraps
from types import FrameType
from typing import Any, NoReturn, ParamSpec, TypeVar

import networkx as nx

from nx_detuf._backend_info import ALGORITHMS, BUILDERS
from nx_detuf._graphs.guard import IS_TESTED, objection, original, report
from nx_detuf._recording import TRIAL_BACKEND, recorded
from nx_detuf.backend._representation import load

P = ParamSpec("P")
R = TypeVar("R")
Arguments = dict[str, Any]
OUR_OPTIONS = "n_jobs", "ties"

_signature = cache(inspect.signature)


def _parameters(name: str) -> inspect.Signature:
    """The signature of the installed NetworkX's function, without the dispatcher's keywords."""
    return _signature(original(getattr(nx, name)))


def objection_to(name: str, args: tuple[Any, ...], kwargs: Arguments) -> str | None:
    """Why this call of a dispatched function is NetworkX's to answer, or None."""
    if name in BUILDERS:
        reason = objection("deferring") if load("deferred.graphs").is_allowed() else None
        return reason or objection(name)
    if not (args or "G" in kwargs):
        return objection(name)
    return objection(name, args[0] if args else kwargs["G"])


def has_parameter(name: str, parameter: str) -> bool:
    """Whether the installed NetworkX's function of this name has a parameter."""
    return parameter in _parameters(name).parameters


def by_networkx(name: str, reason: str | None, args: tuple[Any, ...], kwargs: Arguments) -> Any:
    """NetworkX's own answer. Our options are dropped, unless one would change the answer."""
    if TRIAL_BACKEND.get() == "detuf":  # or the trial would compare NetworkX with itself
        raise RuntimeError(f"the case did not reach nx-detuf: {reason}")
    if reason:
        report(name, reason)
    function = getattr(nx, name)
    own = {"n_jobs"} | ({"ties"} if kwargs.get("ties") == "order" else set())
    if own & kwargs.keys():
        own -= _parameters(name).parameters.keys()
        kwargs = {key: value for key, value in kwargs.items() if key not in own}
    if name in BUILDERS:
        return original(function)(*args, **kwargs)
    return function(*args, backend="networkx", **kwargs)  # with its check of the graph's kind


def gated(function: Callable[P, R]) -> Callable[P, R]:
    """Decorate one of NetworkX's functions, so that it steps aside when in doubt.

    NetworkX has no ``ties="nodes"``. Such a call stays ours, and uses the graph's own methods.

    Under an untested release, a direct call goes through NetworkX's function, and so gets that
    one's defaults and decorators. The dispatcher then comes back to `past_the_dispatcher`.
    """
    name = function.__name__
    ours = recorded(function) if name in ALGORITHMS else function

    @wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> Any:
        reason = objection_to(name, args, kwargs)
        if reason and kwargs.get("ties", "order") == "order":
            return by_networkx(name, reason, args, kwargs)
        return ours(*args, **kwargs)

    @wraps(function)
    def dispatched(*args: Any, **kwargs: Any) -> Any:
        given = _signature(function).bind(*args, **kwargs).arguments
        if given.keys() <= {*_parameters(name).parameters, *OUR_OPTIONS}:
            args, kwargs = (given.pop(next(iter(given))),), given  # the others may have moved
        return getattr(nx, name)(*args, backend="detuf", **kwargs)

    vars(dispatched)["past_the_dispatcher"] = checked
    return checked if IS_TESTED else dispatched


def by_name(name: str, args: tuple[Any, ...], kwargs: Arguments) -> tuple[Arguments, Arguments]:
    """A call's arguments under an untested NetworkX's names and defaults; and our options."""
    signature = _parameters(name)
    options = {k: kwargs[k] for k in OUR_OPTIONS if k in kwargs and k not in signature.parameters}
    given = signature.bind(*args, **{k: value for k, value in kwargs.items() if k not in options})
    defaults = {k: p.default for k, p in signature.parameters.items() if p.default is not p.empty}
    return defaults | given.arguments, options


def known_arguments(function: Any, args: tuple[Any, ...], kwargs: Arguments) -> Arguments | None:
    """The keywords for our function, or None if the call sets a parameter that we do not know."""
    given, options = by_name(function.__name__, args, kwargs)
    theirs = _parameters(function.__name__).parameters
    for key in given.keys() - (_signature(function).parameters.keys() - set(OUR_OPTIONS)):
        value, default = given.pop(key), theirs[key].default
        if value is not default and not (type(value) is type(default) and value == default):
            return None
    return given | options


class _Raising:
    """Raises an error when it is printed."""

    def __init__(self, error: Exception) -> None:
        self.error = error

    def __repr__(self) -> NoReturn:
        raise self.error


def raise_past_dispatcher(error: NotImplementedError) -> NoReturn:
    """Raise a NotImplementedError of the caller's own, from a function that the dispatcher called.

    The dispatcher takes that class to mean "try the next backend", which would then get a spent
    iterator and return an empty graph. It has no other way to hear "stop". So we empty its list of
    backends to try, but for an item that raises the error when it reports that none is left.
    """
    frame: FrameType | None = sys._getframe(1)
    while frame and "backend" not in frame.f_code.co_varnames[: frame.f_code.co_argcount + 1]:
        frame = frame.f_back
    is_dispatcher = frame and frame.f_globals.get("__name__") == "networkx.utils.backends"
    variables = frame.f_locals if frame and is_dispatcher else {}
    if variables.get("backend") is None:  # under a priority, or a dispatcher that we do not know
        if type(backends := variables.get("try_order")) is list and (
            IS_TESTED or not objection("raising")
        ):
            backends[:] = [_Raising(error)]
        elif is_dispatcher or not IS_TESTED:
            raise RuntimeError("the edges raised NotImplementedError") from error
    raise error
