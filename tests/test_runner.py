"""`python -m nx_detuf` and `%load_ext nx_detuf`. Plain Python is the answer to compare with."""

import os
import py_compile
import re
import subprocess
import sys
import textwrap
import zipapp
from pathlib import Path

import networkx as nx
import pytest

PROGRAMS = {
    "surroundings": """
        import sys, neighbour
        main = sys.modules["__main__"]
        print(sys.argv, sys.path, __name__, __file__, __package__, __doc__, type(__loader__))
        print(getattr(__spec__, "name", None), vars(main) is globals(), __builtins__.len)
        print([name for name in globals() if name[0] != "_"], globals().get("__cached__", "none"))
    """,
    "status": "import sys; sys.exit(7)",
    "message": "raise SystemExit('no input')",
    "error": """
        def divide():
            try:
                {}[0]
            except KeyError:
                1 / 0
        divide()
    """,
    "syntax": "def f(:",
    "interrupt": "raise KeyboardInterrupt",
    "hook": """
        import sys, traceback
        sys.excepthook = lambda kind, error, frames: print(traceback.format_tb(frames))
        1 / 0
    """,
    "late pickle": """
        import atexit, pickle
        class Point: pass
        atexit.register(lambda: print(type(pickle.loads(pickle.dumps(Point())))))
    """,
    "spawn": """
        import multiprocessing
        def double(x): return 2 * x
        if __name__ == "__main__":
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                print(pool.map(double, [1, 2]))
    """,
    "encoding": "# coding: latin-1\nprint(ascii('\xe9'))",
}
ANALYSIS = """
    import numpy, networkx as nx
    G = nx.from_edgelist((f"secret{i}", f"secret{i + 1}", {"pin": 7}) for i in range(2000))
    G.add_edge(0, "secret0")
    print(nx.is_connected(G), nx.is_tree(nx.path_graph(3)))
    G.has_edge(0, 1)
"""


def python(folder, *arguments, **options):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, capture_output=True, text=True, **options
    )
    return done.returncode, done.stdout, done.stderr


def write(folder, code):
    (folder / "tool").mkdir()
    (folder / "tool/neighbour.py").touch()
    (folder / "neighbour.py").touch()
    for name in "script.py", "__main__.py":
        (folder / "tool" / name).write_text(textwrap.dedent(code), "latin-1")


@pytest.fixture(autouse=True)
def usual_path(monkeypatch):
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("program", [["tool/script.py"], ["-m", "tool.script"]])
@pytest.mark.slow
def test_a_program_runs_as_under_python(tmp_path, name, program):
    write(tmp_path, PROGRAMS[name])
    command = [*program, "--", "--profile", "-m", "two words", "-h"]
    expected = python(tmp_path, *command)
    assert expected != (0, "", "")
    assert python(tmp_path, "-m", "nx_detuf", *command) == expected


@pytest.mark.parametrize("program", ["tool", "tool.pyz", "-mtool", "./tool/script.py", "-m absent"])
@pytest.mark.parametrize("flags", [[], ["-P"]])
@pytest.mark.slow
def test_other_ways_to_name_a_program(tmp_path, program, flags):
    write(tmp_path, "import sys; print(sys.argv, sys.path, __file__, __package__)")
    zipapp.create_archive(tmp_path / "tool", tmp_path / "tool.pyz")
    command = [*program.split(), "x"]
    expected = python(tmp_path, *flags, *command)
    assert python(tmp_path, *flags, "-m", "nx_detuf", *command) == expected


@pytest.mark.parametrize("name", ["script.pyc", "script"])
@pytest.mark.parametrize("program", ["surroundings", "error"])
def test_a_compiled_script(tmp_path, name, program):
    write(tmp_path, PROGRAMS[program])
    py_compile.compile(tmp_path / "tool/script.py", tmp_path / "tool" / name)
    assert python(tmp_path, "-m", "nx_detuf", f"tool/{name}") == python(tmp_path, f"tool/{name}")


def test_a_compiled_script_of_another_python(tmp_path):
    (tmp_path / "old.pyc").write_bytes(bytes(20))
    assert python(tmp_path, "-m", "nx_detuf", "old.pyc") == python(tmp_path, "old.pyc")


def test_a_later_error_at_the_prompt_gets_its_own_traceback(tmp_path):
    write(tmp_path, PROGRAMS["error"])
    expected = python(tmp_path, "-i", "tool/script.py", input="[][0]\n")
    assert "IndexError" in expected[2]
    assert python(tmp_path, "-i", "-m", "nx_detuf", "tool/script.py", input="[][0]\n") == expected


def test_a_missing_script_gets_one_line(tmp_path):
    status, output, errors = python(tmp_path, "-m", "nx_detuf", "--profile", "absent.py")
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert "absent.py': No such file" in errors


@pytest.mark.parametrize("arguments", [[], ["--profile"], ["-m"], ["--fast", "script.py"]])
def test_a_bad_command_gets_the_usage(tmp_path, arguments):
    status, _, errors = python(tmp_path, "-m", "nx_detuf", *arguments)
    assert status == 2
    assert errors.startswith("usage: python -m nx_detuf")


def test_help(tmp_path):
    status, output, _ = python(tmp_path, "-m", "nx_detuf", "--help")
    assert status == 0
    assert "standard error" in " ".join(output.split())


def test_the_program_runs_under_every_priority(tmp_path):
    write(tmp_path, "from networkx import config as c; print(*dict(c.backend_priority).values())")
    status, output, errors = python(tmp_path, "-m", "nx_detuf", "tool/script.py")
    assert (status, set(output.split()), errors) == (0, {"['detuf']"}, "")


@pytest.mark.parametrize(("ending", "status"), [("pass", 0), ("1 / 0", 1), ("exit(3)", 3)])
def test_the_profile_comes_last_however_the_program_ends(tmp_path, ending, status):
    write(tmp_path, f"{ANALYSIS}    {ending}")
    done = python(tmp_path, "-m", "nx_detuf", "--profile", os.path.join("tool", "script.py"))
    assert done[:2] == (status, "True True\n")
    traceback, _, profile = done[2].partition("line  ")
    assert traceback.endswith("ZeroDivisionError: division by zero\n") == (status == 1)
    times, _, counts = profile.partition("\n\n")
    assert "spent in" in times and "in all" in times
    lines = [" ".join(line.split()) for line in counts.splitlines()]
    assert lines[1] == "is_connected 1 2,001 1 0 2,001 nx-detuf"
    assert lines[2] == "is_tree 1 0 1 0 0 NetworkX: the graph is too small to gain"
    assert lines[-1].endswith("script.py:6 1 2,001")
    assert "secret" not in profile and "pin" not in profile


@pytest.mark.skipif(nx.__version__ == "3.5", reason="its constructors are not dispatched")
def test_the_manual_shows_the_profile_that_its_example_gives():
    folder = Path(__file__).parents[1] / "examples"
    command, *shown = (folder / "slow_script.out").read_text().splitlines()
    status, output, errors = python(folder, *command.removeprefix("$ python").split())
    printed = (output + errors).replace(f"{folder}{os.sep}", "")
    times, _, counts = printed.partition("\n\n")
    shown_times, _, shown_counts = "\n".join(shown).partition("\n\n")
    assert (status, counts.split()) == (0, shown_counts.split())
    assert output.splitlines() == shown[:3]
    for text in times, shown_times:  # a call this long cannot escape the samples
        assert re.search(r"slow_script.py:7 .* NetworkX: minimum_spanning_tree", text)


def test_the_extension_in_ipython(tmp_path):
    show = "print('is', nx.config.backend_priority.algos, len(seen.calls))"
    cells = [
        "import networkx as nx, nx_detuf",
        "%load_ext nx_detuf",
        "%reload_ext nx_detuf",
        "with nx_detuf.profile() as seen: nx.is_connected(nx.path_graph(3))\n",
        show,
        "%unload_ext nx_detuf",
        show,
    ]
    (tmp_path / "cells.ipy").write_text("\n".join(cells))
    env = os.environ | {"IPYTHONDIR": str(tmp_path)}
    status, output, errors = python(tmp_path, "-m", "IPython", "cells.ipy", env=env)
    assert status == 0, output + errors
    first, second = (line.rpartition("is ")[2].split() for line in output.splitlines())
    assert (first[0], second[0]) == ("['detuf']", "[]")
    assert int(first[1]) >= 1
