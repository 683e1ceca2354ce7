from libc.stdint cimport int32_t, uint64_t


cdef packed struct Record:
    uint64_t key
    int32_t row
    int32_t u  # an edge's ends travel with it: gathering them later costs two cache misses
    int32_t v


cdef void sort_records(Record* records, Record* scratch, Py_ssize_t count) noexcept nogil


cdef inline Py_ssize_t end_of_run(Record* records, Py_ssize_t start, Py_ssize_t n) noexcept nogil:
    """The index after the records whose key equals that of `records[start]`."""
    cdef Py_ssize_t stop = start + 1
    while stop < n and records[stop].key == records[start].key:
        stop += 1
    return stop
