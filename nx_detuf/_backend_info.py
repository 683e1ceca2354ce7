"""What NetworkX learns of this backend while it is being imported. Imports nothing."""

DEFAULT_N_JOBS = -1
ONLY_KRUSKAL = "only Kruskal's algorithm runs in parallel"  # why the others are declined


class Kind:
    """What some functions have in common: the graphs that they take, and when a call gains.

    The figures are the least sizes that gain, and None means that no size does.
    `benchmarks.patterns` checks them.
    """

    def __init__(
        self,
        *,
        directed: bool | None = None,
        nodes: int | None = None,
        edges: int | None = None,
        view_nodes: int | None = None,
        edges_for_numpy: int | None = None,
    ) -> None:
        self.directed = directed  # None if both kinds of graph will do
        self.nodes = nodes  # of a graph in plain dicts
        self.edges = edges  # of such a graph, even if it has fewer nodes
        self.view_nodes = view_nodes  # of a view, or of a graph that is read through its methods
        self.edges_for_numpy = edges_for_numpy  # one such call saves what importing NumPy costs


_COMPONENTS = Kind(directed=False, nodes=500, view_nodes=200)
_WEAK = Kind(directed=True, nodes=500, view_nodes=200)
_STRONG = Kind(directed=True, nodes=500, view_nodes=200)
_BLOCKS = Kind(directed=False, nodes=300, view_nodes=200)
_CONDENSATION = Kind(directed=True, nodes=300, view_nodes=200)
_RECOGNITION = Kind(nodes=500)
_SPANNING = Kind(directed=False, nodes=3000, edges=250, view_nodes=200, edges_for_numpy=25_000)
_BRIDGES = Kind(directed=False, nodes=100, edges=250, view_nodes=200, edges_for_numpy=25_000)
_BUILDER = Kind()  # it takes no graph
_EXPORT = Kind()  # it gains only on a deferred graph

# Every function that is dispatched, and also a name of `nx_detuf`: its module in `backend`, and its
# kind. All other lists are derived from this one.
FUNCTIONS = {
    "connected_components": ("_connected", _COMPONENTS),
    "is_connected": ("_connected", _COMPONENTS),
    "node_connected_component": ("_connected", _COMPONENTS),
    "number_connected_components": ("_connected", _COMPONENTS),
    "is_weakly_connected": ("_weakly_connected", _WEAK),
    "number_weakly_connected_components": ("_weakly_connected", _WEAK),
    "weakly_connected_components": ("_weakly_connected", _WEAK),
    "is_forest": ("_recognition", _RECOGNITION),
    "is_tree": ("_recognition", _RECOGNITION),
    "maximum_spanning_edges": ("_mst", _SPANNING),
    "maximum_spanning_tree": ("_mst", _SPANNING),
    "minimum_spanning_edges": ("_mst", _SPANNING),
    "minimum_spanning_tree": ("_mst", _SPANNING),
    "partition_spanning_tree": ("_mst", _SPANNING),
    "bridges": ("_bridges", _BRIDGES),
    "has_bridges": ("_bridges", _BRIDGES),
    "articulation_points": ("_biconnected", _BLOCKS),
    "biconnected_component_edges": ("_biconnected", _BLOCKS),
    "biconnected_components": ("_biconnected", _BLOCKS),
    "is_biconnected": ("_biconnected", _BLOCKS),
    "condensation": ("_strongly_connected", _CONDENSATION),
    "is_strongly_connected": ("_strongly_connected", _STRONG),
    "number_strongly_connected_components": ("_strongly_connected", _STRONG),
    "strongly_connected_components": ("_strongly_connected", _STRONG),
    "from_edgelist": ("_convert", _BUILDER),
    "from_numpy_array": ("_convert_matrix", _BUILDER),
    "from_pandas_adjacency": ("_convert_matrix", _BUILDER),
    "from_pandas_edgelist": ("_convert_matrix", _BUILDER),
    "from_scipy_sparse_array": ("_convert_matrix", _BUILDER),
    "read_edgelist": ("_edgelist", _BUILDER),
    "read_weighted_edgelist": ("_edgelist", _BUILDER),
    "to_pandas_edgelist": ("_convert_matrix", _EXPORT),
}


def _of_kind(*kinds: Kind) -> tuple[str, ...]:
    return tuple(name for name, (_, kind) in FUNCTIONS.items() if kind in kinds)


BUILDERS = _of_kind(_BUILDER)
ALGORITHMS = tuple(name for name, (_, kind) in FUNCTIONS.items() if kind not in (_BUILDER, _EXPORT))
COMPONENT_FUNCTIONS = _of_kind(_COMPONENTS, _WEAK, _RECOGNITION)
BRIDGE_FUNCTIONS = _of_kind(_BRIDGES)
BLOCK_FUNCTIONS = _of_kind(_BLOCKS)
# Those that `window` applies to.
WINDOW_FUNCTIONS = _of_kind(_COMPONENTS, _WEAK, _RECOGNITION, _SPANNING)
FUNCTIONS_WITH_TIES = tuple(name for name in _of_kind(_SPANNING) if "partition" not in name)
# The dispatcher's name for the `__new__` of each graph class.
CONSTRUCTORS = {
    f"{name.lower()}__new__": name for name in ("Graph", "DiGraph", "MultiGraph", "MultiDiGraph")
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
