"""The tokens that each cluster holds, for rules that forbid two clusters to share one.

A value of `distinct` is a token of its node, and a pair of `apart` is a token of both its ends. Up
to 64 tokens are bits. With more, the smaller bag is looked up in the larger and poured into it, so
unions cost O(log n) for each token in all. A refusal unites nothing and can come again and again,
so two large bags remember how far they have been compared.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from nx_detuf._core._atomics cimport prefetch_to_write
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._core.rules._token_sets cimport (
    Bag, Block, Meeting, add_tokens, empty, holds_any, home, tokens_of,
)

import numpy as np

cdef enum:
    FORGETTABLE = 32  # look-ups, which cost about as much as noting a meeting does
    SHARED = -1  # a meeting's count, once the two bags are known to share a token


cdef inline Meeting* slot_for(Meeting* meetings, int bits, int32_t other) noexcept nogil:
    cdef uint64_t place = home(other, bits)
    while meetings[place].other and meetings[place].other != other:
        place = (place + 1) & ((<uint64_t>1 << bits) - 1)
    return meetings + place


cdef Meeting* meeting_with(Block* block, int32_t other) noexcept nogil:
    """The latest one, or a new one with a count of 0. NULL if there is no memory."""
    cdef int64_t i, size = <int64_t>1 << block.meeting_bits if block.meetings else 0
    cdef Meeting* found
    cdef int bits = block.meeting_bits + 2
    if 2 * <int64_t>block.n_meetings >= size:
        found = <Meeting*>calloc(<size_t>1 << bits, sizeof(Meeting))
        if not found:
            return NULL
        for i in range(size):
            if block.meetings[i].other:
                slot_for(found, bits, block.meetings[i].other)[0] = block.meetings[i]
        free(block.meetings)
        block.meetings, block.meeting_bits = found, bits
    found = slot_for(block.meetings, block.meeting_bits, other)
    block.n_meetings += not found.other
    found.other = other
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
        cdef int32_t node, token, in_mask = 63 if n_tokens <= 64 else 7
        cdef uint8_t* start
        if count >= INT32_MAX:
            raise ValueError(f"a rule can name at most {INT32_MAX - 1:,} nodes, not {count:,}")
        self.n_nodes, self.width = n_nodes, (n_tokens + 7) // 8 if n_tokens <= 64 else 1
        memset(&self.own_bytes, 0xFF, self.width)
        self.arrays = [np.zeros(n_nodes * self.width + 8, np.uint8)]
        self.masks = <uint8_t*>address(self.arrays[0])
        if n_tokens > 64:
            self.arrays.append(np.zeros((n_nodes + 1) * sizeof(Bag), np.uint8))
            start = <uint8_t*>address(self.arrays[1])
            self.bags = <Bag*>(start + (0 - <size_t>start) % sizeof(Bag))  # each within a line
        cdef uint8_t* masks = self.masks
        cdef Bag* bags = self.bags
        cdef int64_t width = self.width
        for i in range(count):
            poll_signals(i)
            if bags and i + AHEAD < count:
                prefetch_to_write(bags + holders[i + AHEAD])
            node, token = holders[i], tokens[i]
            if not 0 <= node < n_nodes:
                raise RuntimeError("the columns changed during the call")
            if token >= 0:
                masks[node * width + ((token & in_mask) >> 3)] |= 1 << (token & 7)
                if bags and not add_tokens(bags + node, <int32_t*>&tokens[i], 1):
                    raise MemoryError

    def __dealloc__(self):
        cdef int64_t node
        for node in range(self.n_nodes if self.bags else 0):
            if self.bags[node].bits:
                empty(self.bags + node)

    cdef int search(self, int32_t a, int32_t b) noexcept nogil:
        cdef Bag* large = self.bags + a
        cdef Bag* small = self.bags + b
        if large.count < small.count:
            large, small = small, large
        if holds_any(large, tokens_of(small), min(small.count, <int32_t>FORGETTABLE)):
            return 1
        return self.search_again(large, small) if small.count > FORGETTABLE else 0

    cdef int search_again(self, Bag* large, Bag* small) noexcept nogil:
        """Only what either bag has gained since they last met needs a look."""
        cdef Block* one = large.held.block
        cdef Block* other = small.held.block
        if not one.name:
            one.name = self.n_names = self.n_names + 1
        if not other.name:
            other.name = self.n_names = self.n_names + 1
        cdef Meeting* ours = meeting_with(one, other.name)
        cdef Meeting* theirs = meeting_with(other, one.name)
        if not ours or not theirs:
            return NO_ROOM
        if ours.count == SHARED:
            return 1
        if large.count - ours.count >= theirs.count:  # then a fresh start is less work
            ours.count, theirs.count = large.count, 0
        cdef bint found = (
            holds_any(large, tokens_of(small) + theirs.count, small.count - theirs.count)
            or holds_any(small, tokens_of(large) + ours.count, large.count - ours.count)
        )
        ours.count = SHARED if found else large.count
        theirs.count = SHARED if found else small.count
        return found

    cdef bint pour(self, int32_t root, int32_t other) noexcept nogil:
        """The larger bag lives on, with its name and its meetings."""
        cdef Bag* large = self.bags + root
        cdef Bag* small = self.bags + other
        if large.count < small.count:
            large[0], small[0] = small[0], large[0]
        if not add_tokens(large, tokens_of(small), small.count):
            return False
        empty(small)
        return True
