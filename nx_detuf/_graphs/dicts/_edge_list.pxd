from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

from nx_detuf._input.numbering._node_index cimport NodeIndex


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
    cdef readonly bint floats_are_exact  # whether `Edge.weight` orders all edges as Python would
    cdef readonly list included, excluded  # rows that a partition, or a NaN, has decided already
    cdef Edge* edges
    cdef list keys  # of a multigraph
    cdef list tails  # after `read_tuples`, the object that named each edge's first end
    cdef Py_ssize_t count, capacity, weighed  # `weighed` edges have had their weights read
    cdef object weight, partition, ignore_nan

    cdef int grow(self) except -1
    cdef int append(self, int32_t u, int32_t v, PyObject* head, PyObject* data) except -1
    cdef int weigh(self) except -1
    cdef int weigh_slowly(self, Py_ssize_t row) except -1
    cdef tuple edge(self, Py_ssize_t row, bint keys, bint data)
    cdef object places(self, const int64_t[::1] accepted)
