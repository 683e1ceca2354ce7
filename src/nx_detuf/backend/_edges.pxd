from cpython.object cimport PyObject
from libc.stdint cimport int32_t, uint8_t

from nx_detuf.backend._adjacency cimport NodeIndex


cdef extern from "Python.h":
    int pause_collector "PyGC_Disable"()  # returns whether it was running
    int resume_collector "PyGC_Enable"()


cdef struct Edge:
    # The references are owned.
    PyObject* head  # the neighbour, as the very object in its tail's dict
    PyObject* data
    double weight
    int32_t u
    int32_t v


cdef class EdgeList:
    cdef readonly NodeIndex index
    cdef readonly bint is_multigraph
    cdef readonly bint floats_are_exact
    cdef readonly object marks
    cdef object array
    cdef Edge* edges
    cdef list keys
    cdef list tails
    cdef Py_ssize_t count, weighed
    cdef object weight, partition, ignore_nan
    cdef uint8_t* mark

    cdef int reserve(self, Py_ssize_t capacity) except -1
    cdef void append(self, int32_t u, int32_t v, PyObject* head, PyObject* data) noexcept
    cdef int weigh(self) except -1
    cdef int weigh_slowly(self, Py_ssize_t row) except -1
    cdef tuple edge(self, Py_ssize_t row, bint keys, bint data)
