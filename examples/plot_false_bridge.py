"""
A false bridge
==============

Three people each have a record in five sources. Two false matches chain them into one cluster.
"""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np

from nx_detuf.arrays import bridge_sizes, component_labels, constrained_clusters

rng = np.random.default_rng(4)
person, source = np.divmod(np.arange(15), 5)
true = [(a, b) for a, b in combinations(range(15), 2) if person[a] == person[b] and b - a != 2]
u, v = np.transpose([*true, (0, 7), (5, 13)])
score = np.append(rng.uniform(0.85, 1, len(true)), [0.82, 0.8])

sizes = bridge_sizes(u, v)
before = component_labels(u, v)
after = constrained_clusters(u, v, score, n_nodes=15, maximum=True, distinct=source)
print(before, after, sep="\n")

# %%
# Letters are sources. Above, each bridge shows how many records hang on it. Below, a cluster may
# hold only one record from each source, and the refused matches are dotted.

angle = 2 * np.pi * source / 5
places = np.stack([3.6 * person + np.cos(angle), np.sin(angle)], axis=1)
figure, panels = plt.subplots(2, figsize=(8, 4.6), layout="constrained")
pictures = [
    ("Before: one cluster", before, np.flatnonzero(sizes), "-"),
    ("After: one record from each source", after, after.refused["distinct"], ":"),
]
for axes, (title, found, marked, line) in zip(panels, pictures, strict=True):
    for row, ends in enumerate(zip(u, v, strict=True)):
        style = {"color": "C3", "linestyle": line, "lw": 2} if row in marked else {"color": "0.7"}
        axes.plot(*places[list(ends)].T, **style)
    axes.scatter(*places.T, s=260, color=[f"C{label}" for label in found.labels], zorder=3)
    for place, name in zip(places, np.array(list("ABCDE"))[source], strict=True):
        axes.text(*place, name, color="white", ha="center", va="center")
    axes.set(title=title, aspect="equal", ylim=(-1.3, 1.3))
    axes.set_axis_off()
for row in np.flatnonzero(sizes):
    x, y = (places[u[row]] + places[v[row]]) / 2
    panels[0].text(x, y + 0.15, sizes[row], color="C3", ha="center", weight="bold")
plt.show()
