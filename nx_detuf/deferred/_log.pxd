from cpython.object cimport PyObject


cdef struct Data:  # an edge's or a node's attributes, borrowed
    PyObject** names
    PyObject** values
    Py_ssize_t count


cdef class Log:
    cdef object held, find
    cdef Py_ssize_t n_held, rows_held
    cdef bint directed, multi, has_edges, is_keyed
    cdef list ends, forms, values, keys
    cdef bytearray codes
    cdef int latest[2]
    cdef dict fresh, pairs
    cdef Py_ssize_t seen
    cdef set guarded

    cdef Log following(self, held)
    cdef int form_of(self, bint is_node, Data data) except -2
    cdef int append(self, bint is_node, u, v, key, int form, Data data) except -1
    cdef Py_ssize_t number(self, node, bint add) except -2
    cdef int catch_up(self) except -1
    cdef object place_of(self, bint is_node, u, v)
    cdef object take_key(self, place, key)
    cdef Py_ssize_t replay(self, tuple dicts) except -1


cdef Log new_log(bint directed, bint multi)
cdef dict pairs_of(Log log, table)
cdef bint is_rarer_steady(node, int depth) except -1
cdef bint is_light(value) except -1


cdef inline bint is_steady(node) except -1:
    """Whether filing it in a dict later is sure to do what filing it now would do."""
    return type(node) is int or type(node) is str or is_rarer_steady(node, 0)
