"""Tell whether a call is large enough to gain. Otherwise NetworkX is done before our set-up is."""

from itertools import islice
from typing import Any, NamedTuple

from nx_detuf._backend_info import BRIDGE_FUNCTIONS, FUNCTIONS_WITH_TIES, ONLY_KRUSKAL
from nx_detuf._graphs.dicts.plain import count_edges, reads_plainly
from nx_detuf._graphs.dicts.views import size_bound
from nx_detuf._graphs.guard import IS_TESTED
from nx_detuf.backend._gate import Arguments, by_name
from nx_detuf.backend._representation import has_table, load

TOO_SMALL = "the graph is too small to gain"
COMPONENT_TOO_SMALL = "the component is too small to gain"


class Threshold(NamedTuple):
    """The sizes from which a function gains. None means that no size does."""

    nodes: int | None  # of a graph in plain dicts
    edges: int | None  # of such a graph, even if it has fewer nodes
    view_nodes: int | None  # of a view, or of a graph that is read through its methods


# Each function that reads a graph needs its own row. `benchmarks.patterns` checks them.
THRESHOLDS = {
    "connected_components": Threshold(500, None, 200),
    "number_connected_components": Threshold(500, None, 200),
    "is_connected": Threshold(500, None, 200),
    "node_connected_component": Threshold(500, None, 200),
    "weakly_connected_components": Threshold(500, None, 200),
    "number_weakly_connected_components": Threshold(500, None, 200),
    "is_weakly_connected": Threshold(500, None, 200),
    "is_forest": Threshold(500, None, None),
    "is_tree": Threshold(500, None, None),
    "minimum_spanning_edges": Threshold(3000, 250, 200),
    "maximum_spanning_edges": Threshold(3000, 250, 200),
    "minimum_spanning_tree": Threshold(3000, 250, 200),
    "maximum_spanning_tree": Threshold(3000, 250, 200),
    "partition_spanning_tree": Threshold(3000, 250, 200),
    "bridges": Threshold(100, 250, 200),
    "has_bridges": Threshold(100, 250, 200),
    "to_pandas_edgelist": Threshold(None, None, None),
}


def _has_edges(G: Any, count: int) -> bool:
    """Whether a graph in plain dicts has this many edges. Its first nodes often tell."""
    rows = G._adj.values()
    if count_edges(G, islice(rows, count)) >= count:
        return True
    return len(rows) > count and count_edges(G, rows) >= count


def _reaches_far(G: Any, source: Any) -> bool | str:
    return load("dicts.breadth_first").small_component(G, source) is None or COMPONENT_TOO_SMALL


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
    if has_table(G):
        return True  # NetworkX would have to build the dicts
    threshold, is_plain = THRESHOLDS[name], reads_plainly(G)
    if (nodes := threshold.nodes if is_plain else threshold.view_nodes) is None:
        return f"the time would go into the graph's {'dicts' if is_plain else 'own methods'}"
    if size_bound(G) < nodes:
        return bool(is_plain and threshold.edges and _has_edges(G, threshold.edges)) or TOO_SMALL
    if name == "node_connected_component" and (len(args) > 1 or "n" in kwargs):
        return _reaches_far(G, args[1] if len(args) > 1 else kwargs["n"])
    if name in BRIDGE_FUNCTIONS and is_plain:
        root = args[1] if len(args) > 1 else kwargs.get("root")
        return root not in G or G.is_multigraph() or _reaches_far(G, root)
    return True
