"""Each cell of the grid gives a plain dict's answer, or the error that docs/ids.rst lists."""

import id_grid as grid
import pytest
import reference
from id_grid import LONE, U, V


def numbered(kind, *columns):
    """The columns, with each value replaced by the first number that gives an equal one."""
    first = {}
    make = grid.KINDS[kind]
    return [[first.setdefault(repr(make(i)), i) for i in column] for column in columns]


def first_rows(memberships):
    """For each row's keys, the first row that shares one with it, directly or through others."""
    edges = [((0, row), (1, key)) for row, keys in enumerate(memberships) for key in keys]
    label = dict(zip(*reference.labels(*zip(*edges, strict=True)), strict=True))
    first = {}
    return [first.setdefault(label[0, row], row) for row in range(len(memberships))]


def expected(kind, road):
    u, v, lone = numbered(kind, U, V, LONE)
    nodes, labels = reference.labels(u, v, {*u, *v, *lone} if "nodes=" in road else None)
    label = dict(zip(nodes, labels, strict=True))
    match road:
        case "component_labels" | "nodes=" | "single_linkage" | "Dask labels":
            return labels
        case "component_table" | "component_table nodes=":
            return sorted(labels)
        case "labels_of":
            return [label[x] for x in v]
        case "spanning_forest" | "union_edges" | "Dask forest":
            return reference.kruskal(u, v, [0] * len(u))
        case "constrained_clusters":
            return reference.greedy(u, v, None, range(8), distinct=grid.SOURCES, apart=([0], [2]))
        case "percolation":
            return [len(set(reference.labels(u[:k], v[:k])[1])) for k in range(len(u) + 1)]
        case "bridge_sizes":
            return [0, 0, 1, 1, 0, 0]
        case "cluster_pairs":
            return first_rows(list(zip(u, v, strict=True)))
        case "cluster_records":
            return first_rows([[(0, a), (1, b)] for a, b in zip(u, v, strict=True)])
        case "IncrementalClusters":
            ids = first_rows([[(0, a), (1, b)] for a, b in zip(u + v, v + v, strict=True)])
            return ids, ids[: len(u)]
        case "connected_arrays":
            return [label[a] == label[b] for a, b in zip(u, v[::-1], strict=True)]
        case "from_pandas_edgelist":
            return True
    return [label[x] for x in dict.fromkeys(x for edge in zip(u, v, strict=True) for x in edge)]


def refusal(kind, road, case):
    """What the documented error says, where there is one."""
    if road == "union_edges" and kind != "small integers":
        return "with n_nodes|out-of-range|an id of type|fractional id|among"
    if kind in grid.KEYS and road in grid.SORTING | grid.DASK:
        return "an id of type|fractional id|among"
    if road == "save" and kind in ("decimals", "fractions", "periods"):
        return "Use pickle"
    if road == "add_nodes_from" and type(case.u) is list and type(case.u[0]) is dict:
        return "unhashable"
    return None


@pytest.mark.parametrize(
    "road", [pytest.param(x, marks=[pytest.mark.slow] * (x in grid.DASK)) for x in grid.ROADS]
)
@pytest.mark.parametrize("kind", grid.KINDS)
def test_cells(kind, road):
    wrong, cells = {}, grid.cells(kind, road)
    assert cells
    for case in cells:
        try:
            if message := refusal(kind, road, case):
                with pytest.raises((TypeError, ValueError), match=message):
                    grid.ROADS[road](case)
                continue
            answer, shown = grid.ROADS[road](case)
            assert answer == expected(kind, road)
            if road == "component_table" and "categorical" not in case.container:
                assert shown == [str(case.u.dtype)] * 2
        except (Exception, pytest.fail.Exception) as error:
            wrong[case.container] = repr(error)
    assert wrong == {}


def test_every_container_holds_something():
    held = {case.container for kind in grid.KINDS for case in grid.cases(kind)}
    assert held == set(grid.CONTAINERS)
