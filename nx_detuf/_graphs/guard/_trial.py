"""The trial of a job under an untested release of NetworkX.

It passes if NetworkX's outcomes equal ours on the job's cases, and if each condition in the changed
code has gone both ways. The second half makes a small trial safe: a new check, or a new path for
large graphs, is a condition that goes one way only. Two things excuse such a condition:

- it went only that way in a tested release too, as `known.json` records;
- it goes the other way in the cases of a related job, whose outcomes are equal too.

`known.json` has the digests of each piece in the tested releases. For each job it has the functions
that its cases run there, each with its one-way conditions. `tools/compare-networkx` writes it.
"""

import json
import sys
from collections import Counter
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

from nx_detuf._backend_info import BUILDERS
from nx_detuf._graphs.guard._branches import Condition, branches_taken
from nx_detuf._graphs.guard._cases import JOBS, UNRECORDED, called_among, related_to
from nx_detuf._graphs.guard._outcomes import Case, described, results_of
from nx_detuf._graphs.guard._samples import OURS, THEIRS
from nx_detuf._graphs.guard._source import Piece, digest_of, pieces_of
from nx_detuf._recording import TRIAL_BACKEND

KNOWN = Path(__file__).with_name("known.json")
# We imitate none of this: it runs before our functions just as before NetworkX's.
_DISPATCHER = "utils.backends", "utils.configs", "utils.decorators:argmap"
# A graph class can gain a method that hides one which it has only inherited so far.
_CLASSES = "classes.graph", "classes.digraph", "classes.multigraph", "classes.multidigraph"


class Failure(BaseException):
    """A job has failed its trial, as the message says. No `except Exception` in a case hides it."""


class Evidence(NamedTuple):
    """What a job's cases have shown of NetworkX's code."""

    changed: list[Piece]  # the functions that they ran, and that no tested release has as they are
    taken: dict[Condition, set[bool]]  # the ways that the conditions of those went

    def one_way(self) -> dict[Condition, str]:
        """The conditions that went one way only, each with the words that the record has for it."""
        return {
            condition: f"{condition.text} -> {min(ways)}"
            for condition, ways in self.taken.items()
            if len(ways) == 1 and condition.text != "entered"
        }


@cache
def known() -> Any:
    return json.loads(KNOWN.read_bytes())


def _modules(names: Any) -> set[str]:
    return {name.partition(":")[0] for name in names}


def outlines_of(functions: Any) -> list[str]:
    """The names of the outlines that these functions rest on."""
    return [f"{module}:" for module in sorted(_modules(functions).union(_CLASSES))]


@cache
def changes(job: str) -> list[str]:
    """The pieces that a job rests on, and that differ from those of every tested release."""
    if job in UNRECORDED:
        return ["its insides"]
    functions = known()["jobs"][job]
    names = [*functions, *outlines_of(functions)]
    return [name for name in names if digest_of(name) not in known()["digests"][name]]


def traced(cases: list[Case]) -> tuple[list[Any], list[Piece]]:
    """Run some cases. Returns their results, and the functions of NetworkX that they ran."""
    seen: dict[int, tuple[CodeType, str]] = {}

    def on_event(frame: FrameType, event: str, _: Any) -> None:
        if event == "call" and id(code := frame.f_code) not in seen:
            package, _, module = str(frame.f_globals.get("__name__")).partition(".")
            is_imitated = not f"{module}:{code.co_qualname}".startswith(_DISPATCHER)
            seen[id(code)] = code, module if package == "networkx" and is_imitated else ""
            if seen[id(code)][1] and "warn" in code.co_names:
                raise Failure(f"{code.co_qualname} can warn")  # before it does so

    before = sys.getprofile()
    sys.setprofile(on_event)
    try:
        results = results_of(cases)
    finally:
        sys.setprofile(before)
    pieces = {_piece_with(code, module) for code, module in seen.values() if module}
    return results, sorted(pieces, key=lambda piece: piece.name)


def _piece_with(code: CodeType, module: str) -> Piece:
    for piece in pieces_of(module).values():
        if code.co_firstlineno in piece.lines:
            return piece
    raise Failure(f"the source of {code.co_qualname} was not found")


def _cases(job: str, backend: str) -> list[Case]:
    """Make a job's cases, and have all calls of this thread go to that backend."""
    TRIAL_BACKEND.set(backend)
    return list(JOBS[job](backend))


def _compare(theirs: list[Any], job: str) -> None:
    for k, (expected, found) in enumerate(zip(theirs, results_of(_cases(job, OURS)), strict=True)):
        if described(expected) != described(found):
            raise Failure(f"the outcomes differ in case {k}")


@cache
def evidence_for(job: str) -> Evidence:
    """Run a job's cases through both sides. Raises `Failure` unless the outcomes are equal."""
    theirs, functions = traced(_cases(job, THEIRS))
    _compare(theirs, job)
    digests = known()["digests"]
    changed = [piece for piece in functions if piece.digest not in digests.get(piece.name, [])]
    taken = branches_taken(changed, partial(results_of, _cases(job, THEIRS))) if changed else {}
    # A closure that was made at import keeps its old code. A decorator's needs no watching, since
    # our calls pass through NetworkX's decorators too.
    entered = {condition.function for condition in taken}
    for piece in changed:
        if piece.name not in entered and not piece.name.startswith("utils.decorators:"):
            raise Failure(f"the branches of {piece.name} cannot be watched")
    return Evidence(changed, taken)


def _beyond(one_way: dict[Condition, str], excused: Counter[str]) -> dict[Condition, str]:
    """Those conditions whose words occur more often than they are excused."""
    too_many = Counter(one_way.values()) - excused
    return {condition: text for condition, text in one_way.items() if text in too_many}


def try_job(job: str) -> None:
    """Run a job's trial on this thread, which is then unfit for other work. Raises if it fails."""
    if job in UNRECORDED:
        _compare(results_of(_cases(job, THEIRS)), job)
        return
    if job in BUILDERS and set(changes(job)) <= set(changes("building")):
        try_job("building")  # all that has changed is how the builder's edges are added
        return
    evidence, jobs = evidence_for(job), known()["jobs"]
    if job.startswith(("is_", "has_", "number_")):
        # So short an answer shows little of a change, so the functions behind it must agree too.
        for name in called_among(jobs[job]) if evidence.changed else []:
            evidence_for(name)
    # Conditions may move from one changed function to another, but their number may not grow.
    excused = Counter(text for name in changes(job) for text in jobs[job].get(name, []))
    new = _beyond(evidence.one_way(), excused)
    for other in related_to(job, jobs[job]):
        if _modules(jobs[other]) & _modules(condition.function for condition in new):
            with suppress(Failure):
                elsewhere = evidence_for(other).taken
                left = [c for c in new if elsewhere.get(c, set()) <= evidence.taken[c]]
                new = _beyond({condition: new[condition] for condition in left}, excused)
    if new:
        condition, text = next(iter(new.items()))
        raise Failure(f"no case takes the other branch of `{text}` in {condition.function}")
