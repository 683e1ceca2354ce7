"""Reproduce the paper: write its tables and draw its three experiments."""

import argparse
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from tqdm import tqdm

from benchmarks import inputs
from benchmarks.measure import RESULTS, report
from benchmarks.paper import claims, experiments, pictures
from benchmarks.paper.experiments import Row


def from_file(path: Path) -> tuple[NDArray, int]:
    nodes, ends = np.unique(inputs.read_edges(path)[:2], return_inverse=True)
    return inputs.shuffled(ends.reshape(2, -1)), len(nodes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="further graphs, as edge lists")
    parser.add_argument("--quick", action="store_true", help="small graphs: a check, not a result")
    parser.add_argument("--threads", type=int, default=max(os.cpu_count() or 1, 2))
    parser.add_argument(
        "--out", type=Path, help="default: benchmarks/results/paper, or build/paper"
    )
    options = parser.parse_args()
    for path in options.files:
        if not path.is_file():
            parser.error(f"{path} is not a file")
    if options.threads < 2:
        parser.error("--threads must be at least 2")
    quick = options.quick
    folder = options.out or (Path("build/paper") if quick else RESULTS / "paper")
    m, repeats = (50_000, 1) if quick else (20_000_000, 9)
    graphs = {name: partial(inputs.family, name, m) for name in inputs.FAMILIES}
    graphs |= {path.name: partial(from_file, path) for path in options.files}
    models: list[Callable[[], Iterator[Row]]] = [
        partial(claims.sum_of_probabilities, [128, 512] if quick else [128, 512, 2048, 8192]),
        partial(claims.rounds_on_a_cycle, [m // 1000, m // 100, m // 10, m]),
        partial(claims.contention, 2**9 if quick else 2**14),
        partial(claims.depth, 2**10 if quick else 2**20),
    ]

    windows, throughput, verdicts = [], [], []
    with tqdm(total=2 * len(graphs) + len(models), unit="step") as progress:
        for name, make in graphs.items():
            progress.set_description(name)
            ends, n = make()
            windows += experiments.windows(name, ends, n)
            progress.update()
            throughput += experiments.throughput(name, ends, n, options.threads, repeats)
            progress.update()
        progress.set_description("the model")
        for model in models:
            verdicts += model()
            progress.update()
    verdicts += [*claims.windows(windows), *claims.cost_of_determinism(throughput)]

    report("windows", windows, folder, echo=False)
    report("throughput", throughput, folder, echo=False)
    report("claims", verdicts, folder)
    report("triangle", experiments.differing_forest(), folder)
    per_round = experiments.seconds_per_round(m // 10)
    report("projection", claims.projection(throughput, per_round), folder)
    for name in pictures.PICTURES:
        pictures.draw(name, folder, Figure()).savefig(folder / f"{name}.png", dpi=110)
    print(f"Tables and pictures are in {folder}")


if __name__ == "__main__":
    main()
