"""What released commits stored still opens, and what they offered is still there.

Each folder of `fixtures` was written by the commit that it is named after, and the files beside
them by 7e7347d, or by the commit that added them.
"""

import datetime
import inspect
import json
import pickle
import uuid
from operator import attrgetter
from pathlib import Path
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pytest
from graph_parity import CLASSES, described

import nx_detuf
from nx_detuf import IncrementalClusters, IncrementalConnectivity

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = "9baf15f", "5f88fe1", "59920d2"
SIGNATURES = [
    pytest.param(name, signature, id=f"{release}-{name}")
    for release in RELEASES
    for name, signature in json.loads((FIXTURES / release / "signatures.json").read_text()).items()
]


def stored(name):
    return pickle.loads((FIXTURES / f"{name}.pickle").read_bytes())


def test_the_results_of_7e7347d():
    components, run, hierarchy, summary = stored("results")
    assert (components.nodes.tolist(), components.sizes.tolist()) == (list("abxy"), [2, 2])
    assert (run.merged.tolist(), run.rounds) == ([True, False], 2)
    assert hierarchy.components_at(0.6).labels.tolist() == [0, 1, 1]
    assert hierarchy.path(*hierarchy.nodes[1:])[0][:2] == tuple(hierarchy.nodes[1:])
    assert summary.largest_size.tolist() == [2]


def test_the_results_of_9baf15f():
    found = stored("9baf15f/results")
    assert found["components"].labels_of(list("zyxba")).tolist() == [2, 1, 1, 0, 0]
    assert found["structs"].nodes.tolist() == [{"s": "a", "i": 1}, {"s": "b", "i": 2}]
    assert found["structs"].labels_of([{"i": 2, "s": "b"}]).tolist() == [0]
    assert (found["run"].merged.tolist(), found["run"].rounds) == ([True, False], 2)
    assert found["hierarchy"].components_at(0.6).labels.tolist() == [0, 0, 1, 2]
    assert [column.tolist() for column in found["summary"]] == [[3], [2]]
    with pytest.warns(UserWarning, match="Asia/Tokyo"):
        assert (
            found["zoned hierarchy"].components_at(datetime.datetime(2024, 1, 2)).n_components == 2
        )


@pytest.mark.parametrize("release", RELEASES[1:])
def test_the_results_of_later_releases(release):
    found = stored(f"{release}/results")
    assert found["clustering"].labels.tolist() == [0, 0, 1]
    assert found["clustering"].refused["apart"].tolist() == [1]
    assert found["update"].clusters.tolist() == [0, 1, 0]
    assert found["hierarchy"].components_at(0.6).labels.tolist() == [0, 0, 1]
    assert found["components"].labels_of([6, 1]).tolist() == [1, 0]
    assert found["run"].merged.tolist() == [True, False]


@pytest.mark.parametrize("release", RELEASES)
def test_a_hierarchy_without_rows_says_so(release):
    hierarchy = stored(f"{release}/results")["hierarchy"]
    for ask in lambda: hierarchy.rows, lambda: hierarchy.bottlenecks([], []):
        with pytest.raises(ValueError, match="pickled by an earlier release"):
            ask()
    assert hierarchy.summary([0.6]).largest_size.tolist() == [2]
    assert hierarchy.to_scipy(heights=np.ones_like)[0, 2] == 1


def test_curves_and_a_hierarchy_with_rows():
    curves, hierarchy = stored("percolation")
    assert curves.sum_squares.tolist() == [0, 4, 8, 16, 16]
    assert hierarchy.bottlenecks([0, 1], [1, 2]).tolist() == [2, 1]


@pytest.mark.parametrize("release", RELEASES[1:])
def test_the_structures_of_later_releases(release):
    folder, day = FIXTURES / release, datetime.date(2024, 1, 2)
    for ic in (
        IncrementalConnectivity.load(folder / "connectivity.detuf"),
        stored(f"{release}/connectivity"),
    ):
        assert ic.spanning_edges() == [(1, "a"), (uuid.UUID(int=7), "a"), (day, 2.5)]
        assert ic.n_edges == 4
    for people in (
        IncrementalClusters.load(folder / "clusters.detuf"),
        stored(f"{release}/clusters"),
    ):
        assert people.clusters().tolist() == [0, 1, 0, 0, 4, 1, 6]
        assert people.lookup(["b", day, (1, "x"), None], [7, 7, 7, 4]).tolist() == [0, 6, 1, 4]


def test_a_clustering():
    found = stored("clustering")
    assert found.labels_of(["c", "b"]).tolist() == [1, 0]
    assert (found.accepted.tolist(), found.refused["max_size"].tolist()) == ([0], [1])


def test_carried_ids_of_59920d2():
    found = stored("59920d2/results")["carried"]
    assert (found.ids.tolist(), found.retired.tolist(), found.next_id) == ([7, 7, 7, 10], [9], 11)


def test_carried_ids():
    found = stored("carried")
    columns = found.ids, found.retired, found.survivors, found.created, found.origins
    assert [x.tolist() for x in columns] == [[7, 7, 10, 7, 7, 11], [9], [7], [10, 11], [7, -1]]
    assert found.next_id == 12


def test_a_file_of_integers():
    ic = IncrementalConnectivity.load(FIXTURES / "9baf15f/integers.detuf")
    assert list(ic.components()) == [set(range(0, 64, 4)), set(range(2, 64, 4))]
    assert ic.spanning_edges() == [(k, k + 4) for k in range(0, 60, 2)]


@pytest.mark.parametrize(
    ("name", "node"),
    [
        ("dates", lambda k: datetime.date(2024, 1, k)),
        ("numpy dates", lambda k: np.datetime64(f"2024-01-0{k}")),
        ("datetimes", lambda k: datetime.datetime(2024, 1, k, 12)),
        ("zoned", lambda k: datetime.datetime(2024, 1, k, 12, tzinfo=ZoneInfo("UTC"))),
        ("uuids", lambda k: uuid.UUID(int=k)),
    ],
)
def test_structures_that_were_fed_columns(name, node):
    ic = stored("9baf15f/columns")[name]
    assert repr(ic.path(node(1), node(3))) == repr(ic.nodes) == repr([node(1), node(2), node(3)])


@pytest.mark.parametrize("release", RELEASES)
def test_graphs_that_were_deferred(release):
    graphs = [kind() for kind in CLASSES]
    for G in graphs:
        for k in range(1000):
            G.add_edge(k % 7, k % 11, *[k % 2] * G.is_multigraph(), weight=k % 5)
    graphs.append(nx.minimum_spanning_tree(graphs[0]))
    assert list(map(described, stored(f"{release}/graphs"))) == list(map(described, graphs))


@pytest.mark.parametrize("release", RELEASES)
def test_pickled_functions_and_classes(release):
    found = stored(f"{release}/callables")
    assert found and found == {name: attrgetter(name)(nx_detuf) for name in found}


@pytest.mark.parametrize(("name", "signature"), SIGNATURES)
def test_a_signature_can_only_gain_optional_parameters(name, signature):
    released = inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters
    today = list(inspect.signature(attrgetter(name)(nx_detuf)).parameters.values())
    kept = [
        p.replace(annotation=p.empty) for p in today if p.name in released or p.default is p.empty
    ]
    assert kept == list(released.values())
    positional = [p.name for p in released.values() if p.kind < p.KEYWORD_ONLY]
    assert [p.name for p in today[: len(positional)]] == positional
