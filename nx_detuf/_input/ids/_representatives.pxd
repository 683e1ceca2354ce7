from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from nx_detuf._core._strided cimport integer_at
from nx_detuf._core.threads._team cimport Team
from nx_detuf._input.ids._in_place cimport Source, Text, Values, text_at

cdef enum:
    CHUNK = 4096  # values that one thread claims


cdef struct Job:
    Source* sources  # of the values whose places the slots hold
    Py_ssize_t n_sources
    Source* source  # the one that is being matched
    int64_t first_row  # of that source, from which a pass counts its range
    int64_t first_place  # the place that missing[0] and found[0] are for
    const uint8_t* missing  # or NULL
    uint32_t* found  # gets the representative of each place
    bint only_looks  # if so, a new value represents itself, and claims no slot
    uint64_t seed  # of the hash; or for `match_close`, the least value
    void* slots
    uint64_t n_slots
    char padding[64]
    int64_t count  # of the distinct values in the table


cdef object start_job(Job* job, Values values, missing)
cdef object grow(Job* job, int64_t room, Team team)
cdef void match_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil


cdef inline uint64_t stir(uint64_t state) noexcept nogil:
    """One step of the hash. It is a bijection."""
    state *= <uint64_t>0x9E3779B97F4A7C15U
    return state ^ state >> 32


cdef inline Text value_at(Source* source, int64_t row, bint is_text) noexcept nogil:
    """The value in one row. An integer is passed as the size of a text with no bytes."""
    return text_at(source, row) if is_text else Text(NULL, integer_at(source.column, row))
