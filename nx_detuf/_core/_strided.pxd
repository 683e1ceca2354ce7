"""Read a one-dimensional NumPy array in place, at any width, stride and alignment."""

from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport CACHED_NODES


cdef struct Strided:
    # Borrowed: whoever makes a Strided keeps its array alive.
    const char* data
    Py_ssize_t stride
    Py_ssize_t length
    int width  # in bytes: 1, 2, 4 or 8
    char kind  # NumPy's dtype.kind


cdef inline Strided strided(object array) except *:
    """Describe a one-dimensional numeric or object array, which must be in native byte order."""
    cdef Py_buffer view
    cdef Strided column
    column.kind = ord(array.dtype.kind)
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES)
    column.data = <const char*>view.buf
    column.stride = view.strides[0]
    column.length = view.shape[0]
    column.width = view.itemsize
    PyBuffer_Release(&view)
    return column


cdef inline void* address(object array) except? NULL:
    """The first byte of a contiguous array that we allocated, or NULL for None."""
    cdef Py_buffer view
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


cdef inline Strided with_layout(Strided column, int width, char kind) noexcept nogil:
    """The same column, for a caller who has checked its `width` and `kind`.

    Passing those as constants lets the compiler drop the code for other layouts from an inlined
    loop.
    """
    return Strided(column.data, column.stride, column.length, width, kind)


cdef inline Strided contiguous(Strided column, int width) noexcept nogil:
    """`with_layout` for a column without gaps, whose loops the compiler can then vectorise."""
    return Strided(column.data, width, column.length, width, column.kind)


cdef inline bint have_width(Strided u, Strided v, int width) noexcept nogil:
    """Whether both columns are contiguous, with values of this many bytes."""
    return u.width == u.stride == v.width == v.stride == width


cdef inline void prefetch_row(Strided column, Py_ssize_t row) noexcept nogil:
    """Start to load a row, which may lie past the end."""
    prefetch(<void*>(<uintptr_t>column.data + <uintptr_t>row * <uintptr_t>column.stride))


cdef inline uint64_t bits_at(Strided column, Py_ssize_t row) noexcept nogil:
    """The bits of one value, zero-extended."""
    cdef const char* source = column.data + row * column.stride
    cdef uint64_t eight = 0
    cdef uint32_t four = 0
    cdef uint16_t two = 0
    if column.width == 8:
        memcpy(&eight, source, 8)
        return eight
    if column.width == 4:
        memcpy(&four, source, 4)
        return four
    if column.width == 2:
        memcpy(&two, source, 2)
        return two
    return (<const uint8_t*>source)[0]


cdef inline uint64_t integer_at(Strided column, Py_ssize_t row) noexcept nogil:
    """One integer in two's complement, sign-extended if its column is signed."""
    cdef uint64_t sign = <uint64_t>(column.kind == c"i") << (8 * column.width - 1)
    return (bits_at(column, row) ^ sign) - sign


cdef inline int32_t node_at(Strided column, Py_ssize_t row, int64_t n_nodes) noexcept nogil:
    """One id, or 0 if it is out of range. Callers check, but another thread may write later."""
    cdef uint64_t value = bits_at(column, row)
    return <int32_t>value if value < <uint64_t>n_nodes else 0


cdef inline uint64_t id_limit(Strided column, uint64_t n_nodes) noexcept nogil:
    """The limit to compare `bits_at` with, so that negative ids count as out of range too."""
    return min(n_nodes, <uint64_t>1 << (8 * column.width - 1)) if column.kind == c"i" else n_nodes


cdef inline uint64_t any_outside(
    Strided column, Py_ssize_t start, Py_ssize_t stop, uint64_t limit
) noexcept nogil:
    """Return a word whose top bit is set if a value in these rows is `limit` or more."""
    cdef uint64_t value, flags = 0
    cdef Py_ssize_t row
    for row in range(start, stop):
        value = bits_at(column, row)
        flags |= value | (limit - 1 - value)
    return flags


cdef inline bint are_below(
    Strided column, Py_ssize_t start, Py_ssize_t stop, uint64_t limit
) noexcept nogil:
    """Whether the integers in these rows are all in range(limit)."""
    limit = id_limit(column, limit)
    if column.width == 8 and column.stride == 8:
        return not any_outside(contiguous(column, 8), start, stop, limit) >> 63
    if column.width == 4 and column.stride == 4:
        return not any_outside(contiguous(column, 4), start, stop, limit) >> 63
    return not any_outside(column, start, stop, limit) >> 63


cdef inline bint are_near(Strided u, Strided v, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Whether a sample of these edges lies so near the first one's u that it is in the cache."""
    cdef uint64_t low = bits_at(u, start) - CACHED_NODES
    cdef int sample, distant = 0
    cdef Py_ssize_t row
    for sample in range(8):
        row = start + sample * (stop - start) // 8
        distant += max(bits_at(u, row) - low, bits_at(v, row) - low) > 2 * CACHED_NODES
    return distant <= 2


cdef inline uint64_t copy_ids(
    Strided column, Py_ssize_t start, int count, uint64_t limit, int32_t* out
) noexcept nogil:
    """Copy `count` ids from row `start` on to `out`. Returns what `any_outside` would."""
    cdef uint64_t value, flags = 0
    cdef int i
    for i in range(count):
        value = bits_at(column, start + i)
        flags |= value | (limit - 1 - value)
        out[i] = <int32_t>value
    return flags


cdef inline bint load_ids(
    Strided column, Py_ssize_t start, int count, uint64_t limit, int32_t* out
) noexcept nogil:
    """Copy `count` ids from row `start` on to `out`. Returns False unless all are below `limit`."""
    cdef int i
    limit = id_limit(column, limit)
    for i in range(0, count, 8):
        prefetch_row(column, start + 2 * count + i)
    if column.width == 8 and column.stride == 8:
        return not copy_ids(contiguous(column, 8), start, count, limit, out) >> 63
    if column.width == 4 and column.stride == 4:
        return not copy_ids(contiguous(column, 4), start, count, limit, out) >> 63
    return not copy_ids(column, start, count, limit, out) >> 63
