from libc.stdint cimport int32_t, uint16_t

from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._forest cimport Edges, Forest


cdef class Candidates:
    cdef Edges edges
    cdef int32_t* row  # the candidates in ascending order, or NULL for every row
    cdef uint16_t* note  # room for any pass to keep a number for each candidate
    cdef Forest forest
    cdef Team team
    cdef object borrowed, rows, notes
    cdef readonly Py_ssize_t count


cdef inline Py_ssize_t block_for(Py_ssize_t count) noexcept nogil:
    """How many candidates make one chunk of work, out of `count`. Offsets in it fit 16 bits."""
    return 1 << 16 if count >= 1 << 21 else 1 << 13


cdef inline int32_t row_of(int32_t* rows, Py_ssize_t candidate) noexcept nogil:
    return rows[candidate] if rows else <int32_t>candidate
