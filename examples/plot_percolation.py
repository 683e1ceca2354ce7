"""
Percolation as a stream
=======================

Open the bonds of a square lattice in random order, and watch one cluster take over. Afterwards,
ask which bond first connected the top to the bottom, and by what route.
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_detuf import IncrementalConnectivity

side = 200
sites = np.arange(side * side).reshape(side, side)
across = np.stack([sites[:, :-1].ravel(), sites[:, 1:].ravel()], axis=1)
down = np.stack([sites[:-1].ravel(), sites[1:].ravel()], axis=1)
bonds = np.random.default_rng(0).permutation(np.concatenate([across, down]))

ic = IncrementalConnectivity(sites.ravel())
ic.add_edges_from(("top", site) for site in sites[0])
ic.add_edges_from(("bottom", site) for site in sites[-1])
opened, largest, snapshot = [], [], None
for batch in np.array_split(bonds, 400):
    ic.add_edges_from(batch)
    opened.append((ic.n_edges - 2 * side) / len(bonds))
    largest.append(ic.largest_size / len(ic))
    if snapshot is None and ic.connected("top", "bottom"):
        snapshot = np.isin(sites, list(ic.component("top") - {"top", "bottom"}))

crossing = (ic.connected_since("top", "bottom") - 2 * side + 1) / len(bonds)
rows, columns = np.divmod(ic.path("top", "bottom")[1:-1], side)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
left.plot(opened, largest)
left.axvline(crossing, color="C3", linestyle=":", label=f"top meets bottom at {crossing:.3f}")
left.set(xlabel="share of bonds open", ylabel="share of sites in the largest cluster")
left.legend(loc="upper left")
right.imshow(snapshot, cmap="Blues", vmax=2.5)
right.plot(columns, rows, color="C3", linewidth=1)
right.set(xticks=[], yticks=[], title="the first route across")
plt.show()
