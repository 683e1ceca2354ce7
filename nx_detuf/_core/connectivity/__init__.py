"""What needs more of a graph's structure than its components: its adjacency, and its bridges."""

from nx_detuf._core.connectivity._adjacency import Adjacency, interleave
from nx_detuf._core.connectivity._bridges import find_bridges
