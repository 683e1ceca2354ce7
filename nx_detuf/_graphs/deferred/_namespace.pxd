from cpython.object cimport PyObject

from nx_detuf._graphs.deferred._deferral cimport Deferral


cdef extern from "Python.h":
    object PyObject_GenericGetDict(object holder, void* context)
    Py_ssize_t Py_REFCNT(PyObject* value)
    int PyObject_GenericSetDict(object holder, object value, void* context) except -1


cdef class Shadow:
    pass


cdef class Holder:
    cdef PyObject* namespace  # borrowed; NULL once it has ended


cdef class Namespace(dict):
    cdef object graph
    cdef Deferral deferral
    cdef Holder holder
    cdef bint is_open

    cdef bint is_shared(self) except -1


cdef Namespace take_over(G, Deferral deferral)
cdef int put_shadow(Namespace attributes, str name, shadow) except -1
cdef int watch_cache(Namespace attributes) except -1
cpdef retire(attributes)
