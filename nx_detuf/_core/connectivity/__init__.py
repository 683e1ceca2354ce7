"""What needs more of a graph's structure than a union-find keeps.

That is its adjacency, its bridges, its strong components, the paths in its spanning forest, and the
sizes of its components as it grows.
"""

from nx_detuf._core.connectivity._adjacency import Adjacency, interleave
from nx_detuf._core.connectivity._bridges import find_bridges
from nx_detuf._core.connectivity._curves import curves_of
from nx_detuf._core.connectivity._history import history_of
from nx_detuf._core.connectivity._strong import search_strongly
