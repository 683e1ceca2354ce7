"""Passes over a column of integer ids, on the threads."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint8_t, uint64_t

from nx_detuf.engine._atomics cimport load32, prefetch, store32
from nx_detuf.engine._column cimport Column, address, bits_at, column_of, integer_at, packed
from nx_detuf.engine._team cimport PASS_CHUNK, Team

import numpy as np

cdef enum:
    AHEAD = 32  # rows between a prefetch and its use


cdef struct Job:
    Column column
    uint64_t least
    uint64_t span
    int32_t* table
    void* out


cdef void chunk_extent(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    cdef int64_t* out = <int64_t*>job.out + 2 * (start // PASS_CHUNK)
    cdef int64_t value, least = INT64_MAX, most = INT64_MIN
    cdef Py_ssize_t row
    for row in range(start, stop):
        value = <int64_t>(integer_at(job.column, row) - job.least)
        least = min(least, value)
        most = max(most, value)
    out[0] = least
    out[1] = most


cdef inline uint64_t any_outside(
    Column column, Py_ssize_t start, Py_ssize_t stop, uint64_t limit
) noexcept nogil:
    """Sets the top bit if a value is `limit` or more. The compiler vectorises this loop."""
    cdef uint64_t value, flags = 0
    cdef Py_ssize_t row
    for row in range(start, stop):
        value = bits_at(column, row)
        flags |= value | (limit - 1 - value)
    return flags


cdef void chunk_outside(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    cdef uint64_t flags
    if job.column.width == 8 and job.column.stride == 8:
        flags = any_outside(packed(job.column, 8), start, stop, job.span)
    elif job.column.width == 4 and job.column.stride == 4:
        flags = any_outside(packed(job.column, 4), start, stop, job.span)
    else:
        flags = any_outside(job.column, start, stop, job.span)
    if flags >> 63:
        store32(job.table, 1)


cdef inline int32_t* entry(Job* job, Py_ssize_t row) noexcept nogil:
    """The table's entry for a row. The bound holds even if another thread writes to the column."""
    return job.table + min(integer_at(job.column, row) - job.least, job.span - 1)


cdef void chunk_mark(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    cdef Py_ssize_t row
    for row in range(start, stop):
        if row + AHEAD < stop:
            prefetch(entry(&job, row + AHEAD))
        if not load32(entry(&job, row)):  # a write would take the line from the other cores
            store32(entry(&job, row), 1)


cdef void chunk_translate(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job job = (<Job*>shared)[0]
    cdef Py_ssize_t row
    for row in range(start, stop):
        if row + AHEAD < stop:
            prefetch(entry(&job, row + AHEAD))
        (<int32_t*>job.out)[row] = entry(&job, row)[0]


def all_below(column, limit, Team team not None):
    """Whether every value is in range(limit)."""
    cdef int32_t outside = 0
    # A negative value, read as unsigned, lies above the largest value of its type.
    limit = min(limit, np.iinfo(column.dtype).max + 1)
    cdef Job job = Job(column_of(column), 0, limit, &outside, NULL)
    team.each(chunk_outside, &job, len(column), PASS_CHUNK)
    return not outside


def extent(column, Team team not None):
    """The least and the greatest value of a column that is not empty."""
    bias = 2**63 if column.dtype.kind == "u" else 0
    chunks = np.empty(((len(column) - 1) // PASS_CHUNK + 1, 2), np.int64)
    cdef Job job = Job(column_of(column), bias, 0, NULL, address(chunks))
    team.each(chunk_extent, &job, len(column), PASS_CHUNK)
    return int(chunks.min()) + bias, int(chunks.max()) + bias


def mark(column, least, int32_t[::1] table, Team team not None):
    """table[column - least] = 1"""
    cdef Job job = Job(column_of(column), least % 2**64, len(table), &table[0], NULL)
    team.each(chunk_mark, &job, len(column), PASS_CHUNK)


def translate(column, least, int32_t[::1] table, int32_t[::1] out, Team team not None):
    """out[:] = table[column - least], where `out` may be `column` itself."""
    cdef Job job = Job(column_of(column), least % 2**64, len(table), &table[0], &out[0])
    team.each(chunk_translate, &job, len(out), PASS_CHUNK)


def first_seen(u, v, int64_t least, uint64_t span):
    """The distinct ids, int64, in their order in u[0], v[0], u[1], ..."""
    seen, ids = np.zeros(span, np.uint8), np.empty(span + 1, np.int64)
    cdef uint8_t* was_seen = <uint8_t*>address(seen)
    cdef int64_t* out = <int64_t*>address(ids)
    cdef Column columns[2]
    columns[0], columns[1] = column_of(u), column_of(v)
    cdef Py_ssize_t row, side, count = 0
    cdef uint64_t offset
    for row in range(min(columns[0].length, columns[1].length)):
        if row % PASS_CHUNK == 0:
            PyErr_CheckSignals()
        for side in range(2):
            offset = min(integer_at(columns[side], row) - <uint64_t>least, span - 1)
            out[count] = least + <int64_t>offset
            count += 1 - was_seen[offset]
            was_seen[offset] = 1
    return ids[:count]
