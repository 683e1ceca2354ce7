"""Try a release of NetworkX against the tested ones, or record those. See compare-networkx.

Whatever runs a release does so in a new process, which is this script with `--in-process`.
"""

import argparse
import difflib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from nx_detuf._graphs.guard import _releases, _trial
from nx_detuf._graphs.guard._cases import JOBS, UNRECORDED
from nx_detuf._graphs.guard._releases import TESTED
from nx_detuf._graphs.guard._source import INSTALLED, pieces_of

SCRATCH = tempfile.TemporaryDirectory()
Survey = dict[str, dict[str, list[str]]]  # by job and function, the one-way conditions


@cache
def fetched(version: str | None) -> Path:
    """The package folder of a release, or of the newest."""
    home = Path(SCRATCH.name, version or "newest")
    options = ["--quiet", "--no-deps", "--ignore-requires-python", "--target", home]
    requirement = f"networkx=={version}" if version else "networkx"
    if subprocess.run([sys.executable, "-m", "pip", "install", *options, requirement]).returncode:
        raise SystemExit(f"{requirement} could not be fetched")
    return home / "networkx"


def survey() -> Survey:
    """Run each job's cases under the installed release, as if all its code were new."""
    _trial.known = lambda: {"digests": {}}
    found: Survey = {}
    for job in (job for job in JOBS if job not in UNRECORDED):
        try:
            evidence = _trial.evidence_for(job)
        except _trial.Failure as failure:
            raise SystemExit(f"{job}: {failure}") from None
        found[job] = {piece.name: [] for piece in evidence.changed}
        for condition, text in evidence.one_way().items():
            found[job][condition.function].append(text)
    return found


def verdicts(known: str) -> dict[str, Any]:
    """Try each job under the installed release: its changes, how it failed, and the seconds."""
    _trial.KNOWN, _releases.IS_TESTED = Path(known), False
    for module in "pandas", "scipy.sparse", "nx_detuf._graphs.deferred.answers":
        import_module(module)  # which a call would load in any case
    found = {}
    for job in JOBS:
        start = time.perf_counter()
        failure = getattr(_releases.verdict(job), "detail", None)
        changes = [] if job in UNRECORDED else _trial.changes(job)
        found[job] = changes, failure, time.perf_counter() - start
    del found["raising"]  # which holds only under a priority
    return found


def under(root: Path, *call: str) -> Any:
    """The result of `survey` or `verdicts` under the NetworkX in this folder."""
    command = [sys.executable, __file__, "--in-process", *call]
    path = {"PYTHONPATH": str(root.parent)} if root != INSTALLED else {}
    done = subprocess.run(command, env=os.environ | path, stdout=subprocess.PIPE)
    if done.returncode:
        raise SystemExit(f"the cases did not run under {root}")
    return json.loads(done.stdout)


def record(versions: tuple[str, ...], path: Path) -> None:
    jobs: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for version in versions:
        for job, functions in under(fetched(version), "survey").items():
            for name, conditions in functions.items():
                jobs[job][name] |= Counter(conditions)
    names = {name for functions in jobs.values() for name in functions}
    digests = {
        name: sorted({getattr(piece(version, name), "digest", "") for version in versions})
        for name in {*names, *_trial.outlines_of(names)}
    }

    def lines(items: dict[str, Any]) -> str:
        return "{\n" + ",\n".join(f'"{name}": {items[name]}' for name in sorted(items)) + "\n}"

    by_job = {
        job: lines({name: json.dumps(sorted(x.elements())) for name, x in functions.items()})
        for job, functions in jobs.items()
    }
    by_piece = {name: json.dumps(found) for name, found in digests.items()}
    path.write_text(lines({"digests": lines(by_piece), "jobs": lines(by_job)}) + "\n", "utf-8")


def piece(version: str, name: str) -> Any:
    return pieces_of(name.partition(":")[0], fetched(version)).get(name)


def show_changes(root: Path, names: set[str]) -> None:
    for name in sorted(names):
        pieces = piece(TESTED[-1], name), pieces_of(name.partition(":")[0], root).get(name)
        old, new = (getattr(x, "code", "").splitlines() for x in pieces)
        lines = difflib.unified_diff(old, new, f"{name} in {TESTED[-1]}", name, lineterm="")
        print(*lines, "", sep="\n")


def show_verdicts(found: dict[str, Any]) -> bool:
    """Print each job's verdict. Returns whether all stay on."""
    for job, (changes, failure, seconds) in found.items():
        verdict = "passes" if changes or job in UNRECORDED else "unchanged"
        print(f"{job:46} {seconds * 1000:4.0f} ms  {f'FAILS: {failure}' if failure else verdict}")
    failed = [job for job, (_, failure, _) in found.items() if failure]
    print(f"Left to NetworkX: {', '.join(failed) or 'nothing'}.\n")
    return not failed


def replay() -> None:
    for k, version in enumerate(TESTED[1:], 1):
        print(f"== {version}, knowing only {', '.join(TESTED[:k])}")
        record(TESTED[:k], known := Path(SCRATCH.name, "known.json"))
        show_verdicts(under(fetched(version), "verdicts", str(known)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("version", nargs="?")
    for flag in "--installed", "--replay", "--record":
        choice.add_argument(flag, action="store_true")
    choice.add_argument("--in-process", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.in_process:
        name, *rest = arguments.in_process
        print(json.dumps({"survey": survey, "verdicts": verdicts}[name](*rest)))
    elif arguments.record:
        record(TESTED, _trial.KNOWN)
    elif arguments.replay:
        replay()
    else:
        root = INSTALLED if arguments.installed else fetched(arguments.version)
        found = under(root, "verdicts", str(_trial.KNOWN))
        show_changes(root, {name for changes, _, _ in found.values() for name in changes})
        sys.exit(not show_verdicts(found))


if __name__ == "__main__":
    with SCRATCH:
        main()
