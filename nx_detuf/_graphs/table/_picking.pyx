"""Pick objects and rows by index. No index is checked, so all must be ones that we have made."""

from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport poll_signals
from nx_detuf._input.numbering._node_table cimport as_int64, is_int

import numpy as np


cdef inline PyObject* pick(
    list objects, int64_t* places, Py_ssize_t i, Py_ssize_t count, PyObject* default
) noexcept:
    prefetch_ahead(objects, places, i, count)
    return default if places[i] < 0 else PyList_GET_ITEM(objects, places[i])


def picked(list objects not None, places, default=None):
    """The list of `objects[p]` for each p in `places`, integer (k,), or `default` if p < 0."""
    places = np.ascontiguousarray(places, np.int64)
    cdef int64_t* at = <int64_t*>address(places)
    cdef Py_ssize_t i, count = len(places)
    return [<object>pick(objects, at, i, count, <PyObject*>default) for i in range(count)]


def picked_numbers(list objects not None, places, default=None):
    """`picked` as float64 or int64 (k,). None unless all are floats but NaN, or all are ints."""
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
    """The sum of `values[starts[g]:starts[g + 1]]` for each g. `starts` is int64 (groups + 1,).

    It calls Python's own `sum`, because how that rounds depends on the version of Python.
    """
    cdef int64_t* start = <int64_t*>address(starts)
    cdef Py_ssize_t group
    cdef list found = []
    for group in range(len(starts) - 1):
        poll_signals(group)
        found.append(sum(values[start[group]:start[group + 1]]))
    return found


def edges_among(members, adjacency, bint directed, ranks):
    """The edges among some nodes, in the order in which a loop over their neighbours meets them.

    Parameters
    ----------
    members : int32 (k,)
        Distinct nodes, in the loop's order. A node's *rank* is its place here.
    adjacency : Adjacency
        Of the whole graph. Unless it is `directed`, an edge counts at its end of lower rank.
    ranks : int32 (n,)
        Scratch memory, which is -1 for every node before and after.

    Returns
    -------
    int64 (3, edges)
        Each edge's value in `adjacency.arcs`, the rank of the end that it counts at, and the rank
        of its other end.
    bool
        Whether two of those edges have the same ends.
    """
    cdef int32_t* member = <int32_t*>address(members)
    cdef int64_t* start = <int64_t*>address(adjacency.starts)
    cdef int64_t* arc = <int64_t*>address(adjacency.arcs)
    cdef int32_t* neighbour = <int32_t*>address(adjacency.neighbours)
    cdef int32_t* rank = <int32_t*>address(ranks)
    cdef Py_ssize_t i, entry, other, count = 0, room = 0, n = len(members)
    for i in range(n):
        room += start[member[i] + 1] - start[member[i]]
    found = np.empty((3, room), np.int64)
    cdef int64_t* out = <int64_t*>address(found)
    latest = np.full(n, -1, np.int32)  # for each rank, the last member that had an edge to it
    cdef int32_t* met_by = <int32_t*>address(latest)
    cdef bint has_repeats = False
    # No Python code runs from here on, so no other thread can see the scratch.
    for i in range(n):
        rank[member[i]] = i
    for i in range(n):
        for entry in range(start[member[i]], start[member[i] + 1]):
            other = rank[neighbour[entry]]
            if other >= (0 if directed else i + (arc[entry] & 1)):  # a loop counts at its u alone
                out[count], out[room + count], out[2 * room + count] = arc[entry], i, other
                count += 1
                has_repeats |= met_by[other] == i
                met_by[other] = i
    for i in range(n):
        rank[member[i]] = -1
    return found[:, :count], has_repeats
