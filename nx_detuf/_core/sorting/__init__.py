"""Stable sorts: a radix sort by 64-bit keys for compiled code, and counting sorts of rows."""

from nx_detuf._core.sorting._counting import distinct_pairs, group_by
from nx_detuf._core.sorting._radix import SORT_ITEM
