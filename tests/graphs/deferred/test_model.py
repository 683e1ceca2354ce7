"""Random frames, then random uses and edits, beside NetworkX's own graph."""

import copy
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_parity import CLASSES, described, is_deferred, outcome
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_detuf
from nx_detuf._backend_info import ALGORITHMS

pytestmark = pytest.mark.usefixtures("deferring")

IDS = [
    lambda x: pd.Series(x),
    lambda x: pd.Series([f"n{i}" for i in x]),
    lambda x: pd.Series([f"n{i}" for i in x], dtype="category"),
    lambda x: pd.Series(x, dtype="Int64"),
    lambda x: pd.Series([float(i) if k % 3 else i for k, i in enumerate(x)], dtype=object),
    lambda x: pd.Series([i if i % 2 else str(i) for i in x], dtype=object),
]
WEIGHTS = [
    lambda x: pd.Series(x),
    lambda x: pd.Series(x) + 2**60,
    lambda x: pd.Series(x) > 1,
    lambda x: pd.Series([(np.nan, -0.0, 0.0, 0.1)[i] for i in x], dtype="f4"),
    lambda x: pd.Series([i or None for i in x], dtype="Int64"),
    lambda x: pd.Series(x, dtype="category"),
    lambda x: pd.Series([(np.nan, 2**53 + 1, 2.0**53, True)[i] for i in x], dtype=object),
    lambda x: pd.Series([f"w{i}" for i in x]),
]


@st.composite
def graphs(draw):
    """The arguments of `from_pandas_edgelist`."""
    node, small = st.integers(0, draw(st.sampled_from([3, 12]))), st.integers(0, 3)
    rows = draw(st.lists(st.tuples(node, node, small, small), min_size=1, max_size=14))
    u, v, weight, key = map(list, zip(*rows, strict=True))
    ids, weights = draw(st.sampled_from(IDS)), draw(st.sampled_from(WEIGHTS))
    return {
        "df": pd.DataFrame(
            {"source": ids(u), "target": ids(v), "weight": weights(weight), "k": key}
        ),
        "edge_attr": draw(st.sampled_from([True, "weight", None])),
        "edge_key": draw(st.sampled_from([None, "k"])),
        "create_using": draw(st.sampled_from(CLASSES)),
    }


def both(arguments):
    G = nx_detuf.from_pandas_edgelist(**arguments)
    assert is_deferred(G)
    return G, nx.from_pandas_edgelist(**arguments)


def calls(source):
    for name in ALGORITHMS:
        if name == "node_connected_component":
            yield from ((name, {"n": node}) for node in (source, "absent", []))
        elif "spanning" in name:
            options = {"data": False} if name.endswith("edges") else {}
            yield from ((name, options | {"ignore_nan": ignore}) for ignore in (False, True))
        else:
            yield name, {}
    yield "minimum_spanning_edges", {"data": False, "keys": False, "weight": "k"}
    yield "minimum_spanning_edges", {"ignore_nan": True}
    yield "minimum_spanning_tree", {"weight": []}
    yield "partition_spanning_tree", {"partition": "k"}


@given(graphs())
def test_every_function_on_a_deferred_graph(window, arguments):
    G, H = both(arguments)
    for name, options in calls(list(H)[-1]):
        G = G if is_deferred(G) else both(arguments)[0]
        expected = outcome(lambda: getattr(nx, name)(H, **options))  # noqa: B023
        assert outcome(lambda: getattr(nx, name)(G, backend="detuf", **options)) == expected  # noqa: B023
        needs_dicts = "partition" in name or options in ({"weight": []}, {"ignore_nan": True})
        has_failed = "Error'>" in repr(expected)
        assert is_deferred(G) or ("spanning" in name and (needs_dicts or has_failed))


@given(graphs())
def test_ties_by_nodes_and_subgraphs_match_those_of_the_dicts(arguments):
    for call in (
        lambda G: nx_detuf.maximum_spanning_tree(G, ignore_nan=True, ties="nodes"),
        lambda G: nx_detuf.to_pandas_edgelist(nx_detuf.minimum_spanning_tree(G), edge_key="key"),
        nx_detuf.component_subgraphs,
        nx_detuf.largest_component,
    ):
        G, H = both(arguments)
        assert outcome(lambda: call(G)) == outcome(lambda: call(H))  # noqa: B023


def components(G, backend):
    name = "weakly_connected_components" if G.is_directed() else "connected_components"
    return getattr(nx, name)(G, backend=backend)


def edit_data(G, a, b):
    for *_, data in G.edges(a, data=True):
        data["weight"] = 0


# A step that returns a view or an iterator has it kept, and read again after every later step.
STEPS = [
    lambda G, a, b: (len(G), G.number_of_nodes(), G.is_directed(), bool(G), len(G.nodes)),
    lambda G, a, b: G.adj,
    lambda G, a, b: G.nodes,
    lambda G, a, b: G.edges,
    lambda G, a, b: G.edges(data=True),
    lambda G, a, b: G.degree,
    lambda G, a, b: G.pred,
    lambda G, a, b: G.copy(as_view=True),
    lambda G, a, b: G.to_undirected(as_view=True),
    lambda G, a, b: G.reverse(copy=False),
    lambda G, a, b: nx.restricted_view(G, [a], []),
    lambda G, a, b: copy.copy(G),
    lambda G, a, b: copy.deepcopy(G),
    lambda G, a, b: pickle.loads(pickle.dumps(G)),
    lambda G, a, b: (str(G), a in G, G.has_edge(a, b), G[a]),
    lambda G, a, b: G.add_edge(a, b, weight=1),
    lambda G, a, b: G.add_node("new"),
    lambda G, a, b: G.remove_node(a),
    lambda G, a, b: G.remove_edge(a, b),
    lambda G, a, b: G.graph.update(name="named"),
    lambda G, a, b: G.clear_edges(),
    edit_data,
    "start",
    "start",
    "advance",
    "advance",
    "advance",
    "tree",
]


def run(G, backend, steps, nodes):
    kept, running, log = [], iter(()), []
    for step, a, b in steps:
        try:
            if step == "start":
                log.append(next(running := components(G, backend), None))
            elif step == "advance":
                log.append(next(running, None))
            elif step == "tree":
                kept.append(nx.minimum_spanning_tree(G, ignore_nan=True, backend=backend))
            else:
                kept.append(step(G, nodes[a % len(nodes)], nodes[b % len(nodes)]))
        except Exception as error:
            log.append((type(error), str(error)))
    log.append(outcome(lambda: running))
    for item in kept:
        if isinstance(item, nx.Graph):
            log.append(outcome(lambda: components(item, backend)))  # noqa: B023
            item = list(item.nodes(data=True)), list(item.edges(data=True)), item.graph
        log.append(repr(item))
    return log, described(G)


@settings(max_examples=300)
@given(
    graphs(),
    st.lists(st.tuples(st.sampled_from(STEPS), st.integers(0, 9), st.integers(0, 9)), max_size=6),
)
def test_uses_and_edits(arguments, steps):
    for count in range(1, len(steps) + 1):  # anew for each, since comparing fills the graph
        G, H = both(arguments)
        nodes = list(H)
        assert run(G, "detuf", steps[:count], nodes) == run(H, "networkx", steps[:count], nodes)
