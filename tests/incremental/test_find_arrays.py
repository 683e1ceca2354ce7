"""`find_arrays` against the earliest node of each of NetworkX's components."""

import datetime

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
import reference
from column_kinds import IDS, INTEGER, STRING
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf import IncrementalConnectivity


def joined(u, v):
    """The structure, and each node's earliest companion."""
    ic, G = IncrementalConnectivity(), nx.Graph(zip(u, v, strict=True))
    ic.add_edge_arrays(u, v)
    arrival = {node: place for place, node in enumerate(G)}
    firsts = ((c, min(c, key=arrival.get)) for c in nx.connected_components(G))
    return ic, {node: first for component, first in firsts for node in component}


@given(
    edges=st.lists(st.tuples(*[st.integers(0, 9)] * 2), max_size=12),
    names=st.permutations([0, 1, -1, 2**63, 2**64, -(2**63), "a", (1, 2), 2.5, b"x"]),
)
def test_any_mixture_of_nodes(edges, names):
    ic, first = joined(*([names[edge[end]] for edge in edges] for end in (0, 1)))
    for ids in list(first), [node for node in first if type(node) is int] * 2:
        assert repr(ic.find_arrays(ids).tolist()) == repr([first[node] for node in ids])


@pytest.mark.parametrize(
    ("name", "make"), [*((int, x) for x in INTEGER.values()), *((str, x) for x in STRING.values())]
)
def test_every_container(name, make):
    u, v = (list(map(name, ends.tolist())) for ends in reference.random_edges(40, 25))
    ic, first = joined(u, v)
    assert ic.find_arrays(make(v)).tolist() == [first[node] for node in v]
    with pytest.raises(nx.NodeNotFound, match=r"node \S*99\S* at row 2 is not in the Incr"):
        ic.find_arrays(make([*v[:2], name(99), name(98)]))


@pytest.mark.parametrize("kind", IDS)
def test_every_kind_of_id(kind):
    name, containers = IDS[kind]
    for make in containers:
        ic = IncrementalConnectivity()
        ic.add_edge_arrays(make([name(1), name(3)]), make([name(2), name(4)]))
        found = ic.find_arrays(make([name(4), name(1), name(2)]))
        assert found.tolist() == [ic.nodes[k] for k in (2, 0, 0)]


def test_dtypes_spellings_and_bad_rows():
    day = datetime.date(2024, 1, 2)
    ic = IncrementalConnectivity()
    ic.add_edges_from([(1, 2), (2**63, 3), (-1, 4), (5, day)])
    dtypes = [ic.find_arrays(ids).dtype for ids in ([], [2, 4], [2, 3], [3, 4])]
    assert dtypes == [np.int64, np.int64, np.uint64, object]
    assert [ic.find_arrays(np.array([x], "u8")).dtype for x in (2, 4)] == [np.uint64, np.int64]
    assert ic.find_arrays([np.datetime64(day), pa.scalar(2), 2.0]).tolist() == [5, 1, 1]
    with pytest.raises(ValueError, match="ids has a missing id at row 1"):
        ic.find_arrays(pa.array([1, None]))
    with pytest.raises(TypeError, match="an unhashable list at row 1"):
        ic.find_arrays([1, [2]])
    assert len(ic) == 8


def test_on_threads(teams):
    u, v = reference.random_edges(200_000, 90_000) * np.int64(10**9)
    ic, first = joined(u.tolist(), v.tolist())
    ic = IncrementalConnectivity(n_jobs=3)
    ic.add_edge_arrays(u, v)

    def check():
        assert ic.find_arrays(v).tolist() == [first[node] for node in v.tolist()]

    teams.prove(check)
