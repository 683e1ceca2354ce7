"""Clusters, components, spanning forests, bridges, single linkage and percolation on columns."""

from nx_detuf import _built as _built
from nx_detuf.arrays._carrying import carry_ids
from nx_detuf.arrays._clusters import cluster_pairs, cluster_records
from nx_detuf.arrays._constraints import constrained_clusters
from nx_detuf.arrays._functions import (
    bridge_sizes,
    component_labels,
    single_linkage,
    spanning_forest,
    union_edges,
)
from nx_detuf.arrays._hierarchy import Hierarchy
from nx_detuf.arrays._percolation import percolation
from nx_detuf.arrays._results import Carried, Clustering, Components, Percolation, Run, Summary

__all__ = [
    "Carried",
    "Clustering",
    "Components",
    "Hierarchy",
    "Percolation",
    "Run",
    "Summary",
    "bridge_sizes",
    "carry_ids",
    "cluster_pairs",
    "cluster_records",
    "component_labels",
    "constrained_clusters",
    "percolation",
    "single_linkage",
    "spanning_forest",
    "union_edges",
]

# Pickles then name this module, which leaves the private ones free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
