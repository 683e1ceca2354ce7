from libc.stdint cimport int32_t, int64_t

from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._forest cimport Forest
from nx_detuf._input.numbering._node_table cimport NodeTable
from nx_detuf._core.connectivity._history cimport History, Join
from nx_detuf.incremental._lock cimport Lock


cdef class State:
    cdef Lock lock
    cdef object n_jobs
    cdef NodeTable table
    cdef readonly object spellings
    cdef set quiet
    cdef object _joins
    cdef Join* joins
    cdef Py_ssize_t n_joins
    cdef int64_t n_edges
    cdef Forest forest
    cdef History history

    cdef int enter(self) except -1
    cdef int rebuild(self) except -1
    cdef int make_room(self) except -1
    cdef int roll_back(self, Py_ssize_t n_nodes, bint joined) except -1
    cdef bint add_edge(self, u, v) except -1
    cdef object add_indexed(self, u, v, Team team, window)
    cdef bint admit(self, Py_ssize_t first) except -1
    cdef int32_t respell(self, node, bint add) except -2
    cdef object add_objects(self, list nodes)
    cdef int32_t look_for(self, node) except -2
    cdef object look_for_all(self, list nodes)
    cdef int32_t known(self, node) except -1
