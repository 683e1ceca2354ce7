"""A hash table of keys that lasts across batches.

It is the table of `ids._representatives`, over its own copy of each distinct key. So the caller's
column can be freed.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD
from nx_detuf._core.threads._team cimport Team, poll_leader
from nx_detuf._input.ids._in_place cimport INTEGERS, Source, Text, Values
from nx_detuf._input.ids._representatives cimport CHUNK, Job, grow, match_chunk, start_job, value_at

import numpy as np

from nx_detuf._input.ids import match

cdef enum:
    FILED_AT_ONCE = 1 << 20  # values that enter the table in one pass, which needs scratch for each
    MOST_SPARE = 1 << 27  # bytes, from which on an array only doubles when it grows


def with_room(array, used, wanted):
    """`array`, or a copy of its first `used` items with room for at least `wanted`."""
    if wanted <= len(array):
        return array
    factor = 4 if array.nbytes < MOST_SPARE else 2  # spare room takes no memory until it is written
    grown = np.empty(max(wanted, factor * len(array)), array.dtype)
    grown[:used] = array[:used]
    return grown


def link_to_first_rows(
    const int32_t[::1] numbers, const int32_t[::1] rows, int32_t[::1] first_rows, Team team not None
):
    """Link each row to the first row that had its key. Returns the links as two int32 arrays.

    Parameters
    ----------
    numbers : int32 (m,)
        The number of each key, or -1 for a null, which makes no link.
    rows : int32 (m,)
        The row that each key belongs to.
    first_rows : int32 (distinct keys,)
        For a new key it has -1. That is replaced by the key's row, and no link is made.
    """
    cdef Py_ssize_t i, count = 0, n = numbers.shape[0]
    cdef int32_t first, is_null
    cdef int32_t* held
    links = np.empty((2, n), np.int32)
    cdef int32_t[:, ::1] link = links
    for i in range(n if first_rows.shape[0] else 0):
        poll_leader(team, i)
        prefetch(&first_rows[max(numbers[min(i + AHEAD, n - 1)], 0)])
        is_null = numbers[i] >> 31  # masks, because no predictor can guess a null or a new key
        held = &first_rows[numbers[i] & ~is_null]
        first = held[0]
        held[0] = first ^ ((first ^ rows[i]) & (first >> 31) & ~is_null)
        link[0, count], link[1, count] = rows[i], first
        count += (first | is_null) >= 0
    return links[0, :count], links[1, :count]


@cython.final
cdef class KeyTable:
    """Numbers distinct texts, or distinct 64-bit integers, 0, 1, 2, ... It is not thread-safe.

    The hash table can always be rebuilt from the values. So after a failure it is simply dropped.
    """

    cdef bint is_text
    cdef int64_t count  # of values
    cdef int64_t filed, room  # how many of them the hash table has, and how many it can take
    cdef object entries  # int64: a 0, and then the integers, or where each text ends in `data`
    cdef object data, table

    def __cinit__(self, bint is_text):
        self.is_text, self.entries, self.data = is_text, np.zeros(1, np.int64), np.empty(0, "u1")

    def __len__(self):
        return self.count

    def arrays(self):
        """The integers or the end of each text, int64 (count,), and the texts' bytes, uint8.

        Later calls do not change these.
        """
        size = self.entries[self.count] if self.is_text else 0
        return self.entries[1:self.count + 1], self.data[:size]

    def truncate(self, int64_t count):
        """Forget all but the first `count` values."""
        if self.filed > count:
            self.table, self.filed, self.room = None, 0, 0
        self.count = min(self.count, count)

    cdef Values own_values(self):
        cdef Values own = Values()
        if self.is_text:
            own.add_offsets(self.entries[:self.count + 1], self.data)
        else:
            own.add_integers(self.entries[1:self.count + 1])
        return own

    cdef void aim(self, Job* job, Values own, table):
        """Point a job at this table's own values, and at the hash table `table`."""
        job.sources, job.n_sources = own.sources, own.n_sources
        job.slots, job.n_slots = address(table), 0 if table is None else len(table) // 8

    cdef int catch_up(self, Team team) except -1:
        """Put into the hash table the values that it lacks."""
        cdef int64_t step, filed = self.filed, room = self.room
        cdef Job job
        if filed == self.count:
            return 0
        cdef Values own = self.own_values()
        table, found = self.table, np.empty(min(self.count - filed, FILED_AT_ONCE), np.uint32)
        self.table, self.filed, self.room = None, 0, 0
        start_job(&job, Values(), None)
        self.aim(&job, own, table)
        if self.count > room:
            room = min(max(self.count, 2 * room), <int64_t>INT32_MAX)
            table = grow(&job, room + room // 3, team)  # half full, as most look-ups fail
        job.source, job.count = own.sources, filed
        job.found = <uint32_t*>address(found)
        while filed < self.count:
            job.first_row = job.first_place = filed
            step = min(self.count - filed, <int64_t>FILED_AT_ONCE)
            team.each(match_chunk, &job, step, CHUNK)
            filed += step
        if job.count != self.count:
            raise ValueError("a key occurs twice, or a column changed during the call")
        self.table, self.filed, self.room = table, filed, room
        return 0

    def find(self, Values values not None, missing, Team team not None):
        """The number of each of m values, int32 (m,), or -1 if it is unknown.

        So does a value that is set in `missing`, bool (m,) or None.
        """
        if not self.count:
            return np.full(values.length, -1, np.int32)
        self.catch_up(team)
        cdef Values own = self.own_values()
        cdef Source source
        cdef Py_ssize_t i
        cdef Job job
        found = start_job(&job, values, missing)
        if values.length > INT32_MAX:
            raise ValueError(f"a batch can have at most {INT32_MAX:,} keys in a column")
        self.aim(&job, own, self.table)
        job.source, job.first_place, job.only_looks = &source, self.count, True
        for i in range(values.n_sources):
            source = values.sources[i]
            if (source.layout != INTEGERS) != self.is_text:
                raise TypeError("a key table holds either texts or integers")
            source.first += self.count
            team.each(match_chunk, &job, source.length, CHUNK)
        values.check()
        cdef uint32_t count = self.count
        for i in range(values.length):
            job.found[i] |= -<uint32_t>(job.found[i] >= count)
        return found.view(np.int32)

    def extend(self, Values values not None, const int64_t[::1] places, Team team not None):
        """Add the values at `places`, ascending int64. Raises ValueError unless all are new."""
        cdef int64_t i, n = places.shape[0], size = self.entries[self.count] if self.is_text else 0
        cdef Source* source = values.sources
        cdef Text text
        if self.count + n > INT32_MAX:
            raise ValueError(f"more than {INT32_MAX:,} distinct keys in a column")
        self.entries = with_room(self.entries, self.count + 1, self.count + 1 + n)
        cdef int64_t* entry = <int64_t*>address(self.entries) + self.count + 1
        cdef uint8_t* data = <uint8_t*>address(self.data)
        cdef int64_t room = len(self.data)
        for i in range(n):
            poll_leader(team, i)
            while places[i] >= source.first + source.length:
                source += 1
            text = value_at(source, places[i] - source.first, self.is_text)
            if not self.is_text:
                entry[i] = text.size
                continue
            if size + text.size > room:
                self.data = with_room(self.data, size, size + text.size)
                data, room = <uint8_t*>address(self.data), len(self.data)
            if text.size:
                memcpy(data + size, text.start, text.size)
            entry[i] = size = size + text.size
        values.check()
        self.count += n
        self.catch_up(team)

    def add(self, Values values not None, missing, Team team not None):
        """`find`, but an unknown value gets a new number."""
        numbers = self.find(values, missing, team)
        settled = numbers >= 0
        if missing is not None:
            settled |= missing
        cdef const int64_t[::1] new = np.flatnonzero(~settled)
        if not new.shape[0]:
            return numbers
        cdef const uint32_t[::1] representative = match(values, settled, team)
        cdef int32_t[::1] number = numbers
        cdef int64_t[::1] places = np.empty(new.shape[0], np.int64)
        cdef int64_t i, count = 0
        for i in range(new.shape[0]):
            number[new[i]], places[count] = <int32_t>(self.count + count), new[i]
            count += representative[new[i]] == new[i]
        for i in range(new.shape[0]):
            number[new[i]] = number[representative[new[i]]]
        self.extend(values, places[:count], team)
        return numbers
