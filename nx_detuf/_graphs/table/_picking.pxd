from cpython.list cimport PyList_GET_ITEM
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport AHEAD


cdef inline void prefetch_ahead(
    list objects, const int64_t* places, Py_ssize_t i, Py_ssize_t count
) noexcept:
    """For a loop that reads `objects[places[i]]` for i in range(count). A place may be invalid."""
    if i + 2 * AHEAD < count:
        prefetch(PySequence_Fast_ITEMS(objects) + max(places[i + 2 * AHEAD], 0))
        if 0 <= places[i + AHEAD] < len(objects):
            prefetch(PyList_GET_ITEM(objects, places[i + AHEAD]))
