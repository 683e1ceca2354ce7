"""Stable sorts: a radix sort by 64-bit keys for compiled code, and counting sorts of rows.

`Adjacency` sorts a graph's edges by their ends.
"""

from nx_detuf._core.sorting._adjacency import Adjacency, interleave
from nx_detuf._core.sorting._counting import distinct_pairs, group_by
from nx_detuf._core.sorting._radix import SORT_ITEM
