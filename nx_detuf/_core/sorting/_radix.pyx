"""A stable radix sort of items by a 64-bit key, which any thread may call without the GIL."""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

SORT_ITEM = np.dtype([("key", "u8"), ("row", "i4"), ("u", "i4"), ("v", "i4")])

cdef enum:
    SHORT_RUN = 20  # insertion sort wins up to here
    MAX_BITS = 13  # the counters of one digit fill the L1 cache


cdef inline void insertion_sort(SortItem* source, SortItem* out, Py_ssize_t count) noexcept nogil:
    """Sort `source` into `out`, which may be the same array."""
    cdef Py_ssize_t i, j
    cdef SortItem moving
    for i in range(count):
        moving = source[i]
        j = i
        while j and out[j - 1].key > moving.key:
            out[j] = out[j - 1]
            j -= 1
        out[j] = moving


cdef void radix_sort(
    SortItem* items, SortItem* scratch, Py_ssize_t count, int32_t* ends
) noexcept nogil:
    """Sort `items[:count]` by the leading digit of their keys' range, and crowded digits again.

    `scratch` has room for `count` items, and `ends` for a counter of each digit.
    """
    cdef uint64_t least = items[0].key, most = least, digit
    cdef Py_ssize_t i, stop
    cdef int32_t size, total = 0, largest = 0
    cdef int bits = 4, shift = 0
    cdef bint in_order = True
    for i in range(1, count):
        in_order &= items[i].key >= most
        least = min(least, items[i].key)
        most = max(most, items[i].key)
    if in_order:
        return
    while bits < MAX_BITS and (1 << bits) < 2 * count:
        bits += 1
    while (most - least) >> shift >> bits:
        shift += 1
    stop = ((most - least) >> shift) + 1
    memset(ends, 0, stop * sizeof(int32_t))
    for i in range(count):
        ends[(items[i].key - least) >> shift] += 1
    for i in range(stop):
        size = ends[i]
        ends[i] = total
        total += size
        largest = max(largest, size)
    for i in range(count):
        digit = (items[i].key - least) >> shift
        scratch[ends[digit]] = items[i]
        ends[digit] += 1
    if not shift:
        memcpy(items, scratch, count * sizeof(SortItem))
        return
    i = 0
    while largest > SHORT_RUN and i < count:
        digit = (scratch[i].key - least) >> shift
        stop = i + 1
        while stop < count and (scratch[stop].key - least) >> shift == digit:
            stop += 1
        if stop - i > SHORT_RUN:
            radix_sort(scratch + i, items + i, stop - i, ends)
        i = stop
    insertion_sort(scratch, items, count)


cdef void sort_items(SortItem* items, SortItem* scratch, Py_ssize_t count) noexcept nogil:
    """Sort `items[:count]` in place. `scratch` has room for as many."""
    cdef int32_t ends[1 << MAX_BITS]
    if count <= SHORT_RUN:
        insertion_sort(items, items, count)
    else:
        radix_sort(items, scratch, count, ends)
