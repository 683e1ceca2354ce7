"""
Single-linkage clustering
=========================

Join points to their nearest neighbours, cut the hierarchy at a distance, and draw it with SciPy.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.cluster.hierarchy import dendrogram
from scipy.spatial import KDTree

from nx_detuf.arrays import single_linkage

rng = np.random.default_rng(0)
angle, radius = np.linspace(0, 6 * np.pi, 240), np.repeat([1, 2, 3], 80)
points = radius * np.array([np.cos(angle), np.sin(angle)]) + rng.normal(0, 0.05, (2, 240))

u, v = KDTree(points.T).query_pairs(0.9, output_type="ndarray").T
hierarchy = single_linkage(u, v, np.linalg.norm(points[:, u] - points[:, v], axis=0), n_nodes=240)
clusters = hierarchy.components_at(0.55)
print(clusters)

# Components that never meet join at infinity, which Matplotlib cannot draw.
linkage = hierarchy.to_scipy()
linkage[:, 2] = np.minimum(linkage[:, 2], 1.0)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
left.scatter(*points, c=[f"C{label + 1}" for label in clusters.labels], s=12)
left.set(aspect="equal", xticks=[], yticks=[])
dendrogram(linkage, color_threshold=0.55, no_labels=True, above_threshold_color="grey", ax=right)
right.axhline(0.55, color="grey", linestyle=":")
right.set(ylabel="distance")
plt.show()
