"""The least that a NetworkX call must do: touch its input, and allocate its result."""

from cpython.dict cimport PyDict_Copy, PyDict_Next
from cpython.object cimport PyObject

from nx_detuf._core._atomics cimport prefetch

cdef enum:
    BATCH = 256


cdef Py_ssize_t first_values(PyObject** dicts, int count) noexcept:
    """Load the first value of each dict, with the misses overlapped."""
    cdef Py_ssize_t i, position, total = 0
    for i in range(count):
        position = 0
        if PyDict_Next(<object>dicts[i], &position, NULL, dicts + i):
            prefetch(dicts[i])
    for i in range(count):
        total += dicts[i].ob_refcnt
    return total


def touch(dict adjacency, Py_ssize_t per_node, bint weights):
    """Load up to `per_node` neighbours of each node, and if asked half of the entries' weights."""
    cdef Py_ssize_t outer = 0, inner, taken, total = 0
    cdef int i, count = 0
    cdef PyObject* row = NULL
    cdef PyObject* keys[BATCH]
    cdef PyObject* data[BATCH]
    while PyDict_Next(adjacency, &outer, NULL, &row):
        inner = taken = 0
        while taken < per_node and PyDict_Next(<object>row, &inner, keys + count, data + count):
            prefetch(keys[count])
            if weights and count < BATCH // 2:
                prefetch(data[count])
            taken += 1
            count += 1
            if count == BATCH:
                for i in range(BATCH):
                    total += keys[i].ob_refcnt
                total += first_values(data, BATCH // 2 if weights else 0)
                count = 0
    return total


def allocate_tree(dict node_dict):
    """The dicts of a tree on these nodes: a path, which is the kindest to the cache."""
    cdef dict nodes = node_dict.copy(), adjacency = node_dict.copy(), row, last_row = None
    cdef dict data = {"weight": 1.0}
    last = None
    for node in node_dict:
        nodes[node] = {}
        adjacency[node] = row = {}
        if last_row is not None:
            row[last] = last_row[node] = PyDict_Copy(data)
        last, last_row = node, row
    return nodes, adjacency
