"""Print the requirements of some extras. Asking pip for `.[extra]` would compile the project.

The name "build" stands for what compiling needs.
With --oldest, print each of the project's own and of those extras' lower bounds as a pin.
"""

import sys
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path

SETTINGS = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
PROJECT = SETTINGS["project"]
EXTRAS = PROJECT["optional-dependencies"] | {"build": SETTINGS["build-system"]["requires"]}


def requirements(extras: Iterable[str]) -> Iterator[str]:
    for extra in extras:
        for requirement in EXTRAS[extra]:
            name, _, inner = requirement.partition("[")
            if name == PROJECT["name"]:
                yield from requirements(inner.removesuffix("]").split(","))
            else:
                yield requirement


if __name__ == "__main__":
    if sys.argv[1:2] == ["--oldest"]:
        bounded = [*PROJECT["dependencies"], *requirements(sys.argv[2:])]
        found = [line.replace(">=", "==") for line in bounded if ">=" in line]
    else:
        found = list(requirements(sys.argv[1:]))
    print(*dict.fromkeys(found), sep="\n")
