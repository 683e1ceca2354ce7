"""Pick objects and rows by numbers that we have given out ourselves, and so know to be in range."""

from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._input.numbering._node_table cimport as_int64, is_int

import numpy as np


cdef inline PyObject* pick(
    list objects, int64_t* places, Py_ssize_t i, Py_ssize_t count, PyObject* default
) noexcept:
    if i + 2 * AHEAD < count and places[i + AHEAD] >= 0:
        prefetch(PySequence_Fast_ITEMS(objects) + max(places[i + 2 * AHEAD], 0))
        prefetch(PyList_GET_ITEM(objects, places[i + AHEAD]))
    return default if places[i] < 0 else PyList_GET_ITEM(objects, places[i])


def picked(list objects not None, places, default=None):
    """The list of the objects in these places, with `default` for a negative place."""
    places = np.ascontiguousarray(places, np.int64)
    cdef int64_t* at = <int64_t*>address(places)
    cdef Py_ssize_t i, count = len(places)
    return [<object>pick(objects, at, i, count, <PyObject*>default) for i in range(count)]


def picked_numbers(list objects not None, places, default=None):
    """The same as an array, if all are floats other than NaN, or all 64-bit ints; or else None."""
    places = np.ascontiguousarray(places, np.int64)
    cdef Py_ssize_t i, count = len(places)
    if not count:
        return None
    cdef int64_t* at = <int64_t*>address(places)
    cdef PyObject* value = pick(objects, at, 0, 1, <PyObject*>default)
    cdef bint are_integers = is_int(value)
    cdef int overflow = 0
    numbers = np.empty(count, np.int64 if are_integers else np.float64)
    cdef void* out = address(numbers)
    for i in range(count):
        value = pick(objects, at, i, count, <PyObject*>default)
        if are_integers:
            if not is_int(value):
                return None
            (<int64_t*>out)[i] = as_int64(value, &overflow)
            if overflow:
                return None
        else:
            if <PyObject*>value.ob_type != <PyObject*>float:
                return None
            (<double*>out)[i] = PyFloat_AS_DOUBLE(<object>value)
            if (<double*>out)[i] != (<double*>out)[i]:
                return None
    return numbers


def sums(list values not None, starts):
    """Python's own `sum`, whose rounding depends on its version, of each slice of the values."""
    cdef int64_t* start = <int64_t*>address(starts)
    cdef Py_ssize_t group
    cdef list found = []
    for group in range(len(starts) - 1):
        poll_signals(group)
        found.append(sum(values[start[group]:start[group + 1]]))
    return found


def edges_among(members, starts, listed, ends, ranks):
    """The edges among some nodes, as they come if one goes through each member's list in turn.

    `ends`, int32, has edge i's nodes at 2 * i and 2 * i + 1. Node x has the places in `ends`
    `listed[starts[x]:starts[x + 1]]`, both int64. An edge that is listed at both its nodes counts
    at the earlier one. `ranks` is int32 scratch, which is -1 for every node, before and after.

    Returns three rows, int64: each edge's place, and the ranks of its nodes among the members.
    """
    cdef int32_t* member = <int32_t*>address(members)
    cdef int64_t* start = <int64_t*>address(starts)
    cdef int64_t* place = <int64_t*>address(listed)
    cdef int32_t* end = <int32_t*>address(ends)
    cdef int32_t* rank = <int32_t*>address(ranks)
    cdef Py_ssize_t i, entry, other, count = 0, room = 0, n = len(members)
    cdef bint twice = len(listed) == len(ends)
    for i in range(n):
        room += start[member[i] + 1] - start[member[i]]
    found = np.empty((3, room), np.int64)
    cdef int64_t* out = <int64_t*>address(found)
    # No Python code runs from here on, so no other thread can see the scratch.
    for i in range(n):
        rank[member[i]] = i
    for i in range(n):
        for entry in range(start[member[i]], start[member[i] + 1]):
            other = rank[end[place[entry] ^ 1]]
            if other >= (i + (place[entry] & 1) if twice else 0):  # a loop counts at its first end
                out[count], out[room + count], out[2 * room + count] = place[entry], i, other
                count += 1
    for i in range(n):
        rank[member[i]] = -1
    return found[:, :count]
