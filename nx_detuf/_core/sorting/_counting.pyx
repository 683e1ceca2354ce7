"""Counting sorts. They check nothing, so they are only for numbers that we have given out."""

from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals

import numpy as np


def group_by(const int32_t[::1] groups, Py_ssize_t n_groups, const int32_t[::1] values=None):
    """Sort rows by their group, which `groups`, int32 (m,), gives as a number below `n_groups`.

    Returns `starts`, int64 (n_groups + 1,), and `rows`, int64 (m,). Group g has the rows
    `rows[starts[g]:starts[g + 1]]`, in ascending order. With `values`, int32 (m,), it returns
    `values[rows]` in place of `rows`.
    """
    cdef Py_ssize_t row, m = groups.shape[0]
    cdef bint has_values = values is not None
    ends, rows = np.zeros(n_groups + 2, np.int64), np.empty(m, np.int32 if has_values else np.int64)
    cdef int64_t* end = <int64_t*>address(ends)
    cdef char* out = <char*>address(rows)
    for row in range(m):
        if row + AHEAD < m:
            prefetch(end + groups[row + AHEAD] + 2)
        end[groups[row] + 2] += 1
    for row in range(n_groups):
        end[row + 2] += end[row + 1]
    end += 1
    for row in range(m):
        poll_signals(row)
        if row + 2 * AHEAD < m:
            prefetch(end + groups[row + 2 * AHEAD])
            prefetch(out + end[groups[row + AHEAD]] * (4 if has_values else 8))
        if has_values:
            (<int32_t*>out)[end[groups[row]]] = values[row]
        else:
            (<int64_t*>out)[end[groups[row]]] = row
        end[groups[row]] += 1
    return ends[:n_groups + 1], rows


def distinct_pairs(const int32_t[::1] a, const int32_t[::1] b, Py_ssize_t n):
    """Number the distinct pairs (a[row], b[row]) of two int32 (m,) columns of values below `n`.

    Pairs are numbered in order of `a`, and then of their first rows. Returns each row's number,
    int32 (m,), and then each pair's first row and its last row, both int64 (pairs,).
    """
    cdef Py_ssize_t i, group, row, m = a.shape[0]
    starts, rows = group_by(a, n)
    numbers, latest = np.empty(m, np.int32), np.full(n, -1, np.int32)
    firsts, lasts = np.empty(m, np.int64), np.empty(m, np.int64)
    cdef int64_t* start = <int64_t*>address(starts)
    cdef int64_t* order = <int64_t*>address(rows)
    cdef int64_t* first = <int64_t*>address(firsts)
    cdef int64_t* last = <int64_t*>address(lasts)
    cdef int32_t* number = <int32_t*>address(numbers)
    cdef int32_t* pair = <int32_t*>address(latest)  # the latest one with each value of b
    cdef int32_t earlier, count = 0
    for group in range(n):
        poll_signals(group)
        earlier = count
        for i in range(start[group], start[group + 1]):
            if i + 2 * AHEAD < m:
                prefetch(&b[order[i + 2 * AHEAD]])
                prefetch(pair + b[order[i + AHEAD]])
                prefetch(number + order[i + AHEAD])
            row = order[i]
            if pair[b[row]] < earlier:
                pair[b[row]] = count
                first[count] = row
                count += 1
            number[row] = pair[b[row]]
            last[number[row]] = row
    return numbers, firsts[:count], lasts[:count]
