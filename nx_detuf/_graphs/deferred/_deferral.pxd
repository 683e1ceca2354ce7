from cpython.object cimport PyObject

from nx_detuf._graphs.deferred._log cimport Data, Log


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


cdef class Deferral:
    cdef readonly object kind
    cdef readonly tuple dicts
    cdef Log log
    cdef object graph, retire, graph_attributes
    cdef PyObject* namespace
    cdef Py_ssize_t checked, spent, log_rows
    cdef bint directed, multi, busy, is_adopted
    cdef int filling
    cdef unsigned int version  # of `kind`, when that was last found unpatched
    cdef set watchers
    cdef dict locks

    cdef object lock(self)
    cdef Log free_log(self)
    cdef bint digest(self, bint whole) except -1
    cdef Log caught_up(self)
    cdef Py_ssize_t count_nodes(self) except -2
    cdef Py_ssize_t number(self, node) except -3
    cdef object add(self, bint is_node, u, v, key, Data data, bint wants_key)
    cdef add_indexed(self, Log log, bint is_node, u, v, key, int form, Data data, bint heavy)
    cdef Log with_room(self)
    cdef bint is_empty(self) noexcept
    cdef bint watch_log(self, Log log, watcher) except -1
    cpdef tuple fill(self)
    cdef int build(self) except -1


cdef Deferral new_deferral(G, bint directed, bint multi, retire)
