"""The direction of imports, and what a checkout does before it is built."""

import ast
import os
import re
import shutil
import sysconfig
from importlib import import_module
from pathlib import Path

import pytest
from reference import run_python

import nx_detuf

# The wheel holds no .pyx files, so this reads the sources beside the tests.
PACKAGE = Path(__file__).parents[1] / "nx_detuf"
SOURCES = sorted(p for p in PACKAGE.rglob("*") if p.suffix in (".py", ".pyi", ".pyx", ".pxd"))

# From the bottom up. Those in one layer do not import each other.
LAYERS = [
    {"_backend_info", "_built", "_recording"},
    {"engine", "guard"},
    {"columns", "_jobs"},
    {"ids"},
    {"nodes", "kruskal"},
    {"arrays", "components"},
    {"dicts"},
    {"edge_table"},
    {"deferred"},
    {"backend", "incremental", "distributed", "csgraph", "theory"},
    {"__init__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
STATEMENT = re.compile(r"^ *((?:from +\S+ +)?(c?)import +(?:\([^)]*\)|.+))", re.MULTILINE)


def imports_in(text):
    """(dotted name, whether it is a cimport) for everything that a source imports."""
    for statement, compiled in STATEMENT.findall(re.sub(r'(?s)""".*?"""', "", text)):
        node = ast.parse(statement.replace("cimport", "import")).body[0]
        prefix = f"{'.' * node.level}{node.module}." if isinstance(node, ast.ImportFrom) else ""
        for alias in node.names:
            yield prefix + alias.name, bool(compiled)


def breaches(part, text):
    for name, compiled in imports_in(text):
        top, other, *inside = [*name.split("."), ""]
        if not top:
            yield f"{name} is relative"
        elif part == "engine" and top == "networkx":
            yield f"{name} is no concern of the engine"
        elif top != "nx_detuf" or other == part or part == "__init__":
            continue
        elif LEVEL.get(other, len(LAYERS)) >= LEVEL[part]:
            yield f"{name} is not below {part}"
        elif (PACKAGE / other).is_dir() and inside[0] and not (compiled and other != "arrays"):
            offered = getattr(import_module(f"nx_detuf.{other}"), "__all__", None) or [
                path.stem for path in (PACKAGE / other).glob("[a-z]*")
            ]
            yield from [f"{name} is private to {other}"] * (inside[0] not in offered)


def test_imports_go_downwards_and_through_what_each_package_offers():
    assert {path.suffix for path in SOURCES} == {".py", ".pyi", ".pyx", ".pxd"}
    found = [
        f"{path.relative_to(PACKAGE)}: {breach}"
        for path in SOURCES
        for breach in breaches(
            Path(path.relative_to(PACKAGE).parts[0]).stem, path.read_text("utf-8")
        )
    ]
    assert found == []


@pytest.mark.parametrize(
    ("part", "text"),
    [
        ("engine", "from nx_detuf.nodes._table cimport (\n    NodeTable,\n)"),
        ("engine", "def f():\n    import networkx as nx"),
        ("nodes", "from nx_detuf import kruskal"),
        ("nodes", "import nx_detuf"),
        ("nodes", "from ..arrays import Run"),
        ("backend", "from nx_detuf.arrays._results import Run"),
        ("backend", "from nx_detuf.arrays._linkage cimport merges"),
        ("backend", "from nx_detuf.kruskal import _forest"),
        ("backend", "from nx_detuf.edge_table._table import EdgeTable"),
        ("dicts", "from nx_detuf.deferred.graphs import settle"),
        ("ids", "from nx_detuf.nodes import NodeTable"),
    ],
)
def test_a_breach_is_found(part, text):
    assert len(list(breaches(part, text))) == 1


def test_the_backend_compiles_nothing_and_asks_for_the_form_in_one_place():
    own = [path for path in SOURCES if path.parent.name == "backend"]
    assert {path.suffix for path in own} == {".py"}
    asks = re.compile(r"\b(deferral_of|StandIn|DeferredGraph)\b")
    assert [path.name for path in own if asks.search(path.read_text("utf-8"))] == ["_form.py"]


def test_each_package_has_a_folder_of_tests():
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert packages <= {path.parent.name for path in Path(__file__).parent.glob("*/test_*.py")}


def test_an_unbuilt_checkout_says_so_and_leaves_networkx_working(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "nx_detuf", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    code = """
        import sys
        sys.path.insert(0, sys.argv[1])
        import networkx as nx, nx_detuf
        assert nx.is_connected(nx.path_graph(1000))
        for name in nx_detuf.__all__:
            try:
                getattr(nx_detuf, name)
            except ImportError as error:
                print(error)
    """
    messages = run_python(code, tmp_path).splitlines()
    assert len(messages) == len(nx_detuf.__all__)
    assert all("is not compiled" in line and "pip install" in line for line in messages)


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="has a GIL anyway")
def test_a_free_threaded_build_never_runs_us_without_the_gil():
    code = """
        import sys, networkx, nx_detuf
        print(sys._is_gil_enabled())
        try:
            nx_detuf.is_connected(networkx.path_graph(3))
        except ImportError as error:
            print(error)
        print(sys._is_gil_enabled())
    """
    assert run_python(code).split() == ["False", "True"]
    assert "needs the GIL" in run_python(code, env=os.environ | {"PYTHON_GIL": "0"})
