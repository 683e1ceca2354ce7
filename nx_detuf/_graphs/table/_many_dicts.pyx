"""Make many dicts. The lists are the caller's own, and the indices lie within them."""

from cpython.dict cimport PyDict_SetItem
from cpython.list cimport PyList_GET_ITEM
from libc.stdint cimport int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._graphs.table._picking cimport prefetch_ahead


def records(
    list forms not None, const int32_t[::1] form, const int64_t[::1] starts, list values not None
):
    """For each row, a dict from the names forms[form[row]] to the values from starts[row] on."""
    cdef list made = []
    cdef Py_ssize_t row, k, count = form.shape[0]
    cdef dict record
    cdef tuple names
    for row in range(count):
        poll_signals(row)
        prefetch_ahead(values, &starts[0], row, count)
        record, names = {}, forms[form[row]]
        for k in range(len(names)):
            PyDict_SetItem(record, names[k], values[starts[row] + k])
        made.append(record)
    return made


def grouped(
    const int64_t[::1] starts,
    list keys not None, const int64_t[::1] key_at,
    list values not None, const int64_t[::1] value_at,
):
    """Dict g maps keys[key_at[i]] to values[value_at[i]], for i from starts[g] to the next."""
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


def zipped(list keys not None, list values not None, dict like=None):
    """`dict(zip(keys, values))`. A clone of a dict `like` it, with those keys, need not grow."""
    cdef dict made = {} if like is None else like.copy()
    cdef Py_ssize_t i, n = min(len(keys), len(values))
    for i in range(n):
        poll_signals(i)
        if i + AHEAD < n:
            prefetch(PyList_GET_ITEM(keys, i + AHEAD))
        PyDict_SetItem(made, keys[i], values[i])
    return made
