"""Tables and the engine need NumPy, and importing it takes longer than many a whole script.

Together with our own modules that is 0.1 to 0.2 s. Until a program has paid it, only work that
saves at least as much is worth taking on. Savings are counted in such imports. They are estimated
from sizes alone, so a program takes the same path in every run. `benchmarks.short_scripts` checks
the figures.
"""

import sys

# NetworkX can answer a declined call only once a deferred graph is filled.
FILLED_ROWS_PER_IMPORT = 50_000
# A whole search of this many nodes takes a few imports, but one may also end at its first node.
SEARCHED_NODES_PER_IMPORT = 250_000
# For a graph's methods, after which a script often fills it anyway. Logging this many rows, in
# place of adding them to dicts, has saved an import even then.
ROWS_FOR_NUMPY = 1 << 18
# A program that has forgone this many imports in small savings will hardly feel one.
MOST_FORGONE = 10

_forgone = 0.0


def has_numpy() -> bool:
    return "numpy" in sys.modules


def numpy_pays(saving: float) -> bool:
    """Whether to do work that needs NumPy and saves this much. If not, the saving is forgone."""
    global _forgone
    if has_numpy() or saving >= 1 or _forgone >= MOST_FORGONE:
        return True
    _forgone += saving
    return False
