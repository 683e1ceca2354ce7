"""Number hashable nodes 0, 1, 2, ... in order of arrival, with the equality of a dict.

Unlike a dict, it looks nodes up in batches with prefetching, and holds 64-bit integers without a
Python object. Those are filed under the hash that Python gives them, so 1, 1.0 and Fraction(1)
meet.

Integers that lie close to the first node, and are not negative, skip the hashing: a direct-address
array has an entry for each. Its length is a multiple of the table's room, so memory follows the
number of nodes whatever their values. Each node is filed once, in that array or in a slot. Pages of
either that no node has touched take no memory.

Unlike the table of `ids._representatives`, it owns its keys. So it can grow from call to call, and
it finds a repeated integer with one cache miss less. It is not thread-safe, and its owner must not
let a node's __hash__ or __eq__ re-enter it.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals, PyErr_Clear
from cpython.list cimport PyList_GET_ITEM
from cpython.number cimport PyNumber_Index
from cpython.object cimport Py_EQ, PyObject, PyObject_Hash, PyObject_RichCompareBool
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._input.numbering._slots cimport MODULUS, Slot, boxed, integer_key

import sys

import numpy as np


if sys.hash_info.modulus != MODULUS:
    raise ImportError("nx-detuf needs a 64-bit Python")

cdef enum:
    ENTRIES_PER_SLOT = 2  # so the direct-address array has half the bytes of the slots

cdef frozenset NUMPY_INTEGERS = frozenset(np.dtype(c).type for c in np.typecodes["AllInteger"])
cdef object INT64 = np.int64, INT32 = np.int32


cdef bint numpy_integer(PyObject* node, int64_t* value) noexcept:
    """Read an `np.int64` or `np.int32` into `value[0]`. Returns False for anything else."""
    cdef PyObject* kind = <PyObject*>node.ob_type
    if kind != <PyObject*>INT64 and kind != <PyObject*>INT32:
        return False
    try:
        value[0] = PyNumber_Index(<object>node)
    except MemoryError:
        return False
    return True


cdef inline void prefetch_parts(PyObject* node) noexcept:
    """Hashing or comparing a tuple reads its items."""
    cdef Py_ssize_t i
    if type(<object>node) is tuple:
        for i in range(min(len(<tuple>node), 4)):
            prefetch(PyTuple_GET_ITEM(<object>node, i))


cdef inline bint is_object(node) except -1:
    """Whether a node is no integer."""
    kind = type(node)
    return kind is not int and (kind is str or kind is tuple or kind not in NUMPY_INTEGERS)


cdef inline void centre(Direct* direct, Slot first) noexcept nogil:
    """Put the range of an empty direct-address array around the table's first node."""
    direct.least = max(first.hash - <int64_t>direct.length // 2, 0) if first.payload == -1 else 0


@cython.final
cdef class NodeTable:
    """An open-addressing table with linear probing, at most half full."""

    def __cinit__(self, Py_ssize_t expected=0):
        self.objects = []
        self.reserve(max(expected, 1))

    def __len__(self):
        return self.size

    cdef int reserve(self, Py_ssize_t extra) except -1:
        """Make room for `extra` more nodes. An exception changes nothing."""
        cdef Py_ssize_t i, place
        cdef int bits = 4
        if self.size + extra <= self.room:
            return 0
        while (<Py_ssize_t>1 << bits) < 2 * (self.size + extra):
            bits += 1
        cdef Py_ssize_t mask = (<Py_ssize_t>1 << bits) - 1
        new_slots = np.zeros((mask + 1) * sizeof(Slot), np.uint8)
        new_keys = np.empty(len(new_slots) // 2, np.uint8)
        new_entries = np.zeros((mask + 1) * ENTRIES_PER_SLOT, np.int32)
        cdef Direct direct = Direct(<int32_t*>address(new_entries), 0, len(new_entries))
        cdef Slot* slots = <Slot*>address(new_slots)
        cdef Slot* keys = <Slot*>address(new_keys)
        if self.size:
            centre(&direct, self.keys[0])
        for i in range(self.size):  # in order of arrival, which `truncate` relies on
            poll_signals(i)
            keys[i] = self.keys[i]
            if entry_of(direct, keys[i]):
                entry_of(direct, keys[i])[0] = keys[i].number
                continue
            if i + AHEAD < self.size:
                prefetch(slots + (mixed(self.keys[i + AHEAD].hash) >> (64 - bits)))
            place = mixed(self.keys[i].hash) >> (64 - bits)
            while slots[place].number:
                place = (place + 1) & mask
            slots[place] = keys[i]
        self.direct, self._entries = direct, new_entries
        self.slots, self._slots, self.keys, self._keys = slots, new_slots, keys, new_keys
        self.shift, self.mask, self.room = 64 - bits, mask, (mask + 1) // 2
        return 0

    cpdef int truncate(self, Py_ssize_t size) except -1:
        """Forget the latest nodes. No earlier node probed past their slots, so those just empty."""
        cdef Py_ssize_t place, n_objects = len(self.objects)
        cdef Slot* key
        while self.size > size:
            self.size -= 1
            key = self.keys + self.size
            if self.size >= AHEAD:
                prefetch_key(self, (key - AHEAD)[0])
            if entry_of(self.direct, key[0]):
                entry_of(self.direct, key[0])[0] = 0
                continue
            place = home(self, key.hash)
            while self.slots[place].number != key.number:
                place = (place + 1) & self.mask
            self.slots[place] = Slot(0, 0, 0)
            n_objects -= key.payload >= 0
        self.n_consecutive = min(self.n_consecutive, self.size)
        del self.objects[n_objects:]
        return 0

    cdef int32_t insert(self, Slot* slot, Slot key) except -2 nogil:
        """Number a new node, and file it in its entry if it has one, or else in this empty slot."""
        if self.size == INT32_MAX:
            with gil:
                raise ValueError(f"more than {INT32_MAX:,} distinct nodes")
        key.number = self.size + 1
        self.keys[self.size] = key
        if entry_of(self.direct, key):
            entry_of(self.direct, key)[0] = key.number
            if self.n_consecutive == self.size and key.hash == self.keys[0].hash + self.size:
                self.n_consecutive += 1
        else:
            slot[0] = key
        self.size += 1
        return key.number - 1

    cdef int32_t locate(self, Slot key, bint add) except -2 nogil:
        """`index` for an integer's key. With `add`, the caller must have made room."""
        if add and not self.size:
            centre(&self.direct, key)
        cdef int32_t* entry = entry_of(self.direct, key)
        # An integer whose entry is empty may still equal an object in a slot, such as 1.0.
        if entry != NULL and (entry[0] or not n_items(<PyObject*>self.objects)):
            return self.insert(NULL, key) if add and not entry[0] else entry[0] - 1
        cdef Slot* slot = first_with_hash(self, home(self, key.hash), key.hash)
        while slot.number and slot.payload != key.payload:
            if slot.payload >= 0:
                with gil:
                    if PyObject_RichCompareBool(self.objects[slot.payload], boxed(key), Py_EQ):
                        break
            slot = next_with_hash(self, slot)
        if slot.number or not add:
            return slot.number - 1
        return self.insert(slot, key)

    cdef int32_t locate_object(self, object node, Py_hash_t hash, bint add) except -2:
        """`index` for an object with this hash. With `add`, the caller must have made room."""
        cdef Slot key = Slot(hash, len(self.objects), 0)
        cdef int32_t* entry = entry_of(self.direct, Slot(hash, -1, 0))  # of the integer `hash`
        if entry != NULL and entry[0] and PyObject_RichCompareBool(hash, node, Py_EQ):
            return entry[0] - 1
        cdef Slot* slot = first_with_hash(self, home(self, key.hash), key.hash)
        while slot.number:
            held = self.objects[slot.payload] if slot.payload >= 0 else boxed(slot[0])
            if PyObject_RichCompareBool(held, node, Py_EQ):
                break
            slot = next_with_hash(self, slot)
        if slot.number or not add:
            return slot.number - 1
        if node is None:
            raise ValueError("None cannot be a node")
        if self.size < INT32_MAX:
            self.objects.append(node)
        return self.insert(slot, key)

    cdef int32_t index(self, object node, bint add) except -2:
        """The index of any hashable. If it is unknown: ABSENT, or with `add` a new index."""
        cdef int overflow = 0
        cdef int64_t value
        if add and self.size == self.room:
            self.reserve(1)
        if type(node) is not int:
            if is_object(node):
                return self.locate_object(node, PyObject_Hash(node), add)
            node = int(node)
        value = as_int64(<PyObject*>node, &overflow)
        if not overflow:
            return self.locate(integer_key(value, True), add)
        if overflow > 0 and node.bit_length() == 64:
            return self.locate(integer_key(node, False), add)
        return self.locate_object(node, PyObject_Hash(node), add)

    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept:
        """Look up `nodes[:count]`, at most LOOKUPS, as far as they are known integers or strings.

        Writes each index to `out`, or ABSENT for any other node, and returns how many those are. It
        runs no Python code, so the references may be borrowed.
        """
        cdef Slot key[LOOKUPS]
        cdef Py_ssize_t place[LOOKUPS]
        cdef PyObject* held
        cdef Slot* slot
        cdef int64_t value = 0
        cdef int i, absent = 0
        cdef int reach = TEXT_OFFSET if self.objects else 24  # 24 bytes reach an int's digits
        for i in range(count):
            prefetch(nodes[i])
            prefetch(<char*>nodes[i] + reach)
        for i in range(count):
            place[i], out[i] = -1, ABSENT
            if is_str(nodes[i]):
                key[i] = Slot(hash_of(nodes[i]), 0, 0)
                if key[i].hash == -1:
                    PyErr_Clear()
                    continue
            elif plain_integer(nodes[i], &value):
                key[i] = integer_key(value, True)
                if entry_of(self.direct, key[i]):
                    out[i] = entry_of(self.direct, key[i])[0] - 1
                    continue
            else:
                continue
            place[i] = home(self, key[i].hash)
            prefetch(self.slots + place[i])
        for i in range(count):
            if place[i] >= 0:
                slot = first_with_hash(self, place[i], key[i].hash)
                place[i] = -1  # from here on, the place of a string to compare with
                if key[i].payload < 0 and slot.payload == key[i].payload:
                    out[i] = slot.number - 1
                elif key[i].payload == 0 and slot.payload >= 0 and slot.number:
                    out[i] = slot.number - 1
                    place[i] = slot.payload
        for i in range(count):
            if place[i] >= 0:
                held = PyList_GET_ITEM(self.objects, place[i])
                prefetch(held)
                prefetch(<char*>held + TEXT_OFFSET)
        for i in range(count):
            if place[i] >= 0:
                held = PyList_GET_ITEM(self.objects, place[i])
                if held != nodes[i] and (not is_str(held) or compare_str(held, nodes[i])):
                    out[i] = ABSENT
            absent += out[i] == ABSENT
        return absent

    cdef int index_rest(self, PyObject** nodes, int count, int32_t* out, bint add) except -1:
        """Do `index` for the nodes that `find_plain` left ABSENT. Returns how many still are.

        It can run Python code, so the caller must hold references to the nodes.
        """
        cdef Py_hash_t hashes[LOOKUPS]
        cdef int32_t payload[LOOKUPS]
        cdef Slot* slot
        cdef int i, absent = 0
        for i in range(count):
            if out[i] == ABSENT:
                prefetch_parts(nodes[i])
        for i in range(count):
            hashes[i] = -1
            if out[i] == ABSENT and is_object(<object>nodes[i]):
                hashes[i] = PyObject_Hash(<object>nodes[i])
                prefetch(self.slots + home(self, hashes[i]))
        for i in range(count):
            payload[i] = -1
            if hashes[i] != -1:
                slot = first_with_hash(self, home(self, hashes[i]), hashes[i])
                if slot.number and slot.payload >= 0:
                    payload[i] = slot.payload
                    prefetch(PyList_GET_ITEM(self.objects, payload[i]))
        for i in range(count):
            if payload[i] >= 0:
                prefetch_parts(PyList_GET_ITEM(self.objects, payload[i]))
        for i in range(count):
            if hashes[i] != -1:
                self.reserve(add)
                out[i] = self.locate_object(<object>nodes[i], hashes[i], add)
            elif out[i] == ABSENT:
                out[i] = self.index(<object>nodes[i], add)
            absent += out[i] == ABSENT
        return absent

    cdef object node(self, Py_ssize_t index):
        cdef Slot key = self.keys[index]
        return self.objects[key.payload] if key.payload >= 0 else boxed(key)

    def find(self, node):
        """The index of a node and the object that is held for it, or ABSENT and None."""
        cdef int32_t index = self.index(node, False)
        return index, None if index == ABSENT else self.node(index)

    def nodes(self):
        """Every node, in order."""
        return [self.node(i) for i in range(self.size)]

    def index_objects(self, list nodes not None, bint add):
        """`index` for each item of a list that nobody else holds: int32 (len(nodes),)."""
        indices = np.empty(len(nodes), np.int32)
        cdef int32_t* out = <int32_t*>address(indices)
        cdef PyObject* batch[LOOKUPS]
        cdef Py_ssize_t i, count, start = 0
        while start < len(nodes):
            count = min(len(nodes) - start, <Py_ssize_t>LOOKUPS)
            for i in range(count):
                batch[i] = PyList_GET_ITEM(nodes, start + i)
            if self.find_plain(batch, count, out + start):
                self.index_rest(batch, count, out + start, add)
            start += count
            PyErr_CheckSignals()
        return indices
