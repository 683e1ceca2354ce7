"""`component_labels(connection="strong")` against NetworkX."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from nx_detuf.arrays import component_labels


def assert_strong(found, G):
    components = sorted(map(sorted, nx.strongly_connected_components(G)))
    assert found.nodes.tolist() == sorted(G)
    assert [group.tolist() for group in found.groups()] == components
    assert found.sizes.tolist() == list(map(len, components))
    assert (found.labels.dtype, found.sizes.dtype) == (np.int32, np.int64)


@given(
    arcs=st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)), max_size=30),
    spell=st.sampled_from([int, "id{}".format, lambda k: (k - 5) << 50]),
    dtype=st.sampled_from(["i1", "i4", "i8", "u8"]),
)
def test_against_networkx(arcs, spell, dtype):
    u, v = ([spell(arc[end]) for arc in arcs] for end in (0, 1))
    G = nx.DiGraph(zip(u, v, strict=True))
    assert_strong(component_labels(u, v, connection="strong"), G)
    G.add_node(spell(12))
    assert_strong(component_labels(u, v, nodes=[spell(12)], connection="strong"), G)
    (G := nx.DiGraph(arcs)).add_nodes_from(range(13))
    u, v = np.array(arcs, dtype).reshape(-1, 2).T
    assert_strong(component_labels(u, v, n_nodes=13, connection="strong"), G)


def test_a_long_cycle_needs_no_recursion():
    u = np.arange(4_000_000)
    assert component_labels(u, np.roll(u, -1), connection="strong").n_components == 1
    assert np.array_equal(component_labels(u[:-1], u[1:], connection="strong").labels, u)


def test_scattered_arcs_against_scipy():
    u, v = np.random.default_rng(0).integers(0, n := 400_000, (2, 800_000))
    matrix = sparse.csr_array((np.ones(len(u)), (u, v)), shape=(n, n))
    count, labels = sparse.csgraph.connected_components(matrix, connection="strong")
    found = component_labels(u, v, n_nodes=n, connection="strong")
    assert found.n_components == count
    assert np.array_equal(labels[found.representatives][found.labels], labels)


def test_bad_input():
    with pytest.raises(ValueError, match="v has the out-of-range id 2 at row 1"):
        component_labels([0, 1], [1, 2], n_nodes=2, connection="strong")
    with pytest.raises(ValueError, match="connection must be"):
        component_labels([0], [1], connection=None)
