"""What needs more of a graph's structure than a union-find keeps.

That is its adjacency, its bridges and its strong components.
"""

from nx_detuf._core.connectivity._adjacency import Adjacency, interleave
from nx_detuf._core.connectivity._bridges import find_bridges
from nx_detuf._core.connectivity._strong import search_strongly
