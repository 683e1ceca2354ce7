import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import THREADS, assert_components

from nx_detuf.arrays import component_labels

MERSENNE = 2**61 - 1  # integers that differ by a multiple of it have one hash
EXTREMES = [-(2**63), -MERSENNE - 1, -MERSENNE, -2, -1, 0, 1, MERSENNE, 2**63 - 1, 2**63, 2**64 - 1]
IDS = st.sampled_from(
    [
        st.integers(-5, 20),
        st.integers(-(2**63), 2**63 - 1),
        st.integers(2**64 - 9, 2**64 - 1),
        st.sampled_from(EXTREMES),
        st.integers(),
        st.text(),
        st.text("a\0\ud800\udc00", max_size=20).map("shared prefix".__add__),
    ]
)


@st.composite
def edge_lists(draw):
    nodes = st.sampled_from(draw(st.lists(draw(IDS), min_size=1, max_size=30)))
    edges = draw(st.lists(st.tuples(nodes, nodes), max_size=40))
    return [a for a, _ in edges], [b for _, b in edges]


@pytest.mark.filterwarnings("ignore:.*the empty string")
@pytest.mark.parametrize("n_jobs", THREADS)
@given(edges=edge_lists())
def test_any_ids_in_any_row_order(teams, edges, n_jobs):
    u, v = edges
    assert_components(component_labels(u, v, n_jobs=n_jobs), u, v)
    assert_components(component_labels(v[::-1], u[::-1], n_jobs=n_jobs), u, v)


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8"])
def test_negative_ids_of_any_width_beside_unsigned_ones(dtype):
    u, v = [-128, -1, 127, -1], [2**64 - 1, 127, 255, 2**64 - 128]
    assert_components(component_labels(np.array(u, dtype), np.array(v, "u8")), u, v)
    u = list(range(-128, 128))
    assert_components(component_labels(np.array(u, dtype), np.array(u[::-1], dtype)), u, u[::-1])
    with pytest.raises(ValueError, match="out-of-range id -128 at row 0"):
        component_labels(np.array(u, dtype), np.zeros(256, int), n_nodes=1000)


def test_one_edge_between_distant_ids():
    found = component_labels([5], [10**15])
    assert (found.nodes.tolist(), found.labels.tolist()) == ([5, 10**15], [0, 0])
    assert repr(found) == "Components(n_nodes=2, n_components=1, largest_size=2)"


def test_ids_that_share_only_a_hash_stay_apart():
    assert hash((-1, "a")) == hash((-2, "a"))
    u, v = [(-1, "a"), (-2, "a"), (3, "b")], [(0, "x"), (0, "y"), (-2, "a")]
    assert_components(component_labels(u, v), u, v)
