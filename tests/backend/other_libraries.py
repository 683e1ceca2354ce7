"""Run by `tools/check-libraries`: under `enable`, the graphs inside other libraries are ours."""

import random
from functools import partial

import community
import gerrychain
import gerrychain.constraints
import networkx as nx
import numpy as np
import osmnx as ox
import pytest
import trimesh
from skimage import color, data, graph, segmentation

import nx_detuf
from nx_detuf._backend_info import CONSTRUCTORS
from nx_detuf._graphs.deferred import _deferral
from nx_detuf._graphs.deferred.graphs import deferral_of
from nx_detuf.backend import _interface

pytestmark = pytest.mark.filterwarnings("ignore")


def whole(G):
    return repr((type(G), G.graph, list(G.nodes(data=True)), list(G.edges(data=True))))


def meshes(folder):
    parts = [trimesh.creation.icosphere(k).apply_translation([3 * k, 0, 0]) for k in (1, 3, 4)]
    mesh = trimesh.util.concatenate(parts)
    faces = mesh.faces.copy()
    faces[::3] = faces[::3, ::-1]
    mesh = trimesh.Trimesh(mesh.vertices, faces[5:], process=False)
    mesh.fix_normals(multibody=True)
    mesh.fill_holes()
    pieces = mesh.split(only_watertight=False, engine="networkx")
    outline = mesh.section([0, 0, 1], [0, 0, 0.1])
    faces = [piece.faces.tolist() for piece in (mesh, *pieces)]
    return faces, whole(mesh.vertex_adjacency_graph), repr(outline.paths)


def streets(folder):
    rng, side, lines = random.Random(0), 40, ['<osm version="0.6">']
    for k in range(side * side):
        place = f'lat="{50 + k // side / 1000}" lon="{8 + k % side / 1000}"'
        lines.append(f'<node id="{k + 1}" {place}/>')
    for k in range(side * side - side):
        for step in (1, side) if k % side < side - 1 else ():
            oneway = rng.choice(["yes", "no"])
            tags = f'<tag k="highway" v="residential"/><tag k="oneway" v="{oneway}"/>'
            ends = f'<nd ref="{k + 1}"/><nd ref="{k + step + 1}"/>'
            lines += [f'<way id="{len(lines)}">{ends}{tags}</way>'] * (rng.random() < 0.6)
    (folder / "town.osm").write_text("\n".join([*lines, "</osm>"]))
    G = ox.graph_from_xml(folder / "town.osm")
    ox.save_graphml(G, folder / "town.graphml")
    merged = ox.consolidate_intersections(ox.project_graph(G), tolerance=40)
    strong = ox.truncate.largest_component(G, strongly=True)
    graphs = (
        G,
        ox.convert.to_undirected(G),
        merged,
        strong,
        ox.load_graphml(folder / "town.graphml"),
    )
    for H in graphs:
        H.graph.pop("created_date", None)
    return [*map(whole, graphs), ox.shortest_path(strong, min(strong), max(strong))]


def grown(kind=nx.Graph):
    rng, G = random.Random(0), kind()
    for _ in range(6000):
        u = rng.randrange(3000)
        G.add_edge(u, u // 30 * 30 + rng.randrange(33), weight=rng.random())
    return G


def communities(folder):
    levels = community.generate_dendrogram(G := grown(), random_state=0)
    best = community.partition_at_level(levels, len(levels) - 1)
    return (
        repr(levels),
        community.modularity(best, G),
        whole(community.induced_graph(best, grown())),
    )


def regions(folder):
    image = data.astronaut()[::2, ::2]
    labels = segmentation.slic(image, n_segments=1500, start_label=1)
    by_colour = graph.rag_mean_color(image, labels)
    by_border = graph.rag_boundary(labels, color.rgb2gray(image))
    similar = graph.rag_mean_color(image, few := segmentation.slic(image, 100), mode="similarity")
    cuts = graph.cut_threshold(labels, by_colour, 15), graph.cut_normalized(few, similar, rng=0)
    plain = nx.minimum_spanning_tree(nx.Graph(by_border))
    return [np.asarray(cut).tolist() for cut in cuts], whole(by_border), whole(plain)


def districts(folder):
    """GerryChain asks `is_connected` of wrappers that only forward to a graph."""
    G, found = gerrychain.Graph.from_networkx(nx.grid_2d_graph(60, 60)), []
    for stripes in 2, 4:
        plan = gerrychain.Partition(
            G, {(x, y): x * stripes // 60 % 2 for x, y in np.ndindex(60, 60)}
        )
        found.append(gerrychain.constraints.contiguous(plan))
    assert found == [True, False]
    return found, whole(grown())


def through(backend):
    def calls(folder):
        """Each is the first use of its graph."""
        found = [
            sorted(map(sorted, nx.connected_components(grown(), backend=backend))),
            sorted(nx.minimum_spanning_tree(grown(), backend=backend).edges(data="weight")),
            nx.single_source_dijkstra_path_length(grown(), 7, backend=backend),
            nx.single_source_dijkstra_path_length(grown(nx.DiGraph), 7, backend=backend),
        ]
        with nx.config.backend_priority(algos=[*nx.config.backend_priority.algos, backend]):
            return found, nx.pagerank(grown()), nx.number_connected_components(grown())

    return pytest.param(calls, id=backend)


PEERS = map(through, ["rustnx", "rustworkx", "franken_networkx"])


@pytest.mark.parametrize("min_rows", [0, _deferral.MIN_ROWS])
@pytest.mark.parametrize("script", [meshes, streets, communities, regions, districts, *PEERS])
def test_the_same_results(monkeypatch, tmp_path, script, min_rows):
    made = []

    def watched(construct, /, *args, **kwargs):
        made.append(construct(*args, **kwargs))
        return made[-1]

    expected = script(tmp_path)
    monkeypatch.setattr(_deferral, "MIN_ROWS", min_rows)
    for name in CONSTRUCTORS:
        monkeypatch.setattr(_interface, name, partial(watched, getattr(_interface, name)))
    with nx_detuf.enable():
        assert deferral_of(nx.Graph())
        assert script(tmp_path) == expected
    assert len(made) > 1
