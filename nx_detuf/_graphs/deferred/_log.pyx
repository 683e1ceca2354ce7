"""The latest additions to a deferred graph, kept as the caller's own objects.

Nothing here imports NumPy. A log is not thread-safe: its `Deferral` guards it.
"""

cimport cython
from cpython.dict cimport PyDict_SetItem
from cpython.exc cimport PyErr_CheckSignals
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.stdint cimport int64_t

from nx_detuf._core._tuning cimport poll_signals

cdef enum:
    MAX_DEPTH = 8  # of tuples within a node
    MAX_SCHEMAS = 128  # a row's code has seven bits for its schema

# Their hashes and equality never change and never raise, and they are in no reference cycle.
cdef frozenset IMMUTABLE = frozenset([
    *(f"builtins.{name}" for name in ("bool", "bytes", "float")),
    *(f"datetime.{name}" for name in ("date", "datetime", "timedelta")),
    *(f"numpy.{name}{bits}" for name in ("int", "uint", "float") for bits in (8, 16, 32, 64)),
    "numpy.str_",
    "pandas.Timestamp",
    "pandas._libs.tslibs.timestamps.Timestamp",
    "uuid.UUID",
])
cdef set immutable_types = set()


cdef Py_ssize_t size_of_any(node, int depth) except -2:
    """`size_in_bytes` for the rarer types. `depth` counts the tuples around `node`."""
    cdef Py_ssize_t size, total = 0
    kind = type(node)
    if kind is int:
        return 8 + node.bit_length() // 8
    if kind is tuple and depth < MAX_DEPTH:
        for part in <tuple>node:
            if type(part) is tuple:
                size = size_of_any(part, depth + 1)
            else:
                size = 0 if part is None else size_in_bytes(part)
            if size < 0:
                return -1
            total += 8 + size
        return total
    if type(kind) is not type and kind.__name__ != "Timestamp":  # a metaclass may refuse a hash
        return -1
    if kind not in immutable_types:
        if f"{kind.__module__}.{kind.__qualname__}" not in IMMUTABLE:
            return -1
        immutable_types.add(kind)
    return len(node) if isinstance(node, (str, bytes)) else 8


def are_immutable(list nodes not None):
    """Whether all these nodes or keys may be logged, as `size_in_bytes` defines that."""
    for node in nodes:
        if not is_immutable(node):
            return False
    return True


cdef Log new_log(bint directed, bint multi):
    cdef Log log = Log.__new__(Log)
    log.directed, log.multi = directed, multi
    log.ends, log.schemas, log.values, log.keys, log.codes = [], [], [], [], bytearray()
    return log


cdef inline bint has_names(tuple schema, Attributes data) except -1:
    """Whether the attributes have exactly the names of this schema, in its order."""
    cdef Py_ssize_t k
    if len(schema) != data.count:
        return False
    for k in range(data.count):
        if PyTuple_GET_ITEM(schema, k) != data.names[k]:
            if type(<object>data.names[k]) is not str or <str>schema[k] != <str>data.names[k]:
                return False
    return True


cdef inline object pair_code(Log log, int64_t a, int64_t b):
    """One integer for a pair of node numbers, which ignores their order if the graph does."""
    return a << 32 | b if log.directed or a < b else b << 32 | a


cdef inline dict row_of(node, dict side, tuple dicts):
    """Return `side[node]`. A new node first gets an empty dict in each of `dicts`."""
    row = side.get(node)
    if row is None:
        for outer in dicts:
            (<dict>outer)[node] = made = {}
            row = made if outer is side else row
    return row


cdef dict pairs_of(Log log, table):
    """Build `Log.pair_keys` for the edges of a multigraph's table."""
    cdef Log scratch = new_log(log.directed, True)
    scratch.pair_keys = {}
    keys = [None] * len(table.u) if table.keys is None else table.keys.tolist()
    for a, b, key in zip(table.u.data, table.v.data, keys):
        scratch.take_key(pair_code(log, a, b), key)
        PyErr_CheckSignals()
    return scratch.pair_keys


@cython.final
cdef class Log:
    """A row for each call of `add_edge` or `add_node`. `_log.pxd` describes the fields."""

    cdef Log following(self, earlier):
        """A new, empty log, for when all rows so far have moved to the `GrowingTable` `earlier`."""
        cdef Log log = new_log(self.directed, self.multi)
        log.earlier, log.n_earlier_nodes, log.n_earlier_rows = earlier, earlier.n, earlier.rows
        log.has_edges = self.has_edges or len(earlier.base.u) > 0
        log.is_keyed = self.is_keyed or earlier.base.keys is not None
        log.n_bytes = self.n_bytes if log.is_keyed or earlier.keeps_objects else 0
        log.pair_keys, log.with_large = self.pair_keys, self.with_large
        return log

    cdef int schema_of(self, bint is_node, Attributes data) except -2:
        """The index in `schemas` of these attributes' names, which are added if they are new.

        Returns -1 if a name is no string, or if there are too many schemas.
        """
        cdef int schema = self.latest[is_node]
        cdef Py_ssize_t k
        if schema < len(self.schemas) and has_names(<tuple>self.schemas[schema], data):
            return schema
        for schema in range(len(self.schemas)):
            if has_names(<tuple>self.schemas[schema], data):
                self.latest[is_node] = schema
                return schema
        for k in range(data.count):
            if type(<object>data.names[k]) is not str:
                return -1
        names = tuple([<object>data.names[k] for k in range(data.count)])
        if len(self.schemas) == MAX_SCHEMAS:
            return -1
        self.schemas.append(names)
        return len(self.schemas) - 1

    cdef int append(self, bint is_node, u, v, key, int schema, Attributes data) except -1:
        """Add a whole row or nothing. No Python code runs."""
        cdef Py_ssize_t k, n_values = len(self.values), n_keys = len(self.keys)
        try:
            self.ends.append(u)
            self.ends.append(v)
            for k in range(data.count):
                self.values.append(<object>data.values[k])
            if self.multi and not is_node:
                self.keys.append(key)
            self.codes.append(<unsigned char>(2 * schema + is_node))
        except MemoryError:
            del self.ends[2 * len(self.codes):], self.values[n_values:], self.keys[n_keys:]
            raise
        self.has_edges |= not is_node
        self.is_keyed |= key is not None
        return 0

    cdef Py_ssize_t number(self, node, bint add) except -2:
        """A node's number. For an unknown node: -1, or with `add` the next free number."""
        cdef Py_ssize_t number
        known = self.new_nodes.get(node)  # or a dict's error, if it has no hash
        if known is not None:
            return known
        if self.n_earlier_nodes:
            if self.find is None:
                self.find = self.earlier.number
            number = self.find(node)
            if 0 <= number < self.n_earlier_nodes:
                return number
        if not add:
            return -1
        self.new_nodes[node] = number = self.n_earlier_nodes + len(self.new_nodes)
        return number

    cdef int catch_up(self) except -1:
        """Number the nodes of the rows that have been appended since the last time."""
        cdef Py_ssize_t i
        if self.new_nodes is None:
            self.new_nodes, self.n_numbered = {}, 0
        while (i := self.n_numbered) < len(self.ends):
            if not i or self.ends[i] is not self.ends[i - 1]:
                self.number(self.ends[i], True)
            self.n_numbered += 1
        return 0

    cdef object target_of(self, bint is_node, u, v):
        """One integer for the node, or the pair of nodes, that the next row will write to.

        It numbers new nodes. So if the row is not appended after all, `new_nodes` must be dropped.
        """
        self.catch_up()
        cdef Py_ssize_t a = self.number(u, True)
        return -1 - a if is_node else pair_code(self, a, self.number(v, True))

    cdef object take_key(self, target, key):
        """Note that a multigraph's pair has this key, and return it. For None, pick NetworkX's."""
        taken = self.pair_keys.get(target, 0)
        if type(taken) is int:
            if key is None or (type(key) is int and key == taken):
                self.pair_keys[target] = taken + 1
                return taken
            taken = self.pair_keys[target] = set(range(taken))
        if key is None:
            key = len(taken)
            while key in taken:
                key += 1
        taken.add(key)
        return key

    cdef Py_ssize_t replay(self, tuple dicts) except -1:
        """Apply the rows to a graph's `_node`, `_adj` and `_pred`.

        Returns how many edges were new.
        """
        cdef dict nodes = dicts[0], out = dicts[1], into = dicts[len(dicts) - 1], row, other, data
        cdef Py_ssize_t i, k, n_values = 0, n_keys = 0, n_edges = 0
        cdef unsigned char code
        cdef tuple names
        cdef bint is_new
        for i in range(len(self.codes)):
            poll_signals(i)
            u, v, code = self.ends[2 * i], self.ends[2 * i + 1], self.codes[i]
            row = row_of(u, out, dicts)
            if code & 1:
                data = nodes[u]
            else:
                other, data = row_of(v, into, dicts), row.get(v)
                is_new = data is None
                if is_new:
                    data = row[v] = other[u] = {}
                if self.multi:
                    key = len(data) if self.keys[n_keys] is None else self.keys[n_keys]
                    n_keys += 1
                    is_new = key not in data
                    data = data.setdefault(key, {})
                n_edges += is_new
            names = self.schemas[code >> 1]
            for k in range(len(names)):
                PyDict_SetItem(data, names[k], self.values[n_values + k])
            n_values += len(names)
        return n_edges
