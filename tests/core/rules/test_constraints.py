"""`constrained_clusters` against the plain greedy loop."""

import datetime
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import SHAPES, THREADS, assert_greedy, greedy

from nx_detuf.arrays import Components, constrained_clusters, spanning_forest


def check(u, v, weight, n, **options):
    found = constrained_clusters(u, v, weight, n_nodes=n, **options)
    assert_greedy(found, u, v, greedy(u, v, weight, range(n), **options), range(n))
    return found


def told(found):
    refused = {name: rows.tolist() for name, rows in found.refused.items()}
    return [group.tolist() for group in found.groups()], found.accepted.tolist(), refused


@pytest.mark.parametrize(
    ("rows", "rule", "groups", "accepted", "refused"),
    [
        ("01 12", {"distinct": ["a", "b", "a", None]}, [[0, 1], [2], [3]], [0], [1]),
        ("01 12 23 03", {"apart": ([0, 2], [2, 3])}, [[0, 1, 3], [2]], [0, 3], [1, 2]),
        ("01 10 12", {"max_size": 2}, [[0, 1], [2], [3]], [0], [2]),
        ("01 12 23", {"same": ["x", None, None, "y"]}, [[0, 1, 2], [3]], [0, 1], [2]),
        ("01 02 31 32", {"distinct": list("abba")}, [[0, 1], [2, 3]], [0, 3], [1, 2]),
        ("01 11", {"max_size": 1}, [[0], [1], [2], [3]], [], [0]),
        ("01 12", {"max_size": 10**30}, [[0, 1, 2], [3]], [0, 1], []),
        ("01 12", {"apart": ([1, 0, -1, None], [1, 9, 2, 2])}, [[0, 1, 2], [3]], [0, 1], []),
        ("01 12", {"apart": (np.int8([1, 0, -1]), [1, 4, 2])}, [[0, 1, 2], [3]], [0, 1], []),
    ],
)
@pytest.mark.parametrize("weighted", [False, True])
def test_small_cases(rows, rule, groups, accepted, refused, weighted):
    u, v = ([int(row[k]) for row in rows.split()] for k in (0, 1))
    found = constrained_clusters(u, v, [0.5] * len(u) if weighted else None, n_nodes=4, **rule)
    assert told(found) == (groups, accepted, dict.fromkeys(rule, refused))


def test_a_row_goes_under_the_first_rule_that_it_breaks():
    rules = {"max_size": 1, "distinct": [7, 7], "same": [1, 2], "apart": ([0], [1])}
    for first in list(rules):
        found = constrained_clusters([0], [1], n_nodes=2, **rules)
        assert list(told(found)[2].items()) == [(name, [0] * (name == first)) for name in rules]
        del rules[first]


NAMES = [int, lambda x: 3 * x - 9, lambda x: x << 50, "r{}".format, lambda x: ("t", x)]


@settings(max_examples=300)
@given(st.data())
def test_any_mix_of_rules(data):
    draw, n = data.draw, data.draw(st.integers(1, 12))
    name = draw(st.sampled_from(NAMES))
    nodes = [name(x) for x in draw(st.permutations(range(n)))]
    rows = draw(st.lists(st.tuples(*[st.sampled_from(nodes)] * 2, st.integers(0, 3)), max_size=30))
    u, v, weight = ([row[k] for row in rows] for k in range(3))
    values = st.none() | st.lists(st.none() | st.integers(0, 6), min_size=n, max_size=n)
    foes = draw(st.lists(st.tuples(*[st.integers(0, n + 1).map(name)] * 2), max_size=6))
    options = {
        "maximum": draw(st.booleans()),
        "ties": draw(st.sampled_from(["order", "nodes"])),
        "max_size": draw(st.none() | st.integers(1, n)),
        "distinct": draw(values),
        "same": draw(values),
        "apart": draw(st.sampled_from([None, ([a for a, _ in foes], [b for _, b in foes])])),
    }
    weight = draw(st.sampled_from([weight, None]))
    found = constrained_clusters(u, v, weight, nodes=nodes, **options)
    assert_greedy(found, u, v, greedy(u, v, weight, nodes, **options), nodes)


def with_nulls(rng, values, share):
    return np.where(rng.random(len(values)) < share, None, values).tolist()


def mixed_rules(rng, n):
    return {
        "max_size": int(rng.choice([n // 3, 40])),
        "distinct": with_nulls(rng, rng.integers(0, rng.choice([5, 17, 64, 65, 3000, n]), n), 0.5),
        "same": with_nulls(rng, rng.integers(0, 3, n), 0.98),
        "apart": tuple(rng.integers(0, n + 9, (2, rng.choice([64, 65, n // 4, 2 * n])))),
    }


@given(st.integers(0, 2**32))
def test_large_clusters_that_meet_again_as_they_grow(seed):
    """Rows inside blocks come sooner, so bags of tokens pass the size that is compared directly."""
    rng, n = np.random.default_rng(seed), 600
    u, v = rng.integers(0, n, (2, 4 * n))
    v = np.where(inside := rng.random(len(u)) < 0.6, u // 60 * 60 + v % 60, v)
    weight = np.where(inside, rng.integers(0, 30, len(u)), rng.integers(12, 30, len(u)))
    rules = mixed_rules(rng, n) | {"distinct": with_nulls(rng, rng.integers(0, 12 * n, n), 0.1)}
    rules["same"] = with_nulls(rng, np.arange(n) // 60 % 3, 0.8)
    check(u, v, weight, n, **{name: rule for name, rule in rules.items() if rng.random() < 0.7})


@pytest.mark.parametrize("gainer", [0, 80])
@pytest.mark.parametrize("gained", [1, 20, 100])
def test_a_clash_that_arises_between_two_meetings(gainer, gained):
    """Two paths are refused by `same`. Then one gains a value of the other's, and they meet."""
    path = [(k, k + 1) for k in range(149) if k != 79]
    growth = [(gainer, 150 + k) for k in range(gained)]
    u, v = zip(*path, (0, 80), (1, 81), *growth, (2, 82), (3, 83), strict=True)
    distinct = [*range(149 + gained), 145 - gainer]
    same = [{0: "x", 80: "y"}.get(node) for node in range(150 + gained)]
    found = check(u, v, None, 150 + gained, distinct=distinct, same=same)
    assert told(found)[2] == {"distinct": [len(u) - 2, len(u) - 1], "same": [148, 149]}


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(2))
def test_on_threads(teams, shape, seed):
    u, v = reference.shaped_edges(shape, 30_000)
    rng, n = np.random.default_rng([seed, len(shape)]), int(max(u.max(), v.max())) + 1
    weight = rng.integers(0, 50, len(u))
    options = mixed_rules(rng, n) | {"maximum": bool(seed), "ties": ["order", "nodes"][seed]}
    expected = greedy(u, v, weight, range(n), **options)
    assert any(expected[1].values())

    def run(n_jobs):
        found = constrained_clusters(u, v, weight, n_nodes=n, n_jobs=n_jobs, **options)
        assert_greedy(found, u, v, expected, range(n))

    run(1)
    for n_jobs in THREADS[1:]:
        teams.prove(lambda n_jobs=n_jobs: run(n_jobs))


def test_refused_rows_are_judged_once_however_many_batches_there_are():
    rng, n = np.random.default_rng(0), 3000
    u, v = reference.random_edges(n, 150_000)
    found = check(u, v, rng.random(len(u)), n, max_size=500, distinct=rng.integers(0, 3 * n, n))
    assert sum(map(len, found.refused.values())) > 100_000


def test_without_rules_it_is_the_spanning_forest():
    u, v = reference.random_edges(300, 500)
    found = constrained_clusters(u, v, weight := u * v % 17, maximum=True)
    assert found.accepted.tolist() == spanning_forest(u, v, weight, maximum=True).tolist()
    assert found.refused == {}
    reference.assert_components(found, u, v)


DAY = datetime.date(2026, 1, 1)


@pytest.mark.filterwarnings("ignore:.*the empty string")
@pytest.mark.parametrize("container", [list, pd.Series, pl.Series, pa.array])
@pytest.mark.parametrize(
    ("x", "y"),
    [("a", ""), (0, 1), (0.5, 0.0), (True, False), (DAY, DAY.replace(2025)), ({"k": 1}, {"k": 2})],
)
def test_values_of_any_kind(container, x, y):
    u, v, nodes = (container(list(ids)) for ids in ("abcd", "bcde", "edcba"))
    values = container([x, None, None, y, y])
    apart = constrained_clusters(u, v, nodes=nodes, distinct=values)
    assert told(apart) == ([["a"], list("bcde")], [1, 2, 3], {"distinct": [0]})
    alike = constrained_clusters(u, v, nodes=nodes, same=values)
    assert told(alike) == ([list("abcd"), ["e"]], [0, 1, 2], {"same": [3]})


@pytest.mark.parametrize(
    "form",
    [
        lambda table: tuple(table.values()),
        lambda table: np.array(list(table.values())),
        lambda table: zip(*zip(*table.values(), strict=True), strict=True),
        pd.DataFrame,
        pl.DataFrame,
        pa.table,
    ],
)
def test_the_forms_of_apart(form):
    apart = form({"left": ["c", "z", "z"], "right": ["a", "a", "b"]})
    found = constrained_clusters(["a", "b"], ["b", "c"], apart=apart)
    assert told(found) == ([["a", "b"], ["c"]], [0], {"apart": [1]})


def test_nothing_to_join():
    rules = {"max_size": 1, "distinct": [], "same": [], "apart": (["x"], ["y"])}
    assert told(constrained_clusters([], [], [], nodes=[], **rules))[:2] == ([], [])
    lone = constrained_clusters([], [], nodes=[5, 3], same=[None, None], apart=([], []))
    assert told(lone) == ([[3], [5]], [], {"same": [], "apart": []})


def test_inputs_stay_as_they_were():
    columns = [np.int32(x) for x in ([0, 1], [1, 2], [2, 0, 1], [-1, 0, 0], [0, 0, 1])]
    u, v, nodes, distinct, same = copies = [column.copy() for column in columns]
    constrained_clusters(u, v, nodes=nodes, distinct=distinct, same=same, apart=(u, v))
    assert all(map(np.array_equal, columns, copies))


def test_the_result_is_components_too():
    found = constrained_clusters(["a", "b"], ["b", "c"], nodes=["z", "z"], max_size=2)
    assert isinstance(found, Components)
    assert found.labels_of(["z", "c", "a"]).tolist() == [2, 1, 0]
    assert told(pickle.loads(pickle.dumps(found))) == told(found)
    assert repr(found) == (
        "Clustering(n_nodes=4, n_components=3, largest_size=2, refused={'max_size': 1})"
    )


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"max_size": 0}, ValueError, "max_size must be at least 1, not 0"),
        ({"max_size": 2.0}, TypeError, "max_size must be an integer"),
        ({"max_size": True}, TypeError, "max_size must be an integer"),
        ({"distinct": [1, 2, 3]}, ValueError, "distinct needs nodes or n_nodes"),
        ({"same": [1, 2], "n_nodes": 3}, ValueError, "same has 2 rows and n_nodes is 3"),
        ({"distinct": [1], "nodes": [0, 1, 2]}, ValueError, "distinct has 1 rows and nodes has 3"),
        ({"same": [1] * 4, "nodes": [0, 1, 2, 1]}, ValueError, "repeated id 1 at row 3"),
        ({"same": [1] * 3, "nodes": [0, 0, 1]}, ValueError, "repeated id 0 at row 1"),
        ({"same": [1] * 3, "nodes": [0, 1, 7]}, ValueError, "v has the unknown id 2 at row 1"),
        ({"same": [], "nodes": []}, ValueError, "u has the unknown id 0 at row 0: nodes lacks"),
        ({"distinct": [[1], [2], [3]], "n_nodes": 3}, ValueError, "column distinct"),
        ({"apart": ([0], [1, 2])}, ValueError, "unequal length"),
        ({"apart": [(0, 1), (1, 2), (0, 2, 1)]}, ValueError, "two columns .* more than two"),
        ({"apart": {0, 1}}, TypeError, "two columns .* not set"),
        ({"apart": zip([0, 1, 0], [1, 2, 2], strict=True)}, ValueError, "or a list of pairs"),
        ({"apart": (0, 1)}, TypeError, r"column apart\[0\]"),
        ({"apart": (["0"], ["1"])}, TypeError, r"column apart\[0\] has a string id"),
        ({"weight": [1, np.nan]}, ValueError, "NaN or missing weight at row 1"),
        ({"n_nodes": 2}, ValueError, "out-of-range id 2"),
        ({"n_nodes": 3, "nodes": [0]}, ValueError, "not both"),
        ({"ties": "first"}, ValueError, "ties must be"),
    ],
)
def test_errors(options, error, message):
    with pytest.raises(error, match=message):
        constrained_clusters([0, 1], [1, 2], **options)
