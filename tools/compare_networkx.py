"""Compare a release of NetworkX with the tested ones, or record those. See compare-networkx."""

import argparse
import ast
import difflib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from nx_detuf._graphs.guard._imitated import JOBS, PLACES
from nx_detuf._graphs.guard._releases import KNOWN, TESTED, code_at, digest, is_known


def fetched(version: str | None, scratch: str) -> Path:
    """The package folder of a release, or of the newest."""
    home = Path(scratch, version or "newest")
    options = ["--quiet", "--no-deps", "--no-compile", "--ignore-requires-python", "--target", home]
    requirement = f"networkx=={version}" if version else "networkx"
    if subprocess.run([sys.executable, "-m", "pip", "install", *options, requirement]).returncode:
        raise SystemExit(f"{requirement} could not be fetched")
    return home / "networkx"


def record(scratch: str) -> None:
    """A place that no tested release defines is left out."""
    roots = [fetched(version, scratch) for version in TESTED]
    known = {place: sorted({digest(root, place) for root in roots}) for place in sorted(PLACES)}
    lines = (f"{json.dumps(p)}: {json.dumps(found)}" for p, found in known.items() if any(found))
    KNOWN.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def source(root: Path, place: str) -> list[str]:
    try:
        return "\n".join(map(ast.unparse, code_at(root, place))).splitlines()
    except OSError:
        return []


def compare(version: str | None, scratch: str) -> None:
    old, new = fetched(TESTED[-1], f"{scratch}/old"), fetched(version, scratch)
    changed = {place for place in PLACES if not is_known(new, place)}
    for place in sorted(changed):
        names = f"{place} in {TESTED[-1]}", f"{place} in {version or 'the newest release'}"
        lines = difflib.unified_diff(source(old, place), source(new, place), *names, lineterm="")
        print(*lines, "", sep="\n")
    left = [job for job, places in JOBS.items() if places & changed]
    print(f"{len(changed)} of {len(PLACES)} places differ from every tested release.")
    print("Left to NetworkX:", ", ".join(left) or "nothing")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("version", nargs="?")
    parser.add_argument("--record", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        record(folder) if arguments.record else compare(arguments.version, folder)
