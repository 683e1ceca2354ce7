cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_detuf._core.rules._tokens cimport Tokens
from nx_detuf._core.sorting._radix cimport SortItem
from nx_detuf._core.union_find._forest cimport Batch


@cython.final
cdef class Rules:
    cdef int64_t max_size
    cdef int32_t* size  # (n,): the size of each root's cluster, less one; or NULL
    cdef int32_t* value  # (n,): each root's value of `same`, or -1; or NULL
    cdef Tokens distinct, apart
    cdef uint8_t* verdict
    cdef readonly object verdicts
    cdef object sizes, values
    cdef bint out_of_memory

    cdef inline void prefetch_after(self, Batch* batch, int i) noexcept nogil
    cdef inline int broken_by(self, int32_t a, int32_t b) noexcept nogil
    cdef inline bint join(self, int32_t root, int32_t other) noexcept nogil
    cdef inline int judge(
        self, int32_t* parent, Batch* batch, SortItem* later, int64_t n_later, int64_t* out
    ) noexcept nogil
    cdef int64_t accept(
        self, int32_t* parent, SortItem* item, int64_t count, int64_t* out
    ) noexcept nogil
