"""Exact parallel connected components and spanning trees.

The public names are those of this module, and those of its four packages `arrays`, `csgraph`,
`distributed` and `theory`. The packages `backend` and `incremental` are private, and define the
functions and classes that appear here. All six rest on `_graphs`, `_input` and `_core`.

`import networkx` imports this file, so every name here loads on first use.
"""

from importlib import import_module

from nx_detuf._backend_info import FUNCTIONS as _FUNCTIONS

__version__ = "0.1.0"

TYPE_CHECKING = False
if TYPE_CHECKING:  # type checkers cannot follow the tables below
    from nx_detuf import arrays as arrays
    from nx_detuf import csgraph as csgraph
    from nx_detuf import distributed as distributed
    from nx_detuf import theory as theory
    from nx_detuf.backend._biconnected import *
    from nx_detuf.backend._bridges import *
    from nx_detuf.backend._connected import *
    from nx_detuf.backend._convert import *
    from nx_detuf.backend._convert_matrix import *
    from nx_detuf.backend._edgelist import *
    from nx_detuf.backend._mst import *
    from nx_detuf.backend._priority import *
    from nx_detuf.backend._profile import *
    from nx_detuf.backend._recognition import *
    from nx_detuf.backend._strongly_connected import *
    from nx_detuf.backend._subgraphs import *
    from nx_detuf.backend._weakly_connected import *
    from nx_detuf.incremental._clusters import IncrementalClusters as IncrementalClusters
    from nx_detuf.incremental._connectivity import (
        IncrementalConnectivity as IncrementalConnectivity,
    )
else:
    _PACKAGES = "arrays", "csgraph", "distributed", "theory"
    _HOMES = {name: f"backend.{module}" for name, (module, _) in _FUNCTIONS.items()} | {
        "component_subgraphs": "backend._subgraphs",
        "largest_component": "backend._subgraphs",
        "enable": "backend._priority",
        "profile": "backend._profile",
        "IncrementalClusters": "incremental._clusters",
        "IncrementalConnectivity": "incremental._connectivity",
    }
    __all__ = sorted([*_PACKAGES, *_HOMES])
    _HOMES["load_ipython_extension"] = _HOMES["unload_ipython_extension"] = "backend._priority"

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return import_module(f"nx_detuf.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'nx_detuf' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"nx_detuf.{_HOMES[name]}"), name)
        value.__module__ = __name__  # for pickles, so that the private modules are free to move
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
