from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from nx_detuf._core._atomics cimport prefetch, store32
from nx_detuf._core._strided cimport Strided, integer_at, prefetch_row

cdef enum:
    # A source's layout.
    INTEGERS
    OFFSETS  # Arrow's strings: text i lies between offsets i and i + 1 of one buffer
    VIEWS  # Arrow's string views
    FIXED  # texts of one length, side by side
    POINTERS  # an array of `Text`, which points into Python objects
    INLINE = 12  # bytes that an Arrow view holds itself


cdef struct Text:
    const char* start
    int64_t size


cdef struct Source:
    # One column, or one chunk of an Arrow column.
    int layout
    int64_t first  # the place of its row 0
    int64_t length
    Strided column  # the integers or the offsets; for the others, only `data` and `stride`
    Text* buffers
    int64_t n_buffers
    int32_t* broken  # set when a row points outside its buffer


cdef class Values:
    cdef Source* sources
    cdef Py_ssize_t n_sources
    cdef readonly int64_t length
    cdef int32_t broken
    cdef list held

    cdef int add(self, int layout, int64_t length, array, list buffers) except -1
    cdef int check(self) except -1


cdef inline Source* source_of(Source* sources, Py_ssize_t count, int64_t place) noexcept nogil:
    """The source that holds this place, among `sources[:count]`."""
    cdef Py_ssize_t half
    while count > 1:
        half = count >> 1
        sources += half * (sources[half].first <= place)
        count -= half
    return sources


cdef inline void prefetch_entry(Source* source, int64_t row) noexcept nogil:
    prefetch_row(source.column, row)
    prefetch_row(source.column, row + 1)


cdef inline void prefetch_text(Text text) noexcept nogil:
    prefetch(text.start)
    prefetch(text.start + text.size - (text.size > 0))


cdef inline Text text_at(Source* source, int64_t row) noexcept nogil:
    """The text in one row. Arrow's offsets are not checked beforehand, so this checks each."""
    cdef const char* entry = source.column.data + row * source.column.stride
    cdef uint32_t view[4]
    cdef uint64_t start, stop, buffer = 0
    if source.layout == OFFSETS:
        start, stop = integer_at(source.column, row), integer_at(source.column, row + 1)
    elif source.layout == VIEWS:
        memcpy(view, entry, 16)
        if view[0] <= INLINE:
            return Text(entry + 4, view[0])
        buffer, start, stop = view[2], view[3], <uint64_t>view[3] + view[0]
    elif source.layout == FIXED:
        return Text(entry, source.column.stride)
    else:
        return (<Text*>entry)[0]
    if buffer < <uint64_t>source.n_buffers:
        if start <= stop <= <uint64_t>source.buffers[buffer].size:
            return Text(source.buffers[buffer].start + start, stop - start)
    store32(source.broken, 1)
    return Text(entry, 0)
