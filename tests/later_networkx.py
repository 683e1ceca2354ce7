"""Make a copy of the installed NetworkX that passes for a later release."""

import os
import re
import shutil
from pathlib import Path

import networkx as nx


def environment(*folders):
    """That of a new process which can import the tests' helpers, after these folders."""
    paths = [*folders, Path(__file__).parent, os.environ.get("PYTHONPATH")]
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, paths)))}


class Later:
    """A copy in a new folder. `env` makes a new process import it."""

    def __init__(self, folder, version="99.0"):
        self.root = Path(folder, "networkx")
        # The default way to copy calls CopyFile2 on Windows, which Wine 8 lacks.
        shutil.copytree(
            Path(nx.__file__).parent,
            self.root,
            ignore=shutil.ignore_patterns("tests"),
            copy_function=_copy,
        )
        self.edit("__init__.py", r'__version__ = ".*"', f'__version__ = "{version}"')
        self.env = environment(folder)

    def edit(self, file, pattern, replacement, count=1):
        """Replace the first match of a regular expression; or with `count=0`, all."""
        text, found = re.subn(
            pattern, replacement, (self.root / file).read_text("utf-8"), count=count
        )
        assert found, f"{pattern} is not in {file}"
        (self.root / file).write_text(text, "utf-8")


def _copy(source, target):
    """Keep the time of the last change, so that Python can use the bytecode that was copied too."""
    shutil.copy(source, target)
    shutil.copystat(source, target)
