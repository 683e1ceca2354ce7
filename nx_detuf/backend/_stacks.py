"""Tell from a thread's stack what it is busy with, and for which line of the script."""

import os
import re
from types import FrameType
from typing import NamedTuple

from nx_detuf._backend_info import FUNCTIONS
from nx_detuf._recording import call_in, filling, is_of_library, module_of

OURS = "nx-detuf"
FILLING = "filling the dicts"
NETWORKX = "NetworkX"
METHODS = "graph methods and views"
OWN_WORK = "the script's own work"

_METHOD_MODULES = "networkx.classes.", "nx_detuf._graphs."
_WRAPPERS = "argmap.", "recorded.", "_timed_steps"  # these do not tell which function they wrap
_INSTALLED = re.compile(r"^<|(site|dist)-packages")  # the files of packages, and generated code
_RUNNER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "__main__.py")
_DECORATOR = re.compile(r"^argmap_(.*)_\d+$")  # NetworkX names its wrappers so


class Activity(NamedTuple):
    line: str  # of the script, or "" if none is on the stack
    kind: str  # one of the five above
    name: str = ""  # of the function or method


def _name_of(frame: FrameType) -> str:
    if call := call_in(frame):
        return call.name
    return _DECORATOR.sub(r"\1", frame.f_code.co_qualname.partition(".<")[0])


def _is_graph_code(frame: FrameType) -> bool:
    is_ours_or_theirs = module_of(frame).partition(".")[0] in ("networkx", "nx_detuf")
    return is_ours_or_theirs and not frame.f_code.co_qualname.startswith(_WRAPPERS)


def _kind_and_name(frames: list[FrameType]) -> tuple[str, str]:
    """What some frames of NetworkX and of nx-detuf are doing. The outermost comes first.

    That one names the row, as it is what the script called. But a fill or a call of ours counts as
    such wherever it runs, even inside one of NetworkX's functions.
    """
    if not frames:
        return OWN_WORK, ""
    if any(frame.f_code is filling.__code__ for frame in frames):
        return FILLING, ""
    modules, names = list(map(module_of, frames)), list(map(_name_of, frames))
    name = next((name for name in names if name in FUNCTIONS), None)
    if modules[0].startswith("nx_detuf") and not modules[0].startswith(_METHOD_MODULES):
        name = name or names[0]  # called directly, as the array functions are
    if name and any(module.startswith("nx_detuf") for module in modules):
        calls = filter(None, map(call_in, frames))
        is_declined = "by_networkx" in names or any(call.declined for call in calls)
        return NETWORKX if is_declined else OURS, name
    if modules[0].startswith("nx_detuf"):  # compiled code has called it, so its name says nothing
        return METHODS, ""
    is_method = modules[0].startswith(_METHOD_MODULES) and not modules[0].endswith(".function")
    return METHODS if is_method or names[0] == "__new__" else NETWORKX, names[0]


def activity_of(frame: FrameType | None) -> Activity:
    """What the thread is doing whose innermost frame this is.

    The script is the nearest code that is not installed; or, if all is, the nearest that is none of
    NetworkX, nx-detuf and the standard library.
    """
    stack = []
    while frame and frame.f_code.co_filename != _RUNNER:
        stack.append(frame)
        frame = frame.f_back
    others = [each for each in stack if not is_of_library(each)]
    scripts = [each for each in others if not _INSTALLED.search(each.f_code.co_filename)] or others
    line = ""
    if scripts:
        line = f"{scripts[0].f_code.co_filename}:{scripts[0].f_lineno}"
        del stack[stack.index(scripts[0]) :]
    return Activity(line, *_kind_and_name(list(filter(_is_graph_code, reversed(stack)))))
