from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

from nx_detuf.nodes._table cimport NodeTable


cdef class NodeIndex:
    cdef readonly list nodes
    cdef readonly bint is_part
    cdef NodeTable table
    cdef object _direct
    cdef int32_t* direct
    cdef int64_t least, span

    cdef int index_small_integers(self) except -1
    cdef int fill_table(self) except -1
    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept
    cdef int find_rest(self, PyObject** nodes, int count, int32_t* out) except -1
