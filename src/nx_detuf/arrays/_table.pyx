"""Number hashable nodes 0, 1, 2, ... in order of arrival, with the equality of a dict.

Unlike a dict it looks keys up in prefetched batches, and holds 64-bit integers without a Python
object. Those are filed under the hash that Python gives them, so 1, 1.0 and Fraction(1) meet.

A table is not thread-safe, and its owner must not let a node's __hash__ or __eq__ re-enter it.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals, PyErr_Clear
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport Py_EQ, PyObject, PyObject_Hash, PyObject_RichCompareBool
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint8_t, uint64_t

from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport Column, address, column_of, integer_at
from nx_detuf.engine._team cimport Team

import sys

import numpy as np


cdef extern from "Python.h":
    # Declared on pointers, so that a call touches no reference count.
    bint is_int "PyLong_CheckExact"(PyObject* value)
    bint is_str "PyUnicode_CheckExact"(PyObject* value)
    long long as_int64 "PyLong_AsLongLongAndOverflow"(PyObject* value, int* overflow)
    Py_hash_t hash_of "PyObject_Hash"(PyObject* value)
    int compare_str "PyUnicode_Compare"(PyObject* a, PyObject* b)

cdef enum:
    AHEAD = 16  # look-ups between a prefetch and its use
    ROWS_PER_CHUNK = 2048
    # Threads look a block of rows up; then the leader numbers what was new in it, in order.
    CHUNKS_PER_BLOCK = 16
    # How `export` marks each node.
    SIGNED = 0
    UNSIGNED = 1
    OBJECT = 2

cdef uint64_t MODULUS = (<uint64_t>1 << 61) - 1
if sys.hash_info.modulus != MODULUS:
    raise ImportError("nx-detuf needs a 64-bit Python")

cdef frozenset NUMPY_INTEGERS = frozenset(np.dtype(c).type for c in np.typecodes["AllInteger"])


cdef inline Slot integer_key(uint64_t bits, bint is_signed) noexcept nogil:
    """Python's hash of an integer, and in `form` what the hash leaves out."""
    if bits < MODULUS:
        return Slot(<int64_t>bits, -1, 0)
    cdef uint64_t negative = is_signed & (bits >> 63)
    cdef uint64_t magnitude = (bits ^ (0 - negative)) + negative
    cdef uint64_t quotient = magnitude // MODULUS
    cdef int64_t remainder = ((magnitude - quotient * MODULUS) ^ (0 - negative)) + negative
    cdef bint moved = remainder == -1  # no hash is -1
    return Slot(remainder - moved, -1 - <int32_t>(quotient << 2 | negative << 1 | moved), 0)


cdef inline bint is_negative(Slot key) noexcept nogil:
    return (-1 - key.form) >> 1 & 1


cdef inline uint64_t integer_bits(Slot key) noexcept nogil:
    cdef uint64_t rest = -1 - key.form, multiple = (rest >> 2) * MODULUS
    return <uint64_t>key.hash + (rest & 1) + (0 - multiple if is_negative(key) else multiple)


cdef inline object boxed(Slot key):
    if is_negative(key):
        return <int64_t>integer_bits(key)
    return integer_bits(key)


cdef inline uint64_t mixed(int64_t hash) noexcept nogil:
    """Two rounds of mixing, because ids often share a large factor."""
    cdef uint64_t bits = <uint64_t>hash * <uint64_t>0x9E3779B97F4A7C15U
    return (bits ^ bits >> 32) * <uint64_t>0xD6E8FEB86659FD93U


cdef inline Py_ssize_t home(NodeTable table, int64_t hash) noexcept nogil:
    """The first slot to try."""
    return mixed(hash) >> table.shift


cdef inline Slot* first_with_hash(NodeTable table, Py_ssize_t place, int64_t hash) noexcept nogil:
    """From `place` on, the first slot that has this hash or is empty."""
    while table.slots[place].hash != hash and table.slots[place].number:
        place = (place + 1) & table.mask
    return table.slots + place


cdef inline Slot* next_with_hash(NodeTable table, Slot* slot) noexcept nogil:
    return first_with_hash(table, (slot - table.slots + 1) & table.mask, slot.hash)


cdef struct Lookup:
    PyObject* table
    Column u
    Column v
    Py_ssize_t first_row
    int32_t* u_out
    int32_t* v_out


cdef inline Slot key_at(Column column, Py_ssize_t row) noexcept nogil:
    return integer_key(integer_at(column, row), column.kind == c"i")


cdef inline void find_integers(
    NodeTable table, Column column, int32_t* out, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Index the rows that are quick to find, and mark the others ABSENT. Reads only."""
    cdef Slot key[LOOKUPS]
    cdef Py_ssize_t place[LOOKUPS]
    cdef Slot* slot
    cdef Py_ssize_t i, count
    while start < stop:
        count = min(stop - start, <Py_ssize_t>LOOKUPS)
        for i in range(count):
            key[i] = key_at(column, start + i)
            place[i] = home(table, key[i].hash)
            prefetch(table.slots + place[i])
        for i in range(count):
            slot = first_with_hash(table, place[i], key[i].hash)
            out[start + i] = slot.number - 1 if slot.form == key[i].form else ABSENT
        start += count


cdef void find_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Lookup* job = <Lookup*>shared
    start += job.first_row
    stop += job.first_row
    find_integers(<NodeTable>job.table, job.u, job.u_out, start, stop)
    find_integers(<NodeTable>job.table, job.v, job.v_out, start, stop)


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
        cdef Slot* slots = <Slot*>address(new_slots)
        cdef Slot* keys = <Slot*>address(new_keys)
        for i in range(self.size):  # in order of arrival, which `truncate` relies on
            if i % ROWS_PER_CHUNK == 0:
                PyErr_CheckSignals()
            if i + AHEAD < self.size:
                prefetch(slots + (mixed(self.keys[i + AHEAD].hash) >> (64 - bits)))
            place = mixed(self.keys[i].hash) >> (64 - bits)
            while slots[place].number:
                place = (place + 1) & mask
            slots[place] = keys[i] = self.keys[i]
        self.slots, self._slots, self.keys, self._keys = slots, new_slots, keys, new_keys
        self.shift, self.mask, self.room = 64 - bits, mask, (mask + 1) // 2
        return 0

    cdef int truncate(self, Py_ssize_t size) except -1:
        """Forget the latest nodes. No earlier node probed past their slots, so those just empty."""
        cdef Py_ssize_t place, n_objects = len(self.objects)
        cdef Slot* key
        while self.size > size:
            self.size -= 1
            key = self.keys + self.size
            if self.size >= AHEAD:
                prefetch(self.slots + home(self, (key - AHEAD).hash))
            place = home(self, key.hash)
            while self.slots[place].number != key.number:
                place = (place + 1) & self.mask
            self.slots[place] = Slot(0, 0, 0)
            n_objects -= key.form >= 0
        del self.objects[n_objects:]
        return 0

    cdef int32_t settle(self, Slot* slot, Slot key) except -2 nogil:
        """Number a new node, and file it in this empty slot."""
        if self.size == INT32_MAX:
            with gil:
                raise ValueError(f"more than {INT32_MAX:,} distinct nodes")
        key.number = self.size + 1
        slot[0] = self.keys[self.size] = key
        self.size += 1
        return key.number - 1

    cdef int32_t locate(self, Slot key, bint add) except -2 nogil:
        """`index` for an integer. Adding needs room."""
        cdef Slot* slot = first_with_hash(self, home(self, key.hash), key.hash)
        while slot.number and slot.form != key.form:
            if slot.form >= 0:
                with gil:
                    if PyObject_RichCompareBool(self.objects[slot.form], boxed(key), Py_EQ):
                        break
            slot = next_with_hash(self, slot)
        if slot.number or not add:
            return slot.number - 1
        return self.settle(slot, key)

    cdef int32_t locate_object(self, object node, bint add) except -2:
        cdef Slot key = Slot(PyObject_Hash(node), len(self.objects), 0)
        cdef Slot* slot = first_with_hash(self, home(self, key.hash), key.hash)
        while slot.number:
            held = self.objects[slot.form] if slot.form >= 0 else boxed(slot[0])
            if PyObject_RichCompareBool(held, node, Py_EQ):
                break
            slot = next_with_hash(self, slot)
        if slot.number or not add:
            return slot.number - 1
        if node is None:
            raise ValueError("None cannot be a node")
        if self.size < INT32_MAX:
            self.objects.append(node)
        return self.settle(slot, key)

    cdef int32_t index(self, object node, bint add) except -2:
        """The index of any hashable. If it is unknown: ABSENT, or with `add` a new index."""
        cdef int overflow = 0
        cdef int64_t value
        if add and self.size == self.room:
            self.reserve(1)
        if type(node) is not int:
            if type(node) is str or type(node) is tuple or type(node) not in NUMPY_INTEGERS:
                return self.locate_object(node, add)
            node = int(node)
        value = as_int64(<PyObject*>node, &overflow)
        if not overflow:
            return self.locate(integer_key(value, True), add)
        if overflow > 0 and node.bit_length() == 64:
            return self.locate(integer_key(node, False), add)
        return self.locate_object(node, add)

    cdef int find_plain(self, PyObject** nodes, int count, int32_t* out) noexcept:
        """Index up to LOOKUPS known ints and strs. Returns how many others it marked ABSENT.

        It runs no Python code, so the references may be borrowed.
        """
        cdef Slot key[LOOKUPS]
        cdef Py_ssize_t place[LOOKUPS]
        cdef PyObject* held
        cdef Slot* slot
        cdef int i, overflow = 0, absent = 0
        for i in range(count):
            prefetch(nodes[i])
            prefetch(<char*>nodes[i] + 48)  # a short string's text
        for i in range(count):
            place[i] = -1
            if is_str(nodes[i]):
                key[i] = Slot(hash_of(nodes[i]), 0, 0)
                if key[i].hash == -1:
                    PyErr_Clear()
                    continue
            elif is_int(nodes[i]):
                key[i] = integer_key(as_int64(nodes[i], &overflow), True)
                if overflow:
                    continue
            else:
                continue
            place[i] = home(self, key[i].hash)
            prefetch(self.slots + place[i])
        for i in range(count):
            out[i] = ABSENT
            if place[i] >= 0:
                slot = first_with_hash(self, place[i], key[i].hash)
                place[i] = -1  # from here on, the place of a string to compare with
                if key[i].form < 0 and slot.form == key[i].form:
                    out[i] = slot.number - 1
                elif key[i].form == 0 and slot.form >= 0 and slot.number:
                    out[i] = slot.number - 1
                    place[i] = slot.form
        for i in range(count):
            if place[i] >= 0:
                held = PyList_GET_ITEM(self.objects, place[i])
                prefetch(held)
                prefetch(<char*>held + 48)
        for i in range(count):
            if place[i] >= 0:
                held = PyList_GET_ITEM(self.objects, place[i])
                if held != nodes[i] and (not is_str(held) or compare_str(held, nodes[i])):
                    out[i] = ABSENT
            absent += out[i] == ABSENT
        return absent

    cdef object node(self, Py_ssize_t index):
        cdef Slot key = self.keys[index]
        return self.objects[key.form] if key.form >= 0 else boxed(key)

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
                for i in range(start, start + count):
                    if out[i] == ABSENT:
                        out[i] = self.index(nodes[i], add)
            start += count
            PyErr_CheckSignals()
        return indices

    def index_integers(self, u, v, bint add, Team team not None):
        """`index` for u[0], v[0], u[1], ... of two integer columns: two int32 (m,) arrays."""
        cdef Py_ssize_t row, stop, absent, m = len(u)
        cdef Py_ssize_t block = ROWS_PER_CHUNK * CHUNKS_PER_BLOCK * team.size
        if len(v) != m:
            raise ValueError("u and v must have one length")
        u_out, v_out = np.empty(m, np.int32), np.empty(m, np.int32)
        cdef Lookup job = Lookup(
            <PyObject*>self, column_of(u), column_of(v), 0,
            <int32_t*>address(u_out), <int32_t*>address(v_out),
        )
        while job.first_row < m:
            stop = min(job.first_row + block, m)
            team.each(find_chunk, &job, stop - job.first_row, ROWS_PER_CHUNK)
            absent = 0
            for row in range(job.first_row, stop):
                absent += (job.u_out[row] == ABSENT) + (job.v_out[row] == ABSENT)
            if absent:
                self.reserve(absent if add else 0)
                with nogil:
                    locate_absent(self, &job, stop, add)
            job.first_row = stop
        return u_out, v_out

    def export(self):
        """Each node's kind, uint8 (n,); the integers' bits, uint64; and a list of the others."""
        kinds = np.empty(self.size, np.uint8)
        integers = np.empty(self.size - len(self.objects), np.uint64)
        cdef uint8_t* kind = <uint8_t*>address(kinds)
        cdef uint64_t* bits = <uint64_t*>address(integers)
        cdef Py_ssize_t i
        cdef Slot key
        for i in range(self.size):
            key = self.keys[i]
            kind[i] = OBJECT
            if key.form < 0:
                bits[0] = integer_bits(key)
                kind[i] = UNSIGNED if bits[0] > INT64_MAX and not is_negative(key) else SIGNED
                bits += 1
        return kinds, integers, self.objects.copy()

    def restore(self, const uint8_t[::1] kinds, const uint64_t[::1] integers, list objects):
        """Add the nodes that `export` described."""
        cdef Py_ssize_t i, used = 0
        is_object = np.asarray(kinds) == OBJECT
        if (
            np.any(np.asarray(kinds) > OBJECT)
            or np.count_nonzero(is_object) != len(objects)
            or len(kinds) != len(integers) + len(objects)
        ):
            raise ValueError("the nodes do not match their kinds")
        self.reserve(len(kinds))
        others = iter(objects)
        for i in range(kinds.shape[0]):
            if kinds[i] == OBJECT:
                self.index(next(others), True)
            else:
                if used + AHEAD < integers.shape[0]:
                    prefetch(self.slots + home(self, integer_key(integers[used + AHEAD], 1).hash))
                self.locate(integer_key(integers[used], kinds[i] == SIGNED), True)
                used += 1
            if i % ROWS_PER_CHUNK == 0:
                PyErr_CheckSignals()


cdef int locate_absent(NodeTable table, Lookup* job, Py_ssize_t stop, bint add) except -1 nogil:
    """Look again, in order, at the ids of a block that `find_chunk` did not find."""
    cdef Slot key[2 * LOOKUPS]
    cdef int32_t* out[2 * LOOKUPS]
    cdef Py_ssize_t i, count, row = job.first_row
    while row < stop:
        count = 0
        while row < stop and count < LOOKUPS:
            key[count] = key_at(job.u, row)
            out[count] = job.u_out + row
            count += job.u_out[row] == ABSENT
            key[count] = key_at(job.v, row)
            out[count] = job.v_out + row
            count += job.v_out[row] == ABSENT
            row += 1
        for i in range(count):
            prefetch(table.slots + home(table, key[i].hash))
        for i in range(count):
            out[i][0] = table.locate(key[i], add)
    return 0
