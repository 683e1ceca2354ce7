"""`scipy.sparse.csgraph`, with faster versions of two functions. All other names are SciPy's own.

SciPy is imported only when it is needed.
"""

from nx_detuf import _built as _built
from nx_detuf.csgraph._functions import connected_components, minimum_spanning_tree

# With SciPy's names here, `import *` would hide a program's own, such as its `shortest_path`.
__all__ = ["connected_components", "minimum_spanning_tree"]

for _name in __all__:
    globals()[_name].__module__ = __name__


def _scipy_names() -> dict[str, object]:
    try:
        from scipy.sparse import csgraph
    except ImportError:
        return {}
    return {name: getattr(csgraph, name) for name in csgraph.__all__}


def __getattr__(name: str) -> object:
    if name.startswith("_") or name not in (theirs := _scipy_names()):
        raise AttributeError(
            f"{name!r} is neither in {__name__} nor in an installed SciPy's csgraph"
        )
    return theirs[name]


def __dir__() -> list[str]:
    return list({*__all__, *_scipy_names()})
