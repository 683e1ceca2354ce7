"""Objects that only act like graphs, patched classes and shared attributes get NetworkX's code."""

import copy
import functools
import pickle
import weakref
from unittest import mock

import networkx as nx
import pytest
from graph_parity import CLASSES, described, is_deferred, outcome, plainly
from reference import run_python

import nx_detuf
from nx_detuf._backend_info import ALGORITHMS
from nx_detuf._graphs.guard import objection


def grown(kind=nx.Graph):
    G = kind()
    for i in range(2000):
        G.add_edge(i, i + 1, weight=i % 7)
    return G


class Forwarding:
    __slots__ = ("graph_",)

    def __init__(self, G):
        self.graph_ = G

    def __getattr__(self, name):
        return getattr(self.graph_, name)

    def __len__(self):
        return len(self.graph_)

    def __iter__(self):
        return iter(self.graph_)

    def __contains__(self, node):
        return node in self.graph_

    def __getitem__(self, node):
        return self.graph_[node]


class Posing(Forwarding):
    __slots__ = ()
    __class__ = property(lambda self: type(self.graph_))


class Lending(nx.Graph):
    """A subclass whose every attribute is another graph's."""

    def __init__(self, G=None):
        object.__setattr__(self, "lender", nx.Graph() if G is None else G)

    def __getattribute__(self, name):
        return getattr(object.__getattribute__(self, "lender"), name)


@pytest.mark.parametrize("name", [*ALGORITHMS, "to_pandas_edgelist"])
@pytest.mark.parametrize("wrap", [Forwarding, Posing, Lending, weakref.proxy])
@pytest.mark.parametrize("as_view", [False, True])
def test_an_object_that_only_acts_like_a_graph(name, wrap, as_view):
    def call(function, **options):
        edges = nx.path_graph(2001).edges
        G = nx.from_edgelist(edges, nx.DiGraph if "weakly" in name else nx.Graph)
        G = G.subgraph(range(300)) if as_view else G
        return outcome(lambda: function(wrap(G), *[7] * name.startswith("node_"), **options))

    expected = call(getattr(nx, name))
    with nx_detuf.enable():
        assert call(getattr(nx, name)) == expected
        assert call(getattr(nx, name), backend="detuf") == expected
        assert call(getattr(nx_detuf, name), n_jobs=1) == expected


def test_a_wrapper_keeps_ties_by_nodes():
    G = Forwarding(nx.Graph([(2, 1), (1, 0), (0, 2)]))
    assert list(nx_detuf.minimum_spanning_edges(G, data=False, ties="nodes")) == [(1, 0), (2, 0)]


def test_a_profile_says_why():
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        nx.node_connected_component(Forwarding(grown()), 0)
        nx_detuf.node_connected_component(Forwarding(grown()), 0)
    assert ["only acts like" in call.declined for call in seen.calls] == [True, True]


def test_a_graph_with_a_method_of_its_own():
    G = nx.path_graph(4000)
    G.edges = lambda **options: [(0, 1, {})]
    assert list(nx.minimum_spanning_edges(G, backend="detuf")) == [(0, 1, {})]


def counting(function, calls):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        calls.append(function.__name__)
        return function(*args, **kwargs)

    return wrapper


PATCHED = [
    (nx.Graph, "add_edge"),
    (nx.Graph, "add_edges_from"),
    (nx.Graph, "add_nodes_from"),
    (nx.Graph, "__init__"),
    (nx.Graph, "__iter__"),
    (nx.Graph, "size"),
    (nx.Graph, "copy"),
    (nx.classes.reportviews.EdgeView, "__iter__"),
    (nx.classes.reportviews.EdgeDataView, "__iter__"),
    (nx.classes.reportviews.DegreeView, "__iter__"),
    (nx.utils.UnionFind, "union"),
]


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize(("cls", "name"), PATCHED)
def test_a_patch_sees_every_call_that_it_would_in_networkx(cls, name):
    def script():
        calls, earlier, other = [], grown(), grown()
        views = other.edges, other.degree
        with mock.patch.object(cls, name, counting(getattr(cls, name), calls)):
            found = [[item for item in view] for view in views]  # noqa: C416
            for G in earlier, grown(), nx.from_edgelist(nx.path_graph(2000).edges):
                G.add_edge("a", "b")
                G.add_edges_from([("b", "c")])
                found += [G.size(), described(G.subgraph(range(1500)).copy())]
                found += [described(nx.minimum_spanning_tree(G)), nx.is_connected(G)]
        return calls, found

    calls, found = script()
    assert calls
    assert (calls, found) == plainly(script)
    assert is_deferred(grown())  # once the patch is gone


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("kind", CLASSES)
def test_a_mock_that_is_no_function(kind):
    G = grown(kind)
    with mock.patch.object(kind, "add_edge") as add_edge:
        G.add_edge(1, 5)
        kind().add_edge(2, 6)
    assert add_edge.call_args_list == [mock.call(1, 5), mock.call(2, 6)]
    assert G.number_of_edges() == 2000


@pytest.mark.usefixtures("enabled")
def test_a_patch_that_comes_before_our_first_use():
    code = """
        from unittest import mock
        import networkx as nx, nx_detuf
        with mock.patch.object(nx.Graph, "add_edge") as add_edge:
            nx_detuf.enable()
            G = nx.Graph()
            G.add_edge(1, 2)
        G = nx.Graph()
        G.add_edge(1, 2)
        print(add_edge.call_count, len(G), type(G._adj) is dict)
    """
    assert run_python(code) == "1 2 False"


@pytest.mark.parametrize(
    ("name", "value", "is_patch"),
    [
        ("size", nx.Graph.number_of_edges, True),
        ("edge_attr_dict_factory", dict.fromkeys, True),
        ("__bool__", lambda G: True, True),
        ("edges", None, True),
        ("degree", property(lambda G: 0), True),
        ("colour", "red", False),
    ],
)
def test_what_counts_as_a_patch(name, value, is_patch):
    with mock.patch.object(nx.DiGraph, name, value, create=True):
        assert objection("deferring") == (f"DiGraph.{name} has been patched" if is_patch else None)
    assert objection("deferring") is None


def test_a_deleted_method_counts_too(monkeypatch):
    assert objection("deferring") is None
    monkeypatch.delattr(nx.DiGraph, "add_edge")
    assert objection("deferring") == "DiGraph.add_edge has been patched"


class Stamping(nx.Graph):
    def add_edge(self, u, v):
        super().add_edge(u, v, stamped=True)


USES = [
    lambda H: H.add_edge("a", "b"),
    lambda H: described(copy.deepcopy(H)),
    lambda H: described(copy.copy(H)),
    lambda H: described(pickle.loads(pickle.dumps(H))),
    lambda H: described(H.subgraph(range(9)).copy()),
    lambda H: list(map(described, nx.connected_components(H))),
    lambda H: (H.size(), H[5]),
]


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("lender", ["kept", "filled", "gone"])
def test_two_objects_that_share_their_attributes(use, lender):
    def script():
        G, H = grown(), Stamping()
        H.__dict__ = G.__dict__
        if lender == "filled":
            G.has_edge(0, 1)
        elif lender == "gone":
            G = H
        found = repr(use(H))
        H.note = 1
        G.add_edge("c", "d")
        return found, described(G), described(H), G.note, vars(G) is vars(H), type(vars(H))

    assert script() == plainly(script)
