import column_kinds as kinds
import numpy as np
import pytest
import reference
from reference import assert_components

from nx_detuf.arrays import component_labels, single_linkage, spanning_forest


@pytest.mark.parametrize("kind", kinds.INTEGER)
@pytest.mark.parametrize("n_nodes", [None, 128])
@pytest.mark.parametrize("m", [3, 90])
def test_integer_columns(kind, n_nodes, m):
    u, v = reference.random_edges(128, m).tolist()
    make = kinds.INTEGER[kind]
    for columns in (make(u), make(v)), (make(u), np.array(v)):
        assert_components(component_labels(*columns, n_nodes=n_nodes), u, v, n_nodes and range(128))
        assert spanning_forest(*columns).tolist() == reference.kruskal(u, v, [0] * m)


@pytest.mark.filterwarnings("ignore:.*the empty string")
@pytest.mark.parametrize("kind", kinds.STRING)
def test_string_columns(kind):
    u, v = ([f"é{x}" * (x % 9) for x in ends] for ends in reference.random_edges(500, 300))
    make = kinds.STRING[kind]
    assert_components(component_labels(make(u), make(v)), u, v)
    assert_components(component_labels(u, make(v)), u, v)


def test_memory_mapped_columns_are_left_unchanged(tmp_path):
    u, v = edges = reference.random_edges(1000, 900) * 3
    np.save(tmp_path / "edges.npy", edges)
    mapped = np.load(tmp_path / "edges.npy", mmap_mode="r+")
    assert_components(component_labels(*mapped), u, v)
    assert spanning_forest(*mapped, mapped[0]).tolist() == reference.kruskal(u, v, u)
    assert np.array_equal(mapped, edges)


@pytest.mark.parametrize("kind", [kind for kind in kinds.ANY if "dictionary" not in kind])
def test_empty_columns(kind):
    empty = kinds.ANY[kind]([])
    assert component_labels(empty, empty).n_components == 0
    assert component_labels(empty, empty, n_nodes=3).labels.tolist() == [0, 1, 2]
    assert spanning_forest(empty, empty, empty).tolist() == []
    assert single_linkage(empty, empty, empty).to_scipy().shape == (0, 4)
