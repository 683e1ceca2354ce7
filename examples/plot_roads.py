"""
Roads: a spanning tree, and weak points
=======================================

Towns lie at random, and short roads join neighbouring ones. The minimum spanning tree is the
shortest set of roads that connects them. A cut node is a town whose closing would cut others off.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from scipy.spatial import Delaunay

import nx_detuf

towns = np.random.default_rng(0).random((1500, 2)) * (1.6, 1)
G = nx.Graph()
for triangle in Delaunay(towns).simplices.tolist():
    for a, b in nx.utils.pairwise(triangle, cyclic=True):
        if (length := np.linalg.norm(towns[a] - towns[b])) < 0.048:
            G.add_edge(a, b, weight=length)
G = nx_detuf.largest_component(G)

T = nx.minimum_spanning_tree(G, backend="detuf")
assert list(T.edges) == list(nx.minimum_spanning_tree(G).edges)
cuts = list(nx.articulation_points(G, backend="detuf"))

figure, axes = plt.subplots(figsize=(8, 5.3), layout="constrained")
axes.add_collection(LineCollection(towns[np.array(G.edges)], color="0.85", linewidth=0.6))
axes.add_collection(LineCollection(towns[np.array(T.edges)], color="C0", linewidth=1.4))
axes.scatter(*towns[cuts].T, s=14, color="C3", zorder=3)
axes.set(xlim=(0, 1.6), ylim=(0, 1), aspect="equal", xticks=[], yticks=[])
axes.set_title(f"a tree of {T.size():,} among {G.size():,} roads, and {len(cuts)} cut nodes in red")
plt.show()
