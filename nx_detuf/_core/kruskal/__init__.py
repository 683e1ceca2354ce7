"""Kruskal's algorithm, on edges whose weights are given as a numeric column of *keys*.

`kruskal` grows the forest, and `merges` turns a forest into a dendrogram.
"""

from nx_detuf._core.kruskal._filter_kruskal import check_ties, kruskal
from nx_detuf._core.kruskal._linkage import merges
