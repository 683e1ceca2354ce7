"""Passes over an integer (m,) column of ids, of any width and stride, on a team's threads."""

from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint8_t, uint64_t

from nx_detuf._core._atomics cimport load32, prefetch, store32
from nx_detuf._core._strided cimport Strided, address, are_below, integer_at, strided
from nx_detuf._core._tuning cimport LONG_AHEAD, PASS_CHUNK, poll_signals
from nx_detuf._core.threads._team cimport Team

import numpy as np


cdef struct Job:
    Strided column
    uint64_t least
    uint64_t span
    int32_t* table
    void* out


cdef inline bint is_wide(Strided column) noexcept nogil:
    """Whether the column is contiguous with 8 bytes a value, which is the common layout."""
    return column.width == 8 and column.stride == 8


cdef inline Strided wide(Strided column) noexcept nogil:
    """Such a column, with its layout as constants, so that each value takes one load."""
    return Strided(column.data, 8, column.length, 8, c"u")  # at this width no sign is extended


cdef inline void find_extent(
    Job* job, Strided column, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef int64_t* out = <int64_t*>job.out + 2 * (start // PASS_CHUNK)
    cdef int64_t value, least = INT64_MAX, most = INT64_MIN
    cdef Py_ssize_t row
    for row in range(start, stop):
        value = <int64_t>(integer_at(column, row) - job.least)
        least = min(least, value)
        most = max(most, value)
    out[0] = least
    out[1] = most


cdef void chunk_extent(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job* job = <Job*>shared
    if is_wide(job.column):
        find_extent(job, wide(job.column), start, stop)
    else:
        find_extent(job, job.column, start, stop)


cdef void chunk_outside(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job* job = <Job*>shared
    if not are_below(job.column, start, stop, job.span):
        store32(job.table, 1)


cdef inline int32_t* entry(Job* job, Py_ssize_t row) noexcept nogil:
    """The table's entry for a row. The bound holds even if another thread writes to the column."""
    return job.table + min(integer_at(job.column, row) - job.least, job.span - 1)


cdef void chunk_mark(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    cdef Py_ssize_t row
    for row in range(start, stop):
        if row + LONG_AHEAD < stop:
            prefetch(entry(&job, row + LONG_AHEAD))
        if not load32(entry(&job, row)):  # a write would take the line from the other cores
            store32(entry(&job, row), 1)


cdef inline void translate_rows(
    Job job, Strided column, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t row
    job.column = column
    for row in range(start, stop):
        if row + LONG_AHEAD < stop:
            prefetch(entry(&job, row + LONG_AHEAD))
        (<int32_t*>job.out)[row] = entry(&job, row)[0]


cdef void chunk_translate(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    if is_wide(job.column):
        translate_rows(job, wide(job.column), start, stop)
    else:
        translate_rows(job, job.column, start, stop)


def all_below(column, limit, Team team not None):
    """Whether every value is in range(limit)."""
    cdef int32_t outside = 0
    cdef Job job = Job(strided(column), 0, limit, &outside, NULL)
    team.each(chunk_outside, &job, len(column), PASS_CHUNK)
    return not outside


def extent(column, Team team not None):
    """The least and the greatest value of a column that is not empty."""
    bias = 2**63 if column.dtype.kind == "u" else 0
    chunks = np.empty(((len(column) - 1) // PASS_CHUNK + 1, 2), np.int64)
    cdef Job job = Job(strided(column), bias, 0, NULL, address(chunks))
    team.each(chunk_extent, &job, len(column), PASS_CHUNK)
    return int(chunks.min()) + bias, int(chunks.max()) + bias


def mark(column, least, int32_t[::1] table, Team team not None):
    """Do `table[column - least] = 1`. Every value must lie within the table, int32 (span,)."""
    cdef Job job = Job(strided(column), least % 2**64, len(table), &table[0], NULL)
    team.each(chunk_mark, &job, len(column), PASS_CHUNK)


def translate(column, least, int32_t[::1] table, int32_t[::1] out, Team team not None):
    """Do `out[:] = table[column - least]`, for int32 arrays. `out` may be `column` itself."""
    cdef Job job = Job(strided(column), least % 2**64, len(table), &table[0], &out[0])
    team.each(chunk_translate, &job, len(out), PASS_CHUNK)


cdef inline Py_ssize_t add_unseen(
    Strided u, Strided v, uint64_t least, uint64_t span, uint8_t* seen, int64_t* out
) except -1:
    cdef Py_ssize_t row, count = 0
    cdef uint64_t a, b
    for row in range(min(u.length, v.length)):
        poll_signals(row)
        a, b = min(integer_at(u, row) - least, span - 1), min(integer_at(v, row) - least, span - 1)
        out[count] = <int64_t>(least + a)
        count += 1 - seen[a]
        seen[a] = 1
        out[count] = <int64_t>(least + b)
        count += 1 - seen[b]
        seen[b] = 1
    return count


def first_seen(u, v, int64_t least, uint64_t span):
    """The distinct ids of two (m,) columns, int64, in their order in u[0], v[0], u[1], ...

    All must lie in range(least, least + span).
    """
    seen, ids = np.zeros(span, np.uint8), np.empty(span + 1, np.int64)
    cdef uint8_t* was_seen = <uint8_t*>address(seen)
    cdef int64_t* out = <int64_t*>address(ids)
    cdef Strided a = strided(u), b = strided(v)
    if is_wide(a) and is_wide(b):
        return ids[:add_unseen(wide(a), wide(b), least, span, was_seen, out)]
    return ids[:add_unseen(a, b, least, span, was_seen, out)]
