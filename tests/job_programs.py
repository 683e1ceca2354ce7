"""Plain NetworkX programs for each of the guard's jobs, on the parity tests' larger graphs.

They share nothing with the trial's cases, and are large enough to reach us under `enable()`.
"""

import io
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from itertools import cycle, product
from typing import NamedTuple

import networkx as nx
import numpy as np
from graph_parity import CLASSES, NODES, view
from reference import random_edges

from nx_detuf._backend_info import ALGORITHMS, FUNCTIONS

N = 600
WEIGHTS = [2, 0.5, 1, 3, 1.0, None, 0, -2.5, 7]


class Program(NamedTuple):
    job: str
    make: Callable  # the input
    use: Callable  # of that: the job's own work


@cache
def edges(shape, naming=1, odd=False):
    name = NODES[naming]
    if shape == "tree":
        pairs = [(k, a % k) for k, a in enumerate(random_edges(N, 2 * N)[0].tolist()) if k]
    else:
        pairs = random_edges(N * (1 + (shape == "sparse")), 2 * N).T.tolist()
    if shape == "hub":
        pairs += [(k, 0)[:: 1 - k % 2 * 2] for k in range(N)] + [(k, k - 1) for k in range(1, N)]
    data = [{} if w is None else {"weight": w} for w in WEIGHTS] + [{"cost": 4}, {"weight": 1}]
    if odd:
        data += [{"weight": float("nan")}, *({"partition": side} for side in nx.EdgePartition)]
    return [(name(a), name(b), x) for (a, b), x in zip(pairs, cycle(data))]


def graph(cls, shape, naming=1, odd=False, filled=False):
    G = cls(title=["shared"])
    G.add_nodes_from([(NODES[naming](k), {"k": k}) for k in range(N - 1, 0, -7)])
    G.add_edges_from(edges(shape, naming, odd))
    if filled:
        iter(G)
    return G


def options_for(name, naming):
    if name == "node_connected_component":
        return [{"n": NODES[naming](5)}]
    if "bridges" in name:
        return [{}, {"root": NODES[naming](5)}]
    if name == "partition_spanning_tree":
        return [{"minimum": x, "ignore_nan": True} for x in (False, True)] + [{"weight": "cost"}]
    if name.endswith("spanning_edges"):
        flags = product([False, True], repeat=2)
        return [{}, *({"keys": k, "data": d, "ignore_nan": True} for k, d in flags)]
    return [{}, {"weight": "cost"}, {"ignore_nan": True}] if "spanning" in name else [{}]


def algorithms():
    turns = cycle([(1, False), (3, True), (4, True), (1, True), (0, False)])
    kinds = cycle(["most", "subgraph", "turned", "restricted", "reversed", "edges", "keys"])
    for name in ALGORITHMS:
        function, directed = getattr(nx, name), FUNCTIONS[name][1].directed
        classes = [cls for cls in CLASSES if directed in (None, issubclass(cls, nx.DiGraph))]
        for cls, shape in product(classes, ["sparse", "hub", "tree"]):
            naming, filled = next(turns)
            for options in options_for(name, naming):
                odd = "spanning" in name and shape == "sparse"
                make = partial(graph, cls, shape, naming, odd, filled)
                yield Program(name, make, partial(function, **options))
            if shape != "tree":
                kind = next(kinds)
                base = CLASSES[CLASSES.index(cls) ^ (kind == "turned")]
                make = partial(viewed, kind, base, shape, naming, odd, filled)
                yield Program(f"{name} on views", make, partial(function, **options))


def viewed(kind, *arguments):
    return view(graph(*arguments), kind)


def grow(cls):
    G, keys = cls(), []
    for k, (u, v, data) in enumerate(edges("hub")):
        keys.append(G.add_edge(u, v, **data))
        if k % 50 == 0:
            G.add_node(k, size=len(G), is_new=k in G)
            G.add_node(u, seen=k)
            keys.append(G.add_edge(v, u, key=k % 3))
    G.add_nodes_from([5, (-7, {"a": 1, "b": 2}), (1000, {"a": 3})], b=4)
    keys.append(G.add_edges_from([(v, u) for u, v, _ in edges("sparse")], tag="x"))
    keys.append(G.add_edges_from(edges("tree"), weight=9))
    G.add_weighted_edges_from([(u, v, k) for k, (u, v, _) in enumerate(edges("tree"))], "km", lit=1)
    yield from (keys, list(G), G.is_directed(), G.is_multigraph(), G)


def keyed(G):
    return {"keys": True} if G.is_multigraph() else {}


def weighted_degrees(G):
    for name in ["degree", "in_degree", "out_degree"][: 1 + 2 * isinstance(G, nx.DiGraph)]:
        for weight in None, "weight":
            degree = getattr(G, name)(weight=weight)
            yield (
                list(degree),
                [degree[node] for node, _ in degree],
                list(degree([1000, 997], weight)),
            )


USES = {
    "edge views": [
        lambda G: [len(G.edges), list(G.edges), list(G.edges()), len(G.edges(data=True))],
        lambda G: [list(G.edges(data="weight", default=-1, **x)) for x in ({}, keyed(G))],
        lambda G: [list(G.edges.data("cost")), list(G.edges(data=True, **keyed(G)))],
    ],
    "degree views": [weighted_degrees, lambda G: [G.size(), G.size("weight"), G.number_of_edges()]],
    "copies": [lambda G: G.copy(), lambda G: G.to_directed(), lambda G: G.to_undirected()],
    "subgraph copies": [
        lambda G: (
            G.subgraph(set(range(1000, 1000 - 3 * k, -3))).copy() for k in (9, 250, 300, 500)
        ),
        lambda G: G.subgraph(range(1000, 500, -6)).copy(),
    ],
}


def frame():
    u, v = random_edges(N, 2 * N)
    return import_module("pandas").DataFrame({"source": u, "target": v, "w": u / 4, "k": v % 2})


def array(dtype="i8"):
    return np.random.default_rng(0).integers(-1, 4, (50, 50)).astype(dtype)


def matrix(layout, dtype):
    u, v = random_edges(60, 2 * N)
    A = import_module("scipy.sparse").coo_array(((u % 3).astype(dtype), (u, v)), (70, 70))
    return A.asformat(layout)


def file(line):
    rows = (line.format(u, v, u % 5 / 2) for u, v in random_edges(N, 2 * N).T.tolist())
    return io.BytesIO("\n".join(["# heading", "", "7", *rows]).encode())


def builders():
    for cls in CLASSES:

        def build(name, make, cls=cls, **options):
            return Program(name, make, partial(getattr(nx, name), create_using=cls, **options))

        yield build("from_edgelist", partial(edges, "hub", 3))
        for attributes, key in (None, None), (None, "k"), (True, "k"), ("w", None), (["k"], None):
            yield build("from_pandas_edgelist", frame, edge_attr=attributes, edge_key=key)
        for dtype, parallel in ("i8", True), ("f8", True), ("i8", False):
            yield build("from_numpy_array", partial(array, dtype), parallel_edges=parallel)
            for layout in "coo", "csr", "csc":
                make = partial(matrix, layout, dtype)
                yield build("from_scipy_sparse_array", make, parallel_edges=parallel)
        labels = list(range(99, 49, -1))
        yield build("from_numpy_array", array, edge_attr=None, nodelist=labels, parallel_edges=True)
        yield build("from_numpy_array", partial(array, bool), edge_attr="on")
        square = partial(lambda x: import_module("pandas").DataFrame(array(), x, x[::-1]), labels)
        yield build("from_pandas_adjacency", square)
        yield build("read_edgelist", partial(file, "{} {} {{}} # note"))
        yield build("read_edgelist", partial(file, "{}  {} {}"), data=False, nodetype=int)
        yield build("read_edgelist", partial(file, "{},{},{}"), delimiter=",", data=[("w", float)])
        yield build("read_weighted_edgelist", partial(file, "{}\t{} {}"), nodetype=float)


def programs():
    yield from algorithms()
    yield from builders()
    for cls in CLASSES:
        make = partial(graph, cls, "hub")
        yield Program("building", lambda cls=cls: cls, grow)
        yield Program("to_pandas_edgelist", make, partial(nx.to_pandas_edgelist, edge_key="key"))
        yield from (Program(job, make, use) for job, uses in USES.items() for use in uses)


PROGRAMS = list(programs())
