"""Compare a release of NetworkX with those that we have tested, by syntax trees.

`known.json` holds, for each place of `_imitated`, the digests of its code in the tested releases.
`tools/compare-networkx` writes it.
"""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

import networkx as nx

from nx_detuf._graphs.guard._imitated import DISPATCHED, JOBS

TESTED = "3.5", "3.6", "3.6.1", "3.7"
IS_TESTED = nx.__version__ in TESTED
KNOWN = Path(__file__).with_name("known.json")
_DEFINITIONS = ast.FunctionDef, ast.ClassDef


def _is_docstring(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def _parsed(root: Path, module: str) -> list[ast.stmt]:
    """A module's statements, with no docstring at any depth."""
    tree = ast.parse(root.joinpath(*module.split(".")).with_suffix(".py").read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, (ast.Module, *_DEFINITIONS)):
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
    return tree.body


def _defines(statement: ast.stmt, name: str) -> bool:
    if isinstance(statement, _DEFINITIONS):
        return statement.name == name
    targets = getattr(statement, "targets", [getattr(statement, "target", None)])
    return any(getattr(target, "id", None) == name for target in targets)


def code_at(root: Path, place: str) -> list[ast.AST]:
    """The statements that define a place, in the NetworkX whose package folder is `root`."""
    module, _, path = place.partition(":")
    found = scope = _parsed(root, module)
    for name in filter(None, path.split(".")):
        found = [statement for statement in scope if _defines(statement, name)]
        scope = [inner for statement in found for inner in getattr(statement, "body", [])]
    return list(found)


def _outline(node: Any) -> Any:
    """A syntax tree as nested lists, without empty or zero fields, which later Pythons add."""
    if isinstance(node, list):
        return list(map(_outline, node))
    if not isinstance(node, ast.AST) or isinstance(node, ast.Constant):
        return repr(getattr(node, "value", node))
    fields = [(name, value) for name, value in ast.iter_fields(node) if value]
    return [type(node).__name__, *([name, _outline(value)] for name, value in fields)]


def digest(root: Path, place: str) -> str:
    """A dispatched function's parameters are left out, since each call's arguments are checked."""
    code: list[Any] = code_at(root, place)
    if place in DISPATCHED:
        code = [[getattr(x, "decorator_list", []), getattr(x, "body", x)] for x in code]
    return hashlib.sha256(json.dumps(_outline(code)).encode()).hexdigest()[:16] if code else ""


@cache
def _known() -> Any:
    return json.loads(KNOWN.read_bytes())


@cache
def is_known(root: Path, place: str) -> bool:
    """Whether the code at a place is that of some tested release. Without its source, it is not."""
    try:
        return digest(root, place) in _known().get(place, [""])
    except (OSError, SyntaxError, ValueError):
        return False


def changed_for(job: str) -> str | None:
    """None, or what the installed NetworkX has changed of the code that a job imitates."""
    for place in () if IS_TESTED else sorted(JOBS[job]):
        if not is_known(Path(nx.__file__).parent, place):
            return f"NetworkX {nx.__version__} has changed {place.rpartition(':')[2]}"
    return None
