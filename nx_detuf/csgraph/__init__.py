"""Faster versions of two functions of `scipy.sparse.csgraph`. They import SciPy when called."""

from nx_detuf import _built as _built
from nx_detuf.csgraph._functions import connected_components, minimum_spanning_tree

__all__ = ["connected_components", "minimum_spanning_tree"]

for _name in __all__:
    globals()[_name].__module__ = __name__
