from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject

cdef enum:
    SMALL_BYTES = 200  # about the size of the dict that NetworkX would make for the row


cdef struct Attributes:  # of one edge or node; the references are borrowed
    PyObject** names
    PyObject** values
    Py_ssize_t count


cdef class Log:
    cdef bint directed, multi
    cdef object earlier  # the `GrowingTable` of the rows before this log's, or None
    cdef object find  # `earlier.number`, once it has been needed
    cdef tuple private_dicts  # `earlier.dicts()`, once many small questions have needed them
    cdef Py_ssize_t n_earlier_nodes, n_earlier_rows
    # Of the whole graph: whether it has an edge, and whether some edge has brought its own key.
    cdef bint has_edges, is_keyed
    cdef Py_ssize_t n_bytes  # of the large nodes and keys that are kept anew for each row
    # The rows, as `LoggedRows` in the package `table` describes them.
    cdef list ends, schemas, values, keys
    cdef bytearray codes
    cdef int latest[2]  # the schema of the last edge, and of the last node

    # Three indexes, each None until something needs it.
    cdef dict new_nodes  # the number of each node in ends[:n_numbered] that `earlier` lacks
    cdef Py_ssize_t n_numbered
    cdef dict pair_keys  # for each pair of a multigraph, its keys: a set, or k for range(k)
    cdef set with_large  # the `target_of` each node and pair that has a value that is not small

    cdef Log following(self, earlier)
    cdef int schema_of(self, bint is_node, Attributes data) except -2
    cdef int append(self, bint is_node, u, v, key, int schema, Attributes data) except -1
    cdef Py_ssize_t number(self, node, bint add) except -2
    cdef int catch_up(self) except -1
    cdef object target_of(self, bint is_node, u, v)
    cdef object take_key(self, target, key)
    cdef Py_ssize_t replay(self, tuple dicts) except -1


cdef Log new_log(bint directed, bint multi)
cdef dict pairs_of(Log log, table)
cdef Py_ssize_t size_of_any(node, int depth) except -2


cdef inline Py_ssize_t size_in_bytes(node) except -2:
    """About how many bytes an immutable node or key holds, or -1 if it may not be immutable.

    Only immutable ones are logged, because putting one in a dict later must do exactly what putting
    it there now would have done.
    """
    cdef int overflow = 0
    if type(node) is str:
        return len(<str>node)
    if type(node) is int:
        PyLong_AsLongLongAndOverflow(node, &overflow)
        if not overflow:
            return 8
    return size_of_any(node, 0)


cdef inline bint is_small_value(value) except -1:
    """Whether an attribute's value is small and immutable.

    NetworkX frees a value once it is overwritten, but a log keeps it. That is harmless only for
    such values: a large one would waste memory, and a mutable one may have a finalizer.
    """
    if type(value) is float or value is None:
        return True
    if type(value) is list or type(value) is dict:
        return False
    return 0 <= size_in_bytes(value) <= SMALL_BYTES


cdef inline bint is_table(Log log) except -1:
    """Whether the whole graph is in one table, with no later row."""
    return not log.codes and log.earlier is not None and not log.earlier.batches


cdef inline bint is_immutable(node) except -1:
    return size_in_bytes(node) >= 0
