from libc.stdint cimport int32_t, uint64_t


cdef packed struct SortItem:
    uint64_t key
    int32_t row
    int32_t u  # an edge's ends travel with it: gathering them later costs two cache misses
    int32_t v


cdef void sort_items(SortItem* items, SortItem* scratch, Py_ssize_t count) noexcept nogil


cdef inline Py_ssize_t end_of_run(SortItem* items, Py_ssize_t start, Py_ssize_t n) noexcept nogil:
    """The index after the items whose key equals that of `items[start]`."""
    cdef Py_ssize_t stop = start + 1
    while stop < n and items[stop].key == items[start].key:
        stop += 1
    return stop
