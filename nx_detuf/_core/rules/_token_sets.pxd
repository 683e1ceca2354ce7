"""A set of tokens that only grows: a few in place, or more in a block of their own."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free

from nx_detuf._core._atomics cimport prefetch, prefetch_to_write
from nx_detuf._core._tuning cimport AHEAD

cdef enum:
    FEW = 6  # tokens, with which a bag fills half a line of cache
    FIRST_BITS = 5


cdef struct Meeting:
    int32_t other  # the name of a bag, or 0 in an empty slot
    int32_t count  # of our tokens at that time


cdef struct Block:
    # After it come 2**bits slots, each 0 or a token plus one, and room for half as many tokens.
    Meeting* meetings  # a hash table, for the owner of the bag to keep
    int32_t n_meetings
    int32_t meeting_bits
    int32_t name  # 0 until its first meeting


cdef union Contents:
    int32_t few[FEW]
    Block* block


cdef struct Bag:
    int32_t count
    int32_t bits  # 0 while the tokens are in place
    Contents held


cdef inline uint64_t home(int32_t key, int bits) noexcept nogil:
    return <uint64_t>key * <uint64_t>0x9E3779B97F4A7C15U >> (64 - bits)


cdef inline int32_t* slots_of(Bag* bag) noexcept nogil:
    return <int32_t*>(bag.held.block + 1)


cdef inline int32_t* tokens_of(Bag* bag) noexcept nogil:
    """In order of arrival."""
    return slots_of(bag) + (<int64_t>1 << bag.bits) if bag.bits else &bag.held.few[0]


cdef inline int32_t* slot_of(Bag* bag, int32_t token) noexcept nogil:
    cdef int32_t* slots = slots_of(bag)
    cdef uint64_t place = home(token, bag.bits)
    while slots[place] and slots[place] != token + 1:
        place = (place + 1) & ((<uint64_t>1 << bag.bits) - 1)
    return slots + place


cdef inline bint holds_any(Bag* bag, int32_t* tokens, int64_t count) noexcept nogil:
    cdef int64_t i, j
    cdef bint found = False
    for i in range(count):
        if bag.bits:
            if i + AHEAD < count:
                prefetch(slots_of(bag) + home(tokens[i + AHEAD], bag.bits))
            if slot_of(bag, tokens[i])[0]:
                return True
        else:
            for j in range(bag.count):
                found |= bag.held.few[j] == tokens[i]
    return found


cdef inline void append(Bag* bag, int32_t* tokens, int64_t count) noexcept nogil:
    """The bag has room, and holds none of them."""
    cdef int32_t* end = tokens_of(bag) + bag.count
    cdef int64_t i
    for i in range(count):
        end[i] = tokens[i]
        if bag.bits:
            if i + AHEAD < count:
                prefetch_to_write(slots_of(bag) + home(tokens[i + AHEAD], bag.bits))
            slot_of(bag, tokens[i])[0] = tokens[i] + 1
    bag.count += count


cdef inline bint add_tokens(Bag* bag, int32_t* tokens, int64_t count) noexcept nogil:
    """For tokens that it does not hold. False, with nothing changed, if there is no memory."""
    cdef Bag grown
    if bag.count + count > (<int64_t>1 << (bag.bits - 1) if bag.bits else FEW):
        grown.count, grown.bits = 0, max(bag.bits, FIRST_BITS)
        while bag.count + count > <int64_t>1 << (grown.bits - 1):
            grown.bits += 1
        grown.held.block = <Block*>calloc(1, sizeof(Block) + (<size_t>6 << grown.bits))
        if not grown.held.block:
            return False
        append(&grown, tokens_of(bag), bag.count)
        if bag.bits:
            grown.held.block[0] = bag.held.block[0]
            free(bag.held.block)
        bag[0] = grown
    append(bag, tokens, count)
    return True


cdef inline void empty(Bag* bag) noexcept nogil:
    if bag.bits:
        free(bag.held.block.meetings)
        free(bag.held.block)
    bag.count = bag.bits = 0


cdef inline void prefetch_meeting(Bag* large, Bag* small) noexcept nogil:
    """Start to load what a comparison and a union of these bags will read first."""
    cdef int i
    if small.bits:
        prefetch(tokens_of(small))
    if large.bits:
        prefetch_to_write(tokens_of(large) + large.count)
        for i in range(0 if small.bits else small.count):
            prefetch_to_write(slots_of(large) + home(small.held.few[i], large.bits))
