"""The two steps of tools/check-releases: record what one build answers, and compare records."""

import json
import re
import sys
import tomllib
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

CORRECTIONS = Path(__file__).with_name("corrections.toml")


def inputs() -> Iterator[tuple[str, Callable[[], Any]]]:
    import id_grid
    from released_programs import PROGRAMS

    for name, program in PROGRAMS.items():
        yield f"program / {name}", lambda program=program: (program(), None)
    for kind in id_grid.KINDS:
        for name, road in id_grid.ROADS.items():
            for case in id_grid.cells(kind, name):
                yield f"{kind} / {case.container} / {name}", partial(road, case)


def record(home: str, path: str) -> None:
    import nx_detuf

    if not Path(nx_detuf.__file__).is_relative_to(home):
        raise SystemExit(f"{nx_detuf.__file__} was imported in place of the build in {home}")
    found = {}
    for name, call in inputs():
        try:
            with warnings.catch_warnings(action="ignore"):  # a new warning is no break
                found[name] = dict(zip(("answer", "nodes"), map(repr, call()), strict=True))
        except Exception as error:
            found[name] = {"error": repr(error)}
    Path(path).write_text(json.dumps(found))


def changes(release: dict[str, Any], now: dict[str, Any]) -> Iterator[tuple[str, str, str]]:
    for name, then in release.items():
        if "error" in now[name] and "error" not in then:
            yield f"{name}: fails", then["answer"], now[name]["error"]
        elif "error" not in then and then != now[name]:
            what = "answer" if then["answer"] != now[name]["answer"] else "nodes"
            yield f"{name}: {what}", then[what], now[name][what]


def compare(now: str, *releases: str) -> None:
    corrections = tomllib.loads(CORRECTIONS.read_text("utf-8"))["correction"]
    current, breaks = json.loads(Path(now).read_text()), 0
    for path in map(Path, releases):
        release, reasons = json.loads(path.read_text()), Counter[str]()
        accepted = sum("error" not in outcome for outcome in release.values())
        print(f"== {path.name} accepted {accepted:,} of {len(release):,} inputs")
        for change, then, today in changes(release, current):
            own = (x for x in corrections if path.name in x["releases"])
            if reason := next(
                (x["reason"] for x in own if re.fullmatch(x["inputs"], change)), None
            ):
                reasons[reason] += 1
            else:
                breaks += 1
                print(f"BREAK {change}\n    then {then[:200]}\n    now  {today[:200]}")
        for reason, count in reasons.items():
            print(f"corrected, {count:,} inputs: {' '.join(reason.split())}")
    print(f"{breaks} breaks")
    sys.exit(breaks > 0)


if __name__ == "__main__":
    {"record": record, "compare": compare}[sys.argv[1]](*sys.argv[2:])
