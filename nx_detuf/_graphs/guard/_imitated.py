"""The code of NetworkX that each of our jobs imitates, or relies on.

A place is "module:name" under `networkx`, where the name may be a class's member. A bare module
stands for all its code. After a change here, run `tools/compare-networkx --record`.
"""

GRAPH_CLASSES = (
    "classes.graph:Graph",
    "classes.digraph:DiGraph",
    "classes.multigraph:MultiGraph",
    "classes.multidigraph:MultiDiGraph",
)


def _members(names: str, classes: tuple[str, ...] = GRAPH_CLASSES) -> set[str]:
    """These members of each class. That a class only inherits one is compared too."""
    return {f"{cls}.{name}" for cls in classes for name in names.split()}


def _within(module: str, names: str) -> set[str]:
    return {f"{module}:{name}" for name in names.split()}


_NODES = _members(
    "__iter__ __len__ __contains__ __getattr__ __getattribute__ is_directed is_multigraph "
    "_node _adj _succ _pred"
)
_EDGES = _NODES | {"classes.reportviews"}
_EDGES |= _members("__getitem__ adj succ pred neighbors nodes edges degree size number_of_edges")
_VIEWS = {"classes.coreviews", "classes.filters", "classes.graphviews"}
_COPIES = _VIEWS | _members("subgraph nbunch_iter copy")
_NEW = _members("__new__")
_BUILDING = (
    _NEW
    | _members("__init__ __setattr__ add_nodes_from add_edges_from new_edge_key")
    | _members("add_edge", GRAPH_CLASSES[2:])  # which a multigraph's `add_edges_from` calls
    | _members(
        "node_dict_factory node_attr_dict_factory adjlist_outer_dict_factory "
        "adjlist_inner_dict_factory edge_attr_dict_factory edge_key_dict_factory"
    )
    | _within("classes.graph", "_CachedPropertyResetterAdj _CachedPropertyResetterNode")
    | _within("classes.digraph", "_CachedPropertyResetterAdjAndSucc _CachedPropertyResetterPred")
)
_DEFERRING = _EDGES | _COPIES | _BUILDING | {"utils.misc:_clear_cache"}
_DEFERRING |= _members("add_node add_edge add_weighted_edges_from clear")
_CONVERTING = _DEFERRING | {"generators.classic:empty_graph"}
_TRIPLES = _within("convert_matrix", "_csr_gen_triples _csc_gen_triples _coo_gen_triples")
_FILES = "readwrite.edgelist"
_PARSING = _CONVERTING | _within(_FILES, "read_edgelist parse_edgelist")

_CONNECTED, _WEAK = "algorithms.components.connected", "algorithms.components.weakly_connected"
_SETS = _NODES | _within(_CONNECTED, "connected_components _plain_bfs")
_WEAK_SETS = _NODES | _within(_WEAK, "weakly_connected_components _plain_bfs")
_STRONG = "algorithms.components.strongly_connected"
_STRONG_SETS = _EDGES | {f"{_STRONG}:strongly_connected_components"}
_RECOGNIZING = _EDGES | _COPIES | _SETS | _WEAK_SETS
_RECOGNIZING |= {f"{_CONNECTED}:is_connected", f"{_WEAK}:is_weakly_connected"}
_MST = "algorithms.tree.mst"
_KRUSKAL = _EDGES | _within(_MST, "kruskal_mst_edges EdgePartition ALGORITHMS")
_KRUSKAL |= {"utils.union_find:UnionFind"}
_BRIDGES = _EDGES | _COPIES | _BUILDING | _SETS | {f"{_CONNECTED}:node_connected_component"}
_BRIDGES |= {"algorithms.bridges:bridges", "algorithms.chains:chain_decomposition"}

# Each dispatched function's module, and what it needs beside its own code.
_FUNCTIONS = {
    "connected_components": (_CONNECTED, _SETS),
    "number_connected_components": (_CONNECTED, _SETS),
    "is_connected": (_CONNECTED, _SETS),
    "node_connected_component": (_CONNECTED, _SETS),
    "weakly_connected_components": (_WEAK, _WEAK_SETS),
    "number_weakly_connected_components": (_WEAK, _WEAK_SETS),
    "is_weakly_connected": (_WEAK, _WEAK_SETS),
    "strongly_connected_components": (_STRONG, _STRONG_SETS),
    "number_strongly_connected_components": (_STRONG, _STRONG_SETS),
    "is_strongly_connected": (_STRONG, _STRONG_SETS),
    "is_forest": ("algorithms.tree.recognition", _RECOGNIZING),
    "is_tree": ("algorithms.tree.recognition", _RECOGNIZING),
    "minimum_spanning_edges": (_MST, _KRUSKAL),
    "maximum_spanning_edges": (_MST, _KRUSKAL),
    "minimum_spanning_tree": (_MST, _KRUSKAL | {f"{_MST}:minimum_spanning_edges"}),
    "maximum_spanning_tree": (_MST, _KRUSKAL | {f"{_MST}:maximum_spanning_edges"}),
    "partition_spanning_tree": (_MST, _KRUSKAL),
    "bridges": ("algorithms.bridges", _BRIDGES),
    "has_bridges": ("algorithms.bridges", _BRIDGES),
    "from_edgelist": ("convert", _CONVERTING),
    "from_pandas_edgelist": ("convert_matrix", _CONVERTING),
    "from_scipy_sparse_array": ("convert_matrix", _CONVERTING | _TRIPLES),
    "from_numpy_array": ("convert_matrix", _CONVERTING),
    "from_pandas_adjacency": ("convert_matrix", _CONVERTING | {"convert_matrix:from_numpy_array"}),
    "read_edgelist": (_FILES, _PARSING),
    "read_weighted_edgelist": (_FILES, _PARSING),
    "to_pandas_edgelist": ("convert_matrix", _EDGES),
}
DISPATCHED = {f"{module}:{name}" for name, (module, _) in _FUNCTIONS.items()}

# A job is a dispatched function, or one of these steps that several functions share.
JOBS = {name: {f"{module}:{name}", *rest} for name, (module, rest) in _FUNCTIONS.items()} | {
    "constructing": _NEW,
    "reading": _EDGES,
    "reading views": _VIEWS,
    "building": _BUILDING,
    "deferring": _DEFERRING,
    "copying": _members("copy to_directed to_undirected to_directed_class to_undirected_class"),
}
PLACES = set().union(*JOBS.values())
# The names whose meaning on a graph we assume.
MEMBERS = {place.rpartition(".")[2] for place in PLACES if place.startswith(GRAPH_CLASSES)}
