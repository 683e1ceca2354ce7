"""The small seeded cases of each job. After a change here, run `tools/compare-networkx --record`.

A job has a function that takes a backend's name, builds the inputs, and yields the calls to make on
them. Only those calls count as the job's work. They should take every branch that we imitate: an
untaken one is recorded in `known.json`, and a later change inside it goes unseen.
"""

import inspect
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from copy import deepcopy
from functools import cache, partial
from importlib import import_module
from itertools import islice, product, repeat
from operator import methodcaller
from random import Random
from typing import Any

import networkx as nx

from nx_detuf._backend_info import ALGORITHMS, BUILDERS, CONSTRUCTORS, FUNCTIONS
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
    "edge_key": [None, "key", "key", "cost"],
    "source": ["source"] * 6 + ["cost"],
    **dict.fromkeys(["keys", "data", "minimum", "ignore_nan"], BOTH),
}


@cache
def _contents(seed: int, with_partition: bool) -> tuple[list[Any], list[Any]]:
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


def _new(cls: Any, backend: str) -> Any:
    """An empty graph, which is deferred if the backend is ours."""
    G = cls.__new__(cls, backend=backend)  # this does not dispatch before NetworkX 3.6
    G.__init__(title=["shared"])
    return G if "__new__" in vars(cls) else nx.from_edgelist(iter(()), G, backend=backend)


def _graph(cls: Any, seed: int, backend: str = THEIRS, with_partition: bool = False) -> Any:
    G, (nodes, edges) = _new(cls, backend), _contents(seed, with_partition)
    G.add_nodes_from(nodes)
    G.add_edges_from(edges)
    return G


def _with_hub(cls: Any, backend: str = THEIRS) -> Any:
    """A graph of 12 nodes, of which the first is joined to all."""
    nodes = [node for node, _ in _contents(9, False)[0]]
    G = _graph(cls, 9, backend)
    G.add_edges_from((nodes[0], node) for node in nodes)
    return G


def _calls(name: str, backend: str, inputs: Iterable[Any], options: dict[str, list[Any]]) -> Cases:
    """Call a function on each input, with values for those options that it has.

    Each graph class draws an option's values from a shuffled deck, and so meets them all.
    """
    function, rng, decks = getattr(nx, name), Random(0), defaultdict[Any, list[Any]](list)
    parameters = inspect.signature(function).parameters
    names = [key for key in options if key in parameters]
    for given in inputs:
        drawn: dict[str, Any] = {}
        for key in names:
            deck = decks[
                key, drawn.get("create_using", isinstance(given, nx.Graph) and type(given))
            ]
            deck += [] if deck else rng.sample(options[key], len(options[key]))
            drawn[key] = deck.pop()
        yield partial(function, given, backend=backend, **drawn)


def _classes_for(name: str) -> list[Any]:
    """The graph classes that a function is meant for."""
    directed = FUNCTIONS[name][1].directed
    return [cls for cls in CLASSES if directed in (None, issubclass(cls, nx.DiGraph))]


def _while_changing(G: Any, case: Case) -> Iterator[Any]:
    """Add an edge before a generator's first item, and another one after it."""
    if isinstance(result := case(), Iterator):
        nodes = list(G._adj)
        for u, v in (nodes[1], nodes[-1]), (nodes[-2], nodes[0]):
            data: Any = {0: {}} if isinstance(G, nx.MultiGraph) else {}
            G._adj[u][v] = getattr(G, "_pred", G._adj)[v][u] = data
            yield from islice(result, 1)
        yield from result


def _basics(G: Any, backend: str) -> list[Any]:
    """What we assume of any graph. The engine reads these fields, but no small graph gets there."""
    if backend == THEIRS:
        return [G.is_directed(), G.is_multigraph(), len(G), *G]
    nodes = G._node if type(G._node) is dict else [*filter(G._node.NODE_OK, G._node._atlas)]
    return [isinstance(G, nx.DiGraph), isinstance(G, nx.MultiGraph), len(nodes), *nodes]


def _on_graphs(name: str, backend: str) -> Cases:
    """Each shape in each class; twice over, if the function has many options."""
    classes, parameters = _classes_for(name), inspect.signature(getattr(nx, name)).parameters
    rounds = 2 if len(OPTIONS.keys() & parameters) > 3 else 1
    seeds = range(len(SHAPES) * rounds) if name in ALGORITHMS else [0, 6, 8]  # frames are slow
    drawn = [*product(seeds, classes), *((8, cls) for cls in CLASSES if cls not in classes)]
    held_by = THEIRS if name in ALGORITHMS else backend  # an export gains only from a table
    graphs = (_graph(cls, seed, held_by, "ignore_nan" in parameters) for seed, cls in drawn)
    yield from _calls(name, backend, graphs, OPTIONS)
    for cls, ignore_nan in product(classes, BOTH if "ignore_nan" in parameters else [False]):
        (G := _new(cls, held_by)).add_edges_from([*NESTED, (48, 56, {"weight": NAN})])
        options = OPTIONS | {"ignore_nan": [ignore_nan], "weight": ["weight"]}
        yield from _calls(name, backend, [G], options)
    for case in _calls(name, backend, (_graph(cls, 8) for cls in classes), OPTIONS):
        yield partial(_while_changing, case.args[0], case)
    yield from (partial(_basics, _graph(cls, 2), backend) for cls in classes)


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


def _on_views(name: str, backend: str) -> Cases:
    classes = _classes_for(name)
    others = [cls for cls in CLASSES if cls not in classes] or classes
    drawn = [(view, cls) for view in VIEWS for cls in (others if view is _turned else classes)]
    cases = _calls(name, backend, (_with_hub(cls) for _, cls in drawn), OPTIONS)
    for (view, _), case in zip(drawn, cases, strict=True):
        yield partial(_through, case.args[0], view, case)
    yield partial(lambda G: _basics(G.subgraph([0]), backend), _graph(nx.Graph, 2))


def _grow(cls: Any, backend: str, steps: list[Callable[[Any], Any]]) -> Iterator[Any]:
    """Make a graph and take these steps. Each one that adds something must empty its cache."""
    yield (G := _new(cls, backend))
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


def _building(backend: str) -> Cases:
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
        lambda G: list(G.degree.__class__(G, [8])),
        *(
            lambda G, name=name: [
                [
                    list(view(None, weight)),
                    view(0, weight),
                    view(8, weight),
                    list(view([8, 5], weight)),
                ]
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


def _uses(job: str, backend: str) -> Cases:
    import_module("numpy")  # or no table would be made
    for cls, use in product(CLASSES, USES[job]):
        G = _with_hub(cls, backend) if job == "subgraph copies" else _graph(cls, 2, backend)
        G.add_edges_from([(0, 8), (8, 0, {"weight": 2}), (0, 8), (0, 0, {"weight": 3}), (0, 0)])
        G.add_edges_from([(32, 8, {"cost": 1}), (16, 32), (8, 16, {"tags": []})])  # for a deep copy
        G.add_node(24)
        yield partial(use, G)


def _edge_lists() -> Iterator[Any]:
    for seed in 6, 8, 9:
        edges = _contents(seed, False)[1]
        yield from (edges, iter(edges), [edge[:2] for edge in edges], [(0, 1, 2), (0, 1, 2, {})])


def _frames() -> Iterator[Any]:
    is_polars = "polars" in sys.modules and "pandas" not in sys.modules
    ends = {"source": [8, 0, 8, 16, 0, 8], "target": [0, 8, 0, 16, 24, 0]}
    columns = ends | {"weight": [1.5, 2.0, 0.0, 1.0, -1.0, 3.0], "key": [1, 1, 0, 0, 2, 1]}
    return repeat(import_module("polars" if is_polars else "pandas").DataFrame(columns), 24)


def _arrays() -> Iterator[Any]:
    A = import_module("numpy").array([[2, 1, 0, 3], [2, 0, 0, 0], [0, -1, 0, 1], [0, 1, 1, 1]])
    yield from [A, A / 2, A, abs(A).astype("u1"), A, A > 0] * 6
    yield from [A.astype([("weight", "i8")])] * 4


def _adjacency_frames() -> Iterator[Any]:
    pandas = import_module("pandas")
    for A in islice(_arrays(), 6):
        yield pandas.DataFrame(A, [8, 0, 24, 16], [0, 8, 16, 24])
    yield pandas.DataFrame(A, [8, 0, 24, 5], [0, 8, 16, 24])


def _matrices() -> Iterator[Any]:
    """Their entries are unsorted and repeated, and one is a stored zero."""
    sparse, np = import_module("scipy.sparse"), import_module("numpy")
    rows, columns, starts = [1, 0, 0, 2, 0, 3, 3], [3, 1, 1, 0, 2, 0, 3], [0, 3, 4, 5, 7, 7]
    for dtype in "i8", "u1", "f8":
        data = np.array([2, 1, 3, 0, 1, 2, 2], dtype)
        coo = sparse.coo_array((data, (rows, columns)), (5, 5))
        packed = [
            kind((data, columns, starts), (5, 5)) for kind in (sparse.csr_array, sparse.csc_array)
        ]
        yield from [coo, *packed] * 3
    yield coo.copy().tolil()


BUILDER_INPUTS = {
    "from_edgelist": _edge_lists,
    "from_pandas_edgelist": _frames,
    "from_numpy_array": _arrays,
    "from_pandas_adjacency": _adjacency_frames,
    "from_scipy_sparse_array": _matrices,
}
BUILDER_OPTIONS: dict[str, list[Any]] = {
    "create_using": [None, *CLASSES[1:], *CLASSES[2:]],
    "parallel_edges": [False, True, True],
    "edge_attribute": ["weight", "cost"],
    "edge_key": [None, "key"],
    "nodelist": [None, [8, 0, "a", 16]],
    "nonedge": [0, 0, 0, 1, NAN],
}


def _builder(name: str, backend: str) -> Cases:
    attributes = (
        [None, True, "weight", ["key", "weight"]]
        if "edgelist" in name
        else [None, "weight", False, "weight"]
    )
    options = BUILDER_OPTIONS | {"edge_attr": attributes}
    yield from _calls(name, backend, BUILDER_INPUTS[name](), options)
    for given in islice(BUILDER_INPUTS[name](), 2):  # NetworkX clears an instance, and builds in it
        yield partial(
            getattr(nx, name), given, create_using=_new(nx.DiGraph, THEIRS), backend=backend
        )


def _reader(name: str, backend: str) -> Cases:
    columns: list[Any] = [(" 1.5", [("weight", float)]), ("", True), (" {}", True), (" x", False)]
    columns += [(" 7 x", [("a", int), ("b", str)]), (" {'a':[1]}", True)]
    has_data = "data" in inspect.signature(getattr(nx, name)).parameters
    drawn = product(columns if has_data else columns[:1], [(None, "#"), (",", "%"), (" ", None)])
    for k, ((tail, data), (delimiter, comments)) in enumerate([*drawn] * (1 if has_data else 4)):
        note = f"{comments}1 2" if comments else ""
        text = f"{note}\n1 2{tail}\n\n2 3{tail}{note}\n4\n3 1{tail}\n5 5\n5 6{tail}\r\n2 1{tail}"
        lines = text.replace(" ", delimiter or "\t " if delimiter != " " else " ").splitlines(True)
        yield partial(
            getattr(nx, name),
            [line.encode() for line in lines] if k % 2 else lines,
            comments=comments,
            delimiter=delimiter,
            create_using=[*CLASSES, None][k % 5],
            nodetype=[None, int, int, float][k % 4],
            backend=backend,
            **({"data": data} if has_data else {}),
        )


def _cache_after_a_call(backend: str) -> Any:
    """We take what the dispatcher has cached out of a graph again."""
    G = _new(nx.Graph, THEIRS)
    with suppress(Exception):  # its outcome is another job's concern
        nx.is_tree(G, backend=backend)
    return G.__networkx_cache__


def _both_ends(cls: Any, backend: str) -> Any:
    """We take it that each edge is in the dicts of both its ends, and each of those in `_node`."""
    G = _new(cls, THEIRS)
    G.add_edges_from([(0, 8), (24, 32)])
    G.add_edge(16, 40)
    G.add_node(48)
    if backend == THEIRS:
        return [[*G], [*G]], sorted((u, v) for u in G for v in G.adj[u])
    into = getattr(G, "_pred", G._adj)
    return [[*G._node], [*G._adj]], sorted((u, v) for v in into for u in into[v])


def _raising(backend: str) -> Any:
    """Under a priority, the caller's own NotImplementedError must come out of the dispatcher."""

    def edges() -> Iterator[Any]:
        yield 0, 1
        raise NotImplementedError("the caller's own")

    return nx.from_edgelist(edges()) if backend == OURS else list(edges())


# What all algorithms assume, and what `raise_past_dispatcher` does. These are short, so they have
# no record, and run under any untested release.
UNRECORDED: dict[str, Callable[[str], Iterable[Case]]] = {
    "algorithms": lambda backend: [
        partial(_cache_after_a_call, backend),
        *(partial(_both_ends, cls, backend) for cls in CLASSES),
    ],
    "raising": lambda backend: [partial(_raising, backend)],
}
JOBS: dict[str, Callable[[str], Iterable[Case]]] = {
    **UNRECORDED,
    "building": _building,
    **{job: partial(_uses, job) for job in USES},
    **{name: partial(_on_graphs, name) for name in FUNCTIONS if name not in BUILDERS},
    **{f"{name} on views": partial(_on_views, name) for name in ALGORITHMS},
    **{name: partial(_builder if name in BUILDER_INPUTS else _reader, name) for name in BUILDERS},
}


def called_among(functions: Iterable[str]) -> list[str]:
    """The dispatched functions among these pieces of NetworkX. Each is a job too."""
    return [name for piece in functions if (name := piece.partition(":")[2]) in FUNCTIONS]


def related_to(job: str, functions: Iterable[str]) -> list[str]:
    """The jobs whose cases may take a branch that those of a job with these functions cannot."""
    if job == "building":  # which must load no NumPy
        return []
    called = called_among(functions)
    kinds = [FUNCTIONS[name][1] for name in called]
    siblings = [name for name in ALGORITHMS if FUNCTIONS[name][1] in kinds]
    return [x for x in dict.fromkeys(["building", *USES, *called, *siblings]) if x != job]
