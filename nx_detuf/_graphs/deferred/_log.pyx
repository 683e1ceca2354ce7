"""The latest additions to a graph, as the caller's own objects. Nothing here imports NumPy.

The earlier ones are `held`, as a `Growth`. A log is not thread-safe: its `Deferral` guards it.
"""

cimport cython
from cpython.dict cimport PyDict_SetItem
from cpython.exc cimport PyErr_CheckSignals
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.stdint cimport int64_t

from nx_detuf._core._tuning cimport poll_signals

cdef enum:
    MAX_DEPTH = 8  # of tuples within a node
    MAX_FORMS = 128  # a row's code has seven bits for its form

# Their hashes and equality never change and never raise, and they are in no reference cycle.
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


cdef Py_ssize_t rarer_weight(node, int depth) except -2:
    """`weight_of`, for any node or any part of a tuple."""
    cdef Py_ssize_t weight, total = 0
    kind = type(node)
    if kind is int:
        return 8 + node.bit_length() // 8
    if kind is tuple and depth < MAX_DEPTH:
        for part in <tuple>node:
            if type(part) is tuple:
                weight = rarer_weight(part, depth + 1)
            else:
                weight = 0 if part is None else weight_of(part)
            if weight < 0:
                return -1
            total += 8 + weight
        return total
    if type(kind) is not type and kind.__name__ != "Timestamp":  # a metaclass may refuse a hash
        return -1
    if kind not in steady_types:
        if f"{kind.__module__}.{kind.__qualname__}" not in STEADY:
            return -1
        steady_types.add(kind)
    return len(node) if isinstance(node, (str, bytes)) else 8


def can_defer(list nodes not None):
    for node in nodes:
        if not is_steady(node):
            return False
    return True


cdef Log new_log(bint directed, bint multi):
    cdef Log log = Log.__new__(Log)
    log.directed, log.multi = directed, multi
    log.ends, log.forms, log.values, log.keys, log.codes = [], [], [], [], bytearray()
    return log


cdef inline bint has_names(tuple form, Data data) except -1:
    cdef Py_ssize_t k
    if len(form) != data.count:
        return False
    for k in range(data.count):
        if PyTuple_GET_ITEM(form, k) != data.names[k]:
            if type(<object>data.names[k]) is not str or <str>form[k] != <str>data.names[k]:
                return False
    return True


cdef inline object pair_code(Log log, int64_t a, int64_t b):
    return a << 32 | b if log.directed or a < b else b << 32 | a


cdef inline dict row_of(node, dict side, tuple dicts):
    """`side[node]`, of a node that may have to be added."""
    row = side.get(node)
    if row is None:
        for place in dicts:
            (<dict>place)[node] = made = {}
            row = made if place is side else row
    return row


cdef dict pairs_of(Log log, table):
    """What `pairs` is for a multigraph's table."""
    cdef Log scratch = new_log(log.directed, True)
    scratch.pairs = {}
    keys = [None] * len(table.u) if table.keys is None else table.keys.tolist()
    for a, b, key in zip(table.u.data, table.v.data, keys):
        scratch.take_key(pair_code(log, a, b), key)
        PyErr_CheckSignals()
    return scratch.pairs


@cython.final
cdef class Log:
    """`ends`, `codes`, `forms`, `values` and `keys` are the `Calls` of `edge_table._growth`.

    Three indexes are kept only from when something needs them:

    - `fresh` numbers the nodes that are new among the first `seen` ends;
    - `pairs` has the keys of each pair of a multigraph: a set, or their count if they are 0, 1, ...
    - `guarded` has the places that were given a value which is not light.
    """

    cdef Log following(self, held):
        """An empty log, for when all that this one has is `held`."""
        cdef Log log = new_log(self.directed, self.multi)
        log.held, log.n_held, log.rows_held = held, held.n, held.rows
        log.has_edges = self.has_edges or len(held.base.u) > 0
        log.is_keyed = self.is_keyed or held.base.keys is not None
        log.n_bytes = self.n_bytes if log.is_keyed or held.keeps_objects else 0
        log.pairs, log.guarded = self.pairs, self.guarded
        return log

    cdef int form_of(self, bint is_node, Data data) except -2:
        """The place of these names in `forms`, or -1 if they cannot have one."""
        cdef int form = self.latest[is_node]
        cdef Py_ssize_t k
        if form < len(self.forms) and has_names(<tuple>self.forms[form], data):
            return form
        for form in range(len(self.forms)):
            if has_names(<tuple>self.forms[form], data):
                self.latest[is_node] = form
                return form
        for k in range(data.count):
            if type(<object>data.names[k]) is not str:
                return -1
        names = tuple([<object>data.names[k] for k in range(data.count)])
        if len(self.forms) == MAX_FORMS:
            return -1
        self.forms.append(names)
        return len(self.forms) - 1

    cdef int append(self, bint is_node, u, v, key, int form, Data data) except -1:
        """Add a whole row or nothing. No Python code runs."""
        cdef Py_ssize_t k, n_values = len(self.values), n_keys = len(self.keys)
        try:
            self.ends.append(u)
            self.ends.append(v)
            for k in range(data.count):
                self.values.append(<object>data.values[k])
            if self.multi and not is_node:
                self.keys.append(key)
            self.codes.append(<unsigned char>(2 * form + is_node))
        except MemoryError:
            del self.ends[2 * len(self.codes):], self.values[n_values:], self.keys[n_keys:]
            raise
        self.has_edges |= not is_node
        self.is_keyed |= key is not None
        return 0

    cdef Py_ssize_t number(self, node, bint add) except -2:
        """The number of a node that is held or fresh; otherwise -1, or with `add` the next one."""
        cdef Py_ssize_t number
        known = self.fresh.get(node)  # or a dict's error, if it has no hash
        if known is not None:
            return known
        if self.n_held:
            if self.find is None:
                self.find = self.held.number
            number = self.find(node)
            if 0 <= number < self.n_held:
                return number
        if not add:
            return -1
        self.fresh[node] = number = self.n_held + len(self.fresh)
        return number

    cdef int catch_up(self) except -1:
        if self.fresh is None:
            self.fresh, self.seen = {}, 0
        while self.seen < len(self.ends):
            if not self.seen or self.ends[self.seen] is not self.ends[self.seen - 1]:
                self.number(self.ends[self.seen], True)
            self.seen += 1
        return 0

    cdef object place_of(self, bint is_node, u, v):
        """One integer for a node or a pair. Unless the row is then appended, `fresh` is wrong."""
        self.catch_up()
        cdef Py_ssize_t a = self.number(u, True)
        return -1 - a if is_node else pair_code(self, a, self.number(v, True))

    cdef object take_key(self, place, key):
        """Note a key of this pair. For None, choose it as NetworkX does."""
        taken = self.pairs.get(place, 0)
        if type(taken) is int:
            if key is None or (type(key) is int and key == taken):
                self.pairs[place] = taken + 1
                return taken
            taken = self.pairs[place] = set(range(taken))
        if key is None:
            key = len(taken)
            while key in taken:
                key += 1
        taken.add(key)
        return key

    cdef Py_ssize_t replay(self, tuple dicts) except -1:
        """Make the additions in a graph's `_node`, `_adj` and `_pred`. Counts the new edges."""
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
            names = self.forms[code >> 1]
            for k in range(len(names)):
                PyDict_SetItem(data, names[k], self.values[n_values + k])
            n_values += len(names)
        return n_edges
