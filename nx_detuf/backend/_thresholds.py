"""Tell whether a call is large enough to gain. Otherwise NetworkX is done before our set-up is."""

from itertools import islice
from typing import Any

import networkx as nx

from nx_detuf._backend_info import BRIDGE_FUNCTIONS, FUNCTIONS, FUNCTIONS_WITH_TIES, ONLY_KRUSKAL
from nx_detuf._graphs.dicts.plain import count_edges, reads_plainly
from nx_detuf._graphs.dicts.views import size_bound
from nx_detuf._graphs.guard import IS_TESTED
from nx_detuf._graphs.numpy_cost import (
    FILLED_ROWS_PER_IMPORT,
    SEARCHED_NODES_PER_IMPORT,
    has_numpy,
    numpy_pays,
)
from nx_detuf.backend._gate import Arguments, by_name
from nx_detuf.backend._representation import deferred_rows, has_table, load

TOO_SMALL = "the graph is too small to gain"
COMPONENT_TOO_SMALL = "the component is too small to gain"
NO_NUMPY = "importing NumPy would take longer than the call saves"
SIZE_REASONS = TOO_SMALL, COMPONENT_TOO_SMALL, NO_NUMPY
TINY = 20  # a simple graph with fewer nodes is below every threshold, even of edges


def _has_edges(G: Any, count: int) -> bool:
    """Whether a graph in plain dicts has this many edges. Its first nodes often tell."""
    rows = G._adj.values()
    if count_edges(G, islice(rows, count)) >= count:
        return True
    return len(rows) > count and count_edges(G, rows) >= count


def _reaches_far(G: Any, source: Any) -> bool | str:
    return load("dicts.breadth_first").small_component(G, source) is None or COMPONENT_TOO_SMALL


def is_tiny(name: str, G: Any) -> bool:
    """Whether G is plainly too small. This is far quicker than `would_gain`, and misses some."""
    if type(G) not in (nx.Graph, nx.DiGraph) or type(G.__dict__) is not dict:
        return False
    threshold = FUNCTIONS[name][1]
    if type(G._node) is not dict:
        return size_bound(G) < (threshold.view_nodes or TINY)
    return len(G._node) < (TINY if threshold.edges else threshold.nodes or TINY)


def is_small_input(name: str, given: Any) -> bool:
    """Whether a builder's first argument plainly has too few edges for a deferred graph."""
    if name.endswith("edgelist"):
        is_frame = type(given).__name__ == "DataFrame"
        most_edges = len(given) if type(given) in (list, tuple, set) or is_frame else None
    else:
        most_edges = getattr(given, "size", None)  # of a matrix
    return type(most_edges) is int and not load("deferred.graphs").is_worth_deferring(most_edges)


def _saving(G: Any, edges_for_numpy: int | None, has_source: bool) -> float:
    """What a call saves, in imports of NumPy, as far as that can be told quickly and without it.

    A call that starts from a source may read next to nothing, so it counts only for the filling
    that it spares a deferred graph.
    """
    rows = deferred_rows(G)
    filling = rows / FILLED_ROWS_PER_IMPORT
    if has_source:
        return filling
    if edges_for_numpy is None:
        return filling or size_bound(G) / SEARCHED_NODES_PER_IMPORT
    if not rows and reads_plainly(G) and _has_edges(G, edges_for_numpy):
        return 1
    return filling + (rows or size_bound(G)) / edges_for_numpy


def would_gain(name: str, args: tuple[Any, ...], kwargs: Arguments) -> bool | str:
    """True, or the reason why NetworkX would be as fast on this call."""
    if not IS_TESTED:  # an untested NetworkX may have moved its parameters
        args, kwargs = (), by_name(name, args, kwargs)[0]
    G = args[0] if args else kwargs["G"]
    if name in FUNCTIONS_WITH_TIES:
        position = 1 if name.endswith("edges") else 2
        algorithm = args[position] if len(args) > position else kwargs.get("algorithm", "kruskal")
        if algorithm != "kruskal":
            return ONLY_KRUSKAL
    threshold, root = FUNCTIONS[name][1], None
    if name in BRIDGE_FUNCTIONS:
        root = args[1] if len(args) > 1 else kwargs.get("root")
    if not has_numpy():
        has_source = root is not None or name == "node_connected_component"
        if not numpy_pays(_saving(G, threshold.edges_for_numpy, has_source)):
            return NO_NUMPY
        return True
    if has_table(G):
        return True  # NetworkX would have to build the dicts
    is_plain = reads_plainly(G)
    if (nodes := threshold.nodes if is_plain else threshold.view_nodes) is None:
        return f"the time would go into the graph's {'dicts' if is_plain else 'own methods'}"
    if size_bound(G) < nodes:
        return bool(is_plain and threshold.edges and _has_edges(G, threshold.edges)) or TOO_SMALL
    if name == "node_connected_component" and (len(args) > 1 or "n" in kwargs):
        return _reaches_far(G, args[1] if len(args) > 1 else kwargs["n"])
    if name in BRIDGE_FUNCTIONS and is_plain:
        return root not in G or G.is_multigraph() or _reaches_far(G, root)
    return True
