"""IncrementalConnectivity against a naive model, under any sequence of calls."""

import copy
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)
from reference import THREADS

from nx_detuf import IncrementalConnectivity

MERSENNE = 2**61 - 1
SIGNED = st.integers(-2, 9) | st.sampled_from([MERSENNE, MERSENNE + 1, -MERSENNE - 1, -(2**63)])
UNSIGNED = st.sampled_from([0, 1, 7, MERSENNE, 2**63, 2**64 - 1])
OTHER = [1.0, True, np.int64(2), np.uint64(2**63), 2.0**63, 0.5, 2**70, "a", "", b"a", (1, ("a",))]
NODES = SIGNED | UNSIGNED | st.sampled_from(OTHER)
EDGES = st.lists(st.tuples(NODES, NODES), max_size=8)


class Model:
    def __init__(self):
        self.forest, self.spanning, self.edges = nx.Graph(), [], []

    def add_edge(self, u, v):
        self.forest.add_nodes_from([u, v])
        joined = not nx.has_path(self.forest, u, v)
        if joined:
            self.forest.add_edge(u, v)
            self.spanning.append((u, v))
        self.edges.append((u, v))
        return joined

    def connected_since(self, u, v):
        G = nx.empty_graph([u, v])
        for position, edge in enumerate(self.edges):
            G.add_edge(*edge)
            if u is not v and nx.has_path(G, u, v):
                return position
        return None


def plain(node):
    return int(node) if isinstance(node, np.integer) else node


class Machine(RuleBasedStateMachine):
    folder = None

    @initialize(n_jobs=st.sampled_from(THREADS))
    def start(self, n_jobs):
        self.ic, self.model = IncrementalConnectivity(n_jobs=n_jobs), Model()

    def expect(self, edges):
        return [self.model.add_edge(plain(u), plain(v)) for u, v in edges]

    @rule(nodes=st.lists(NODES, min_size=1, max_size=3))
    def add_nodes(self, nodes):
        self.ic.add_node(nodes[0])
        self.ic.add_nodes_from(iter(nodes[1:]))
        self.model.forest.add_nodes_from(map(plain, nodes))

    @rule(u=NODES, v=NODES)
    def add_edge(self, u, v):
        assert self.ic.add_edge(u, v) is self.expect([(u, v)])[0]

    @rule(edges=EDGES, form=st.sampled_from([tuple, list, lambda edge: (*edge, {})]))
    def add_edges_from(self, edges, form):
        assert self.ic.add_edges_from(map(form, edges)).tolist() == self.expect(edges)

    @rule(edges=EDGES)
    def add_object_columns(self, edges):
        u, v = [a for a, _ in edges], [b for _, b in edges]
        assert self.ic.add_edge_arrays(u, v).tolist() == self.expect(edges)

    @rule(edges=st.lists(st.tuples(SIGNED, UNSIGNED), max_size=8))
    def add_integer_columns(self, edges):
        u, v = np.array([a for a, _ in edges], "i8"), np.array([b for _, b in edges], "u8")
        assert self.ic.add_edge_arrays(u, v).tolist() == self.expect(edges)
        assert self.ic.connected_arrays(v, u).all()

    @rule(edges=EDGES, bad=st.sampled_from([(1,), ("new", []), ("new", None), 5]))
    def fail(self, edges, bad):
        with pytest.raises((TypeError, ValueError)):
            self.ic.add_edges_from([*edges, bad, *edges])

    @rule(how=st.sampled_from(["save", "pickle", "copy", "deepcopy"]))
    def duplicate(self, how):
        old = self.ic
        if how == "save":
            old.save(self.folder / "state")
            self.ic = IncrementalConnectivity.load(self.folder / "state")
        elif how == "pickle":
            self.ic = pickle.loads(pickle.dumps(old))
        else:
            self.ic = old.copy() if how == "copy" else copy.deepcopy(old)
        old.add_edges_from([(0, "only in the old one"), (0, 1)])

    @rule(data=st.data())
    def ask(self, data):
        forest, ic = self.model.forest, self.ic
        if not forest:
            return
        u, v = (data.draw(st.sampled_from(list(forest))) for _ in range(2))
        component = nx.node_connected_component(forest, u)
        assert u in ic
        assert (ic.component(u), ic.component_size(u)) == (component, len(component))
        assert ic.find(u) == next(node for node in forest if node in component)
        assert ic.connected(u, v) == ic.connected_arrays([u], [v])[0] == (v in component)
        assert ic.connected_since(u, v) == self.model.connected_since(u, v)
        if v in component:
            assert ic.path(u, v) == nx.shortest_path(forest, u, v)
        else:
            with pytest.raises(nx.NetworkXNoPath):
                ic.path(u, v)

    @invariant()
    def states_agree(self):
        forest, ic = self.model.forest, self.ic
        components = list(nx.connected_components(forest))
        assert repr(ic.nodes) == repr(list(forest))
        assert list(ic.components()) == components
        assert all(node in components[k] for node, k in zip(ic, ic.labels(), strict=True))
        assert ic.spanning_edges() == self.model.spanning
        assert (len(ic), ic.n_edges) == (len(forest), len(self.model.edges))
        assert ic.n_components == len(components)
        assert ic.largest_size == max(map(len, components), default=0)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*rounds integers of that size")
def test_any_sequence_of_calls(teams, window, tmp_path, monkeypatch):
    monkeypatch.setattr(Machine, "folder", tmp_path)
    run_state_machine_as_test(Machine, settings=settings(max_examples=60, stateful_step_count=25))
    assert teams
