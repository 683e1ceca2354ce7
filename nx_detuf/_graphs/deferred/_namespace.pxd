from cpython.object cimport PyObject

from nx_detuf._graphs.deferred._deferral cimport Deferral


cdef extern from "Python.h":
    object PyObject_GenericGetDict(object holder, void* context)
    Py_ssize_t Py_REFCNT(PyObject* value)


cdef class Override:
    pass


cdef class NamespaceRef:
    cdef PyObject* namespace  # borrowed; NULL once it is ordinary or gone


cdef class Namespace(dict):
    cdef object graph  # a weak reference
    cdef Deferral deferral  # None for a subgraph view
    cdef NamespaceRef reference

    cdef bint is_shared(self) except -1


cdef Namespace take_over(G, Deferral deferral)
cdef int put_override(Namespace attributes, str name, override) except -1
cdef int watch_cache(Namespace attributes) except -1
cpdef make_ordinary(attributes)
