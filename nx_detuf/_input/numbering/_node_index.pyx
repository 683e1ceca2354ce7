"""A graph's list of nodes, with a fast way from any node to its number: its place in the list.

Integers that lie close together are looked up in a plain array, and other nodes in a `NodeTable`.
Scattered integers, or strings, that are all given at the start get a *compact table*, which cannot
grow: its slots hold only numbers, so it has a quarter of the bytes and misses the cache less. At
least one of the three always has every node. The array and the `NodeTable` catch up when needed.
"""

cimport cython
from cpython.dict cimport PyDict_Next
from cpython.exc cimport PyErr_CheckSignals, PyErr_Clear
from cpython.list cimport PyList_New
from cpython.object cimport PyObject
from cpython.ref cimport Py_XINCREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport INT32_MAX, UINT64_MAX, int32_t, int64_t, uint64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, LONG_AHEAD, poll_signals
from nx_detuf._input.numbering._node_table cimport (
    ABSENT, LOOKUPS, TEXT_OFFSET, NodeTable, compare_str, hash_of, is_str, mixed, plain_integer,
)

import numpy as np

cdef enum:
    SPAN_PER_NODE = 8  # up to here, the plain array is no larger than the hash table

# Two equal nodes of one of these types cannot be told apart, so either can stand for the other.
cdef frozenset INTERCHANGEABLE = frozenset([int, str, np.int32, np.int64, np.str_])


cdef inline bint array_has_all(NodeIndex index) noexcept:
    return index.span > 0 and index.n_in_array == len(index.nodes)


cdef inline bint read_key(NodeIndex index, PyObject* node, int64_t* key) noexcept:
    """Set `key` to the node's key in the compact table: an integer's value, or a string's hash.

    A table holds only one of those two kinds. Returns False if the node is not of that kind.
    """
    if not index.has_strings:
        return plain_integer(node, key)
    key[0] = hash_of(node) if is_str(node) else -1
    if key[0] == -1:
        PyErr_Clear()
    return key[0] != -1


cdef inline int32_t* home_slot(NodeIndex index, int64_t value) noexcept:
    """The first slot of the compact table to try."""
    return index.slots + (mixed(value) >> index.shift)


cdef inline int32_t* probe(NodeIndex index, int32_t* slot, int64_t value) noexcept:
    """From this slot of the compact table on, the first that has this key or is empty."""
    while slot[0] and index.keys[slot[0]] != value:
        slot = index.slots + ((slot - index.slots + 1) & (UINT64_MAX >> index.shift))
    return slot


@cython.final
cdef class NodeIndex:
    """Number some nodes 0, 1, 2, ... in their order.

    Parameters
    ----------
    nodes : iterable
        Distinct hashables. A dict is the quickest to read.
    is_subset : bool
        True if the graph's dicts also hold other nodes, as those under a subgraph view do.
    """

    def __cinit__(self, nodes, bint is_subset=False):
        nodes = nodes if type(nodes) is dict else list(nodes)
        if len(nodes) > INT32_MAX:
            raise ValueError(f"the graph has more than {INT32_MAX:,} nodes")
        self.is_subset, self.are_integers = is_subset, True
        self.low, self.high = INT32_MAX, -INT32_MAX
        values = np.empty(len(nodes), np.int32)
        if len(values) != len(nodes):
            raise RuntimeError("the graph changed during the call")
        self.nodes = self.survey(nodes, <int32_t*>address(values))
        self.integers = values if self.are_integers and self.node_type is int else None
        if self.are_integers or self.node_type is str:
            hide_from_collector(self.nodes)
        if not (self.update_array(len(values), <int32_t*>address(values)) or self.fill_slots()):
            self.update_table()

    def __dealloc__(self):
        release(<PyObject*>self.nodes)

    @property
    def is_uniform(self):
        """Whether a node's object in `nodes` can stand for every equal object that was seen."""
        return self.node_type is None or (
            type(self.node_type) is type and self.node_type in INTERCHANGEABLE
        )

    cdef list survey(self, objects, int32_t* values):
        """Note the types and the range of a list's items or a dict's keys. Returns them as a list.

        While `are_integers` holds, write their values to `values`, which has room for all. Each
        object is touched only once, because that is a cache miss.
        """
        cdef Py_ssize_t i, position = 0, n = len(objects)
        cdef bint is_dict = type(objects) is dict, are_integers = self.are_integers, is_first
        cdef list listed = PyList_New(n) if is_dict else objects
        cdef PyObject** items = PySequence_Fast_ITEMS(listed)
        cdef PyObject* node_type = <PyObject*>self.node_type
        cdef int64_t value = 0, low = self.low, high = self.high
        if n != len(objects):  # allocating the list may have run the collector
            raise RuntimeError("the graph changed during the call")
        for i in range(-LONG_AHEAD, n):  # no Python code runs
            if i + LONG_AHEAD < n:
                if is_dict:
                    PyDict_Next(objects, &position, items + i + LONG_AHEAD, NULL)
                prefetch_node(items[i + LONG_AHEAD])
            if i < 0:
                continue
            if is_dict:
                Py_XINCREF(items[i])
            if node_type != <PyObject*>items[i].ob_type:
                is_first = node_type == <PyObject*>None
                node_type = <PyObject*>items[i].ob_type if is_first else <PyObject*>object
            if are_integers:
                are_integers = plain_integer(items[i], &value) and -INT32_MAX <= value <= INT32_MAX
                values[i], low, high = value, min(low, value), max(high, value)
        self.are_integers, self.low, self.high = are_integers, low, high
        self.node_type = <object>node_type
        return listed

    cdef bint update_array(self, Py_ssize_t n_nodes, int32_t* values) except -1:
        """Make the array span all integers seen so far, and put the rest of `nodes` into it.

        Returns False, and does nothing, unless those integers lie close enough for `n_nodes` nodes.
        `values` has the value of each of `nodes`, or is NULL.
        """
        cdef int64_t i, value, margin = self.span // 4  # so that growing takes linear time in all
        if not (self.are_integers and 0 <= self.high - self.low < SPAN_PER_NODE * n_nodes):
            return False
        if self.low < self.least or self.high >= self.least + self.span:
            larger = np.zeros(self.high - self.low + 1 + 2 * margin, np.int32)
            if self.span:
                larger[self.least - (self.low - margin):][:self.span] = self._array
            self._array, self.array = larger, <int32_t*>address(larger)
            self.least, self.span = self.low - margin, len(larger)
        for i in range(self.n_in_array, len(self.nodes)):
            value = values[i] if values else <int64_t>self.nodes[i]
            self.array[value - self.least] = i + 1
        self.n_in_array = len(self.nodes)
        return True

    cdef bint fill_slots(self) except -1:
        """Make the compact table, at most half full. False unless all nodes have distinct keys."""
        cdef PyObject** items = PySequence_Fast_ITEMS(self.nodes)
        cdef Py_ssize_t i, n = len(self.nodes)
        cdef int64_t value = 0
        cdef int32_t* slot
        self.has_strings = self.node_type is str
        if not (n and read_key(self, items[0], &value)):
            return False
        self.shift = 64 - int(2 * n).bit_length()
        keys, slots = np.empty(n + 1, np.int64), np.zeros((UINT64_MAX >> self.shift) + 1, np.int32)
        self.keys, self.slots = <int64_t*>address(keys), <int32_t*>address(slots)
        for i in range(n):
            prefetch_node(items[min(i + LONG_AHEAD, n - 1)])
            if not read_key(self, items[i], self.keys + i + 1):
                return False
        for i in range(1, n + 1):
            poll_signals(i)
            prefetch(home_slot(self, self.keys[min(i + AHEAD, n)]))
            slot = probe(self, home_slot(self, self.keys[i]), self.keys[i])
            if slot[0]:
                return False
            slot[0] = i
        self._keys, self._slots, self.n_in_slots = keys, slots, n
        return True

    cdef int update_table(self) except -1:
        """Put the rest of `nodes` into the table. Other threads see a new table only when full."""
        cdef NodeTable table = NodeTable() if self.table is None else self.table
        if table.size < len(self.nodes):
            table.reserve(len(self.nodes) - table.size)
            table.index_objects(self.nodes[table.size:] if table.size else self.nodes, True)
        if table.size < len(self.nodes):
            raise RuntimeError("two nodes of the graph have become equal")
        self.table = table
        if self.node_type is str:
            hide_from_collector(table.objects)
        return 0

    def add(self, list objects not None):
        """Number the items of a list that nobody changes, and append the new ones to `nodes`.

        Returns int32 (len(objects),). After an error, the same list may be given again. No other
        thread may use the index meanwhile, and no node may be part of a reference cycle.
        """
        numbers = np.empty(len(objects), np.int32)
        cdef int32_t* out = <int32_t*>address(numbers)
        hide_from_collector(self.nodes)
        self.survey(objects, out)
        if self.update_array(len(self.nodes) + len(objects), NULL):
            self.add_by_array(objects, out)
        else:
            self.add_by_table(objects, out)
        return numbers

    cdef int add_by_array(self, list objects, int32_t* numbers) except -1:
        """`numbers` comes with the objects' values, which are replaced in place."""
        cdef Py_ssize_t i, n = len(objects)
        cdef int32_t* entry
        for i in range(n):
            if i + AHEAD < n:
                prefetch(self.array + (numbers[i + AHEAD] - self.least))
            entry = self.array + (numbers[i] - self.least)
            if not entry[0]:
                self.nodes.append(objects[i])
                entry[0] = self.n_in_array = len(self.nodes)
            numbers[i] = entry[0] - 1
        return 0

    cdef int add_by_table(self, list objects, int32_t* numbers) except -1:
        cdef PyObject** items = PySequence_Fast_ITEMS(objects)
        cdef Py_ssize_t i, count, start = 0
        self.update_table()
        hide_from_collector(self.table.objects)
        while start < len(objects):
            count = min(len(objects) - start, <Py_ssize_t>LOOKUPS)
            if self.table.find_plain(items + start, count, numbers + start):
                self.table.index_rest(items + start, count, numbers + start, True)
            for i in range(start, start + count):
                if numbers[i] == len(self.nodes):
                    self.nodes.append(<object>items[i])
            start += count
            PyErr_CheckSignals()
        return 0

    def first(self, Py_ssize_t count):
        """A new list of the first `count` nodes, for an index that has grown by `add`."""
        nodes = self.nodes[:count]
        hide_from_collector(nodes)
        return nodes

    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept:
        """Look up the nodes that need no Python code to run, as `NodeTable.find_plain` does.

        Returns how many are left for `find_rest`. If that is 0, each ABSENT in `out` is certain.
        """
        cdef int i, left = 0
        cdef int64_t value = 0
        cdef uint64_t offset
        if self._slots is not None and self.n_in_slots == len(self.nodes):
            return self.find_in_slots(nodes, count, out)
        if not array_has_all(self):
            return self.table.find_plain(nodes, count, out)
        for i in range(count):
            out[i] = ABSENT
            if plain_integer(nodes[i], &value):
                offset = <uint64_t>value - <uint64_t>self.least
                if offset < <uint64_t>self.span:
                    out[i] = self.array[offset] - 1
            else:
                left += 1
        return left

    cdef int find_in_slots(self, PyObject** nodes, int count, int32_t* out) noexcept:
        """`find_plain` in the compact table. Each loop starts to load what the next one reads."""
        cdef int64_t values[LOOKUPS]
        cdef int32_t* slots[LOOKUPS]
        cdef int i, left = 0
        for i in range(count):
            prefetch_node(nodes[i])
        for i in range(count):
            slots[i] = home_slot(self, values[i]) if read_key(self, nodes[i], values + i) else NULL
            prefetch(slots[i])
        for i in range(count):
            if slots[i]:
                prefetch(self.keys + slots[i][0])
        for i in range(count):
            out[i] = probe(self, slots[i], values[i])[0] - 1 if slots[i] else ABSENT
            left += not slots[i]
        if self.has_strings:
            self.drop_unequal(nodes, count, out)
        return left

    cdef void drop_unequal(self, PyObject** strings, int count, int32_t* out) noexcept:
        """Set `out` to ABSENT where a string has only its hash in common with the node found."""
        cdef PyObject** items = PySequence_Fast_ITEMS(self.nodes)
        cdef int i
        for i in range(count):
            prefetch(items + max(out[i], 0))
        for i in range(count):
            prefetch(items[max(out[i], 0)])
            prefetch(<char*>items[max(out[i], 0)] + TEXT_OFFSET)
            prefetch(<char*>strings[i] + TEXT_OFFSET)
        for i in range(count):
            if out[i] != ABSENT and items[out[i]] != strings[i]:
                out[i] = ABSENT if compare_str(items[out[i]], strings[i]) else out[i]

    cdef int find_rest(self, PyObject** nodes, int count, int32_t* out) except -1:
        """Look up the nodes that `find_plain` left. The caller must hold references to them."""
        if self.table is None or self.table.size < len(self.nodes):
            self.update_table()
        return self.table.index_rest(nodes, count, out, False)

    cdef int32_t find(self, node) except -2:
        cdef PyObject* held = <PyObject*>node
        cdef int32_t number = ABSENT
        if self.find_plain(&held, 1, &number):
            self.find_rest(&held, 1, &number)
        return number

    def number(self, node):
        """The number of a node, or ABSENT."""
        return self.find(node)

    def numbers(self, list nodes not None):
        """`number` for each item of a list that nobody else holds: int32 (len(nodes),)."""
        numbers = np.empty(len(nodes), np.int32)
        cdef int32_t* out = <int32_t*>address(numbers)
        cdef PyObject** items = PySequence_Fast_ITEMS(nodes)
        cdef Py_ssize_t count, start = 0
        while start < len(nodes):
            count = min(len(nodes) - start, <Py_ssize_t>LOOKUPS)
            if self.find_plain(items + start, count, out + start):
                self.find_rest(items + start, count, out + start)
            start += count
            PyErr_CheckSignals()
        return numbers
