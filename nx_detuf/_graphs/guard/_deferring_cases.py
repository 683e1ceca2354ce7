"""The cases of a deferred graph: growing it, and what its table answers. See `_cases`."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from functools import partial
from importlib import import_module
from itertools import product
from operator import methodcaller
from typing import Any

from nx_detuf._graphs.guard._samples import (
    CLASSES,
    Cases,
    new_graph,
    sample_graph,
    with_hub,
)


def _grow(cls: Any, backend: str, steps: list[Callable[[Any], Any]]) -> Iterator[Any]:
    """Make a graph and take these steps. Each one that adds something must empty its cache."""
    yield (G := new_graph(cls, backend))
    for step in steps:
        G.__networkx_cache__["stale"] = True
        yield step(G), len(G.__networkx_cache__)


STEPS: list[Callable[[Any], Any]] = [
    lambda G: (G.clear(), len(G), list(G), 0 in G, G.is_directed(), G.is_multigraph()),
    lambda G: (G.add_edge(8, 0), G.add_edge(0, 8, a=1), G.add_edge(0, 8, b=2, a=3)),
    lambda G: (G.add_edge(16, 16), G.add_edge(24, 0, key=1), G.add_edge(24, 0), G.add_edge(24, 0)),
    lambda G: (G.add_edge(8, 32, a=1), G.add_edge(0, 24, key=1, b=2), G.add_edge(8.0, "a")),
    lambda G: (G.add_node(40), G.add_node(0, a=1), G.add_node(0, b=2), G.add_node((1, 2), a=3)),
    lambda G: G.add_nodes_from([48, 0, (56, {"a": 4, "c": 5}), (8, {"c": 6}), 1], a=7, b=8),
    lambda G: G.add_edges_from([(64, 72), (72, 64, {"a": 1, "c": 2}), [0, 8], (2, 2)], a=3, b=4),
    lambda G: G.add_edges_from(
        [(3, 0, "k"), (3, 0, "k", {"a": 1}), (3, 0)][: 3 * G.is_multigraph()]
    ),
    lambda G: G.add_weighted_edges_from([(80, 0, 1.5), (0, 80, 2), (0, 8, 0)]),
    lambda G: G.add_weighted_edges_from([(88, 96, 1)], "a", a=2, b=3),
    lambda G: (len(G), list(G), 8 in G, 5 in G, [] in G),
]
BAD_STEPS: list[Callable[[Any], Any]] = [
    lambda G: G.add_node(None),
    lambda G: G.add_nodes_from([0, None]),
    lambda G: G.add_edges_from([(0, 1), (2,)]),
    *(lambda G, x=ends: G.add_edge(*x) for ends in [(None, 0), (0, None)]),
    *(lambda G, x=ends: G.add_edges_from([x]) for ends in [(None, 0), (0, None)]),
]


def building(backend: str) -> Cases:
    """Making and growing a graph. These cases load no NumPy, since every new graph asks."""
    for cls in CLASSES:
        yield partial(_grow, cls, backend, STEPS)
        yield from (partial(_grow, cls, backend, [step]) for step in BAD_STEPS)
        # A keyword that names a parameter is no attribute.
        for name, given in (
            ("add_edge", (0, 1)),
            ("add_node", (0,)),
            ("add_edges_from", ([(0, 1)],)),
        ):
            for key in list(inspect.signature(getattr(cls, name)).parameters)[1:-1]:
                yield partial(_grow, cls, backend, [methodcaller(name, *given, **{key: 2})])


def _after_filling(G: Any, items: Iterable[Any]) -> Any:
    """Go on with a loop over a deferred graph, after that has got its dicts."""
    return next(rest := iter(items)), G.has_node(0) and G._adj[0], list(rest)


def _copied_twice(G: Any, name: str) -> Any:
    """A view's items, once it has outlived its graph, as a deep copy of the view does."""
    return list(deepcopy(deepcopy(getattr(G, name))))


def _with_keys(G: Any) -> dict[str, bool]:
    return {"keys": True} if G.is_multigraph() else {}


# What a deferred graph answers from its table, by job.
USES: dict[str, list[Callable[[Any], Any]]] = {
    "edge views": [
        lambda G: [
            len(G.edges),
            list(G.edges),
            len(G.edges()),
            list(G.edges()),
            len(G.edges.data()),
        ],
        lambda G: [list(G.edges(data="weight", **x)) for x in ({}, _with_keys(G), {"default": 7})],
        lambda G: [list(G.edges(**_with_keys(G))), list(G.edges.data("cost", 7, **_with_keys(G)))],
        lambda G: [list(G.edges(data=True)), list(G.edges(data=True, **_with_keys(G)))],
        lambda G: [list(G.edges(nodes, **_with_keys(G))) for nodes in (0, [8, 0, 5], (8, 5))],
        lambda G: [list(G.edges(0)), list(G.nbunch_iter())],
        lambda G: _after_filling(G, G.edges(data="weight", default=7, **_with_keys(G))),
        lambda G: _after_filling(G, G.edges),
        lambda G: _copied_twice(G, "edges"),
    ],
    "degree views": [
        lambda G: [G.size(), G.size("weight"), G.number_of_edges()],
        lambda G: [list(G.degree([8, 5], "weight")), list(G.degree.__class__(G, [8]))],
        *(
            lambda G, name=name: [
                [list(view(None, weight)), view(0, weight), view(8, weight)]
                for view in [getattr(G, name, G.degree)]
                for weight in (None, "weight")
            ]
            for name in ("degree", "in_degree", "out_degree")
        ),
        lambda G: [G.degree(weight="weight")[node] for node in [*G, 5]],
        lambda G: _after_filling(G, G.degree(weight="weight")),
        lambda G: _copied_twice(G, "degree"),
    ],
    "copies": [methodcaller(name) for name in ("copy", "to_directed", "to_undirected")],
    "subgraph copies": [
        *(lambda G, k=k: G.subgraph({*list(G)[:k], 5}).copy() for k in (4, 5, 11)),
        lambda G: G.subgraph(list(G)[:5]).copy(),
        lambda G: [list((H := G.subgraph({0, 8, 16})).edges), H.graph is G.graph, sorted(vars(H))],
    ],
}


def uses(job: str, backend: str) -> Cases:
    import_module("numpy")  # or no table would be made
    for cls, use in product(CLASSES, USES[job]):
        G = with_hub(cls, backend) if job == "subgraph copies" else sample_graph(cls, 2, backend)
        G.add_edges_from([(0, 8), (8, 0, {"weight": 2}), (0, 8), (0, 0, {"weight": 3}), (0, 0)])
        G.add_edges_from([(32, 8, {"cost": 1}), (16, 32), (8, 16, {"tags": []})])  # for a deep copy
        G.add_node(24)
        yield partial(use, G)
