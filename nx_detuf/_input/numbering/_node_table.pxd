from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._input.numbering._slots cimport Slot, integer_key


cdef extern from "Python.h":
    # Declared on pointers, so that a call touches no reference count.
    bint is_int "PyLong_CheckExact"(PyObject* value)
    bint is_str "PyUnicode_CheckExact"(PyObject* value)
    long long as_int64 "PyLong_AsLongLongAndOverflow"(PyObject* value, int* overflow)
    Py_hash_t hash_of "PyObject_Hash"(PyObject* value)
    Py_ssize_t n_items "PyList_GET_SIZE"(PyObject* items) nogil
    int compare_str "PyUnicode_Compare"(PyObject* a, PyObject* b)

cdef enum:
    ABSENT = -1
    TEXT_OFFSET = 48  # to prefetch a short string's text: bytes from the start of its object
    LOOKUPS = 128  # keys that `find_plain` takes at once: enough to overlap their cache misses


cdef struct Direct:
    # The direct-address array, for the integers in range(least, least + length).
    int32_t* entries  # at x - least: the index of x plus one, or 0
    uint64_t least
    uint64_t length


cdef class NodeTable:
    cdef list objects
    cdef object _slots, _keys, _entries
    cdef Direct direct
    cdef Slot* slots
    cdef Slot* keys  # by index
    cdef int shift
    cdef Py_ssize_t mask, room
    cdef Py_ssize_t size
    cdef Py_ssize_t n_consecutive  # how many of the first nodes are k, k + 1, ..., as from a range

    cdef int reserve(self, Py_ssize_t extra) except -1
    cdef int32_t insert(self, Slot* slot, Slot key) except -2 nogil
    cdef int32_t locate(self, Slot key, bint add) except -2 nogil
    cdef int32_t locate_object(self, object node, Py_hash_t hash, bint add) except -2
    cdef int32_t index(self, object node, bint add) except -2
    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept
    cdef int index_rest(self, PyObject** nodes, int count, int32_t* out, bint add) except -1
    cdef object node(self, Py_ssize_t index)
    cpdef int truncate(self, Py_ssize_t size) except -1


cdef bint numpy_integer(PyObject* node, int64_t* value) noexcept


cdef inline bint plain_integer(PyObject* node, int64_t* value) noexcept:
    """Read an int, or a common NumPy integer, if it fits. Runs no Python code."""
    cdef int overflow = 0
    if not is_int(node):
        return numpy_integer(node, value)
    value[0] = as_int64(node, &overflow)
    return not overflow


cdef inline uint64_t mixed(int64_t hash) noexcept nogil:
    """Two rounds of mixing, because ids often share a large factor."""
    cdef uint64_t bits = <uint64_t>hash * <uint64_t>0x9E3779B97F4A7C15U
    return (bits ^ bits >> 32) * <uint64_t>0xD6E8FEB86659FD93U


cdef inline Py_ssize_t home(NodeTable table, int64_t hash) noexcept nogil:
    """The first slot to try."""
    return mixed(hash) >> table.shift


cdef inline int32_t* entry_of(Direct direct, Slot key) noexcept nogil:
    """A key's entry in the direct-address array, or NULL if the key belongs in a slot."""
    cdef uint64_t offset = <uint64_t>key.hash - direct.least
    return direct.entries + offset if key.payload == -1 and offset < direct.length else NULL


cdef inline void prefetch_key(NodeTable table, Slot key) noexcept nogil:
    cdef int32_t* entry = entry_of(table.direct, key)
    prefetch(<void*>entry if entry else <void*>(table.slots + home(table, key.hash)))


cdef inline int32_t direct_index(NodeTable table, PyObject* node) noexcept:
    """The index of an `int` that is in the direct-address array, or ABSENT. Runs no Python code."""
    cdef int overflow = 0  # an overflow reads as -1, which has no entry
    if not is_int(node):
        return ABSENT
    cdef uint64_t value = as_int64(node, &overflow)
    # A subtraction spares a single call the cache miss on its entry, which is half of its time.
    if table.n_consecutive and value - table.keys[0].hash < <uint64_t>table.n_consecutive:
        return value - table.keys[0].hash
    cdef int32_t* entry = entry_of(table.direct, integer_key(value, True))
    return entry[0] - 1 if entry else ABSENT


cdef inline Slot* first_with_hash(NodeTable table, Py_ssize_t place, int64_t hash) noexcept nogil:
    """From `place` on, the first slot that has this hash or is empty."""
    while table.slots[place].hash != hash and table.slots[place].number:
        place = (place + 1) & table.mask
    return table.slots + place


cdef inline Slot* next_with_hash(NodeTable table, Slot* slot) noexcept nogil:
    return first_with_hash(table, (slot - table.slots + 1) & table.mask, slot.hash)
