"""The manual's pictures. Charts are drawn from the tables in benchmarks/results."""

import csv
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from benchmarks.paper import pictures

RESULTS = Path(__file__).parents[1] / "benchmarks" / "results"


def paper(name: str) -> None:
    pictures.draw(name, RESULTS / "paper", plt.figure())


def ratios(table: str, columns: list[str], label: str) -> None:
    """One panel for each call, one group of bars for each graph."""
    with (RESULTS / f"{table}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    calls = list(dict.fromkeys(row["Call"] for row in rows))
    down = 1 if len(calls) < 4 else 2
    figure, grid = plt.subplots(
        down, len(calls) // down, figsize=(9, 3.6 * down), sharey=True, layout="constrained"
    )
    panels = grid.ravel()
    for axes, call in zip(panels, calls, strict=True):
        chosen = [row for row in rows if row["Call"] == call]
        places, width = np.arange(len(chosen)), 0.8 / len(columns)
        for k, column in enumerate(columns):
            values = [float(row.get(column, "").rstrip("× *–") or "nan") for row in chosen]
            axes.barh(places + (k + 0.5) * width - 0.4, values, width, label=column)
        axes.axvline(1, color="black", linewidth=0.8)
        axes.set(title=call, yticks=places, yticklabels=[row["Graph"] for row in chosen])
    panels[0].invert_yaxis()
    figure.supxlabel(label, fontsize="medium")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)


def one_round() -> None:
    """Roots stand in order of priority, and each edge points from the root that it reserves."""
    roots = "abcdef"
    edges = [("a", "c"), ("d", "f"), ("e", "e"), ("b", "c"), ("a", "e"), ("c", "d")]
    lost = next(t for t, (a, b) in enumerate(edges) if a != b and a in [x for x, _ in edges[:t]])
    titles = (
        "1. reserve: each edge asks for its lower root",
        f"2. first collision: edge {lost} loses root {edges[lost][0]} to an earlier edge",
        f"3. link the prefix: the next round starts at edge {lost}",
    )
    _, panels = plt.subplots(3, figsize=(8, 6.3), layout="constrained")
    for step, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        axes.set(xlim=(-0.5, 5.5), ylim=(-0.65, 0.85), aspect="equal")
        axes.set_title(title, loc="left")
        axes.set_axis_off()
        axes.scatter(range(6), [0] * 6, s=500, color="white", edgecolor="black", zorder=3)
        for x, root in enumerate(roots):
            axes.text(x, 0, root, ha="center", va="center", zorder=4)
        for t, (low, high) in enumerate(edges):
            a, b = roots.index(low), roots.index(high)
            colour = "C0" if not step else "C2" if t < lost else "C3" if t == lost else "0.6"
            if step == 2 and (t >= lost or a == b):
                continue
            if a == b:
                axes.text(a, -0.45, f"{t}: internal", ha="center", color=colour)
                continue
            bend = 0.45 if b - a == 1 else -0.32
            arrow = {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}", "color": colour}
            arrow |= {"linestyle": "-" if step == 2 else "--", "shrinkA": 12, "shrinkB": 12}
            axes.annotate("", (b, 0), (a, 0), arrowprops=arrow)
            height = -bend * (b - a) / 2 - 0.12 * np.sign(bend)
            axes.text((a + b) / 2, height, str(t), ha="center", va="center", color=colour)


def layers() -> None:
    """The packages from the top down, and beneath them the way of the data."""
    doors = {"backend": "NetworkX", "incremental": "streams, batches", "arrays": "columns"}
    doors |= {"csgraph": "SciPy", "distributed": "Dask", "theory": "the paper's model"}
    rows = [
        ("front doors", doors),
        ("_graphs/", {"deferred": "a NetworkX graph that has no dicts yet"}),
        ("", {"dicts": "one that has: reading it, and building results"}),
        ("", {"table": "nodes, edges and attributes as columns"}),
        ("", {"components": "labels to NetworkX's sets", "guard": "whether to step aside"}),
        ("_input/", {"numbering": "ids to 0..n-1"}),
        ("", {"ids": "what an id is, and which are equal"}),
        ("", {"columns": "reading NumPy, pandas, Polars and Arrow"}),
        ("_core/", {"kruskal": "spanning forests", "connectivity": "bridges, blocks, curves"}),
        ("", {"rules": "which clusters may join"}),
        ("", {"union_find": "forest, rounds and labeller", "sorting": "radix and counting sorts"}),
        ("", {"threads": "the team, on joblib"}),
    ]
    way = {
        "user\nobjects": "",
        "columns": "columns/",
        "ids": "ids/",
        "node\nnumbers": "numbering/\ndicts/",
        "rows or\nlabels": "_core/",
        "user\nresults": "_graphs/\narrays/",
    }
    _, axes = plt.subplots(figsize=(9, 8.5), layout="constrained")
    axes.set(xlim=(-1.4, 10), ylim=(len(rows) + 1.3, -0.5))
    axes.set_axis_off()
    centred = {"ha": "center", "va": "center"}
    colours = iter(["#e8f0fa", "#eaf6e8", "#fdf3e1", "#f3eaf6"])
    for y, (group, packages) in enumerate(rows):
        if group:
            colour = next(colours)
            axes.text(-1.4, y, group, weight="bold", va="center")
        width = 10 / len(packages)
        for k, (name, job) in enumerate(packages.items()):
            axes.barh(y, width - 0.1, 0.84, k * width, color=colour, edgecolor="0.5")
            axes.text((k + 0.5) * width, y - 0.14, f"{name}/", weight="bold", **centred)
            axes.text((k + 0.5) * width, y + 0.2, job, size="small", **centred)
    y = len(rows) + 0.8
    for k, (data, through) in enumerate(way.items()):
        x = 0.4 + 1.8 * k
        axes.text(x, y, data, **centred)
        if through:
            axes.annotate("", (x - 0.55, y), (x - 1.35, y), arrowprops={"arrowstyle": "-|>"})
            axes.text(x - 0.95, y - 0.15, through, color="C0", size="small", ha="center")
