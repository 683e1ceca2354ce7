"""The small seeded graphs that cases are made of, and the drawing of a call's options."""

import inspect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import islice
from random import Random
from typing import Any

import networkx as nx

from nx_detuf._backend_info import CONSTRUCTORS
from nx_detuf._graphs.guard._outcomes import Case

OURS, THEIRS = "detuf", "networkx"
CLASSES = [getattr(nx, name) for name in CONSTRUCTORS.values()]
NAN, BOTH = float("nan"), [False, True]
Cases = Iterator[Case]

# For each graph, the sizes of some random trees, and the number of further edges within those.
SHAPES = [
    *[((), 0), ((1,), 1), ((2,), 0), ((9,), 0), ((4, 1, 5), 0), ((4, 3), 1)],
    *[((5,), 14), ((10,), 4), ((3, 6, 1, 2), 6), ((7, 5), 12)],
]
DATA: list[dict[Any, Any]] = [
    *({"weight": weight} for weight in (0, 1, 1, 1.0, 1.5, 2, -1)),
    {},
    {"cost": 3, "weight": 0.5},
    {"cost": 0},
]


@cache
def contents(seed: int, with_partition: bool) -> tuple[list[Any], list[Any]]:
    """A graph's nodes and edges. Multiples of 8 collide in a set, which then shows their order."""
    rng, (sizes, extra) = Random(seed), SHAPES[seed % len(SHAPES)]
    names: list[Any] = [8 * i for i in range(sum(sizes))]
    if seed % 7 == 1:
        names[2:5] = ["a", (1, 2), 0.5][: len(names[2:5])]
    rng.shuffle(names)
    nodes = iter(names)
    trees = [list(islice(nodes, size)) for size in sizes]
    pairs = [[tree[k], rng.choice(tree[:k])] for tree in trees for k in range(1, len(tree))]
    pairs += [rng.choices(rng.choice(trees), k=2) for _ in range(extra)]
    data = list(DATA)
    if with_partition:
        data += [
            {key: side, "weight": 1} for side in nx.EdgePartition for key in ("partition", None)
        ]
    edges = [(*rng.sample(pair, 2), rng.choice(data)) for pair in rng.sample(pairs, len(pairs))]
    return [(node, {"tags": [node]}) for node in rng.sample(names, len(names))], edges


def new_graph(cls: Any, backend: str) -> Any:
    """An empty graph, which is deferred if the backend is ours."""
    G = cls.__new__(cls, backend=backend)  # this does not dispatch before NetworkX 3.6
    G.__init__(title=["shared"])
    if backend == OURS and "__new__" not in vars(cls):
        nx.from_edgelist(iter(()), G, backend=OURS).graph["title"] = ["shared"]
    return G


def sample_graph(cls: Any, seed: int, backend: str = THEIRS, with_partition: bool = False) -> Any:
    G, (nodes, edges) = new_graph(cls, backend), contents(seed, with_partition)
    G.add_nodes_from(nodes)
    G.add_edges_from(edges)
    return G


def with_hub(cls: Any, backend: str = THEIRS) -> Any:
    """A graph of 12 nodes, of which the first is joined to all."""
    nodes = [node for node, _ in contents(9, False)[0]]
    G = sample_graph(cls, 9, backend)
    G.add_edges_from((nodes[0], node) for node in nodes)
    return G


def calls(name: str, backend: str, inputs: Iterable[Any], options: dict[str, list[Any]]) -> Cases:
    """Call a function on each input, with values for those options that it has.

    Each graph class draws an option's values from a shuffled deck, and so meets them all.
    """
    function, rng, decks = getattr(nx, name), Random(0), defaultdict[Any, list[Any]](list)
    parameters = inspect.signature(function).parameters
    names = [key for key in options if key in parameters]
    for given in inputs:
        drawn: dict[str, Any] = {}
        for key in names:
            cls = type(given) if isinstance(given, nx.Graph) else drawn.get("create_using")
            if not (deck := decks[key, cls]):
                deck += rng.sample(options[key], len(options[key]))
            drawn[key] = deck.pop()
        yield partial(function, given, backend=backend, **drawn)
