from libc.stdint cimport uint64_t

from nx_detuf._core.sorting._radix cimport Record

cdef enum:
    # What orders edges of equal weight before their rows do.
    BY_ROW = 0
    BY_NODES = 1  # (min(u, v), max(u, v))
    BY_ENDS = 2  # (u, v)


cdef bint put_in_order(Record* records, Py_ssize_t count, int ties) noexcept nogil


cdef inline uint64_t pair_of(Record* record, int ties) noexcept nogil:
    if ties == BY_ENDS:
        return <uint64_t>record.u << 32 | <uint64_t>record.v
    return <uint64_t>min(record.u, record.v) << 32 | <uint64_t>max(record.u, record.v)
