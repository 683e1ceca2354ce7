"""`bridge_sizes` against NetworkX."""

import networkx as nx
import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from reference import SHAPES

from nx_detuf.arrays import bridge_sizes


def by_removal(rows):
    G, sizes = nx.Graph(rows), []
    for a, b in rows:
        G.remove_edge(a, b)
        sides = [nx.node_connected_component(G, end) for end in (a, b)]
        sizes.append(0 if b in sides[0] else min(map(len, sides)))
        G.add_edge(a, b)
    return sizes


def test_small_cases():
    assert bridge_sizes([0, 1, 2, 2, 3], [1, 2, 0, 3, 4]).tolist() == [0, 0, 0, 2, 1]
    assert bridge_sizes([0, 1, 1], [1, 0, 1]).tolist() == [1, 1, 0]
    assert bridge_sizes([0, 2], [0, 2], n_nodes=9).tolist() == [0, 0]
    assert bridge_sizes([], []).dtype == np.int64


@given(
    st.lists(st.tuples(st.integers(0, 19), st.integers(0, 19)), max_size=30),
    st.sampled_from([None, int, "r{}".format, lambda x: x << 50, lambda x: (x, "t")]),
)
def test_against_removing_each_link(rows, name):
    u, v = ([(name or int)(row[k]) for row in rows] for k in (0, 1))
    assert bridge_sizes(u, v, n_nodes=None if name else 20).tolist() == by_removal(rows)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [*SHAPES, "sparse"])
def test_on_threads(teams, shape):
    n = 20_000
    u, v = reference.random_edges(n, n) if shape == "sparse" else reference.shaped_edges(shape, n)
    rows = list(zip(u.tolist(), v.tolist(), strict=True))
    G, size, hanging = nx.Graph(rows), dict.fromkeys(range(n), 1), {}
    bridges = set(map(frozenset, nx.bridges(G)))
    for component in nx.connected_components(G):
        for above, below in reversed(list(nx.bfs_edges(G, min(component)))):
            size[above] += size[below]
            hanging[frozenset((above, below))] = min(size[below], len(component) - size[below])
    expected = [hanging[row] if row in bridges else 0 for row in map(frozenset, rows)]

    def check():
        assert bridge_sizes(u, v, n_nodes=n, n_jobs=3).tolist() == expected

    if shape in ("random", "dense", "sparse"):
        teams.prove(check, "reserved")
    else:  # ordered edges are united on one thread
        check()


def test_a_long_path_needs_no_recursion():
    u = np.arange(4_000_000)
    assert np.array_equal(bridge_sizes(u, u + 1), np.minimum(u + 1, len(u) - u))


def test_errors():
    with pytest.raises(ValueError, match="out-of-range id 5"):
        bridge_sizes([0], [5], n_nodes=2)
    with pytest.raises(ValueError, match="unequal length"):
        bridge_sizes([0], [])
