"""The cases of the functions that take a graph. See `_cases`."""

import inspect
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, product
from typing import Any

import networkx as nx

from nx_detuf._backend_info import ALGORITHMS, BLOCK_FUNCTIONS, FUNCTIONS
from nx_detuf._graphs.guard._outcomes import Case
from nx_detuf._graphs.guard._samples import (
    BOTH,
    CLASSES,
    NAN,
    SHAPES,
    THEIRS,
    Cases,
    calls,
    new_graph,
    sample_graph,
    with_hub,
)

# Cycles within cycles, which a depth-first search leaves in every way that it can.
NESTED = [
    (0, 8),
    (8, 0),
    (0, 16),
    (16, 24),
    (24, 32),
    (32, 16),
    (24, 40),
    (40, 48),
    (48, 40),
    (16, 0),
]
# The values of the algorithms' parameters. Each case draws one.
OPTIONS: dict[str, list[Any]] = {
    "algorithm": ["kruskal"],
    "weight": ["weight", "weight", "weight", "cost"],
    "root": [None, None, None, 0, 8, 40],
    "n": [0, 8, 40],
    "scc": [None, None, [{0, 8, 16}, [], [24, 8], range(32, 96, 8), ("a", (1, 2))]],
    "edge_key": [None, "key"],
    **dict.fromkeys(["keys", "data", "minimum", "ignore_nan"], BOTH),
}


def _classes_for(name: str) -> list[Any]:
    """The graph classes that a function is meant for."""
    directed = FUNCTIONS[name][1].directed
    return [cls for cls in CLASSES if directed in (None, issubclass(cls, nx.DiGraph))]


def _while_changing(G: Any, case: Case, sees_changes: bool) -> Iterator[Any]:
    """Add an edge before a generator's first item; and if it `sees_changes`, another after it."""
    if isinstance(result := case(), Iterator):
        nodes = list(G._adj)
        for u, v in [(nodes[1], nodes[-1]), (nodes[-2], nodes[0])][: 1 + sees_changes]:
            data: Any = {0: {}} if isinstance(G, nx.MultiGraph) else {}
            G._adj[u][v] = getattr(G, "_pred", G._adj)[v][u] = data
            yield from islice(result, 1)
        yield from result


def _edge_and_loop(cls: Any) -> Any:
    """A graph with one block, which is not all of it."""
    (G := new_graph(cls, THEIRS)).add_edges_from([(0, 8), (16, 16)])
    return G


def _basics(G: Any, backend: str) -> list[Any]:
    """What we assume of any graph. The engine reads these fields, but no small graph gets there."""
    if backend == THEIRS:
        return [G.is_directed(), G.is_multigraph(), len(G), *G]
    nodes = G._node if type(G._node) is dict else [*filter(G._node.NODE_OK, G._node._atlas)]
    return [isinstance(G, nx.DiGraph), isinstance(G, nx.MultiGraph), len(nodes), *nodes]


def on_graphs(name: str, backend: str) -> Cases:
    """Each shape in each class; twice over, if the function has many options."""
    classes, parameters = _classes_for(name), inspect.signature(getattr(nx, name)).parameters
    rounds = 2 if len(OPTIONS.keys() & parameters) > 3 else 1
    seeds = range(len(SHAPES) * rounds) if name in ALGORITHMS else [0, 6, 8]  # frames are slow
    drawn = [*product(seeds, classes), *((8, cls) for cls in CLASSES if cls not in classes)]
    held_by = THEIRS if name in ALGORITHMS else backend  # an export gains only from a table
    graphs = (sample_graph(cls, seed, held_by, "ignore_nan" in parameters) for seed, cls in drawn)
    yield from calls(name, backend, graphs, OPTIONS)
    for cls, ignore_nan in product(classes, BOTH if "ignore_nan" in parameters else [False]):
        (G := new_graph(cls, held_by)).add_edges_from([*NESTED, (48, 56, {"weight": NAN})])
        options = OPTIONS | {"ignore_nan": [ignore_nan], "weight": ["weight"]}
        yield from calls(name, backend, [G], options)
    yield from calls(name, backend, map(_edge_and_loop, classes), OPTIONS)
    for case in calls(name, backend, (sample_graph(cls, 8) for cls in classes), OPTIONS):
        yield partial(_while_changing, case.args[0], case, name not in BLOCK_FUNCTIONS)
    yield from (partial(_basics, sample_graph(cls, 2), backend) for cls in classes)


def _turned(G: Any) -> Any:
    return G.to_undirected(as_view=True) if G.is_directed() else G.to_directed(as_view=True)


# NetworkX orders a subgraph by its set if that has under half the nodes, or else by the graph.
VIEWS: list[Callable[[Any], Any]] = [
    lambda G: G.subgraph([*list(G)[:5], "absent"]),
    lambda G: G.subgraph(list(G)[:6]),
    lambda G: G.subgraph(list(G)[1:]),
    lambda G: nx.subgraph_view(G, filter_edge=lambda u, v, key=0: key == 0 and 8 not in (u, v)),
    lambda G: G.reverse(copy=False) if G.is_directed() else G.copy(as_view=True),
    _turned,
]


def _through(G: Any, view: Callable[[Any], Any], case: Case) -> Any:
    return case.func(view(G), **case.keywords)


def _order_of_edges(G: Any, backend: str) -> list[Any]:
    """We take it that a small subgraph lists its edges in the order of its nodes."""
    view = G.subgraph(list(G)[:5])
    return list(view._adj if backend == THEIRS else view._node)


def on_views(name: str, backend: str) -> Cases:
    classes = _classes_for(name)
    others = [cls for cls in CLASSES if cls not in classes] or classes
    drawn = [(view, cls) for view in VIEWS for cls in (others if view is _turned else classes)]
    cases = calls(name, backend, (with_hub(cls) for _, cls in drawn), OPTIONS)
    for (view, _), case in zip(drawn, cases, strict=True):
        yield partial(_through, case.args[0], view, case)
    yield from (partial(_order_of_edges, with_hub(cls), backend) for cls in classes)
    yield partial(lambda G: _basics(G.subgraph([0]), backend), sample_graph(nx.Graph, 2))
