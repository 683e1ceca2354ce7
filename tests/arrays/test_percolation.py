"""Percolation curves against NetworkX's components, recounted after every step."""

import networkx as nx
import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf.arrays import percolation

U, V = [0, 2, 1, 0], [1, 3, 2, 3]
N = 12
EDGES = st.lists(st.tuples(st.integers(0, N - 1), st.integers(0, N - 1)), max_size=25)
SPELLINGS = st.sampled_from([int, "id{}".format, lambda k: (k - 5) << 50, lambda k: (k, "x")])


def recount(G):
    sizes = [len(component) for component in nx.connected_components(G)]
    return len(G), len(sizes), max(sizes, default=0), sum(size * size for size in sizes)


def by_edges(edges, nodes=()):
    G = nx.empty_graph(nodes)
    return [recount(G), *(G.add_edge(*edge) or recount(G) for edge in edges)]


def by_nodes(edges, order):
    (G := nx.Graph(edges)).add_nodes_from(order)
    return [recount(G.subgraph(order[:k])) for k in range(len(order) + 1)]


def states(curves):
    assert {curve.dtype for curve in curves} == {np.dtype(np.int64)}
    return list(zip(*(curve.tolist() for curve in curves), strict=True))


def columns(edges, spell=int):
    return [spell(a) for a, _ in edges], [spell(b) for _, b in edges]


def test_small_examples():
    found = percolation(U, V)
    assert found.n_nodes.tolist() == [0, 2, 4, 4, 4]
    assert found.n_components.tolist() == [0, 1, 2, 1, 1]
    assert found.largest_size.tolist() == [0, 2, 2, 4, 4]
    assert found.sum_squares.tolist() == [0, 4, 8, 16, 16]
    assert percolation(U, V, n_nodes=5).sum_squares.tolist() == [5, 7, 9, 17, 17]
    assert percolation(U, V, node_order=[0, 2, 1]).largest_size.tolist() == [0, 1, 1, 3]


@given(edges=EDGES, more=st.lists(st.integers(0, N + 3)), spell=SPELLINGS)
def test_edges_in_order(edges, more, spell):
    u, v = columns(edges, spell)
    assert states(percolation(u, v)) == by_edges(edges)
    everyone = {*more, *(node for edge in edges for node in edge)}
    assert states(percolation(u, v, nodes=list(map(spell, more)))) == by_edges(edges, everyone)
    assert states(percolation(*columns(edges), n_nodes=N)) == by_edges(edges, range(N))


@given(
    edges=EDGES,
    order=st.lists(st.integers(0, N + 3), unique=True),
    spell=SPELLINGS,
    dtype=st.sampled_from(["i1", "u2", "i4", "u8"]),
)
def test_nodes_in_order(edges, order, spell, dtype):
    expected = by_nodes(edges, order)
    found = percolation(*columns(edges, spell), node_order=list(map(spell, order)))
    assert states(found) == expected
    u, v, order = (np.array(column, dtype) for column in (*columns(edges), order))
    assert states(percolation(u, v, n_nodes=N + 4, node_order=order)) == expected


def plain_loop(u, v, n):
    """The largest size and the sum of squares after each edge, by merging lists."""
    group, largest, squares = [[node] for node in range(n)], [1], [n]
    for a, b in zip(u.tolist(), v.tolist(), strict=True):
        small, large = sorted((group[a], group[b]), key=len)
        squares.append(squares[-1] + 2 * len(small) * len(large) * (small is not large))
        if small is not large:
            large += small
            for node in small:
                group[node] = large
        largest.append(max(largest[-1], len(large)))
    return largest, squares


@pytest.mark.parametrize("shape", reference.SHAPES)
def test_many_blocks_of_each_shape(shape):
    u, v = reference.shaped_edges(shape, 5000)
    found = percolation(u, v, n_nodes=5000)
    assert (found.largest_size.tolist(), found.sum_squares.tolist()) == plain_loop(u, v, 5000)
    seen = set()
    counts = [seen.update(edge) or len(seen) for edge in zip(u.tolist(), v.tolist(), strict=True)]
    assert percolation(u, v).n_nodes.tolist() == [0, *counts]


@pytest.mark.parametrize("n_jobs", reference.THREADS[1:])
def test_the_rounds_decide_on_any_number_of_threads(teams, n_jobs):
    u, v = reference.random_edges(40_000, 60_000)
    expected = plain_loop(u, v, 40_000)

    def check():
        found = percolation(u, v, n_nodes=40_000, n_jobs=n_jobs)
        assert (found.largest_size.tolist(), found.sum_squares.tolist()) == expected

    teams.prove(check, "reserved")


def threshold(curves):
    """The share of the steps at which the largest cluster makes its greatest jump."""
    return np.diff(curves.largest_size).argmax() / (len(curves.largest_size) - 1)


def test_the_thresholds_of_the_square_lattice():
    sites, rng = np.arange(400 * 400).reshape(400, 400), np.random.default_rng(0)
    u = np.append(sites, sites)
    v = np.append(np.roll(sites, 1, axis=0), np.roll(sites, 1, axis=1))  # a torus has no rim
    orders = [rng.permutation(len(u)) for _ in range(8)]
    bond = [threshold(percolation(u[order], v[order], n_nodes=sites.size)) for order in orders]
    site = [threshold(percolation(u, v, node_order=rng.permutation(sites.size))) for _ in range(8)]
    assert np.mean(bond) == pytest.approx(0.5, abs=0.01)
    assert np.mean(site) == pytest.approx(0.593, abs=0.01)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"node_order": [0, 1, 0, 1]}, ValueError, "node_order has a repeated node at row 2"),
        ({"node_order": [0, None]}, ValueError, "node_order has a missing id at row 1"),
        ({"node_order": {0, 1}}, TypeError, "node_order must be an array or a list, not set"),
        ({"node_order": ["a"]}, TypeError, "node_order"),
        ({"node_order": [0], "nodes": [0]}, ValueError, "nodes or node_order, not both"),
        ({"node_order": [4], "n_nodes": 4}, ValueError, "node_order has the out-of-range id 4"),
        ({"nodes": [0], "n_nodes": 4}, ValueError, "nodes or n_nodes, not both"),
        ({"n_nodes": 3}, ValueError, "v has the out-of-range id 3 at row 1"),
        ({"n_nodes": 0}, ValueError, "u has the out-of-range id 0 at row 0"),
        ({"n_jobs": 0}, ValueError, "n_jobs=0"),
    ],
)
def test_bad_input(options, error, message):
    with pytest.raises(error, match=message):
        percolation(U, V, **options)
