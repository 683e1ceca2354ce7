from cpython.object cimport PyObject

from nx_detuf._graphs.deferred._log cimport Attributes, Log


cdef extern from "Python.h":
    """
    static inline PyObject *detuf_referent(PyObject *reference) {
        PyObject *found;
    #if PY_VERSION_HEX >= 0x030D0000
        if (PyWeakref_GetRef(reference, &found) == 0)
            found = Py_NewRef(Py_None);
    #else
        found = Py_XNewRef(PyWeakref_GetObject(reference));
    #endif
        return found;
    }
    """
    object referent "detuf_referent"(object reference)  # `reference()`, for each `add_edge`


cdef enum State:  # the package's docstring has the diagram
    OPENING
    IDLE
    BUSY
    FILLING  # in this state and the later ones, only the dicts can answer
    CONTENDED
    FILLED


cdef class Deferral:
    cdef State state
    cdef Log log  # None once FILLED
    cdef readonly tuple dicts  # None until then
    cdef readonly object graph_class
    cdef bint directed, multi
    cdef object graph  # a weak reference
    cdef PyObject* namespace  # the graph's `__dict__`, borrowed; NULL once that is ordinary or gone
    cdef object graph_attributes  # `G.graph`, kept for whoever outlives the namespace
    # Two functions from the modules above this one, which it cannot import.
    cdef object make_ordinary, graph_of_table
    cdef set cursors  # of the open iterators, which are called when the graph is filled
    cdef dict locks
    cdef Py_ssize_t log_rows  # a log is flushed at this length
    cdef Py_ssize_t rows_processed  # by all tables, counts and loops so far: the cost of deferring
    # The class's version and the namespace's size, when each was last found free of patches.
    cdef unsigned int version
    cdef Py_ssize_t checked_size

    cdef object lock(self)
    cdef Log idle_log(self)
    cdef bint end_step(self) noexcept
    cdef bint flush(self, bint whole) except -1
    cdef bint has_cost_a_fill(self, Log log) noexcept
    cdef Log numbered_log(self)
    cdef Py_ssize_t count_nodes(self) except -2
    cdef Py_ssize_t number(self, node) except -3
    cdef object add(self, bint is_node, u, v, key, Attributes data, bint wants_key)
    cdef add_numbered(
        self, Log log, bint is_node, u, v, key, int schema, Attributes data, bint is_large
    )
    cdef Log log_with_room(self)
    cdef bint is_empty(self) noexcept
    cdef bint watch(self, Log log, Py_ssize_t n_rows, cursor) except -1
    cdef int unwatch(self, cursor) except -1
    cpdef tuple fill(self)
    cpdef tuple dicts_of(self, Log log)
    cdef int build(self) except -1


cdef Py_ssize_t min_rows() except -1
cdef Deferral new_deferral(G, bint directed, bint multi, make_ordinary, graph_of_table)
