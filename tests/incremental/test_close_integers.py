"""Integers that lie close together are not hashed. That must show in nothing but speed."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf import IncrementalConnectivity

MERSENNE = 2**61 - 1
STARTS = [0, 1, 100, 10**9, MERSENNE - 40, 2**63 - 90, -40]


@given(
    starts=st.lists(st.sampled_from(STARTS), min_size=1, max_size=4),
    steps=st.lists(st.sampled_from([1, 1, 3]), min_size=4, max_size=4),
    ways=st.lists(st.sampled_from(["single", "arrays", "lists"]), min_size=4, max_size=4),
    n_first=st.integers(0, 50),
    seed=st.integers(0, 100),
)
def test_dense_ids_that_turn_sparse_huge_or_negative(starts, steps, ways, n_first, seed):
    first = range(starts[0], starts[0] + n_first)
    ic, us, vs, joined = IncrementalConnectivity(first), [], [], []
    for start, step, way in zip(starts, steps, ways, strict=False):
        u, v = reference.random_edges(30, 40, seed) * step + start
        u[::7] = starts[0]
        with pytest.raises(TypeError):  # a failed batch leaves no entry behind
            ic.add_edges_from([(start + n_first, start + n_first + 1), (start, [])])
        us, vs = us + u.tolist(), vs + v.tolist()
        if way == "single":
            joined += map(ic.add_edge, u.tolist(), v.tolist())
        else:
            columns = (u, v) if way == "arrays" else (u.tolist(), v.tolist())
            joined += ic.add_edge_arrays(*columns).tolist()
    nodes = dict.fromkeys([*first, *(x for edge in zip(us, vs, strict=True) for x in edge)])
    assert (joined, ic.nodes) == (reference.merged(us, vs), list(nodes))
    label = dict(zip(*reference.labels(us, vs, nodes), strict=True))
    expected = [label[a] == label[b] for a, b in zip(us, vs[::-1], strict=True)]
    for structure in ic, ic.copy():
        assert list(map(structure.connected, us, vs[::-1])) == expected
        assert structure.connected_arrays(np.array(us), np.array(vs[::-1])).tolist() == expected
        nearby = [start + k for start in starts for k in range(-5, 95)]
        assert [x in structure for x in nearby] == [x in nodes for x in nearby]


@pytest.mark.parametrize("twin", [float, Fraction, np.int16, complex])
def test_an_equal_object_is_the_same_node_whichever_comes_first(twin):
    ic = IncrementalConnectivity(range(5))
    assert ic.add_edge(twin(3), twin(7))
    assert not ic.add_edge(7, 3)
    assert not ic.add_edge_arrays(np.array([7]), np.array([3])).any()
    ic.add_nodes_from(range(100))  # the table grows, and files its nodes again
    assert (len(ic), ic.find(7), ic.find(twin(7)), ic.find(twin(50))) == (100, 3, 3, 50)


def test_a_range_warns_of_digits_as_a_list_does():
    with pytest.warns(UserWarning, match="'2'"):
        IncrementalConnectivity(["2"]).add_nodes_from(range(5))


def test_memory_follows_the_number_of_nodes():
    tracemalloc.start()
    try:
        ic = IncrementalConnectivity(range(1000))
        for node in [*range(0, 10**9, 10**6), 2**31, 2**62, -(10**12)]:
            ic.add_edge(node, 0)
        ic.add_edge_arrays(np.array([1]), np.array([2**30]))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 300 * len(ic)


@pytest.mark.parametrize("gap", [1, 16, 17, 500])
def test_questions_after_any_number_of_edges(gap):
    u, v = reference.random_edges(1500, 1500).tolist()
    ic, group = IncrementalConnectivity(), {}
    for row, (a, b) in enumerate(zip(u, v, strict=True)):
        ic.add_edge(a, b)
        union = group.get(a, {a}) | group.get(b, {b})
        group |= dict.fromkeys(union, union)
        if row % gap == 0:
            assert (ic.component_size(a), ic.component(b)) == (len(union), union)
