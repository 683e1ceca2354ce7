from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._forest cimport Forest
from nx_detuf._input.numbering._node_table cimport ABSENT, NodeTable, direct_index
from nx_detuf._core.connectivity._history cimport History, Join
from nx_detuf.incremental._lock cimport Lock, acquire, release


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

    cdef int rebuild(self) except -1
    cdef History caught_up(self)
    cdef int make_room(self) except -1
    cdef int roll_back(self, Py_ssize_t n_nodes, bint joined) except -1
    cdef int add_ends(self, u, v, int32_t* found) except -1
    cdef object add_indexed(self, u, v, Team team, window)
    cdef bint admit(self, Py_ssize_t first) except -1
    cdef int32_t respell(self, node, bint add) except -2
    cdef object add_objects(self, list nodes)
    cdef int32_t look_for(self, node) except -2
    cdef object look_for_all(self, list nodes)
    cdef int32_t known(self, node) except -1


cdef inline void find_pair(NodeTable table, u, v, int32_t* found) noexcept:
    """`NodeTable.find_plain` for two nodes, whose look-ups overlap their cache misses."""
    cdef PyObject* ends[2]
    ends[0], ends[1] = <PyObject*>u, <PyObject*>v
    found[0], found[1] = direct_index(table, ends[0]), direct_index(table, ends[1])
    if found[0] == ABSENT or found[1] == ABSENT:
        table.find_plain(ends, 2, found)


cdef inline State entered(State state):
    """Take the state's lock, and return it with its forest ready for use."""
    acquire(state.lock)
    if state.forest is None:
        try:
            state.rebuild()
        except BaseException:
            release(state.lock)
            raise
    return state
