"""
Deduplicating records
=====================

A matcher has scored pairs of records. Sweep the threshold to see where clusters start to chain
together, then ask why two records ended up in one cluster.
"""

import matplotlib.pyplot as plt
import numpy as np

from nx_detuf import IncrementalConnectivity
from nx_detuf.arrays import single_linkage

# 2,000 customers have three records each. True matches score high, and chance matches mostly low.
rng = np.random.default_rng(0)
records = np.array([[f"customer{i}/{k}" for k in "abc"] for i in range(2000)])
left = np.concatenate([records.ravel(), rng.choice(records.ravel(), 12_000)])
right = np.concatenate([np.roll(records, 1, axis=1).ravel(), rng.choice(records.ravel(), 12_000)])
score = np.concatenate([rng.beta(14, 2, records.size), rng.beta(2, 5, 12_000)])

hierarchy = single_linkage(left, right, score, maximum=True)
thresholds = np.linspace(0.3, 1, 141)
n_clusters, largest = hierarchy.summary(thresholds)

figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7, 5), layout="constrained")
top.plot(thresholds, n_clusters)
top.axhline(len(records), color="grey", linestyle=":", label="true number of customers")
top.set(ylabel="clusters")
top.legend()
bottom.semilogy(thresholds, largest)
bottom.set(xlabel="lowest score accepted", ylabel="largest cluster")
plt.show()

# %%
# Why are these two linked? Add the matches best first, and the path between two records is the
# chain whose weakest match is strongest.

accepted = np.argsort(-score)[: np.count_nonzero(score >= 0.65)]
ic = IncrementalConnectivity()
ic.add_edge_arrays(left[accepted], right[accepted])

first, *_, last = sorted(max(ic.components(), key=len))
weakest = accepted[ic.connected_since(first, last)]
print(" -> ".join(ic.path(first, last)))
print(f"The weakest match is {left[weakest]} with {right[weakest]}, at {score[weakest]:.2f}")
