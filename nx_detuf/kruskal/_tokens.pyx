"""The tokens that each cluster holds, for rules that forbid two clusters to share one.

A value of `distinct` is a token of its node, and a pair of `apart` is a token of both its ends.
Masks settle most questions. For the others, the smaller bag is looked up in a hash table of the
larger, so joins cost O(log n) for each token in all. A refusal joins nothing and can come again and
again, so two large bags remember how far they have been compared.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free

from nx_detuf.engine._atomics cimport prefetch_to_write
from nx_detuf.engine._column cimport address
from nx_detuf.engine._team cimport PASS_CHUNK

import numpy as np

cdef enum:
    FEW = 16  # tokens that fill a line of cache, and are compared faster than they are hashed
    FIRST_BITS = 3
    AHEAD = 16  # entries between a prefetch and its use
    SHARED = -1


cdef inline Slot* slot_of(Table* table, int32_t key) noexcept nogil:
    cdef uint64_t place = <uint64_t>key * <uint64_t>0x9E3779B97F4A7C15U >> (64 - table.bits)
    while table.slots[place].value and table.slots[place].key != key:
        place = (place + 1) & ((<uint64_t>1 << table.bits) - 1)
    return table.slots + place


cdef inline int32_t get(Table* table, int32_t key) noexcept nogil:
    return slot_of(table, key).value if table.slots else 0


cdef bint make_room(Table* table, int64_t count) noexcept nogil:
    """Keep the table at most half full with `count` keys. False if there is no memory for it."""
    cdef Table grown = Table(NULL, table.count, max(table.bits, FIRST_BITS))
    cdef int64_t i
    while 2 * count > <int64_t>1 << grown.bits:
        grown.bits += 1
    if grown.bits == table.bits:
        return True
    grown.slots = <Slot*>calloc(<size_t>1 << grown.bits, sizeof(Slot))
    if not grown.slots:
        return False
    for i in range(<int64_t>1 << table.bits if table.slots else 0):
        if table.slots[i].value:
            slot_of(&grown, table.slots[i].key)[0] = table.slots[i]
    free(table.slots)
    table[0] = grown
    return True


cdef inline void put(Table* table, int32_t key, int32_t value) noexcept nogil:
    cdef Slot* slot = slot_of(table, key)
    table.count += not slot.value
    slot[0] = Slot(key, value)


cdef void drop_index(Bag* bag) noexcept nogil:
    if bag.index:
        free(bag.index.places.slots)
        free(bag.index.met.slots)
        free(bag.index)
        bag.index = NULL


cdef inline bint holds_any(Bag* bag, Entry* entries, int32_t entry) noexcept nogil:
    """Whether an indexed bag holds the token of `entry`, or of one that follows it."""
    while entry and not get(&bag.index.places, entries[entry].token):
        entry = entries[entry].next
    return entry != 0


cdef inline int32_t count_after(Bag* bag, Entry* entries, int32_t entry) noexcept nogil:
    return bag.count - get(&bag.index.places, entries[entry].token)


cdef inline bint few_share(Bag* large, Bag* small, Entry* entries) noexcept nogil:
    cdef int32_t held[FEW]
    cdef int32_t i, entry = small.first
    cdef bint found = False
    for i in range(small.count):
        held[i], entry = entries[entry].token, entries[entry].next
    entry = large.first
    while entry and not found:
        for i in range(small.count):
            found |= held[i] == entries[entry].token
        entry = entries[entry].next
    return found


cdef int many_share(Bag* large, Bag* small, Entry* entries) noexcept nogil:
    """For two indexed bags. Only what either has gained since they last met needs a look."""
    cdef Table* ours = &large.index.met
    cdef Table* theirs = &small.index.met
    cdef int32_t our_last = get(ours, small.first), their_last = get(theirs, large.first)
    cdef bint found
    if our_last == SHARED:
        return True
    if our_last and count_after(large, entries, our_last) < small.count:
        found = holds_any(small, entries, entries[our_last].next)
        found = found or holds_any(large, entries, entries[their_last].next)
    else:
        found = holds_any(large, entries, small.first)
    if not (make_room(ours, ours.count + 1) and make_room(theirs, theirs.count + 1)):
        return NO_ROOM
    put(ours, small.first, SHARED if found else large.last)
    put(theirs, large.first, SHARED if found else small.last)
    return found


@cython.final
cdef class Tokens:
    """Node holders[i] has tokens[i], unless that is negative. No node has one token twice.

    Both are int32 arrays that nobody else holds, of one length. Tokens are below `n_tokens`.
    """

    def __cinit__(
        self, const int32_t[::1] holders, const int32_t[::1] tokens, int64_t n_nodes, n_tokens
    ):
        cdef Py_ssize_t i, count = tokens.shape[0]
        cdef Bag* bag
        if count >= INT32_MAX:
            raise ValueError(f"a rule can name at most {INT32_MAX - 1:,} nodes, not {count:,}")
        self.n_nodes, self.arrays = n_nodes, [np.zeros(n_nodes, np.uint64)]
        self.masks = <uint64_t*>address(self.arrays[0])
        if n_tokens > 64:
            self.arrays += [np.zeros((n_nodes, sizeof(Bag)), "u1"), np.zeros((count + 1, 2), "i4")]
            self.bags = <Bag*>address(self.arrays[1])
            self.entries = <Entry*>address(self.arrays[2])
        for i in range(count):
            if i % PASS_CHUNK == 0:
                PyErr_CheckSignals()
            if i + AHEAD < count:
                prefetch_to_write(self.masks + holders[i + AHEAD])
                if self.bags:
                    prefetch_to_write(self.bags + holders[i + AHEAD])
            if not 0 <= holders[i] < n_nodes:
                raise RuntimeError("the columns changed during the call")
            if tokens[i] < 0:
                continue
            self.masks[holders[i]] |= <uint64_t>1 << (tokens[i] & 63)
            if self.bags:
                bag = self.bags + holders[i]
                self.entries[i + 1] = Entry(tokens[i], bag.first)
                bag[0] = Bag(NULL, i + 1, bag.last or i + 1, bag.count + 1)

    def __dealloc__(self):
        cdef int64_t node
        for node in range(self.n_nodes if self.n_indexes else 0):
            drop_index(self.bags + node)

    cdef bint update_index(self, Bag* bag) noexcept nogil:
        """False if there is no memory for it."""
        if not bag.index:
            bag.index = <Index*>calloc(1, sizeof(Index))
            self.n_indexes += 1
        cdef Index* index = bag.index
        if not index or not make_room(&index.places, bag.count):
            return False
        while index.last != bag.last:
            index.last = self.entries[index.last].next if index.last else bag.first
            put(&index.places, self.entries[index.last].token, index.places.count + 1)
        return True

    cdef int search(self, int32_t a, int32_t b) noexcept nogil:
        """Whether the bags of two roots share a token; or NO_ROOM."""
        cdef Bag* large = self.bags + a
        cdef Bag* small = self.bags + b
        if large.count < small.count:
            large, small = small, large
        if large.count <= FEW:
            return few_share(large, small, self.entries)
        if not self.update_index(large):
            return NO_ROOM
        if small.count <= FEW:
            return holds_any(large, self.entries, small.first)
        return many_share(large, small, self.entries) if self.update_index(small) else NO_ROOM

    cdef void pour(self, int32_t root, int32_t other) noexcept nogil:
        """Give `root` both bags, which share no token. The larger keeps its name and its index."""
        cdef Bag large = self.bags[root], small = self.bags[other]
        if large.count < small.count:
            large, small = small, large
        if small.count:
            drop_index(&small)
            self.entries[large.last].next = small.first
            large.last = small.last
            large.count += small.count
        self.bags[root] = large
        self.bags[other].index = NULL
