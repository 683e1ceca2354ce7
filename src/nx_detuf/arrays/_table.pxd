from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

cdef enum:
    ABSENT = -1
    LOOKUPS = 128  # keys that `find_plain` takes at once: enough to overlap their cache misses


cdef struct Slot:
    int64_t hash  # Python's hash of the node
    int32_t form  # an object's place in `objects`; or, negative, the rest of an integer's value
    int32_t number  # the node's index plus one, or 0 in an empty slot


cdef class NodeTable:
    cdef list objects
    cdef object _slots, _keys
    cdef Slot* slots
    cdef Slot* keys  # by index
    cdef int shift
    cdef Py_ssize_t mask, room
    cdef Py_ssize_t size

    cdef int reserve(self, Py_ssize_t extra) except -1
    cdef int32_t settle(self, Slot* slot, Slot key) except -2 nogil
    cdef int32_t locate(self, Slot key, bint add) except -2 nogil
    cdef int32_t locate_object(self, object node, bint add) except -2
    cdef int32_t index(self, object node, bint add) except -2
    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept
    cdef object node(self, Py_ssize_t index)
    cdef int truncate(self, Py_ssize_t size) except -1
