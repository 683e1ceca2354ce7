"""What NetworkX learns of this backend while it is being imported. Imports nothing."""

DEFAULT_N_JOBS = -1
ONLY_KRUSKAL = "only Kruskal's algorithm runs in parallel"  # why the others are declined

_CONNECTED = (
    "connected_components",
    "is_connected",
    "node_connected_component",
    "number_connected_components",
)
_WEAK = "is_weakly_connected", "number_weakly_connected_components", "weakly_connected_components"
COMPONENT_FUNCTIONS = (*_CONNECTED, *_WEAK, "is_forest", "is_tree")
FUNCTIONS_WITH_TIES = (
    "maximum_spanning_edges",
    "maximum_spanning_tree",
    "minimum_spanning_edges",
    "minimum_spanning_tree",
)
_MST = (*FUNCTIONS_WITH_TIES, "partition_spanning_tree")
BRIDGE_FUNCTIONS = "bridges", "has_bridges"
_STRONG = (
    "is_strongly_connected",
    "number_strongly_connected_components",
    "strongly_connected_components",
)
WINDOW_FUNCTIONS = (*COMPONENT_FUNCTIONS, *_MST)  # those that `window` applies to
ALGORITHMS = (*WINDOW_FUNCTIONS, *BRIDGE_FUNCTIONS, *_STRONG)
_FROM_MATRICES = (
    "from_numpy_array",
    "from_pandas_adjacency",
    "from_pandas_edgelist",
    "from_scipy_sparse_array",
)
_READERS = "read_edgelist", "read_weighted_edgelist"
BUILDERS = ("from_edgelist", *_FROM_MATRICES, *_READERS)
FUNCTIONS = (*ALGORITHMS, *BUILDERS, "to_pandas_edgelist")  # public, and dispatched
CONSTRUCTORS = ("graph__new__", "digraph__new__", "multigraph__new__", "multidigraph__new__")
HOMES = {
    name: f"nx_detuf.backend._{module}"
    for module, names in {
        "connected": _CONNECTED,
        "weakly_connected": _WEAK,
        "strongly_connected": _STRONG,
        "recognition": ("is_forest", "is_tree"),
        "mst": _MST,
        "bridges": BRIDGE_FUNCTIONS,
        "convert": ("from_edgelist",),
        "convert_matrix": (*_FROM_MATRICES, "to_pandas_edgelist"),
        "edgelist": _READERS,
        "priority": ("enable", "load_ipython_extension", "unload_ipython_extension"),
        "profile": ("profile",),
        "subgraphs": ("component_subgraphs", "largest_component"),
    }.items()
    for name in names
}

_N_JOBS = {"n_jobs : int, optional": "Number of threads, as in joblib. The answer is the same."}
_TIES = {
    'ties : {"order", "nodes"}, optional': (
        "Which of two edges of equal weight wins: the earlier one in ``G.edges`` (default), "
        "or the one with the smaller nodes."
    )
}


def get_info() -> dict[str, object]:
    """The ``networkx.backend_info`` entry point."""
    functions: dict[str, object] = {name: {"additional_parameters": _N_JOBS} for name in FUNCTIONS}
    for name in FUNCTIONS_WITH_TIES:
        functions[name] = {
            "additional_docs": "Kruskal's algorithm runs in parallel. The others run in NetworkX.",
            "additional_parameters": _N_JOBS | _TIES,
        }
    for name in CONSTRUCTORS:
        functions[name] = {"additional_docs": "The graph builds its dicts when they are needed."}
    return {
        "backend_name": "detuf",
        "project": "nx-detuf",
        "package": "nx_detuf",
        "short_summary": "Deterministic parallel union-find that gives NetworkX's own answers.",
        "default_config": {"n_jobs": DEFAULT_N_JOBS, "window": "auto", "defer": True},
        "functions": functions,
    }
