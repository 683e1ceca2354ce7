from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject

cdef enum:
    LIGHT_BYTES = 200  # about the size of the dict that a row spares


cdef struct Data:  # an edge's or a node's attributes, borrowed
    PyObject** names
    PyObject** values
    Py_ssize_t count


cdef class Log:
    cdef object held, find
    cdef Py_ssize_t n_held, rows_held
    cdef Py_ssize_t n_bytes  # of the large nodes and keys that it, or `held`, keeps for each row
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
cdef Py_ssize_t rarer_weight(node, int depth) except -2


cdef inline Py_ssize_t weight_of(node) except -2:
    """About how many bytes a steady node holds; or -1 if it is not steady.

    A node is steady if filing it in a dict later is sure to do what filing it now would do.
    """
    cdef int overflow = 0
    if type(node) is str:
        return len(<str>node)
    if type(node) is int:
        PyLong_AsLongLongAndOverflow(node, &overflow)
        if not overflow:
            return 8
    return rarer_weight(node, 0)


cdef inline bint is_light(value) except -1:
    """Whether nobody could tell, or mind, if we kept it for a while after it was overwritten."""
    if type(value) is float or value is None:
        return True
    if type(value) is list or type(value) is dict:
        return False
    return 0 <= weight_of(value) <= LIGHT_BYTES


cdef inline bint is_steady(node) except -1:
    return weight_of(node) >= 0
