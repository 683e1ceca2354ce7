"""
Percolation on a lattice
========================

Open the bonds of a square lattice in random order, and watch one cluster take over. Then ask which
bond first connected the left side to the right, and by what route.
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_detuf import arrays

side = 200
sites = np.arange(side * side).reshape(side, side)
across = np.stack([sites[:, :-1].ravel(), sites[:, 1:].ravel()], axis=1)
down = np.stack([sites[:-1].ravel(), sites[1:].ravel()], axis=1)
u, v = np.random.default_rng(0).permutation(np.concatenate([across, down])).T
curves = arrays.percolation(u, v, n_nodes=sites.size)

# A bond's weight is its turn. Two more nodes stand for the sides, and are joined before any turn.
left, right = sites.size, sites.size + 1
hierarchy = arrays.single_linkage(
    np.concatenate([u, np.repeat([left, right], side)]),
    np.concatenate([v, sites[:, 0], sites[:, -1]]),
    np.concatenate([np.arange(len(u)), np.full(2 * side, -1)]),
)
(turn,) = hierarchy.bottlenecks([left], [right])
labels = hierarchy.components_at(turn).labels
rows, columns = np.divmod([site for site, _, _ in hierarchy.path(left, right)[1:]], side)

figure, (chart, lattice) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
chart.plot(np.linspace(0, 1, len(u) + 1), curves.largest_size / sites.size)
crossing = (turn + 1) / len(u)
chart.axvline(crossing, color="C3", linestyle=":", label=f"the sides meet at {crossing:.3f}")
chart.set(xlabel="share of bonds open", ylabel="share of sites in the largest cluster")
chart.legend(loc="upper left")
lattice.imshow(labels[sites] == labels[left], cmap="Blues", vmax=2.5)
lattice.plot(columns, rows, color="C3", linewidth=1)
lattice.set(xticks=[], yticks=[], title="the first route across")
plt.show()
