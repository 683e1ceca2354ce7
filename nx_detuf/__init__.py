"""Exact parallel connected components and spanning trees.

The public names are those of this module, and those of its four packages `arrays`, `csgraph`,
`distributed` and `theory`. The packages `backend` and `incremental` are private, and define the
functions and classes that appear here. All six rest on `_graphs`, `_input` and `_core`.

`import networkx` imports this file, so every name here loads on first use.
"""

from importlib import import_module

from nx_detuf._backend_info import HOMES as _HOMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from nx_detuf import arrays, csgraph, distributed, theory
    from nx_detuf.backend._bridges import bridges, has_bridges
    from nx_detuf.backend._connected import (
        connected_components,
        is_connected,
        node_connected_component,
        number_connected_components,
    )
    from nx_detuf.backend._convert import from_edgelist
    from nx_detuf.backend._convert_matrix import (
        from_numpy_array,
        from_pandas_adjacency,
        from_pandas_edgelist,
        from_scipy_sparse_array,
        to_pandas_edgelist,
    )
    from nx_detuf.backend._edgelist import read_edgelist, read_weighted_edgelist
    from nx_detuf.backend._mst import (
        maximum_spanning_edges,
        maximum_spanning_tree,
        minimum_spanning_edges,
        minimum_spanning_tree,
        partition_spanning_tree,
    )
    from nx_detuf.backend._priority import enable
    from nx_detuf.backend._profile import profile
    from nx_detuf.backend._recognition import is_forest, is_tree
    from nx_detuf.backend._strongly_connected import (
        is_strongly_connected,
        number_strongly_connected_components,
        strongly_connected_components,
    )
    from nx_detuf.backend._subgraphs import component_subgraphs, largest_component
    from nx_detuf.backend._weakly_connected import (
        is_weakly_connected,
        number_weakly_connected_components,
        weakly_connected_components,
    )
    from nx_detuf.incremental._clusters import IncrementalClusters
    from nx_detuf.incremental._connectivity import IncrementalConnectivity
else:

    def __getattr__(name: str) -> object:
        if name in ("arrays", "csgraph", "distributed", "theory"):
            return import_module(f"nx_detuf.{name}")
        if name in _HOMES:
            home = _HOMES[name]
        elif name in ("IncrementalClusters", "IncrementalConnectivity"):
            home = f"nx_detuf.incremental._{name.removeprefix('Incremental').lower()}"
        else:
            raise AttributeError(f"module 'nx_detuf' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(home), name)
        value.__module__ = __name__  # for pickles, so that the private modules are free to move
        return value


__version__ = "0.1.0"
__all__ = [
    "IncrementalClusters",
    "IncrementalConnectivity",
    "arrays",
    "bridges",
    "component_subgraphs",
    "connected_components",
    "csgraph",
    "distributed",
    "enable",
    "from_edgelist",
    "from_numpy_array",
    "from_pandas_adjacency",
    "from_pandas_edgelist",
    "from_scipy_sparse_array",
    "has_bridges",
    "is_connected",
    "is_forest",
    "is_strongly_connected",
    "is_tree",
    "is_weakly_connected",
    "largest_component",
    "maximum_spanning_edges",
    "maximum_spanning_tree",
    "minimum_spanning_edges",
    "minimum_spanning_tree",
    "node_connected_component",
    "number_connected_components",
    "number_strongly_connected_components",
    "number_weakly_connected_components",
    "partition_spanning_tree",
    "profile",
    "read_edgelist",
    "read_weighted_edgelist",
    "strongly_connected_components",
    "theory",
    "to_pandas_edgelist",
    "weakly_connected_components",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
