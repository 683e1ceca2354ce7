"""Make many dicts. No index is checked, and nobody else may change the lists meanwhile."""

from cpython.dict cimport PyDict_SetItem
from cpython.list cimport PyList_GET_ITEM
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._graphs.table._picking cimport prefetch_ahead

import numpy as np


def attribute_dicts(
    list schemas not None, const int32_t[::1] schema_ids,
    const int64_t[::1] starts, list values not None,
):
    """A dict for each row of an `ObjectAttributes`, whose fields these arguments are.

    `schema_ids` is int32 (m,), and `starts`, int64 (m,), has each row's first index in `values`.
    """
    cdef list made = []
    cdef Py_ssize_t row, k, count = schema_ids.shape[0]
    cdef dict record
    cdef tuple names
    for row in range(count):
        poll_signals(row)
        prefetch_ahead(values, &starts[0], row, count)
        record, names = {}, schemas[schema_ids[row]]
        for k in range(len(names)):
            PyDict_SetItem(record, names[k], values[starts[row] + k])
        made.append(record)
    return made


def grouped_dicts(
    const int64_t[::1] starts,
    list keys not None, const int64_t[::1] key_at,
    list values not None, const int64_t[::1] value_at,
):
    """A dict for each group of entries.

    Parameters
    ----------
    starts : int64 (groups + 1,)
        Group g has the entries from starts[g] up to starts[g + 1].
    keys, values : list
    key_at, value_at : int64 (entries,)
        Entry i maps keys[key_at[i]] to values[value_at[i]]. It is skipped if value_at[i] is
        negative.
    """
    cdef list made = []
    cdef Py_ssize_t group, i, m = key_at.shape[0]
    cdef dict items
    for group in range(starts.shape[0] - 1):
        items = {}
        for i in range(starts[group], starts[group + 1]):
            poll_signals(i)
            prefetch_ahead(keys, &key_at[0], i, m)
            prefetch_ahead(values, &value_at[0], i, m)
            if value_at[i] >= 0:
                PyDict_SetItem(items, keys[key_at[i]], values[value_at[i]])
        made.append(items)
    return made


def neighbour_dicts(adjacency, list nodes, const int32_t[::1] places, list data, list ends):
    """The values of a graph's `_adj` or `_pred`: for each node, a dict of its neighbours.

    Parameters
    ----------
    adjacency : Adjacency
        Of n nodes and m rows.
    nodes : list of length n
    places : int32 (m,)
        For each row, the place of its pair of nodes in `data`; or -1, if the row repeats a pair.
    data : list
        For each pair, the value that the dicts of both its nodes share.
    ends : list twice as long as `data`, or None
        For each pair, the objects that name its u and its v. By default, those in `nodes` do.
    """
    cdef int64_t* arc = <int64_t*>address(adjacency.arcs)
    cdef int32_t* neighbour = <int32_t*>address(adjacency.neighbours)
    cdef Py_ssize_t i, count = len(adjacency.arcs)
    cdef int64_t[::1] key_at = np.empty(count, np.int64), value_at = np.empty(count, np.int64)
    for i in range(count):
        value_at[i] = places[arc[i] >> 1]
        key_at[i] = neighbour[i] if ends is None else 2 * value_at[i] + 1 - (arc[i] & 1)
    return grouped_dicts(adjacency.starts, nodes if ends is None else ends, key_at, data, value_at)


def zipped_dict(list keys not None, list values not None, dict like=None):
    """`dict(zip(keys, values))`, which uses `values` up. A dict `like` it, with those keys, helps.

    A clone of that needs no growing.
    """
    cdef dict made = {} if like is None else like.copy()
    cdef Py_ssize_t i, n = min(len(keys), len(values))
    for i in range(n):
        poll_signals(i)
        if i + AHEAD < n:
            prefetch(PyList_GET_ITEM(keys, i + AHEAD))
            prefetch(PyList_GET_ITEM(values, i + AHEAD))
        PyDict_SetItem(made, keys[i], values[i])
        values[i] = None  # now, while it is in the cache
    return made
