"""Draw the three experiments from their tables."""

import csv
import math
from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Rows = list[dict[str, str]]


def _against_window(axes: Axes, rows: Rows, labels: dict[str, str]) -> None:
    *fixed, adaptive = rows
    sizes = [int(row["window"]) for row in fixed]
    for column, label in labels.items():
        axes.loglog(sizes, [float(row[column]) for row in fixed], "o-", markersize=3, label=label)
    axes.axhline(float(adaptive[next(iter(labels))]), color="C3", linestyle="--", label="adaptive")
    axes.axvline(int(adaptive["edges"]) ** (1 / 3), color="grey", linestyle=":", label="$m^{1/3}$")
    axes.set_xlabel("window size")


def _rounds(axes: Axes, rows: Rows) -> None:
    _against_window(axes, rows, {"rounds": "fixed window"})


def _work(axes: Axes, rows: Rows) -> None:
    labels = {"work": "fixed, whole windows", "examined": "fixed, stopping at the collision"}
    _against_window(axes, rows, labels)


def _throughput(axes: Axes, rows: Rows) -> None:
    for name in dict.fromkeys(row["algorithm"] for row in rows[1:]):
        points = [
            (int(r["threads"]), float(r["throughput"])) for r in rows if r["algorithm"] == name
        ]
        axes.plot(*zip(*points, strict=True), "o-", markersize=4, label=name)
    axes.axhline(1, color="grey", linestyle=":", label="sequential")
    axes.set(xlabel="threads", xticks=sorted({int(row["threads"]) for row in rows}))


PICTURES: dict[str, tuple[str, str, Callable[[Axes, Rows], None]]] = {
    "rounds": ("windows", "rounds", _rounds),
    "work": ("windows", "work / sequential work", _work),
    "throughput": ("throughput", "throughput / sequential", _throughput),
}


def draw(name: str, folder: Path, figure: Figure) -> Figure:
    """One panel for each graph, and the legend in the next."""
    table, label, panel = PICTURES[name]
    with (folder / f"{table}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    graphs = list(dict.fromkeys(row["graph"] for row in rows))
    height = math.ceil((len(graphs) + 1) / 3)
    figure.set(size_inches=(9, 2.8 * height), layout_engine="constrained")
    grid = figure.subplots(height, 3, sharey=True).ravel()
    for axes, graph in zip(grid, graphs, strict=False):
        panel(axes, [row for row in rows if row["graph"] == graph])
        axes.set_title(graph)
    figure.supylabel(label)
    for axes in grid[len(graphs) :]:
        axes.set_axis_off()
    grid[-1].legend(*grid[0].get_legend_handles_labels(), loc="center", frameon=False)
    return figure
