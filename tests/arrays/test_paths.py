"""`Hierarchy.path` against NetworkX's path in its own spanning tree."""

import copy
import datetime
import pickle
from itertools import pairwise, product
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import reference
from column_kinds import IDS
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf.arrays import _paths, single_linkage


def test_the_chain_whose_weakest_link_is_strongest():
    found = single_linkage(list("aba"), list("bcc"), [0.9, 0.8, 0.5], maximum=True)
    assert found.path("a", "c") == [("a", "b", 0.9), ("b", "c", 0.8)]
    assert found.path("c", "b") == [("c", "b", 0.8)]
    assert found.path("a", "a") == []


@given(seed=st.integers(0, 1000), m=st.integers(0, 25), maximum=st.booleans())
def test_against_a_plain_forest(seed, m, maximum):
    u, v = (ends.tolist() for ends in reference.random_edges(14, m, seed))
    weights = np.random.default_rng(seed).integers(0, 4, m).tolist()
    found, T = single_linkage(u, v, weights, n_nodes=14, maximum=maximum), nx.empty_graph(14)
    for a, b, weight in sorted(
        zip(u, v, weights, strict=True), key=lambda e: e[2], reverse=maximum
    ):
        if not nx.has_path(T, a, b):
            T.add_edge(a, b, weight=weight)
    for a, b in product(T, T):
        if nx.has_path(T, a, b):
            steps = pairwise(nx.shortest_path(T, a, b))
            assert repr(found.path(a, b)) == repr([(x, y, T[x][y]["weight"]) for x, y in steps])
        else:
            with pytest.raises(nx.NetworkXNoPath, match=f"no path between {a} and {b}"):
                found.path(a, b)


@pytest.mark.parametrize("kind", IDS)
def test_each_kind_of_node_is_found_without_a_pass_over_all(monkeypatch, kind):
    name, containers = IDS[kind]
    a, b, c = map(name, (1, 2, 3))
    for make in containers:
        found = single_linkage(make([a, c]), make([b, b]), [2, 1])
        assert [weight for *_, weight in found.path(a, c)] == [2, 1]
        with pytest.raises(nx.NodeNotFound):
            found.path(a, name(4))
        with monkeypatch.context() as patch:
            patch.setattr(_paths, "places_or_beyond", None)
            first, *_, last = found.nodes.tolist()
            steps = found.path(first, last)
        assert (steps[0][0], steps[-1][1]) == (first, last)


def test_other_spellings_of_a_node():
    assert single_linkage([1], [2**63], [5]).path(1.0, np.uint64(2**63)) == [(1, 2**63, 5)]
    days = pd.Series(pd.to_datetime(["2024-01-01", "2024-01-02"]))
    found = single_linkage(days[:1].array, days[1:].array, [5])
    assert found.path(np.datetime64("2024-01-02T00:00"), days[0]) == [(days[1], days[0], 5)]
    found = single_linkage([{"a": 1, "b": 2}], [{"a": 2, "b": 1}], [5])
    assert found.path({"b": 1, "a": 2}, {"a": 1, "b": 2})[0][0] == {"a": 2, "b": 1}


def test_two_moments_of_an_hour_that_clocks_repeat():
    early = datetime.datetime(2024, 11, 3, 1, 30, tzinfo=ZoneInfo("America/New_York"))
    late = early.replace(fold=1)
    assert [step[2] for step in single_linkage([early], [late], [5]).path(early, late)] == [5]


@pytest.mark.parametrize("nodes", [[1, 2], ["a", "b"]])
def test_unknown_nodes(nodes):
    found = single_linkage(nodes[:1], nodes[1:], [0.5])
    for node in 0, 3, -(2**70), 1.5, "1", "z", None, (1, 2), frozenset():
        with pytest.raises(nx.NodeNotFound, match="is not in the Hierarchy") as caught:
            found.path(nodes[0], node)
        assert repr(node) in str(caught.value)
    with pytest.raises(TypeError, match="unhashable"):
        found.path(nodes, nodes[0])
    with pytest.raises(nx.NodeNotFound):
        single_linkage([], [], []).path(0, 0)


def test_a_time_stays_a_time():
    weights = np.array([7], "M8[ns]")
    assert repr(single_linkage([0], [1], weights).path(0, 1)) == repr([(0, 1, weights[0])])


def test_a_long_path_and_pickles_that_hold_no_index():
    n = 100_000
    found = single_linkage(np.arange(n), np.arange(1, n + 1), np.arange(n) % 7)
    before = pickle.dumps(found)
    assert found.path(n, 0) == [(k + 1, k, k % 7) for k in reversed(range(n))]
    assert pickle.dumps(found) == before
    assert copy.deepcopy(found).path(8, 9) == pickle.loads(before).path(8, 9) == [(8, 9, 1)]


@pytest.mark.parametrize(("end", "message"), [(9, "does not exist"), (0, "a cycle")])
def test_a_damaged_forest(end, message):
    found = single_linkage([0, 1], [1, 2], [1, 2])
    found._v[1] = end
    with pytest.raises(ValueError, match=message):
        found.path(0, 1)
