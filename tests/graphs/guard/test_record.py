"""What the guard knows of the tested releases, held against the installed one."""

import ast
import os
import re
from collections import Counter
from contextvars import Context
from functools import partial

import networkx as nx
import pytest
from graph_parity import CLASSES, is_deferred
from job_programs import PROGRAMS
from reference import run_python

from nx_detuf._backend_info import BUILDERS
from nx_detuf._graphs.guard import _cases, _deferring_cases, _releases, _trial
from nx_detuf._graphs.guard._outcomes import results_of
from nx_detuf._graphs.guard._source import INSTALLED, pieces_of
from nx_detuf._recording import TRIAL_BACKEND

RECORD = _trial.known()["jobs"]
only_if_tested = pytest.mark.skipif(not _releases.IS_TESTED, reason="there is no record of it")


def test_every_job_has_a_record_and_a_larger_program():
    assert RECORD.keys() == _cases.JOBS.keys() - _cases.UNRECORDED.keys()
    assert RECORD.keys() == {program.job for program in PROGRAMS}


@pytest.mark.parametrize("job", RECORD)
def test_each_job_is_on_under_the_installed_release(job):
    """A tested release must be recorded as it is. Any other must pass the trial."""
    if _releases.IS_TESTED:
        assert _trial.changes(job) == []
    else:
        assert getattr(_releases.verdict(job), "detail", None) is None


@only_if_tested
@pytest.mark.parametrize("job", RECORD)
def test_the_cases_agree_and_run_what_is_recorded(job, monkeypatch):
    monkeypatch.setattr(_trial, "known", lambda: {"digests": {}})  # so all of it is watched
    evidence = Context().run(_trial.evidence_for.__wrapped__, job)
    assert {piece.name for piece in evidence.changed} <= RECORD[job].keys()
    one_way = Counter((c.function, text) for c, text in evidence.one_way().items())
    assert one_way <= Counter((name, text) for name, texts in RECORD[job].items() for text in texts)


@only_if_tested
@pytest.mark.parametrize("job", RECORD)
def test_a_job_runs_no_code_that_is_not_guarded(job):
    calls = [partial(program.use, program.make()) for program in PROGRAMS if program.job == job]
    run = {piece.name for piece in _trial.traced(calls)[1]}
    unguarded = run.difference(RECORD[job], RECORD[job.removesuffix(" on views")])
    # We call a view's filter function too, and do not imitate it.
    assert [
        name for name in unguarded if not re.match("classes.filters:.*(hide_|edges)", name)
    ] == []


def test_the_cases_reach_tables_and_logs():
    def deferred(job, position):
        results = results_of(_trial._cases(job, "detuf"))
        return sum(is_deferred(events[position]) for events in results) / len(results)

    def grown(cls):
        TRIAL_BACKEND.set("detuf")
        G, *_ = _deferring_cases._grow(cls, "detuf", _deferring_cases.STEPS)
        return G

    for job in BUILDERS:
        assert Context().run(deferred, job, -1) > 0.5, job
    for job in [*_deferring_cases.USES, "to_pandas_edgelist"]:
        assert Context().run(deferred, job, 0) > 0.3, job
    assert all(is_deferred(Context().run(grown, cls)) for cls in CLASSES)


@pytest.mark.parametrize("module", sorted({x.partition(":")[0] for x in _trial.known()["digests"]}))
def test_a_module_is_cut_where_python_sees_its_functions(module):
    def functions(body):
        for node in body:
            if isinstance(node, ast.ClassDef):
                yield from functions(node.body)
            elif isinstance(node, ast.FunctionDef):
                yield node.name, [*node.decorator_list, node][0].lineno, node.end_lineno

    source = INSTALLED.joinpath(*module.split(".")).with_suffix(".py").read_text("utf-8")
    *pieces, _outline = pieces_of(module).values()
    for piece, (name, first, last) in zip(pieces, functions(ast.parse(source).body), strict=True):
        assert piece.name.rstrip("'").endswith(name)
        assert piece.lines.start == first
        assert last in piece.lines


@only_if_tested
def test_a_tested_release_loads_nothing_of_the_trial():
    code = """
        import sys, networkx as nx, nx_detuf
        nx_detuf.enable()
        nx.minimum_spanning_tree(nx.path_graph(5000), backend="detuf").copy().size()
        print(sorted(name.rpartition(".")[2] for name in sys.modules if ".guard." in name))
    """
    assert run_python(code) == "['_objections', '_patches', '_releases']"


@pytest.mark.parametrize(
    ("version", "bound"),
    [("3.8", "3.7.1"), ("3.7.1", "3.7.1"), ("4.0rc0.dev0", "3.7.1"), ("3.7rc0", "3.6.2")],
)
def test_the_remedy_excludes_the_installed_release(version, bound, monkeypatch):
    monkeypatch.setattr(_releases, "TESTED", ("3.5", "3.6", "3.6.1", "3.7"))
    monkeypatch.setattr(nx, "__version__", version)
    assert _releases._requirement() == f"networkx<{bound}"


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="a mutant that hangs is stopped by a signal")
@pytest.mark.parametrize("is_guarded", [True, False])
def test_a_few_mutants(is_guarded):
    """Under a tested version number the guard is off, which shows that this check can fail."""
    import mutants

    version = "99.0" if is_guarded else _releases.TESTED[-1]
    counts, wrong = mutants.check(5, seed=1, step=11, version=version)
    assert counts["change an answer"]
    assert (wrong == []) == is_guarded
