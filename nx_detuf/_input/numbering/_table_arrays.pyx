"""Arrays into a NodeTable and out of it, with no Python object for an integer."""

from cpython.object cimport PyObject
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport Strided, address, integer_at, strided
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._core.threads._team cimport Team
from nx_detuf._input.numbering._node_table cimport (
    ABSENT, LOOKUPS, Direct, NodeTable, entry_of, first_with_hash, home, prefetch_key,
)
from nx_detuf._input.numbering._slots cimport Slot, integer_bits, integer_key, is_negative

import numpy as np

cdef enum:
    ROWS_PER_CHUNK = 2048
    # Threads look a block of rows up; then the leader numbers what was new in it, in order.
    CHUNKS_PER_BLOCK = 16
    # How `pack` marks each node. Saved files hold these values.
    SIGNED = 0
    UNSIGNED = 1
    OBJECT = 2


cdef struct Lookup:
    PyObject* table
    Strided u
    Strided v
    Py_ssize_t first_row
    int32_t* u_out
    int32_t* v_out


cdef inline Slot key_at(Strided column, Py_ssize_t row) noexcept nogil:
    return integer_key(integer_at(column, row), column.kind == c"i")


cdef inline void find_integers(
    NodeTable table, Strided column, int32_t* out, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """For these rows, write each id's index to `out` if a first probe finds it, else ABSENT.

    It does not change the table, so all threads may run it at once.
    """
    cdef Slot key[LOOKUPS]
    cdef Py_ssize_t place[LOOKUPS]
    cdef Py_ssize_t rows[LOOKUPS]
    cdef Direct direct = table.direct
    cdef Slot* slot
    cdef Py_ssize_t i, row, hashed
    while start < stop:
        hashed = 0
        for row in range(start, min(start + LOOKUPS, stop)):
            key[hashed] = key_at(column, row)
            if entry_of(direct, key[hashed]):
                out[row] = entry_of(direct, key[hashed])[0] - 1
            else:
                rows[hashed], place[hashed] = row, home(table, key[hashed].hash)
                prefetch(table.slots + place[hashed])
                hashed += 1
        for i in range(hashed):
            slot = first_with_hash(table, place[i], key[i].hash)
            out[rows[i]] = slot.number - 1 if slot.payload == key[i].payload else ABSENT
        start += LOOKUPS


cdef void find_chunk(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Lookup* job = <Lookup*>shared
    start += job.first_row
    stop += job.first_row
    find_integers(<NodeTable>job.table, job.u, job.u_out, start, stop)
    find_integers(<NodeTable>job.table, job.v, job.v_out, start, stop)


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
            prefetch_key(table, key[i])
        for i in range(count):
            out[i][0] = table.locate(key[i], add)
    return 0


def look_up(NodeTable table not None, u, v, bint add, Team team not None):
    """Do `NodeTable.index` for u[0], v[0], u[1], ... of two integer (m,) columns.

    Returns the indexes as two int32 (m,) arrays.
    """
    cdef Py_ssize_t row, stop, absent, m = len(u)
    cdef Py_ssize_t block = ROWS_PER_CHUNK * CHUNKS_PER_BLOCK * team.size
    if len(v) != m:
        raise ValueError("u and v must have one length")
    u_out, v_out = np.empty(m, np.int32), np.empty(m, np.int32)
    cdef Lookup job = Lookup(
        <PyObject*>table, strided(u), strided(v), 0,
        <int32_t*>address(u_out), <int32_t*>address(v_out),
    )
    while job.first_row < m:
        stop = min(job.first_row + block, m)
        team.each(find_chunk, &job, stop - job.first_row, ROWS_PER_CHUNK)
        absent = 0
        for row in range(job.first_row, stop):
            absent += (job.u_out[row] == ABSENT) + (job.v_out[row] == ABSENT)
        if absent:
            table.reserve(absent if add else 0)
            with nogil:
                locate_absent(table, &job, stop, add)
        job.first_row = stop
    return u_out, v_out


def add_range(NodeTable table not None, int64_t start, int64_t stop):
    """Add the integers of range(start, stop)."""
    cdef int64_t value
    table.reserve(max(stop - start - table.size, 0))
    for value in range(start, stop):
        if table.size == table.room:
            table.reserve(1)
        table.locate(integer_key(value, True), True)
        poll_signals(value)


def nodes_at(NodeTable table not None, const int32_t[::1] indexes):
    """The nodes with these indexes, int32 (m,): as int64, or else as uint64, or else as objects."""
    cdef Py_ssize_t i, m = indexes.shape[0]
    cdef uint64_t[::1] bits = np.empty(m, np.uint64)
    cdef bint needs_sign = False, needs_top_bit = False
    cdef Slot key
    for i in range(m):
        poll_signals(i)
        prefetch(table.keys + indexes[min(i + AHEAD, m - 1)])
        key = table.keys[indexes[i]]
        if key.payload >= 0:
            break
        bits[i] = integer_bits(key)
        needs_sign |= is_negative(key)
        needs_top_bit |= bits[i] > INT64_MAX and not is_negative(key)
    else:
        if not (needs_sign and needs_top_bit):
            return np.asarray(bits).view(np.uint64 if needs_top_bit else np.int64)
    return np.fromiter([table.node(indexes[i]) for i in range(m)], object, m)


def pack(NodeTable table not None):
    """Each node's kind, uint8 (n,); the integers, uint64; and a list of the other nodes."""
    kinds = np.empty(table.size, np.uint8)
    integers = np.empty(table.size - len(table.objects), np.uint64)
    cdef uint8_t* kind = <uint8_t*>address(kinds)
    cdef uint64_t* bits = <uint64_t*>address(integers)
    cdef Py_ssize_t i
    cdef Slot key
    for i in range(table.size):
        key = table.keys[i]
        kind[i] = OBJECT
        if key.payload < 0:
            bits[0] = integer_bits(key)
            kind[i] = UNSIGNED if bits[0] > INT64_MAX and not is_negative(key) else SIGNED
            bits += 1
    return kinds, integers, table.objects.copy()


def unpack(const uint8_t[::1] kinds, const uint64_t[::1] integers, list objects):
    """The inverse of `pack`. Raises ValueError if the three do not fit together."""
    cdef Py_ssize_t i, used = 0
    is_object = np.asarray(kinds) == OBJECT
    if (
        np.any(np.asarray(kinds) > OBJECT)
        or np.count_nonzero(is_object) != len(objects)
        or len(kinds) != len(integers) + len(objects)
    ):
        raise ValueError("the nodes do not match their kinds")
    cdef NodeTable table = NodeTable(len(kinds))
    others = iter(objects)
    for i in range(kinds.shape[0]):
        if kinds[i] == OBJECT:
            table.index(next(others), True)
        else:
            if used + AHEAD < integers.shape[0]:
                prefetch_key(table, integer_key(integers[used + AHEAD], True))
            table.locate(integer_key(integers[used], kinds[i] == SIGNED), True)
            used += 1
        poll_signals(i)
    return table
