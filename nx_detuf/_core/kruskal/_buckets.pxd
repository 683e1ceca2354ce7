from libc.stdint cimport uint64_t

from nx_detuf._core.sorting._radix cimport SortItem

cdef enum:
    # What orders edges of equal weight before their rows do.
    BY_ROW = 0
    BY_NODES = 1  # (min(u, v), max(u, v))
    BY_ENDS = 2  # (u, v)


cdef bint put_in_order(SortItem* items, Py_ssize_t count, int ties) noexcept nogil


cdef inline uint64_t pair_of(SortItem* item, int ties) noexcept nogil:
    """The key that orders edges of equal weight, where ties go BY_NODES or BY_ENDS."""
    if ties == BY_ENDS:
        return <uint64_t>item.u << 32 | <uint64_t>item.v
    return <uint64_t>min(item.u, item.v) << 32 | <uint64_t>max(item.u, item.v)
