"""Each front door imports this first. It raises one clear error if the compiled code cannot run."""

import os
import sys
from importlib.machinery import PathFinder

_HOME = os.path.dirname(__file__)

if PathFinder.find_spec("_team", [os.path.join(_HOME, "_core", "threads")]) is None:
    raise ImportError(
        f"nx_detuf in {_HOME} is not compiled for this Python: build it in place with "
        "`pip install -e .`, or run `pip install .` and start Python in another folder."
    )
if getattr(sys.flags, "gil", None) == 0:  # otherwise loading our compiled code turns the GIL on
    raise ImportError("nx_detuf needs the GIL: start Python without PYTHON_GIL=0 or -X gil=0.")
