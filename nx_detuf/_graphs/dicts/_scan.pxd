from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject, PyTypeObject
from libc.stdint cimport int32_t, uint8_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport SCAN_GROUP
from nx_detuf._input.numbering._node_index cimport NodeIndex
from nx_detuf._input.numbering._node_table cimport LOOKUPS


cdef extern from "Python.h":
    PyTypeObject PyDict_Type

    # Declared on pointers, so that a call touches no reference count.
    bint is_dict "PyDict_CheckExact"(PyObject* value)
    Py_ssize_t dict_size "PyDict_Size"(PyObject* mapping)
    bint dict_next "PyDict_Next"(
        PyObject* mapping, Py_ssize_t* position, PyObject** key, PyObject** value
    )


cdef extern from "_changes.h":
    const bint STAMPS_EACH_DICT "DETUF_STAMPS_EACH_DICT"


cdef int watch(PyObject* mapping) except -1
cdef uint64_t stamp_of(PyObject* mapping) noexcept


cdef inline void prefetch_object(PyObject* mapping) noexcept:
    """Start to load a dict's own struct."""
    prefetch(mapping)
    prefetch(<void*>(<uintptr_t>mapping + PyDict_Type.tp_basicsize - 1))  # it may be NULL


cdef inline uintptr_t guess_table(PyObject* mapping) noexcept:
    """Where an exact dict's table may be: for prefetching alone.

    No API names that table, so this guesses that the object's last word but one points to it. The
    word lies inside the object and any address may be prefetched: a wrong guess only costs time.
    """
    cdef uintptr_t table = 0
    memcpy(&table, <char*>mapping + PyDict_Type.tp_basicsize - 2 * sizeof(table), sizeof(table))
    return table


cdef inline void prefetch_items(PyObject* mapping, Py_ssize_t n_bytes) noexcept:
    """Start to load the first bytes of an exact dict's table."""
    cdef uintptr_t table = guess_table(mapping)
    cdef Py_ssize_t offset
    for offset in range(0, n_bytes, 64):
        prefetch(<void*>(table + offset))
    prefetch(<void*>(table + n_bytes - 1))


cdef enum:
    FIRST_ITEMS = 8  # items of a dict to prefetch. The processor follows a longer one by itself.


cdef inline void prefetch_dicts(list rows, bint values) noexcept:
    """Start to load these dicts, then their tables, then their first keys and perhaps `values`."""
    cdef Py_ssize_t i, _key, position
    cdef PyObject* key = NULL
    cdef PyObject* value = NULL
    for i in range(len(rows)):
        prefetch_object(PyList_GET_ITEM(rows, i))
    for i in range(len(rows)):
        if is_dict(PyList_GET_ITEM(rows, i)):
            prefetch_items(PyList_GET_ITEM(rows, i), 56 + 24 * FIRST_ITEMS)
    for i in range(len(rows)):
        position = 0
        for _key in range(FIRST_ITEMS):
            if not dict_next(PyList_GET_ITEM(rows, i), &position, &key, &value):
                break
            prefetch(key)
            if values:
                prefetch(value)


cdef struct Entries:
    # Items of adjacency dicts. The references are borrowed, and last until Python code runs.
    int count
    int32_t source[LOOKUPS]  # the number of the node whose dict has the item
    int32_t target[LOOKUPS]  # the number of the item's key
    PyObject* key[LOOKUPS]
    PyObject* value[LOOKUPS]


cdef class Scan:
    cdef NodeIndex index
    cdef dict adjacency
    cdef list held  # references to the last batch, if looking it up had to run Python code
    cdef Py_ssize_t outer_position, n_passed  # how far the pass has got in `adjacency`
    cdef object _wanted, _row_positions
    cdef int32_t* row_position  # for each node passed, where `dict_next` finds its dict
    cdef bint with_values, watches
    cdef readonly object whole, degrees
    cdef int32_t* degree
    cdef uint8_t* wanted
    cdef uint8_t* is_whole
    cdef Py_ssize_t small, sample
    cdef PyObject* rows[SCAN_GROUP]  # the group of dicts being read; the references are owned
    cdef int32_t sources[SCAN_GROUP]
    cdef Py_ssize_t n_rows
    cdef Py_ssize_t turn, position, left  # the next dict, the position in it, and its items to go

    cdef PyObject* row_of(self, int32_t node) noexcept
    cdef void let_go(self) noexcept
    cdef int advance(self) except -1
    cdef int resolve(self, Entries* entries) except -1
    cdef int next(self, Entries* entries) except -1
