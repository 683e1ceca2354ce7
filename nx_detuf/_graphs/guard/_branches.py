"""Find out which way each condition in a function of NetworkX goes, while some cases run.

The function's code is swapped for a copy that reports each condition and otherwise does the same.
Unlike `sys.settrace`, that sees inside expressions, and takes no debugger's place. Other threads
may run the copy meanwhile, with the same file name and line numbers, and their reports are ignored.
"""

import __future__

import ast
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import cache
from threading import get_ident
from types import CodeType
from typing import Any, NamedTuple

from nx_detuf._graphs.guard._source import Piece

LARGEST_NUMBER = 16  # a larger one may be a size that no case has, as in `edges[:5000]`
_PLACEHOLDER = "<branches>"  # a constant of the copy, which is replaced by `_NOTES`


class Condition(NamedTuple):
    """A test, a comparison, or the question whether a loop's body or a handler is entered."""

    function: str
    number: int  # which tells two with the same text apart
    text: str  # its source, with "_" for each local variable, so that a renamed one still matches


class _Notes:
    """The truth values that the copies' conditions have had, on the thread that is watched."""

    def __init__(self) -> None:
        self.thread = 0
        self.conditions: list[Condition] = []
        self.taken: set[tuple[int, bool]] = set()

    def note(self, index: int, value: Any) -> Any:
        """What the copies call. An array of comparisons is data, and no branch."""
        if get_ident() == self.thread and (type(value) is bool or not getattr(value, "ndim", 0)):
            self.taken.add((index, bool(value)))
        return value


_NOTES = _Notes()  # one trial runs at a time


def _atoms(test: ast.expr) -> Iterator[ast.expr]:
    """The parts of a test, without `and`, `or` and `not`."""
    if isinstance(test, ast.BoolOp):
        for value in test.values:
            yield from _atoms(value)
    elif isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        yield from _atoms(test.operand)
    elif not isinstance(test, ast.Constant):
        yield test


def _tests(node: Any) -> list[ast.expr]:
    """The expressions by which this node chooses."""
    if isinstance(node, ast.BoolOp):
        return node.values[:-1]
    if isinstance(node, ast.Compare):
        return [node]
    tests = [getattr(node, "test", None), getattr(node, "guard", None), *getattr(node, "ifs", [])]
    return list(filter(None, tests))


class _Instrumenter(ast.NodeTransformer):
    """Rewrites one function's syntax tree, so that it reports to `_NOTES`."""

    def __init__(self, name: str, function: ast.FunctionDef) -> None:
        self.name = name
        nodes = list(ast.walk(function))
        self.atoms = {atom for node in nodes for test in _tests(node) for atom in _atoms(test)}
        self.variables = {
            node.id for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is ast.Store
        } - {node.arg for node in nodes if isinstance(node, ast.arg)}

    def add(self, text: str) -> int:
        """Register a condition, and return its index."""
        text = re.sub(r"(?<![.'])\b\w+", lambda m: "_" if m[0] in self.variables else m[0], text)
        _NOTES.conditions.append(Condition(self.name, index := len(_NOTES.conditions), text))
        return index

    def report(self, index: int, value: Any) -> ast.expr:
        note = ast.Attribute(ast.Constant(_PLACEHOLDER), "note", ast.Load())
        value = ast.Constant(value) if type(value) is bool else value
        return ast.Call(note, [ast.Constant(index), value], [])

    def visit(self, node: Any) -> Any:
        """Code that may be skipped counts as false when it is near, and as true when it runs."""
        if node in self.atoms:
            return self.report(self.add(ast.unparse(node)), self.generic_visit(node))
        if isinstance(node, ast.Constant):
            if isinstance(node.value, int | float) and node.value > LARGEST_NUMBER:
                return ast.BoolOp(ast.Or(), [self.report(self.add(repr(node.value)), False), node])
            return node
        blocks = [(self.add(text), block) for text, block in self._optional_blocks(node)]
        self.generic_visit(node)
        if isinstance(node, ast.comprehension):
            node.iter = ast.BoolOp(ast.Or(), [self.report(blocks[0][0], False), node.iter])
            node.ifs.insert(0, self.report(blocks[0][0], True))
        elif blocks:
            for index, block in blocks:
                block.insert(0, ast.Expr(self.report(index, True)))
            return [*(ast.Expr(self.report(index, False)) for index, _ in blocks), node]
        return node

    def _optional_blocks(self, node: Any) -> Iterator[tuple[str, list[Any]]]:
        if isinstance(node, ast.For | ast.comprehension):
            yield f"for in {ast.unparse(node.iter)}", getattr(node, "body", [])
        if isinstance(node, ast.For | ast.While) and node.orelse:
            yield "else of a loop", node.orelse
        for handler in getattr(node, "handlers", []):
            yield f"except {ast.unparse(handler.type) if handler.type else ''}", handler.body
        for case in getattr(node, "cases", []):
            yield f"case {ast.unparse(case.pattern)}", case.body


def _bound(code: Any) -> Any:
    """Put `_NOTES` in the placeholder's place, in this code and in all that is nested in it."""
    if isinstance(code, CodeType):
        return code.replace(co_consts=tuple(_bound(x) for x in code.co_consts))
    return _NOTES if type(code) is str and code == _PLACEHOLDER else code


@cache
def _copy_of(piece: Piece, original: CodeType) -> CodeType:
    """A function's code, instrumented. Its last condition is true once it has been entered."""
    *owners, _ = names = original.co_qualname.split(".")
    heading = "".join(f"{' ' * depth}class {owner}:\n" for depth, owner in enumerate(owners))
    tree = ast.parse("\n" * (piece.lines.start - 1 - len(owners)) + heading + piece.source)
    function = next(node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    instrumenter = _Instrumenter(piece.name, function)
    instrumenter.generic_visit(function)
    function.body.insert(0, ast.Expr(instrumenter.report(instrumenter.add("entered"), True)))
    flags = __future__.annotations.compiler_flag
    code = compile(ast.fix_missing_locations(tree), original.co_filename, "exec", flags)
    for name in names:
        code = next(x for x in code.co_consts if isinstance(x, CodeType) and x.co_name == name)
    copy: CodeType = _bound(code)
    return copy


def _function_of(piece: Piece) -> Any:
    """The function that a piece defines, from under its decorators."""
    module, _, path = piece.name.rstrip("'").partition(":")
    value: Any = sys.modules[f"networkx.{module}"]
    for name in path.split("."):
        value = vars(value)[name]
    layers = [value]
    for layer in layers:
        code = getattr(layer, "__code__", None)
        if code and code.co_qualname == path and code.co_firstlineno == piece.lines.start:
            return layer
        inner = (getattr(layer, name, None) for name in ("__wrapped__", "func", "fget", "fset"))
        layers.extend(filter(None, inner))
    raise LookupError(f"{path} is not where its source says")


def branches_taken(
    pieces: Iterable[Piece], run: Callable[[], object]
) -> dict[Condition, set[bool]]:
    """Call `run`, and return the truth values that each condition in these functions has had."""
    with ExitStack() as undo:
        for piece in pieces:
            function = _function_of(piece)
            undo.callback(setattr, function, "__code__", function.__code__)
            function.__code__ = _copy_of(piece, function.__code__)
        undo.callback(setattr, _NOTES, "thread", 0)
        _NOTES.thread, _NOTES.taken = get_ident(), set()
        run()
    taken: dict[Condition, set[bool]] = {}
    for index, value in sorted(_NOTES.taken):
        taken.setdefault(_NOTES.conditions[index], set()).add(value)
    return taken
