"""A set of tokens that only grows. A few fit in the struct itself, and more get a hash table."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free

from nx_detuf._core._atomics cimport prefetch, prefetch_to_write
from nx_detuf._core._tuning cimport AHEAD

cdef enum:
    FEW = 6  # tokens that a TokenSet holds in itself. It then fills half a line of cache.
    FIRST_BITS = 5  # a first hash table has 2**5 slots


cdef struct Comparison:
    # How far a large set has been compared with another one, so that no work is repeated.
    int32_t other  # the other set's name, or 0 in an empty slot
    int32_t count  # how many of this set's tokens had arrived by then


cdef struct Header:
    # The start of a large set's memory. After it comes a hash table of 2**bits slots, each 0 or a
    # token plus one. After that comes the list of its tokens, with room for half as many.
    Comparison* comparisons  # a hash table by the other set's name, which `Tokens` fills
    int32_t n_comparisons
    int32_t comparison_bits
    int32_t name  # a number for this set; 0 until it is first compared


cdef union Contents:
    int32_t few[FEW]
    Header* header


cdef struct TokenSet:
    int32_t count
    int32_t bits  # 0 while the tokens are in `few`
    Contents contents


cdef inline uint64_t home(int32_t key, int bits) noexcept nogil:
    """The first slot to try for a key, in a table of 2**bits slots."""
    return <uint64_t>key * <uint64_t>0x9E3779B97F4A7C15U >> (64 - bits)


cdef inline int32_t* slots_of(TokenSet* self) noexcept nogil:
    return <int32_t*>(self.contents.header + 1)


cdef inline int32_t* tokens_of(TokenSet* self) noexcept nogil:
    """The set's `count` tokens, in the order in which they were added."""
    return slots_of(self) + (<int64_t>1 << self.bits) if self.bits else &self.contents.few[0]


cdef inline int32_t* slot_of(TokenSet* self, int32_t token) noexcept nogil:
    """In a large set, the slot that holds this token, or else the empty one where it would go."""
    cdef int32_t* slots = slots_of(self)
    cdef uint64_t place = home(token, self.bits)
    while slots[place] and slots[place] != token + 1:
        place = (place + 1) & ((<uint64_t>1 << self.bits) - 1)
    return slots + place


cdef inline bint holds_any(TokenSet* self, int32_t* tokens, int64_t count) noexcept nogil:
    """Whether the set holds any of `tokens[:count]`."""
    cdef int64_t i, j
    cdef bint found = False
    for i in range(count):
        if self.bits:
            if i + AHEAD < count:
                prefetch(slots_of(self) + home(tokens[i + AHEAD], self.bits))
            if slot_of(self, tokens[i])[0]:
                return True
        else:
            for j in range(self.count):
                found |= self.contents.few[j] == tokens[i]
    return found


cdef inline void append(TokenSet* self, int32_t* tokens, int64_t count) noexcept nogil:
    """`add_tokens` for a set that is known to have room."""
    cdef int32_t* end = tokens_of(self) + self.count
    cdef int64_t i
    for i in range(count):
        end[i] = tokens[i]
        if self.bits:
            if i + AHEAD < count:
                prefetch_to_write(slots_of(self) + home(tokens[i + AHEAD], self.bits))
            slot_of(self, tokens[i])[0] = tokens[i] + 1
    self.count += count


cdef inline bint add_tokens(TokenSet* self, int32_t* tokens, int64_t count) noexcept nogil:
    """Add `tokens[:count]`, none of which the set holds.

    False, with no change, if out of memory.
    """
    cdef TokenSet grown
    if self.count + count > (<int64_t>1 << (self.bits - 1) if self.bits else FEW):
        grown.count, grown.bits = 0, max(self.bits, FIRST_BITS)
        while self.count + count > <int64_t>1 << (grown.bits - 1):
            grown.bits += 1
        grown.contents.header = <Header*>calloc(1, sizeof(Header) + (<size_t>6 << grown.bits))
        if not grown.contents.header:
            return False
        append(&grown, tokens_of(self), self.count)
        if self.bits:
            grown.contents.header[0] = self.contents.header[0]
            free(self.contents.header)
        self[0] = grown
    append(self, tokens, count)
    return True


cdef inline void empty(TokenSet* self) noexcept nogil:
    if self.bits:
        free(self.contents.header.comparisons)
        free(self.contents.header)
    self.count = self.bits = 0


cdef inline void prefetch_comparison(TokenSet* large, TokenSet* small) noexcept nogil:
    """Start to load what comparing these sets, and merging them, will read first."""
    cdef int i
    if small.bits:
        prefetch(tokens_of(small))
    if large.bits:
        prefetch_to_write(tokens_of(large) + large.count)
        for i in range(0 if small.bits else small.count):
            prefetch_to_write(slots_of(large) + home(small.contents.few[i], large.bits))
