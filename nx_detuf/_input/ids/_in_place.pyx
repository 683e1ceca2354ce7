"""Several columns, or chunks of them, read in place as one sequence of integers or of texts.

A text is the bytes of an id. A string's are its UTF-8, which order as Python orders the strings.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_GET_SIZE
from cpython.exc cimport PyErr_Clear
from cpython.list cimport PyList_GET_ITEM
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.object cimport PyObject
from libc.stdint cimport UINT32_MAX, int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport Strided, address, bits_at, strided
from nx_detuf._core._tuning cimport LONG_AHEAD, poll_signals

import numpy as np


cdef extern from "Python.h":
    const char* utf8_of "PyUnicode_AsUTF8AndSize"(PyObject* value, Py_ssize_t* size)


@cython.final
cdef class Values:
    """A sequence of integers or of texts, made of *sources* that are added one after another.

    It copies nothing, and keeps their arrays alive.
    """

    def __cinit__(self):
        self.held = []

    def __dealloc__(self):
        PyMem_Free(self.sources)

    cdef int add(self, int layout, int64_t length, array, list buffers) except -1:
        """Append a source.

        `array` has an entry for each row, which may point into the `buffers`.
        """
        cdef Py_ssize_t i, n = self.n_sources
        cdef Source* sources
        if self.length + length >= UINT32_MAX:
            raise ValueError(f"at most {UINT32_MAX - 1:,} ids can be compared in one call")
        if not length:
            return 0
        if not n & (n - 1):  # a power of two: the array is full
            sources = <Source*>PyMem_Realloc(self.sources, (2 * n + 1) * sizeof(Source))
            if not sources:
                raise MemoryError
            self.sources = sources
        texts = np.empty((len(buffers) + 1) * sizeof(Text), np.uint8)
        cdef Text* text = <Text*>address(texts)
        for i in range(len(buffers)):
            text[i] = Text(<const char*>address(buffers[i]), len(buffers[i]))
        self.held.append((array, buffers, texts))
        self.sources[n] = Source(
            layout, self.length, length, strided(array), text, len(buffers), &self.broken
        )
        self.n_sources += 1
        self.length += length
        return 0

    cdef int check(self) except -1:
        """Raise if `text_at` has met an offset outside its buffer."""
        if self.broken:
            raise ValueError("an Arrow column's offsets lie outside its data")
        return 0

    def add_integers(self, array):
        """Append an integer (m,) array."""
        self.add(INTEGERS, len(array), array, [])

    def add_offsets(self, offsets, data):
        """Append the texts data[offsets[i]:offsets[i + 1]].

        `offsets` is integer (m + 1,), and `data` is uint8.
        """
        self.add(OFFSETS, len(offsets) - 1, offsets, [data])

    def add_views(self, views, list buffers not None):
        """Append Arrow's string views: contiguous 16-byte items, (m,), and their buffers."""
        self.add(VIEWS, len(views), views, buffers)

    def add_fixed(self, items):
        """Append a contiguous (m,) array, each of whose items is a text."""
        self.add(FIXED, len(items), items, [])
        if len(items):
            self.sources[self.n_sources - 1].column.stride = items.itemsize

    def add_objects(self, list objects not None):
        """Strings or bytes, in a list that nobody else holds. Anything else is an empty text."""
        cdef Py_ssize_t i, size = 0, m = len(objects)
        texts = np.empty(m, f"V{sizeof(Text)}")
        cdef Text* text = <Text*>address(texts)
        cdef const char* start
        self.held.append(objects)
        for i in range(m):
            poll_signals(i)
            if i + LONG_AHEAD < m:
                prefetch(PyList_GET_ITEM(objects, i + LONG_AHEAD))
                prefetch(<char*>PyList_GET_ITEM(objects, i + LONG_AHEAD) + 40)  # a string's state
            item = objects[i]
            if isinstance(item, str):
                start = utf8_of(<PyObject*>item, &size)
                if start:
                    text[i] = Text(start, size)
                    continue
                PyErr_Clear()  # a lone surrogate
                item = objects[i] = str.encode(item, "utf-8", "surrogatepass")
            if isinstance(item, bytes):
                text[i] = Text(PyBytes_AS_STRING(item), PyBytes_GET_SIZE(item))
            else:
                text[i] = Text(<const char*>text, 0)
        self.add(POINTERS, m, texts, [])


def listed(array):
    """Return an object (m,) array as a new list, its distinct types, and each item's type index.

    The indexes are int32 (m,).
    """
    cdef Strided items = strided(array)
    cdef Py_ssize_t i, m = items.length
    numbers = np.empty(m, np.int32)
    cdef int32_t* out = <int32_t*>address(numbers)
    cdef int32_t number = 0
    cdef dict known = {}
    cdef list objects = []
    cdef PyObject* item
    latest = None
    for i in range(m):
        poll_signals(i)
        if i + LONG_AHEAD < m:
            prefetch(<void*>bits_at(items, i + LONG_AHEAD))
        item = <PyObject*>bits_at(items, i)
        value = <object>item if item else None
        objects.append(value)
        if type(value) is not latest:
            latest = type(value)
            number = known.setdefault(latest, len(known))
        out[i] = number
    return objects, list(known), numbers


def are_blank(list objects not None):
    """Which items are "" or b"": bool (m,). CPython has one object of each, so addresses tell."""
    cdef Py_ssize_t i
    cdef object text = "", data = b""
    found = np.empty(len(objects), np.bool_)
    cdef unsigned char* out = <unsigned char*>address(found)
    cdef PyObject* item
    for i in range(min(len(found), len(objects))):
        item = PyList_GET_ITEM(objects, i)
        out[i] = (item == <PyObject*>text) | (item == <PyObject*>data)
    return found
