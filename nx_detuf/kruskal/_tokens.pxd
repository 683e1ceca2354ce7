cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

cdef enum:
    NO_ROOM = -1  # what `search` returns if memory has run out


cdef struct Slot:
    int32_t key
    int32_t value  # 0 in an empty slot


cdef struct Table:
    Slot* slots
    int64_t count
    int bits


cdef struct Index:
    Table places  # each token's place in the bag, from 1
    Table met  # by another bag's first entry: our last entry at that meeting, or SHARED
    int32_t last  # the last entry in `places`


cdef struct Bag:
    # A linked list of entries. It grows only at its end, so `first` names it.
    Index* index
    int32_t first
    int32_t last
    int32_t count


cdef struct Entry:
    int32_t token
    int32_t next  # or 0


@cython.final
cdef class Tokens:
    cdef uint64_t* masks  # for each root, bit t % 64 for each token t
    cdef Bag* bags  # for each root; or NULL, where the masks say it all
    cdef Entry* entries
    cdef int64_t n_nodes, n_indexes
    cdef object arrays

    cdef int search(self, int32_t a, int32_t b) noexcept nogil
    cdef void pour(self, int32_t root, int32_t other) noexcept nogil
    cdef bint update_index(self, Bag* bag) noexcept nogil
