"""Take edge tuples apart as they arrive, since an iterator may reuse their lists and dicts.

Small graphs come this way too, so nothing here imports NumPy.
"""

from cpython.dict cimport PyDict_Next
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject

cdef enum:
    ITEMS_BETWEEN_POLLS = 1024
    MAX_DEPTH = 8  # of tuples within a node

# Their hashes and equality never change, and never raise.
cdef frozenset STEADY = frozenset([
    *(f"builtins.{name}" for name in ("bool", "bytes", "float")),
    *(f"datetime.{name}" for name in ("date", "datetime", "timedelta")),
    *(f"numpy.{name}{bits}" for name in ("int", "uint", "float") for bits in (8, 16, 32, 64)),
    "numpy.str_",
    "pandas.Timestamp",
    "pandas._libs.tslibs.timestamps.Timestamp",
    "uuid.UUID",
])
cdef set steady_types = set()


cdef bint is_steady(object node, int depth=0) except -1:
    kind = type(node)
    if kind is int or kind is str or kind in steady_types:
        return True
    if kind is tuple and depth < MAX_DEPTH:
        for part in <tuple>node:
            if part is not None and not is_steady(part, depth + 1):
                return False
        return True
    if f"{kind.__module__}.{kind.__qualname__}" not in STEADY:
        return False
    steady_types.add(kind)
    return True


def can_defer(list nodes not None):
    """Whether filing these in dicts later is sure to do what filing them now would do."""
    for node in nodes:
        if not is_steady(node):
            return False
    return True


cdef inline bint is_text(key):
    return type(key) is str and len(<str>key) > 0


cdef class Tuples:
    """The first edges of an iterator: as many as have the form and attribute names of the first."""

    cdef readonly list ends, keys, names, columns
    cdef readonly list unread  # the edge that did not fit, if there was one
    cdef bint multi, has_data
    cdef Py_ssize_t length
    cdef object tuple_type

    def __cinit__(self, edges, bint multi):
        self.ends, self.names, self.columns, self.unread = [], [], [], []
        self.multi = multi
        for edge in edges:
            if len(self.ends) % ITEMS_BETWEEN_POLLS == 0:
                PyErr_CheckSignals()
            if not self.add(edge):
                self.unread.append(edge)
                break

    def __len__(self):
        return len(self.ends) // 2

    cdef tuple items_of(self, edge):
        kind = type(edge)
        if kind is tuple or kind is list or kind is self.tuple_type:
            return tuple(edge)
        if issubclass(kind, tuple) and (kind.__iter__, kind.__len__) == (
            tuple.__iter__, tuple.__len__
        ):
            self.tuple_type = kind
            return tuple(edge)
        return ()

    cdef bint take_form(self, tuple items) except -1:
        self.length = len(items)
        self.has_data = self.length > 2 and type(items[self.length - 1]) is dict
        if self.has_data:
            self.names = list(items[self.length - 1])
            self.columns = [[] for _ in self.names]
        if self.multi and self.length - self.has_data == 3:
            self.keys = []
        elif self.length - self.has_data != 2:
            return False
        return all([type(name) is str for name in self.names])

    cdef bint add(self, edge) except -1:
        cdef tuple items = self.items_of(edge)
        if not self.ends and not self.take_form(items):
            return False
        if len(items) != self.length or not (is_steady(items[0]) and is_steady(items[1])):
            return False
        if self.keys is not None:
            # NetworkX tries a third item as attributes first, and "" or a tuple can pass for them.
            key = items[2]
            if not (is_steady(key) if self.has_data else type(key) is int or is_text(key)):
                return False
        if self.has_data and not self.add_values(items[self.length - 1]):
            return False
        if self.keys is not None:
            self.keys.append(items[2])
        self.ends.append(items[0])
        self.ends.append(items[1])
        return True

    cdef bint add_values(self, data) except -1:
        """Add all of an edge's attributes or none. No Python code runs here."""
        cdef Py_ssize_t k, position = 0
        cdef PyObject* name = NULL
        cdef PyObject* value = NULL
        if type(data) is not dict or len(<dict>data) != len(self.names):
            return False
        for k in range(len(self.names)):
            PyDict_Next(data, &position, &name, &value)
            if type(<object>name) is not str or <str>name != <str>self.names[k]:
                return False
        position = 0
        for k in range(len(self.names)):
            PyDict_Next(data, &position, &name, &value)
            (<list>self.columns[k]).append(<object>value)
        return True

    def again(self):
        """Generate edges equal to those that were taken, and then the one that did not fit."""
        cdef Py_ssize_t row, k
        cdef dict data
        for row in range(len(self)):
            edge = <object>(self.ends[2 * row], self.ends[2 * row + 1])
            if self.keys is not None:
                edge += (self.keys[row],)
            if self.has_data:
                data = {}
                for k in range(len(self.names)):
                    data[self.names[k]] = (<list>self.columns[k])[row]
                edge += (data,)
            yield edge
        yield from self.unread
