import gc
import time

import networkx as nx
import pytest
from graph_parity import WINDOWS
from hypothesis import HealthCheck, given, settings, strategies

import nx_detuf
from nx_detuf import _jobs
from nx_detuf._core.threads import _recruiting
from nx_detuf._core.union_find import _rounds
from nx_detuf._graphs.deferred import _deferral, _questions, answers
from nx_detuf._graphs.dicts import _finder, _ordered_sets, depth_first

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--half", type=int, choices=[0, 1], help="run every other slow test")


def pytest_collection_modifyitems(config, items):
    if (half := config.getoption("half")) is not None:
        others = [item for item in items if item.get_closest_marker("slow")][1 - half :: 2]
        config.hook.pytest_deselected(items=others)
        items[:] = [item for item in items if item not in others]


def pytest_collection_finish():
    """Spare the tests' many garbage collections a walk through every imported library."""
    # Hypothesis asks the collector who holds its generator, and a frozen holder would not show.
    given(strategies.none())(lambda _: None)()
    gc.freeze()


class Teams(list):
    """Every team that has recruited helpers."""

    def __repr__(self):
        return f"<{len(self)} teams>"

    def prove(self, check, work="helped"):
        """Run `check`, and again until a helper has done part of its work.

        Any pass counts, such as a sort. With `work="reserved"`, only a reservation in a round does.
        """
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline:
            self.clear()
            check()
            assert self, "no helper was started"
            if any(getattr(team, work) for team in self):
                return
        pytest.fail(f"no helper ever {work}")


@pytest.fixture
def teams(monkeypatch):
    """Give even tiny jobs all their threads, and have those ready before the job starts."""
    started, recruit = Teams(), _recruiting._recruit

    def recruit_and_wait(team):
        collect = recruit(team)
        while team.present < team.size - 1:
            time.sleep(0)
        started.append(team)
        return collect

    monkeypatch.setattr(_jobs, "EDGES_PER_THREAD", 1)
    monkeypatch.setattr(_jobs, "LIGHT_EDGES", 1)
    monkeypatch.setattr(_jobs, "ORDERED_EDGES", 1)
    monkeypatch.setattr(_recruiting, "_recruit", recruit_and_wait)
    return started


@pytest.fixture
def engine(monkeypatch):
    """Make the search for components hand over at once, under `window="auto"`.

    For each hand-over, it lists whether `unite` ran and its answer was taken.
    """
    results, unions = [], []

    def watched(function):
        def call(*args, **kwargs):
            if nx.config.backends.detuf.window != "auto":
                return function(*args, **kwargs)
            results.append(False)  # stays if it raises
            before, answer = len(unions), function(*args, **kwargs)
            results[-1] = answer is not None and len(unions) > before
            return answer

        return call

    sampled_labels, count_unions = _finder.sampled_labels, _rounds.count_unions
    unlimited = watched(lambda graph, _, options: sampled_labels(graph, float("inf"), options))
    monkeypatch.setattr(_finder, "sampled_labels", unlimited)
    monkeypatch.setattr(_ordered_sets._EngineSets, "of", watched(_ordered_sets._EngineSets.of))
    monkeypatch.setattr(_rounds, "count_unions", lambda *run: unions.append(count_unions(*run)))
    monkeypatch.setattr(_finder, "SET_UP_WORK", 0)
    monkeypatch.setattr(_finder, "NARROW", 0)
    monkeypatch.setattr(_ordered_sets, "small_component", lambda G, source: None)
    for budget in "FOR_SOME", "FOR_SETS", "FOR_ALL", "FOR_FORESTS":
        monkeypatch.setattr(getattr(_finder, budget), "work", 0)
    return results


@pytest.fixture(params=["search first", "engine first"])
def both_ways(request):
    if request.param == "engine first":
        results = request.getfixturevalue("engine")
        yield results
        assert any(results), "the engine never ran"
    else:
        yield


@pytest.fixture(params=[0, 12], ids=["compiled at once", "NetworkX starts"])
def any_budget(request, monkeypatch):
    """Make the compiled depth-first searches take over at the first item, or at some later one."""
    monkeypatch.setattr(depth_first, "FIRST_WORK", request.param)
    monkeypatch.setattr(depth_first, "LATER_WORK", request.param / 3)
    monkeypatch.setattr(depth_first, "BATCH", 5)


@pytest.fixture(params=WINDOWS)
def window(request):
    with nx.config.backends.detuf(window=request.param):
        yield request.param


@pytest.fixture
def deferring(monkeypatch):
    """Make the builders defer at every size, and have the table answer small questions too."""
    monkeypatch.setattr(_deferral, "MIN_ROWS", 0)
    monkeypatch.setattr(_questions, "ROWS_PER_CUT", 0)
    monkeypatch.setattr(answers, "ROWS_PER_CALL", 0)


@pytest.fixture
def enabled():
    """Every new graph is ours."""
    if not hasattr(nx.config.backend_priority, "classes"):
        pytest.skip("NetworkX dispatches its constructors from 3.6 on")
    with nx_detuf.enable():
        yield
