import os
import tracemalloc
from fractions import Fraction

import column_kinds as kinds
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import reference
from reference import state_of

from nx_detuf import IncrementalConnectivity


def test_chained_merges():
    ic = IncrementalConnectivity()
    assert ic.add_edges_from([(1, 2), (3, 4), (4, 5), (1, 5)]).all()
    assert list(ic.components()) == [{1, 2, 3, 4, 5}]
    assert (
        repr(ic) == "IncrementalConnectivity(n_nodes=5, n_components=1, n_edges=4, largest_size=5)"
    )


def test_names_are_stable():
    ic = IncrementalConnectivity()
    ic.add_edge("a", "b")
    ic.add_edge("c", "d")
    assert (ic.find("a"), ic.find("b"), ic.labels().tolist()) == ("a", "a", [0, 0, 1, 1])


@pytest.mark.slow
def test_the_same_names_under_any_hash_seed_and_thread_count():
    code = """
        import sys, hashlib, numpy as np
        from nx_detuf import IncrementalConnectivity
        ic = IncrementalConnectivity(n_jobs=int(sys.argv[1]))
        ic.add_edges_from(np.random.default_rng(0).integers(0, 400_000, (300_000, 2)).astype(str))
        names = [ic.find(node) for node in ic], ic.labels().tolist()
        print(hashlib.sha256(repr(names).encode()).hexdigest())
    """
    environments = (os.environ | {"PYTHONHASHSEED": seed} for seed in "123")
    assert len({reference.run_python(code, k, env=e) for k, e in enumerate(environments, 1)}) == 1


@pytest.mark.parametrize(
    ("make", "name"),
    [(make, int) for make in kinds.INTEGER.values()] + [(m, str) for m in kinds.STRING.values()],
)
def test_every_kind_of_column(make, name):
    u, v = (list(map(name, ends)) for ends in reference.random_edges(100, 80).tolist())
    ic, expected = IncrementalConnectivity(), IncrementalConnectivity()
    assert ic.add_edge_arrays(make(u), make(v)).tolist() == list(map(expected.add_edge, u, v))
    assert state_of(ic) == state_of(expected)


@pytest.mark.parametrize(
    "spellings",
    [
        [1, 1.0, True, np.int64(1), np.float32(1), Fraction(1), 1 + 0j],
        [-1, -1.0, np.int8(-1)],
        [2**63, 2.0**63, np.uint64(2**63)],
        [-(2**63), -(2.0**63), np.int64(-(2**63))],
    ],
)
@pytest.mark.filterwarnings("ignore:.*rounds integers of that size")
def test_nodes_are_equal_as_in_a_dict(spellings):
    for first in spellings:
        ic = IncrementalConnectivity([first, -2, *spellings])
        ic.add_edge_arrays(np.array(spellings[:1]), np.array([-2]))
        assert ic.nodes == [first, -2]
        assert all(ic.connected(node, -2) for node in spellings)


@pytest.mark.parametrize("cls", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_from_graph(cls):
    G = cls([(3, 1), (3, 1), (1, 3), ("a", "b")])
    G.add_node((0, 0))
    ic = IncrementalConnectivity.from_graph(G)
    assert (ic.nodes, ic.n_edges) == (list(G), G.number_of_edges())
    assert list(ic.components()) == [{1, 3}, {"a", "b"}, {(0, 0)}]
    assert not ic.add_edges_from(G.edges).any()


def raising():
    yield 7, 8
    raise ZeroDivisionError("from the generator")


MANY = [(k, f"new {k}") for k in range(5000)]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda ic: ic.add_edge(9, []), TypeError, "unhashable"),
        (lambda ic: ic.add_edge(9, None), ValueError, "None cannot be a node"),
        (lambda ic: ic.add_node(None), ValueError, "None cannot be a node"),
        (lambda ic: ic.add_nodes_from([8, "x", {}]), TypeError, "unhashable"),
        (lambda ic: ic.add_edges_from([*MANY, (9, [])]), TypeError, "unhashable"),
        (lambda ic: ic.add_edges_from([(7, 8), (9,)]), ValueError, "edge 1 must have two nodes"),
        (lambda ic: ic.add_edges_from(["ab"]), TypeError, "edge 0 must be a pair"),
        (lambda ic: ic.add_edges_from(np.ones((2, 1))), ValueError, "edge 0 must have two nodes"),
        (lambda ic: ic.add_edges_from(raising()), ZeroDivisionError, "from the generator"),
        (lambda ic: ic.add_edge_arrays([7, 8], [9]), ValueError, "unequal length"),
        (lambda ic: ic.add_edge_arrays([7, 8], ["a", np.nan]), ValueError, "missing id at row 1"),
        (lambda ic: ic.add_edge_arrays(pd.array([7, None]), [1, 2]), ValueError, "u has a missing"),
        (lambda ic: ic.connected(0, 9), nx.NodeNotFound, "node 9 "),
        (lambda ic: ic.connected_arrays([0, "z"], [1, 1]), nx.NodeNotFound, "node 'z' "),
        (lambda ic: ic.connected_arrays(*np.array([[0, 8], [9, 1]])), nx.NodeNotFound, "node 9 "),
        (lambda ic: ic.find(None), nx.NodeNotFound, "node None "),
        (lambda ic: ic.component(9), nx.NodeNotFound, "node 9 "),
        (lambda ic: ic.component_size(9), nx.NodeNotFound, "node 9 "),
        (lambda ic: ic.path(9, 0), nx.NodeNotFound, "node 9 "),
        (lambda ic: ic.connected_since(0, 9), nx.NodeNotFound, "node 9 "),
        (lambda ic: ic.path(0, "a"), nx.NetworkXNoPath, "no path between 0 and 'a'"),
        (lambda ic: IncrementalConnectivity(n_jobs=0), ValueError, "n_jobs=0"),
    ],
)
def test_a_call_that_fails_changes_nothing(call, error, message):
    ic = IncrementalConnectivity.from_graph(nx.Graph([(0, 1), ("a", "b")]))
    untouched = ic.copy()
    with pytest.raises(error, match=message):
        call(ic)
    assert state_of(ic) == state_of(untouched)
    assert 9 not in ic
    assert [] not in ic
    assert np.array_equal(ic.add_edges_from(MANY[::-1]), untouched.add_edges_from(MANY[::-1]))
    assert state_of(ic) == state_of(untouched)


def test_a_generator_may_ask_questions_but_a_hash_may_not():
    ic = IncrementalConnectivity("abc")
    assert ic.add_edges_from(e for e in [("a", "b")] if not ic.connected(*e)).tolist() == [True]

    class Nosy:
        def __hash__(self):
            return len(ic)

    with pytest.raises(RuntimeError, match="inside one of its own calls"):
        ic.add_edge("d", Nosy())
    assert ic.nodes == ["a", "b", "c"]


def test_repeated_edges_take_no_memory():
    ic, (u, v) = IncrementalConnectivity(), reference.random_edges(1000, 100_000)
    ic.add_edge_arrays(u, v)
    tracemalloc.start()
    for _ in range(10):
        ic.add_edge_arrays(u, v)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < len(u)


@pytest.mark.parametrize("n", [6, 7])
def test_a_large_batch_of_few_ids_mixes_with_other_nodes(n):
    u, v = reference.random_edges(n, 20_000).astype("i1") - 2
    ic, expected = IncrementalConnectivity(["a", 1.0]), IncrementalConnectivity(["a", 1.0])
    assert ic.add_edge_arrays(u, v).tolist() == list(map(expected.add_edge, u, v))
    assert repr(state_of(ic)) == repr(state_of(expected))
    v[-1] = 9
    with pytest.raises(nx.NodeNotFound, match="node 9 "):
        ic.connected_arrays(u, v)
