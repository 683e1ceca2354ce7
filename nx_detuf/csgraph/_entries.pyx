"""Passes over the entries of a sparse matrix."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from nx_detuf._core._strided cimport Strided, address, bits_at, node_at, strided
from nx_detuf._core._tuning cimport PASS_CHUNK
from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._row_pointers cimport expand_rows, row_holding

import numpy as np

cdef enum:
    BATCH = 1024


cdef struct Job:
    Strided major
    Strided minor
    Strided data
    int64_t n
    uint8_t* marks
    int64_t* starts  # of each chunk's kept entries
    int32_t* rows
    int32_t* indices
    uint64_t* values


cdef void write_rows(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Job* job = <Job*>shared
    expand_rows(job.major, row_holding(job.major, start), start, stop - start, job.rows + start)


def rows_of(pointers, Py_ssize_t n_entries, Team team not None):
    """The row of each entry of a CSR matrix: int32 (n_entries,).

    `pointers` is its `indptr`, integer (n + 1,), which must have been checked.
    """
    rows = np.empty(n_entries, np.int32)
    cdef Job job
    job.major, job.rows = strided(pointers), <int32_t*>address(rows)
    team.each(write_rows, &job, n_entries, PASS_CHUNK)
    return rows


def is_ascending(rows, columns):
    """Whether the pairs (rows[i], columns[i]) strictly rise, so that none repeats.

    Both are integer (m,), with values below 2**31.
    """
    cdef Strided major = strided(rows), minor = strided(columns)
    cdef int64_t pair, before = -1
    cdef Py_ssize_t i
    for i in range(min(major.length, minor.length)):
        pair = bits_at(major, i) << 32 | bits_at(minor, i)
        if pair <= before:
            return False
        before = pair
    return True


cdef void count_marks(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over entries: count the marked ones of a chunk."""
    cdef Job* job = <Job*>shared
    cdef int32_t count = 0
    cdef Py_ssize_t i
    for i in range(start, stop):
        count += job.marks[i]
    job.starts[start // PASS_CHUNK + 1] = count


cdef void copy_marked(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over entries: copy the marked ones of a chunk to their place in the result."""
    cdef Job job = (<Job*>shared)[0]
    cdef int64_t place = job.starts[start // PASS_CHUNK]
    cdef int32_t kept[BATCH]
    cdef Py_ssize_t i, count
    while start < stop:
        count = 0
        for i in range(start, min(start + BATCH, stop)):
            kept[count] = i
            count += job.marks[i]
        for i in range(count):
            job.rows[place + i] = node_at(job.major, kept[i], job.n)
            job.indices[place + i] = node_at(job.minor, kept[i], job.n)
            memcpy(job.values + place + i, job.data.data + kept[i] * job.data.stride, 8)
        place += count
        start += BATCH


cdef void mark(const int64_t[::1] chosen, uint8_t* marks) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(chosen.shape[0]):
        marks[chosen[i]] = 1


cdef void write_pointers(const int32_t[::1] rows, int32_t[::1] pointers) noexcept nogil:
    """Turn ascending `rows`, int32 (k,), into an `indptr`.

    `pointers`, int32 (n + 1,), is zeroed.
    """
    cdef Py_ssize_t i
    cdef int32_t end = 0
    for i in range(rows.shape[0]):
        pointers[rows[i] + 1] = i + 1
    for i in range(pointers.shape[0]):
        end = max(end, pointers[i])
        pointers[i] = end


def keep_entries(chosen, major, minor, data, int64_t n, Team team not None):
    """The `data`, `indices` and `indptr` of an n × n CSR matrix with some of the given entries.

    Parameters
    ----------
    chosen : int64 (k,)
        The entries to keep, in any order.
    major, minor : integer (m,)
        Each entry's row, ascending, and its column.
    data : float64 (m,)
    """
    cdef Py_ssize_t m = len(minor), count = len(chosen)
    marks, starts = np.zeros(m, np.uint8), np.zeros(m // PASS_CHUNK + 2, np.int64)
    rows, indices, values = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count)
    cdef Job job = Job(
        strided(major), strided(minor), strided(data), n, <uint8_t*>address(marks),
        <int64_t*>address(starts), <int32_t*>address(rows), <int32_t*>address(indices),
        <uint64_t*>address(values),
    )
    mark(chosen, job.marks)
    team.each(count_marks, &job, m, PASS_CHUNK)
    np.cumsum(starts, out=starts)
    team.each(copy_marked, &job, m, PASS_CHUNK)
    pointers = np.zeros(n + 1, np.int32)
    write_pointers(rows, pointers)
    return values, indices, pointers
