"""A stable radix sort of records by a 64-bit key, callable from any thread."""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

RECORD = np.dtype([("key", "u8"), ("row", "i4"), ("u", "i4"), ("v", "i4")])

cdef enum:
    SHORT_RUN = 20  # insertion sort wins up to here
    MAX_BITS = 13  # the counters of one digit fill the L1 cache


cdef inline void insertion_sort(Record* source, Record* target, Py_ssize_t count) noexcept nogil:
    """Sort `source` into `target`, which may be the same array."""
    cdef Py_ssize_t i, j
    cdef Record moving
    for i in range(count):
        moving = source[i]
        j = i
        while j and target[j - 1].key > moving.key:
            target[j] = target[j - 1]
            j -= 1
        target[j] = moving


cdef void radix_sort(
    Record* records, Record* scratch, Py_ssize_t count, int32_t* ends
) noexcept nogil:
    """Spread by the leading digit of the keys' own range, then sort the crowded digits again."""
    cdef uint64_t least = records[0].key, most = least, digit
    cdef Py_ssize_t i, stop
    cdef int32_t size, total = 0, largest = 0
    cdef int bits = 4, shift = 0
    cdef bint in_order = True
    for i in range(1, count):
        in_order &= records[i].key >= most
        least = min(least, records[i].key)
        most = max(most, records[i].key)
    if in_order:
        return
    while bits < MAX_BITS and (1 << bits) < 2 * count:
        bits += 1
    while (most - least) >> shift >> bits:
        shift += 1
    stop = ((most - least) >> shift) + 1
    memset(ends, 0, stop * sizeof(int32_t))
    for i in range(count):
        ends[(records[i].key - least) >> shift] += 1
    for i in range(stop):
        size = ends[i]
        ends[i] = total
        total += size
        largest = max(largest, size)
    for i in range(count):
        digit = (records[i].key - least) >> shift
        scratch[ends[digit]] = records[i]
        ends[digit] += 1
    if not shift:
        memcpy(records, scratch, count * sizeof(Record))
        return
    i = 0
    while largest > SHORT_RUN and i < count:
        digit = (scratch[i].key - least) >> shift
        stop = i + 1
        while stop < count and (scratch[stop].key - least) >> shift == digit:
            stop += 1
        if stop - i > SHORT_RUN:
            radix_sort(scratch + i, records + i, stop - i, ends)
        i = stop
    insertion_sort(scratch, records, count)


cdef void sort_records(Record* records, Record* scratch, Py_ssize_t count) noexcept nogil:
    """Sort in place. `scratch` has room for `count` records."""
    cdef int32_t ends[1 << MAX_BITS]
    if count <= SHORT_RUN:
        insertion_sort(records, records, count)
    else:
        radix_sort(records, scratch, count, ends)
