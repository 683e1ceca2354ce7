from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from nx_detuf._core._strided cimport integer_at
from nx_detuf._core.threads._team cimport Team
from nx_detuf._input.ids._in_place cimport Source, Text, Values, text_at

cdef enum:
    CHUNK = 4096


cdef struct Job:
    Source* sources  # into which the slots point
    Py_ssize_t n_sources
    Source* source
    int64_t first_row
    int64_t first_place  # that of missing[0] and leaders[0]
    const uint8_t* missing  # or NULL
    uint32_t* leaders
    bint only_looks  # a new value then leads itself, and claims no slot
    uint64_t seed  # or, with no hashing, the least value
    void* slots
    uint64_t n_slots
    char padding[64]
    int64_t count


cdef object start_job(Job* job, Values values, missing)
cdef object grow(Job* job, int64_t room, Team team)
cdef void match_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil


cdef inline uint64_t stir(uint64_t state) noexcept nogil:
    """A bijection."""
    state *= <uint64_t>0x9E3779B97F4A7C15U
    return state ^ state >> 32


cdef inline Text value_at(Source* source, int64_t row, bint is_text) noexcept nogil:
    """An integer travels as a text's size."""
    return text_at(source, row) if is_text else Text(NULL, integer_at(source.column, row))
