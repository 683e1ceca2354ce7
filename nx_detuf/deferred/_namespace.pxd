from cpython.object cimport PyObject

from nx_detuf.deferred._deferral cimport Deferral


cdef extern from "Python.h":
    object PyObject_GenericGetDict(object holder, void* context)
    Py_ssize_t Py_REFCNT(PyObject* value)
    int PyObject_GenericSetDict(object holder, object value, void* context) except -1


cdef class Shadow:
    pass


cdef class Namespace(dict):
    cdef object graph
    cdef Deferral deferral
    cdef bint is_open, is_retired

    cdef object current(self)


cdef Namespace take_over(G, Deferral deferral)
cdef int watch_cache(Namespace attributes) except -1
cpdef settle(G)
