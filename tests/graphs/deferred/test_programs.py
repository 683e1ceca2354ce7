"""Random programs of adds, reads, views, errors and removals, beside NetworkX's own graph."""

import copy
import pickle
import random
from collections import Counter, namedtuple
from collections.abc import Iterator
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_parity import CLASSES, described, is_deferred, plainly

from nx_detuf._graphs.deferred import _deferral, _questions, answers
from nx_detuf._graphs.table import _growth

PROGRAMS = 150
NAN = float("nan")
Edge = namedtuple("Edge", "u v")
NODES = [
    lambda rng, i: i,
    lambda rng, i: i * 64 - 100,
    lambda rng, i: f"n{i}",
    lambda rng, i: np.int64(i),
    lambda rng, i: rng.choice([int, int, int, float, np.int32])(i),
    lambda rng, i: float(i) if rng.random() < 0.02 else i,
    lambda rng, i: (i % 3, rng.choice([int, float])(i // 3)),
    lambda rng, i: [i, str(i), i / 4, True, 2**70 + i, b"b"][i % 6],
]
VALUES = [
    lambda rng: rng.randrange(4),
    lambda rng: rng.random() * 10 ** rng.randrange(-9, 9),
    lambda rng: rng.choice([1, 0.1, True, -0.0, 2**53 + 1, np.float64(0.3), 2**70]),
    lambda rng: rng.choice([1, 2, 3, 4, 5, 6, 0.5, NAN, None, "w", Fraction(1, 3), [1], 10**400]),
]
BAD_NODES = [None, [], ([],), frozenset([1]), {}]
BAD_EDGES = [(1,), (1, 2, 3, 4, 5), 7, "ab", (1, 2, 3), (1, 2, "w"), (1, 2, [("w", 1)]), (1, 2, "")]
BAD_EDGES += [(1, 2, {3: 4}), (1, 2, None), (1, 2, (1, 2)), (1, 2, [], {}), {8, 9}]


class Draws:
    """The two runs of a program make the same draws, of equal objects."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.n, self.spell = rng.choice([3, 8, 40]), rng.choice(NODES)
        self.draw_value, self.oddity = rng.choice(VALUES), rng.choice([0, 0, 0, 0.01])
        self.names = rng.choice([[""], ["w"], ["wa"], ["", "w"], ["", "w", "a", "wa", "aw"]])
        self.keys = rng.choice(
            [[None], [None], [None, None, 0, 1, 3], ["k", "j"], [None, 1.0, "k"]]
        )

    def is_odd(self):
        return self.rng.random() < self.oddity

    def node(self):
        if self.is_odd():
            return self.rng.choice(BAD_NODES)
        return self.spell(self.rng, self.rng.randrange(self.n))

    def value(self):
        return self.draw_value(self.rng)

    def data(self):
        names = ["self", "key", "u_of_edge"] if self.is_odd() else self.rng.choice(self.names)
        return {{"w": "weight"}.get(name, name): self.value() for name in names}

    def some(self, draw, most=6):
        return self.rng.choice([list, iter, tuple])(
            [draw() for _ in range(self.rng.randrange(most))]
        )

    def edge(self, G):
        if self.is_odd():
            return self.rng.choice(BAD_EDGES)
        parts, key = [self.node(), self.node()], self.rng.choice(self.keys)
        parts += [key] * (G.is_multigraph() and key is not None)
        parts += [data] if (data := self.data()) or type(parts[-1]) is float else []
        return self.rng.choice([tuple, list])(parts)

    def add_edge(self, G, add):
        u, v, data, key = self.node(), self.node(), self.data(), self.rng.choice(self.keys)
        if not G.is_multigraph():
            return add(u, v, **data)
        return (
            add(u, v, key, **data) if self.rng.random() < 0.5 else add(u, v, **data | {"key": key})
        )

    def members(self):
        return {self.spell(self.rng, i) for i in self.rng.sample(range(self.n), self.n * 2 // 5)}


def components(G):
    return (nx.weakly_connected_components if G.is_directed() else nx.connected_components)(G)


def changed_later(G, x):
    G.add_edges_from([(x.node(), x.node(), data := x.data())])
    G.add_nodes_from([(x.node(), data)])
    data["late"] = 1


def failing(G, x):
    def edges():
        yield x.edge(G)
        yield x.node(), len(G)
        raise LookupError("the caller's own")

    G.add_edges_from(edges())


def grown_copy(G, x):
    """A copy of a copy, each of which takes more edges."""
    for name in x.rng.choices(["copy", "to_directed", "to_undirected"], k=2):
        G = getattr(G, name)()
        x.add_edge(G, G.add_edge)
    return G


ADDS = [
    *[lambda G, x: x.add_edge(G, G.add_edge)] * 5,
    lambda G, x: G.add_node(x.node(), **x.data()),
    lambda G, x: G.add_nodes_from(x.some(x.node), **x.data()),
    lambda G, x: G.add_nodes_from(x.some(lambda: (x.node(), x.data())), **x.data()),
    lambda G, x: G.add_edges_from(x.some(lambda: x.edge(G), 20)),
    lambda G, x: G.add_edges_from(x.some(lambda: x.edge(G)), **x.data()),
    lambda G, x: G.add_edges_from(x.some(lambda: Edge(x.node(), x.node()))),
    lambda G, x: G.add_weighted_edges_from(x.some(lambda: (x.node(), x.node(), x.value()), 20)),
    lambda G, x: G.add_weighted_edges_from([(x.node(), x.node(), x.value())], "a", **x.data()),
    lambda G, x: x.add_edge(G, x.early),
    changed_later,
    failing,
]
QUESTIONS = [
    lambda G, x: (len(G), G.number_of_nodes(), x.node() in G, x.node() in G.nodes),
    lambda G, x: (list(G), list(G.nodes), next(iter(G), None)),
    lambda G, x: (str(G), G.number_of_edges(), G.size(), len(G.edges), nx.density(G)),
    lambda G, x: G.size("weight"),
    lambda G, x: (G.degree, G.degree(), G.degree(x.node()), G.degree[x.node()]),
    lambda G, x: (G.degree(weight="weight"), G.degree(x.node(), "weight")),
    lambda G, x: (G.degree([x.node(), x.node()]), G.degree([x.node()], weight="a")),
    lambda G, x: (
        G.in_degree,
        G.out_degree,
        G.in_degree(weight="a"),
        G.out_degree(weight="weight"),
    ),
    lambda G, x: (G.edges, G.edges(), G.edges(data="weight"), G.edges.data("a", default=[])),
    lambda G, x: G.edges(keys=True, data="weight"),
    lambda G, x: list(map(described, components(G))),
    lambda G, x: described(nx.node_connected_component(G, x.node())),
    lambda G, x: (nx.is_forest(G), nx.is_tree(G)),
    lambda G, x: described(nx.to_pandas_edgelist(G)),
    lambda G, x: list(nx.maximum_spanning_edges(G, data=False, ignore_nan=True)),
    lambda G, x: nx.minimum_spanning_tree(G),
    lambda G, x: list(map(described, nx.strongly_connected_components(G))),
    lambda G, x: G.copy(),
    lambda G, x: G.to_directed(),
    lambda G, x: G.to_undirected(),
    grown_copy,
    lambda G, x: G.subgraph(x.members()).copy(),
    lambda G, x: G.subgraph(x.members() | x.members() | x.members()).copy(),
    lambda G, x: G.subgraph(max(components(G), key=len)).copy(),
    lambda G, x: x.keep(G.subgraph(x.members()).copy),
    lambda G, x: x.keep(x.rng.choice([G.nodes, G.adj, G.edges, G.degree, G.subgraph(x.members())])),
    lambda G, x: x.keep(x.rng.choice([G.degree(weight="a"), G.edges(data=True), G.edges()])),
]
OTHERS = [
    lambda G, x: x.keep(
        iter(x.rng.choice([G, G.edges, G.degree, G.edges(data="a"), G.adj, G.edges(data=True)]))
    ),
    lambda G, x: x.keep(iter(x.rng.choice([G, G.edges, G.degree, components(G)]))),
    lambda G, x: x.keep(nx.strongly_connected_components(G)),
    *[lambda G, x: [next(item, None) for item in x.kept if isinstance(item, Iterator)]] * 6,
    lambda G, x: x.keep(G.copy(as_view=True)),
    lambda G, x: x.rng.choice([copy.copy, copy.deepcopy, type(G).copy, type(G)])(G),
    lambda G, x: pickle.loads(pickle.dumps(G)),
    lambda G, x: G.has_edge(x.node(), x.node()),
    lambda G, x: x.rng.choice([G.remove_node, G.nodes.__getitem__, G.__getitem__])(x.node()),
    lambda G, x: G.remove_edge(x.node(), x.node()),
    lambda G, x: x.rng.choice([G.clear, G.clear_edges, G.__init__])(),
    lambda G, x: nx.freeze(G),
    lambda G, x: type(G).add_edge(G, x.node(), x.node()),
    lambda G, x: G.add_edges_from((node, x.node()) for node in G),
    lambda G, x: G.add_edges_from(np.array([[0, 1], [1, 2]])),
    lambda G, x: G.add_edge(*x.some(x.node, 5)),
]


def attempt(call):
    try:
        return call()
    except Exception as error:
        return type(error), str(error)


def final(item):
    if isinstance(item, nx.Graph):
        summary = attempt(lambda: (str(item), item.size("weight"), repr(item.degree), list(item)))
        if nx.is_frozen(item):
            return repr((summary, list(item.nodes(data=True)), list(item.edges(data=True))))
        return repr(summary), described(item)
    if isinstance(item, Iterator):
        return repr(attempt(lambda: list(item)))
    if callable(item) and not hasattr(item, "__len__"):
        return final(item())
    return attempt(lambda: repr(item))


def run(kind, seed):
    """What each step gave, and how many steps found the graph deferred."""
    x, log, deferred = Draws(seed), [], 0
    x.kept, G = [], kind()
    x.keep = x.kept.append
    if x.rng.random() < 0.3:
        rows = [(x.spell(x.rng, i), x.spell(x.rng, i // 2), i % 3) for i in range(1, x.n)]
        df = pd.DataFrame(rows, columns=["source", "target", "weight"])
        assert nx.from_pandas_edgelist(df, edge_attr=True, create_using=G) is G
    x.early, others = G.add_edge, x.rng.choice([0, 1, 3])
    for _ in range(x.rng.randrange(40)):
        step = x.rng.choice(x.rng.choices([ADDS, QUESTIONS, OTHERS], [10, 5, others])[0])
        deferred += is_deferred(G)
        result = attempt(lambda: step(G, x))  # noqa: B023
        if isinstance(result, nx.Graph):
            x.keep(result)
        else:
            log.append(attempt(lambda: repr(result)))  # noqa: B023
    return [*log, *map(final, x.kept), described(G)], deferred, len(log)


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize(
    ("min_rows", "log_rows"), [(0, 1), (0, 7), (0, 1000), (20, 30), (999, 999)]
)
def test_random_programs(monkeypatch, kind, min_rows, log_rows):
    monkeypatch.setattr(_deferral, "MIN_ROWS", min_rows)
    monkeypatch.setattr(_deferral, "LOG_ROWS", log_rows)
    monkeypatch.setattr(_growth, "FIRST_TRIM", 0)
    # So the small questions are answered from the table at first, and later from dicts.
    monkeypatch.setattr(_questions, "ROWS_PER_CUT", {1: 0, 7: 200}.get(log_rows, 5))
    monkeypatch.setattr(answers, "ROWS_PER_CALL", 2)
    steps = Counter()
    for seed in range(log_rows * 1000, log_rows * 1000 + PROGRAMS):
        found, deferred, count = run(kind, seed)
        expected, never, _ = plainly(lambda: run(kind, seed))  # noqa: B023
        assert (seed, found, never) == (seed, expected, 0)
        steps.update(deferred=deferred, all=count)
    assert steps["deferred"] > steps["all"] * (0.05 if min_rows else 0.25)
