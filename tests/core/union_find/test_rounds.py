import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from reference import SHAPES, THREADS

from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest, unite
from nx_detuf._jobs import threads
from nx_detuf.arrays import union_edges

WINDOWS = st.sampled_from(["auto", "adaptive", 10**30]) | st.integers(1, 400)


@pytest.mark.parametrize("n_jobs", THREADS)
@given(n=st.integers(1, 300), m=st.integers(0, 600), window=WINDOWS, seed=st.integers())
def test_any_window_gives_the_sequential_answer(teams, n_jobs, n, m, window, seed):
    u, v = reference.random_edges(n, m, abs(seed))
    run = union_edges(u, v, n, window=window, seed=seed, n_jobs=n_jobs)
    assert run.merged.dtype == bool
    assert run.merged.tolist() == reference.merged(u, v)


@pytest.mark.parametrize("window", ["auto", "adaptive", 64, 5000])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_at_every_thread_count(teams, shape, window):
    n = 20_000
    u, v = reference.shaped_edges(shape, n)
    runs = [union_edges(u, v, n, window=window, n_jobs=n_jobs) for n_jobs in THREADS]
    expected = reference.merged(u, v)
    assert all(run.merged.tolist() == expected for run in runs)
    if window != "auto":
        assert [team.size for team in teams] == [2, 3, 8]
        assert len({(run.rounds, run.collisions) for run in runs}) == 1
        assert all(run.work >= len(u) and run.sequential_edges == 0 for run in runs)


@pytest.mark.slow
@pytest.mark.parametrize("window", ["auto", "adaptive", 2000])
@pytest.mark.parametrize("n_jobs", THREADS[1:])
def test_helpers_take_part_in_rounds(teams, n_jobs, window):
    n = 100_000
    u, v = reference.random_edges(n, 2 * n)
    expected = reference.merged(u, v)

    def check():
        merged = np.zeros(len(u), bool)
        with threads(n_jobs, len(u)) as team:  # the rounds are this team's only work
            unite(Forest(n, Team(1)), u, v, team, merged, window)
        assert merged.tolist() == expected

    teams.prove(check, "reserved")


def test_auto_settles_shuffled_edges_in_rounds_and_a_path_outside_them():
    n = 10_000_000
    u, v = reference.random_edges(n, 2 * n)
    run = union_edges(u, v, n, n_jobs=2)
    assert run.sequential_edges <= 0.1 * len(u)
    assert np.array_equal(run.merged, union_edges(u, v, n, n_jobs=1).merged)
    path = union_edges(np.arange(n - 1), np.arange(1, n), n, n_jobs=2)
    assert path.merged.all()
    assert path.sequential_edges == n - 1


def ordered_edges(m):
    nodes, spine = np.arange(m), np.arange(m // 2)
    yield nodes, nodes + 1
    yield np.zeros_like(nodes), nodes + 1
    yield np.r_[spine[::-1], spine], np.r_[spine[::-1] + 1, spine + m // 2 + 1]
    yield np.sort(nodes * 7919 % (m // 2)), np.random.default_rng(0).permutation(m)


@pytest.mark.parametrize("step", [1, -1])
def test_ordered_edges_keep_priorities_by_number_and_start_no_helper(teams, step):
    for u, v in ordered_edges(m := 20_000):
        u, v, forest = u[::step], v[::step], Forest(m + 2, Team(1))
        assert unite(forest, u, v, Team(8)).rounds == 0
        assert not forest.is_randomized
        assert union_edges(u, v, m + 2, n_jobs=8).merged.tolist() == reference.merged(u, v)
    assert not teams


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("seed", range(5))
def test_shuffled_edges_get_random_priorities_whatever_the_graph(n_jobs, seed):
    rng = np.random.default_rng(seed)
    hubs = np.minimum(rng.zipf(1.3, (2, 5000)), 5000)
    for ends in *ordered_edges(5000), hubs:
        u, v = rng.permutation(np.array(ends), axis=1)
        unite(forest := Forest(5002, Team(1)), u, v, Team(n_jobs))
        assert forest.is_randomized
        unite(forest := Forest(5002, Team(1), salt=None), u, v, Team(n_jobs))
        assert not forest.is_randomized


def test_dense_ordered_edges_are_filtered_in_rounds(teams):
    n, (u, v) = 3000, reference.random_edges(3000, 400_000)
    u, v = np.r_[np.arange(n - 1, 0, -1), np.sort(u)], np.r_[np.arange(n - 2, -1, -1), v]
    v[-1000::100] = n + np.arange(10) // 2
    expected = reference.merged(u, v)

    def check():
        run = union_edges(u, v, n + 6, n_jobs=2)
        assert run.merged.tolist() == expected
        assert n <= run.sequential_edges < 0.1 * len(u)

    teams.prove(check)


def test_a_forest_changes_its_priorities_between_calls():
    n, (u, v) = 4000, reference.random_edges(4000, 1500)
    path = np.arange(n // 2, 0, -1)
    forest, parts = Forest(n, Team(1)), [(path, path - 1), (u, v), (path + 1999, path + 1500)]
    merged, states = [np.zeros(len(a), bool) for a, _ in parts], []
    for part, flags in zip(parts, merged, strict=True):
        unite(forest, *part, Team(2), flags)
        states.append(forest.is_randomized)
    u, v = np.concatenate(parts, axis=1)
    assert states == [False, True, True]
    assert np.concatenate(merged).tolist() == reference.merged(u, v)
    assert forest.components(Team(1))[0].tolist() == reference.labels(u, v, range(n))[1]


@pytest.mark.parametrize("n_jobs", THREADS[1:])
def test_threads_that_race_for_a_root_end_each_round_alike(teams, n_jobs):
    # Every edge comes again one or two chunks later, so that two threads want its root at once.
    n = 60_000
    u, v = np.tile(reference.random_edges(n, n).reshape(2, -1, 16), 3).reshape(2, -1)
    alone = union_edges(u, v, n, window=200, n_jobs=1)
    assert alone.merged.tolist() == reference.merged(u, v)

    def check():
        run = union_edges(u, v, n, window=200, n_jobs=n_jobs)
        assert np.array_equal(run.merged, alone.merged)
        assert (run.rounds, run.collisions) == (alone.rounds, alone.collisions)

    teams.prove(check, "reserved")


@pytest.mark.parametrize("n_jobs", [1, 2, 8])
def test_a_tree_as_deep_as_it_is_large(teams, n_jobs):
    # A falling path hangs each root under the next. Every later edge starts from its deep end.
    n = 1_000_000
    path = np.arange(n - 1, 0, -1)
    u = np.concatenate([path, np.full(n, n - 1)])
    v = np.concatenate([path - 1, np.random.default_rng(0).permutation(n)])
    assert np.array_equal(union_edges(u, v, n + 1, n_jobs=n_jobs).merged, np.arange(len(u)) < n - 1)
    for window in ("adaptive", 5000):
        with threads(n_jobs, n) as team:
            forest, merged = Forest(n + 1, team), np.zeros(n + 1, bool)
            unite(forest, path, path - 1, Team(1))
            unite(forest, u[n - 1 :], v[n - 1 :] + 1, team, merged, window)
        assert np.flatnonzero(merged).tolist() == [np.argmax(v[n - 1 :])]
    forest = Forest(n + 1, Team(1))
    unite(forest, path, path - 1, Team(1))
    answers = forest.connected(np.full(1000, n - 1), np.arange(n - 999, n + 1), Team(1))
    assert answers.tolist() == [True] * 999 + [False]


@pytest.mark.parametrize("n_jobs", THREADS)
@given(n=st.integers(1, 300), m=st.integers(0, 600), window=WINDOWS, seed=st.integers(0))
def test_any_window_with_priorities_by_number(teams, n_jobs, n, m, window, seed):
    u, v = reference.random_edges(n, m, seed)
    merged = np.zeros(m, bool)
    with threads(n_jobs, m) as team:
        unite(Forest(n, team, salt=None), u, v, team, merged, window)
    assert merged.tolist() == reference.merged(u, v)


@pytest.mark.parametrize("window", ["auto", "adaptive", 64])
@pytest.mark.parametrize("n_jobs", [1, 3])
def test_a_bad_id_is_named_even_after_everything_is_connected(teams, window, n_jobs):
    n = 3000
    for row in (0, 2500, 20_000, 399_999):
        ends = np.array(reference.random_edges(n, 400_000))
        ends[row % 2, row] = n
        with pytest.raises(ValueError, match=f"out-of-range id {n} at row {row}"):
            union_edges(*ends, n, window=window, n_jobs=n_jobs)


def test_auto_stops_once_everything_is_connected():
    u, v = reference.random_edges(100, 2_000_000)
    for n_jobs in (1, 2):
        run = union_edges(u, v, 100, n_jobs=n_jobs)
        assert run.merged.sum() == 99
        assert run.work < len(u) / 2


@pytest.mark.parametrize("window", [256, "auto"])
def test_the_seed_changes_rounds_but_not_the_answer(teams, window):
    u, v = reference.random_edges(5000, 10_000)
    runs = [union_edges(u, v, 5000, window=window, seed=seed, n_jobs=2) for seed in range(8)]
    assert len({(run.rounds, run.sequential_edges) for run in runs}) > 1
    assert len({run.merged.tobytes() for run in runs}) == 1


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"u": [0, 3]}, ValueError, "column u has the out-of-range id 3 at row 1"),
        ({"v": [-1, 0]}, ValueError, "column v has the out-of-range id -1 at row 0"),
        ({"v": [1]}, ValueError, "unequal length"),
        ({"n_jobs": 0}, ValueError, "n_jobs=0"),
        ({"n_jobs": 1.5}, TypeError, "n_jobs must be an integer"),
        ({"window": 0}, ValueError, "window must be an integer of at least 1"),
        ({"window": "wide"}, ValueError, "window must be"),
        ({"window": 2.5}, TypeError, "window must be"),
        ({"seed": "x"}, TypeError, "seed must be an integer"),
        ({"n_nodes": 2**31}, ValueError, "limit of 2,147,483,647"),
        ({"n_nodes": -1}, ValueError, "n_nodes must be from 0"),
        ({"n_nodes": 0}, ValueError, "out-of-range id 0 at row 0"),
        ({"n_nodes": None}, TypeError, "n_nodes must be an integer"),
        ({"u": np.broadcast_to(0, 2**31)}, ValueError, "limit is 2,147,483,647 edges"),
        ({"u": range(2**31)}, ValueError, "limit is 2,147,483,647 edges"),
    ],
)
def test_bad_input(change, error, message):
    with pytest.raises(error, match=message):
        union_edges(**{"u": [0, 1], "v": [1, 2], "n_nodes": 3} | change)
