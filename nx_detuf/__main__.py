"""``python -m nx_detuf``: run a program as Python would, but under `enable`."""

import argparse
import atexit
import builtins
import io
import os
import pkgutil
import runpy
import sys
from importlib.machinery import SourceFileLoader, SourcelessFileLoader
from importlib.util import MAGIC_NUMBER
from types import ModuleType, TracebackType

import nx_detuf

# What `python -m` itself calls. Unlike `run_module`, it leaves the program in `sys.modules` when
# that has run, for its threads and exit handlers, and it adds the same frames to a traceback.
_run_module_as_main = runpy._run_module_as_main  # type: ignore[attr-defined]


def _parse(words: list[str]) -> tuple[argparse.Namespace, list[str]]:
    """Return our options, and the program's own arguments, which are all that follow its name."""
    parser = argparse.ArgumentParser(
        prog="python -m nx_detuf",
        usage="%(prog)s [-h] [--profile] (script.py | -m module) [arguments]",
        description="Run a program under nx_detuf.enable(), with no change to its code.",
        epilog="The arguments after the program's name are its own. Its import path, tracebacks "
        "and exit status are as under plain Python, but NetworkX is imported before it starts. "
        "Worker processes that it spawns do not run under enable().",
    )
    parser.add_argument(
        "--profile",
        action="store_true",
        help="at the end, print to standard error where the time went, which calls nx-detuf "
        "answered, why it declined the others, and which lines filled a graph's dicts",
    )
    program = parser.add_mutually_exclusive_group(required=True)
    program.add_argument(
        "script", nargs="?", help="a .py or .pyc file, or a folder or zip with a __main__.py"
    )
    program.add_argument("-m", dest="module", metavar="module", help="a module, as for python -m")
    names = (i for i, word in enumerate(words) if word[:1] != "-" or word[:2] == "-m" != word)
    end = next(names, len(words)) + 1
    return parser.parse_args(words[:end]), words[end:]


def _turn_on(profile: bool) -> None:
    nx_detuf.enable()
    if profile:
        from nx_detuf.backend._script_profile import ScriptProfile

        # Exit handlers run after any traceback and after the threads, and the first one runs last.
        atexit.register(ScriptProfile().report)


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        print(f"nx_detuf: can't open file {path!r}: {error.strerror}", file=sys.stderr)
        sys.exit(2)


def _hide_our_frames(error: BaseException) -> None:
    """Have Python report an error that ends the program without the frames of this module."""
    hook, frames = sys.excepthook, error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next

    def report(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        sys.excepthook = hook  # under `python -i`, more errors may follow
        hook(kind, error.with_traceback(frames), frames)

    sys.excepthook = report


def _run(options: argparse.Namespace, arguments: list[str]) -> None:
    main = sys.modules["__main__"] = ModuleType("__main__")
    vars(main)["__builtins__"] = builtins
    sys.argv[:] = [options.script or "-m", *arguments]
    if options.script is None:
        _turn_on(options.profile)
        _run_module_as_main(options.module)
        return
    path = os.path.join(os.getcwd(), options.script)
    if os.name == "nt":  # Python normalises a script's path on Windows, and nowhere else
        path = os.path.abspath(path)
    if not sys.flags.safe_path:
        del sys.path[0]  # the working folder, which `python -m` has put there
    if pkgutil.get_importer(path) is not None:  # a folder or a zip
        sys.path.insert(0, path)
        _turn_on(options.profile)
        _run_module_as_main("__main__", alter_argv=False)
        return
    source = _read(path)
    if not sys.flags.safe_path:
        sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    is_compiled = path.endswith(".pyc") or source[:2] == MAGIC_NUMBER[:2]  # Python's own rule
    loader = SourcelessFileLoader if is_compiled else SourceFileLoader
    vars(main).update(__file__=path, __loader__=loader("__main__", path))
    if "__cached__" in globals():  # not from Python 3.15 on
        vars(main)["__cached__"] = None
    _turn_on(options.profile)
    code = pkgutil.read_code(io.BytesIO(source)) if is_compiled else compile(source, path, "exec")
    if code is None:
        raise RuntimeError("Bad magic number in .pyc file")
    exec(code, vars(main))


if __name__ == "__main__":
    try:
        _run(*_parse(sys.argv[1:]))
    except BaseException as error:
        if not isinstance(error, SystemExit):
            _hide_our_frames(error)
        raise
