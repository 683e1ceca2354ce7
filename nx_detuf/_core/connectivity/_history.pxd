from libc.stdint cimport int32_t, int64_t

from nx_detuf._core.threads._team cimport Team


cdef struct Join:
    # An edge that joined two components.
    int32_t u
    int32_t v
    int64_t position  # among all edges added


cdef struct Entry:
    int32_t up  # the parent in the union tree, or NONE
    int32_t when  # the join that set `up`
    int32_t size  # at a root: of the component
    int32_t first  # at a root: the component's earliest node
    int32_t ring  # the next node in a circular list of the component
    int32_t toward  # the parent in the spanning tree, or NONE
    int64_t visit  # the last call of `path` that passed this node


cdef class History:
    cdef object _entries
    cdef Entry* entry
    cdef Py_ssize_t n_nodes, n_joins, largest
    cdef int64_t visits

    cdef int grow(self, Py_ssize_t n_nodes) except -1
    cdef int32_t root(self, int32_t node) noexcept nogil
    cdef void record(self, int32_t a, int32_t b) noexcept nogil
    cdef int catch_up(self, Join* joins, Py_ssize_t count) except -1
    cdef int to_earliest(self, int32_t* nodes, Py_ssize_t count, Team team) except -1
    cdef Py_ssize_t joined_at(self, int32_t a, int32_t b) noexcept
    cdef list path(self, int32_t a, int32_t b)
