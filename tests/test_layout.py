"""The direction of imports, and what a checkout does before it is built."""

import ast
import os
import re
import shutil
import sysconfig
from graphlib import CycleError, TopologicalSorter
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
    {"_backend_info", "_built", "_recording", "_core"},
    {"_core.threads"},
    {"_core.sorting", "_core.union_find"},
    {"_core.rules"},
    {"_core.kruskal", "_core.connectivity"},
    {"_input"},
    {"_input.columns"},
    {"_input.ids"},
    {"_input.numbering"},
    {"_jobs"},
    {"_graphs", "_graphs.guard", "_graphs.components"},
    {"_graphs.table"},
    {"_graphs.dicts"},
    {"_graphs.deferred"},
    {"arrays"},
    {"backend", "incremental", "distributed", "csgraph", "theory"},
    {"__init__", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
FOREIGN_TO_THE_CORE = {"networkx", "pandas", "polars", "pyarrow", "scipy", "dask"}
STATEMENT = re.compile(r"^ *((?:from +\S+ +)?(c?)import +(?:\([^)]*\)|.+))", re.MULTILINE)


def imports_in(text):
    """(dotted name, whether it is a cimport) for everything that a source imports."""
    for statement, compiled in STATEMENT.findall(re.sub(r'(?s)""".*?"""', "", text)):
        node = ast.parse(statement.replace("cimport", "import")).body[0]
        prefix = f"{'.' * node.level}{node.module}." if isinstance(node, ast.ImportFrom) else ""
        for alias in node.names:
            yield prefix + alias.name, bool(compiled)


def name_of(path):
    """A source's dotted name within the package."""
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts)


def part_of(name):
    """The entry of LAYERS that a dotted name within the package belongs to."""
    return max((part for part in LEVEL if f"{name}.".startswith(f"{part}.")), key=len, default="")


def offered_by(part):
    """The names in a package's `__init__`, and its modules that have no underscore."""
    modules = [path.stem for path in PACKAGE.joinpath(*part.split(".")).iterdir()]
    return [name for name in [*vars(import_module(f"nx_detuf.{part}")), *modules] if name[0] != "_"]


def breaches(part, text):
    for name, compiled in imports_in(text):
        top, _, rest = name.partition(".")
        other = part_of(rest)
        inside = rest.removeprefix(other).removeprefix(".").partition(".")[0]
        if not top:
            yield f"{name} is relative"
        elif part.startswith("_core") and top in FOREIGN_TO_THE_CORE:
            yield f"{name} is no concern of the core"
        elif top != "nx_detuf" or other == part or part in LAYERS[-1]:
            continue
        elif LEVEL.get(other, len(LAYERS)) >= LEVEL[part]:
            yield f"{name} is not below {part}"
        elif PACKAGE.joinpath(*other.split(".")).is_dir() and inside and not compiled:
            yield from [f"{name} is private to {other}"] * (inside not in offered_by(other))


def test_imports_go_downwards_and_through_what_each_package_offers():
    assert {path.suffix for path in SOURCES} == {".py", ".pyi", ".pyx", ".pxd"}
    found = [
        f"{name_of(path)}: {breach}"
        for path in SOURCES
        for breach in breaches(part_of(name_of(path)), path.read_text("utf-8"))
    ]
    assert found == []


@pytest.mark.parametrize(
    ("part", "text"),
    [
        ("_core.union_find", "from nx_detuf._core.rules._rules cimport (\n    Rules,\n)"),
        ("_core.union_find", "def f():\n    import networkx as nx"),
        ("_core.kruskal", "from nx_detuf._input.columns import Column"),
        ("_input.numbering", "from nx_detuf import arrays"),
        ("_input.numbering", "import nx_detuf"),
        ("_input.numbering", "from ..arrays import Run"),
        ("_input.ids", "from nx_detuf._input.numbering import NodeTable"),
        ("_graphs.table", "from nx_detuf._graphs.dicts.plain import install"),
        ("_graphs.dicts", "from nx_detuf._graphs.deferred.graphs import defer"),
        ("_graphs.deferred", "from nx_detuf.arrays import bridge_sizes"),
        ("backend", "from nx_detuf.arrays._results import Run"),
        ("backend", "from nx_detuf._core.kruskal import _buckets"),
        ("backend", "from nx_detuf._graphs.table._table import EdgeTable"),
    ],
)
def test_a_breach_is_found(part, text):
    assert len(list(breaches(part, text))) == 1


def test_no_modules_import_each_other_even_from_within_a_function():
    modules = {name_of(path): set() for path in SOURCES if path.stem != "__init__"}
    for path in SOURCES:
        if path.suffix != ".pyi" and path.stem != "__init__":
            for name, _ in imports_in(path.read_text("utf-8")):
                name = name.removeprefix("nx_detuf.")
                modules[name_of(path)] |= {name, name.rpartition(".")[0]} & modules.keys()
    TopologicalSorter(modules).prepare()
    modules["_graphs.deferred._questions"].add("_graphs.deferred.graphs")
    with pytest.raises(CycleError):
        TopologicalSorter(modules).prepare()


def test_the_backend_compiles_nothing_and_asks_for_the_representation_in_one_place():
    own = [path for path in SOURCES if path.parent.name == "backend"]
    assert {path.suffix for path in own} == {".py"}
    asks = re.compile(r"\b(deferral_of|DictProxy|DeferredGraph)\b")
    assert [path.name for path in own if asks.search(path.read_text("utf-8"))] == [
        "_representation.py"
    ]


def test_the_top_level_has_six_front_doors_and_three_private_groups():
    doors = {"arrays", "backend", "csgraph", "distributed", "incremental", "theory"}
    found = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert found == doors | {"_core", "_graphs", "_input"}


def test_each_package_has_a_folder_of_tests():
    for path in PACKAGE.glob("*/**/__init__.py"):
        folders = (name.lstrip("_") for name in path.parent.relative_to(PACKAGE).parts)
        assert any(Path(__file__).parent.joinpath(*folders).rglob("test_*.py")), path


def test_an_unbuilt_checkout_says_so_and_leaves_networkx_working(tmp_path):
    compiled = shutil.ignore_patterns("*.so", "*.pyd")
    # The default way to copy calls CopyFile2 on Windows, which Wine 8 lacks.
    shutil.copytree(PACKAGE, tmp_path / "nx_detuf", ignore=compiled, copy_function=shutil.copy)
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
