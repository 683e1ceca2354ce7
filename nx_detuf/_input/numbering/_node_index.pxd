from cpython.object cimport PyObject
from cpython.ref cimport Py_XDECREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport LONG_AHEAD
from nx_detuf._input.numbering._node_table cimport NodeTable


cdef extern from "Python.h":
    ctypedef struct PyVarObject

    void PyObject_GC_UnTrack(void* container)
    Py_ssize_t Py_REFCNT(PyObject* value)
    void Py_SET_SIZE(PyVarObject* container, Py_ssize_t size)


cdef class NodeIndex:
    cdef readonly list nodes
    cdef readonly bint is_subset
    # The exact type of every object seen so far: `object` if they differ, None if there was none.
    cdef readonly object node_type
    cdef readonly object integers  # the first nodes as int32, if all are `int` and fit; else None
    cdef bint are_integers  # whether every object seen so far is an integer of 32 bits
    cdef int64_t low, high  # the least and the greatest of those
    cdef NodeTable table
    cdef object _array
    cdef int32_t* array  # at x - least: the number of the integer x plus one, or 0
    cdef int64_t least, span  # where the array starts, and its length
    cdef Py_ssize_t n_in_array  # it has nodes[:n_in_array]
    cdef object _slots, _keys  # the compact table, or None
    cdef int32_t* slots  # (2 ** (64 - shift),): a node's number plus one, or 0
    cdef int64_t* keys  # at a node's number plus one: its value, or a string's hash
    cdef bint has_strings  # whether the compact table holds strings, and not integers
    cdef int shift
    cdef Py_ssize_t n_in_slots  # it has nodes[:n_in_slots]

    cdef list survey(self, objects, int32_t* values)
    cdef bint update_array(self, Py_ssize_t n_nodes, int32_t* values) except -1
    cdef bint fill_slots(self) except -1
    cdef int find_in_slots(self, PyObject** nodes, int count, int32_t* out) noexcept
    cdef void drop_unequal(self, PyObject** strings, int count, int32_t* out) noexcept
    cdef int update_table(self) except -1
    cdef int add_by_array(self, list objects, int32_t* numbers) except -1
    cdef int add_by_table(self, list objects, int32_t* numbers) except -1
    cdef int32_t find(self, node) except -2
    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept
    cdef int find_rest(self, PyObject** nodes, int count, int32_t* out) except -1


cdef inline void prefetch_node(PyObject* node) noexcept:
    """Start to load an object's header, and its value if it is an integer: often two lines."""
    prefetch(node)
    prefetch(<char*>node + 24)


cdef inline void hide_from_collector(list private) noexcept:
    """Spare the collector a pass over a list, none of whose items can be in a cycle."""
    PyObject_GC_UnTrack(<void*>private)


cdef inline void release(PyObject* held) noexcept:
    """Empty a list if nobody else holds it. It is quicker than CPython, since it prefetches."""
    if held == <PyObject*>None or Py_REFCNT(held) > 1:
        return
    cdef PyObject** items = PySequence_Fast_ITEMS(<object>held)
    cdef Py_ssize_t i, n = len(<list>held)
    Py_SET_SIZE(<PyVarObject*>held, 0)
    for i in range(n):
        if i + LONG_AHEAD < n:
            prefetch(items[i + LONG_AHEAD])
        Py_XDECREF(items[i])
