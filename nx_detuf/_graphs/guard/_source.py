"""Cut NetworkX's modules into functions, so that each can be compared with a tested release's.

It goes by indentation, which is five times as quick as parsing. Whatever is not recognised as a
function stays in the module's outline, so no change is lost.
"""

import hashlib
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import networkx as nx

INSTALLED = Path(nx.__file__).parent
_DEFINITION = re.compile(
    r"""^(?P<indent>\ *)(?:
        class\ (?P<cls>\w+)
      | (?:@.*\n (?:\1[\ )@].*\n)* \1)?  # decorators, each perhaps of several lines
        def\ (?P<function>\w+).*\n
        (?:(?:\1[\ )].*|\ *(?:\#.*)?)\n)*  # all that is indented further, is empty or is a comment
    )""",
    re.MULTILINE | re.VERBOSE,
)


class Piece(NamedTuple):
    """A function or method, with all that is nested in it; or the outline of a module.

    An outline is the rest: imports, constants, class attributes, and the names of the functions.
    """

    name: str  # such as "classes.graph:Graph.add_edge", or "classes.graph:" for an outline
    lines: range  # their numbers in the file
    source: str
    code: str  # the source without docstring, comment lines and empty lines

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.code.encode()).hexdigest()[:12]


def _without_docstrings(source: str) -> str:
    """The source with empty lines in their places."""
    parts = source.split('"""')  # every other one is a string
    for k in range(1, len(parts) - 1, 2):
        if re.search(r"(\A|:\n +)r?\Z", parts[k - 1][-40:]):
            parts[k - 1], parts[k] = parts[k - 1].removesuffix("r"), "\n" * parts[k].count("\n")
    return "".join(parts)


def _code(text: str) -> str:
    return "\n".join(line for line in text.split("\n") if line.lstrip()[:1] not in ("", "#"))


@cache
def pieces_of(module: str, root: Path = INSTALLED) -> dict[str, Piece]:
    """The pieces of a module by name. `root` is NetworkX's folder. Without source there is none."""
    try:
        source = root.joinpath(*module.split(".")).with_suffix(".py").read_text("utf-8")
    except (OSError, ValueError):
        return {}
    text, source_lines = _without_docstrings(source) + "\n", source.split("\n")
    found: dict[str, Piece] = {}
    classes: dict[int, str] = {}  # those that are open, by indentation

    def cut_out(match: re.Match[str]) -> str:
        for indent in [x for x in classes if x >= len(match["indent"])]:
            del classes[indent]
        if match["cls"]:
            classes[len(match["indent"])] = match["cls"]
            return match[0]
        name = f"{module}:{'.'.join([*classes.values(), match['function']])}"
        while name in found:  # a property's setter has the name of its getter
            name += "'"
        start = text.count("\n", 0, match.start())
        stop = start + match[0].count("\n")
        body = "\n".join(source_lines[start:stop])
        found[name] = Piece(name, range(start + 1, stop + 1), body, _code(match[0]))
        return f"{match['indent']}def {match['function']}\n"

    outline = _code(_DEFINITION.sub(cut_out, text))
    return found | {f"{module}:": Piece(f"{module}:", range(0), source, outline)}


def digest_of(name: str) -> str:
    """The digest of a piece of the installed NetworkX, or "" if it has none of that name."""
    piece = pieces_of(name.partition(":")[0]).get(name)
    return piece.digest if piece else ""
