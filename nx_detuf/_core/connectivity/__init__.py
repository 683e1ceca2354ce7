"""What needs more of a graph's structure than a union-find keeps.

That is its bridges, its blocks, its strong components, the paths in its spanning forest, and the
sizes of its components as it grows.
"""

from nx_detuf._core.connectivity._blocks import search_blocks
from nx_detuf._core.connectivity._bridges import find_bridges
from nx_detuf._core.connectivity._curves import curves_of
from nx_detuf._core.connectivity._history import history_of
from nx_detuf._core.connectivity._strong import labels_of_groups, search_strongly
from nx_detuf._core.connectivity._strong_labels import check_connection, strong_labels
