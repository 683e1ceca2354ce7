"""A component is NetworkX's set to the last detail: its order, and the objects in it."""

import os
import random
from itertools import chain, pairwise, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import reference
import trimesh
from graph_parity import CLASSES, assert_parity, described, is_deferred

import nx_detuf
from nx_detuf._graphs.components import _labels

NAMES = {
    "close": lambda i: i + 300,
    "scattered": lambda i: i * 2654435761 % 2**40 - 2**39,
    "string": lambda i: f"n{i}",
    "tuple": lambda i: divmod(i, 70),
    "now and then a float": lambda i: float(i) if random.random() < 0.001 else i + 0,
}


def shape(name, n=9000):
    """Edges with one giant, with many components of all sizes, or with a hub."""
    u, v = reference.random_edges(n, 5 * n)
    if name == "giant":  # with small components before the large one, and after it
        return np.r_[n + 1, n + 3, u, n + 5], np.r_[n + 2, n + 2, v, n + 6]
    if name == "sparse":
        return u[: n + n // 4], v[: n + n // 4]
    if name == "clusters":
        return u[: 2 * n], u[: 2 * n] % 500 + 500 * (v[: 2 * n] % (n // 500))
    return np.r_[u[:n], np.full(n, 7)], np.r_[v[:n], np.arange(n)]  # a hub


def of_class(G):
    return "weakly_connected_components" if G.is_directed() else "connected_components"


def priority():
    return nx.config.backend_priority(algos=["detuf"], generators=["detuf"])


@pytest.fixture(autouse=True)
def _seeded():
    random.seed(0)


@pytest.mark.slow
@pytest.mark.parametrize("cls", CLASSES[:2])
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("edges", ["giant", "sparse", "clusters", "hub"])
def test_the_objects_of_the_dicts(engine, cls, name, edges):
    G = cls()
    G.add_edges_from(zip(*(map(NAMES[name], end.tolist()) for end in shape(edges)), strict=True))
    ours, theirs = (list(getattr(home, of_class(G))(G)) for home in (nx_detuf, nx))
    if not G.is_directed():
        node = list(G)[len(G) // 2]
        ours.append(nx_detuf.node_connected_component(G, node))
        theirs.append(nx.node_connected_component(G, node))
    assert list(map(len, ours)) == list(map(len, theirs))
    for a, b in zip(chain(*ours), chain(*theirs), strict=True):
        assert a is b or (a == b and type(a) is type(b) and type(a) in (int, str))
    assert engine
    assert all(engine)


@pytest.mark.parametrize(("length", "is_early"), [(5000, True), (19_000, False)])
def test_a_narrow_first_component_is_searched_further(length, is_early):
    edges = chain(pairwise(range(length)), pairwise(range(length, 20_000)))
    G = nx.Graph((divmod(u, 70), divmod(v, 70)) for u, v in edges)
    with nx_detuf.profile() as seen:
        ours = next(nx_detuf.connected_components(G))
    assert list(ours) == list(next(nx.connected_components(G)))
    assert seen.calls[0].edges == (0 if is_early else len(G.edges))


@pytest.mark.parametrize("is_connected", [False, True])
def test_a_dense_graph_is_searched_until_reading_it_all_pays(is_connected):
    G = nx.Graph(reference.random_edges(1500, 150_000).T.tolist())
    G.add_edge(-1, 0 if is_connected else -2)
    with nx_detuf.profile() as seen:
        ours = list(map(described, nx_detuf.connected_components(G)))
    assert ours == list(map(described, nx.connected_components(G)))
    assert seen.calls[0].edges == (0 if is_connected else len(G.edges))


@pytest.mark.parametrize("cls", CLASSES)
def test_far_more_neighbours_than_a_sample_suggests(engine, cls):
    G = nx.empty_graph(range(0, 70_000, 7), cls)
    G.add_edges_from(permutations(range(7, 700, 7), 2))
    assert_parity(of_class(G), G)
    assert all(engine)


@pytest.mark.parametrize("hub", [0, 4000, 8999])
def test_earlier_components_are_joined_to_a_large_one_meanwhile(hub):
    def components(home):
        G = nx.Graph(pairwise(range(-1, -1200, -1)))
        G.add_edges_from(zip(*(end.tolist() for end in shape("giant")), strict=True))
        found = []

        def edges():
            for component in home.connected_components(G):
                found.append(described(component))
                yield from [(min(component), hub)] * (len(found) == 2)

        G.add_edges_from(edges())
        return found

    assert components(nx_detuf) == components(nx)


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("name", ["close", "scattered", "string", "now and then a float"])
@pytest.mark.parametrize("edges", ["giant", "clusters"])
def test_deferred_graphs(window, cls, name, edges):
    dtype = object if "float" in name else None
    u, v = (pd.Series(map(NAMES[name], end.tolist()), dtype=dtype) for end in shape(edges, 3000))
    frame = pd.DataFrame({"source": u, "target": v})
    G, H = (home.from_pandas_edgelist(frame, create_using=cls) for home in (nx_detuf, nx))
    ours, theirs = getattr(nx_detuf, of_class(G))(G), getattr(nx, of_class(H))(H)
    assert list(map(described, ours)) == list(map(described, theirs))
    for node in [] if G.is_directed() else list(H)[::400]:
        found = nx_detuf.node_connected_component(G, node)
        assert described(found) == described(nx.node_connected_component(H, node))
    assert is_deferred(G)


@pytest.mark.parametrize("size", [4, 18, 19, 76, 306, 1228, 4914])  # the fullest sets of their size
@pytest.mark.parametrize("spread", [1, 1.59, 1.7, 2])
@pytest.mark.parametrize("low", [-2, 0, 1000, 2**61 - 9, 2**70])
def test_integers_that_need_no_search_and_those_beside_them(deferring, size, spread, low):
    ids = [low + i for i in random.sample(range(int(size * spread)), size)]
    edges = [(a, random.choice(ids[: i + 1])) for i, a in enumerate(ids[1:])]
    random.shuffle(edges)
    G = nx_detuf.from_edgelist(edges)
    assert is_deferred(G)
    (found,), (expected,) = (
        nx_detuf.connected_components(G),
        nx.connected_components(nx.Graph(edges)),
    )
    assert described(found) == described(expected)


@pytest.mark.parametrize("is_salted", [False, True])
def test_a_large_component_of_strings(monkeypatch, engine, is_salted):
    monkeypatch.setattr(_labels, "IS_SALTED", is_salted)
    edges = list(zip(*(map(str, end.tolist()) for end in shape("giant", 11_000)), strict=True))
    edges = edges[2:] + edges[:2]
    expected = list(nx.connected_components(G := nx.Graph(edges)))
    for graph in G, nx_detuf.from_edgelist(edges):
        found = list(nx_detuf.connected_components(graph))
        assert found == expected
        in_order = [list(a) == list(b) for a, b in zip(found, expected, strict=True)]
        assert in_order == [len(c) <= 10_000 or not is_salted for c in expected]
        assert nx_detuf.node_connected_component(graph, "5") == max(expected, key=len)
    assert engine
    assert all(engine)


@pytest.mark.parametrize(("seed", "is_salted"), [("0", 0), ("7", 0), ("random", 1), ("", 1)])
def test_a_fixed_hash_seed_is_noticed(seed, is_salted):
    code = f"import {_labels.__name__} as labels; assert labels.IS_SALTED == {is_salted}"
    reference.run_python(code, env=os.environ | {"PYTHONHASHSEED": seed})


@pytest.mark.parametrize("cls", [nx.MultiGraph, nx.MultiDiGraph])
def test_a_small_subgraph_of_a_hub_goes_by_its_own_set(both_ways, cls):
    G = nx.star_graph(random.sample(range(10**6), 2000)).to_directed()
    assert_parity(of_class(G := cls(G)), G.subgraph(list(G)[:300]))


def _pieces(*makers):
    G = nx.disjoint_union_all(make() for make in makers)
    return nx.relabel_nodes(G, dict(zip(G, random.sample(range(10**6), len(G)), strict=True)))


def _grid():
    return nx.grid_2d_graph(20, 15)


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        lambda G: list(nx.k_edge_augmentation(G, 1)),
        lambda G: list(nx.k_edge_augmentation(G, 2)),
        lambda G: list(nx.utils.reverse_cuthill_mckee_ordering(G)),
        lambda G: nx.spectral_ordering(G, seed=1),
        lambda G: {node: at.tolist() for node, at in nx.planar_layout(G).items()},
    ],
)
def test_networkxs_functions_that_depend_on_the_order(engine, call):
    G = _pieces(_grid, _grid, lambda: nx.path_graph(50))
    expected = call(G)
    with priority():
        assert call(G) == expected
    assert engine


def test_trimesh_mends_a_mesh_alike(deferring):
    def mended():
        balls = [trimesh.creation.icosphere(2).apply_translation([3 * i, 0, 0]) for i in range(5)]
        mesh, rng = trimesh.util.concatenate(balls), np.random.default_rng(0)
        faces = rng.permutation(mesh.faces)
        faces[::3] = faces[::3, ::-1].copy()
        mesh = trimesh.Trimesh(mesh.vertices, faces)
        mesh.fix_normals(multibody=False)
        return mesh.faces.tolist()

    expected = mended()
    with priority():
        assert mended() == expected
