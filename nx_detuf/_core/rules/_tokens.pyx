"""The tokens that each cluster holds, for the rules that forbid two joining clusters to share one.

A value of `distinct` is a token of its node, and a pair of `apart` is a token of both its ends. Up
to 64 tokens are the bits of a mask. With more, each cluster has a set. The smaller set is looked up
in the larger and then merged into it, so all unions together cost O(log n) for each token. A
refusal merges nothing and can come again and again, so two large sets remember how far they have
been compared.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from nx_detuf._core._atomics cimport prefetch_to_write
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, poll_signals
from nx_detuf._core.rules._token_sets cimport (
    Comparison, Header, TokenSet, add_tokens, empty, holds_any, home, tokens_of,
)

import numpy as np

cdef enum:
    FEW_LOOKUPS = 32  # this many cost about as much as noting a Comparison does
    SHARED = -1  # a Comparison's count, once the two sets are known to share a token


cdef inline Comparison* slot_for(Comparison* comparisons, int bits, int32_t other) noexcept nogil:
    """The slot for the set named `other`, in a hash table of 2**bits comparisons."""
    cdef uint64_t place = home(other, bits)
    while comparisons[place].other and comparisons[place].other != other:
        place = (place + 1) & ((<uint64_t>1 << bits) - 1)
    return comparisons + place


cdef Comparison* comparison_with(Header* header, int32_t other) noexcept nogil:
    """A set's last comparison with `other`, or a new one with a count of 0.

    NULL if out of memory.
    """
    cdef int64_t i, size = <int64_t>1 << header.comparison_bits if header.comparisons else 0
    cdef Comparison* found
    cdef int bits = header.comparison_bits + 2
    if 2 * <int64_t>header.n_comparisons >= size:
        found = <Comparison*>calloc(<size_t>1 << bits, sizeof(Comparison))
        if not found:
            return NULL
        for i in range(size):
            if header.comparisons[i].other:
                slot_for(found, bits, header.comparisons[i].other)[0] = header.comparisons[i]
        free(header.comparisons)
        header.comparisons, header.comparison_bits = found, bits
    found = slot_for(header.comparisons, header.comparison_bits, other)
    header.n_comparisons += not found.other
    found.other = other
    return found


@cython.final
cdef class Tokens:
    """The tokens of `n_nodes` singletons.

    Parameters
    ----------
    holders, tokens : int32 (k,)
        Node holders[i] has tokens[i], unless that is negative. No node may have one token twice,
        and nobody else may hold these arrays.
    n_nodes, n_tokens : int
        All nodes and tokens are below these.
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
            self.arrays.append(np.zeros((n_nodes + 1) * sizeof(TokenSet), np.uint8))
            start = <uint8_t*>address(self.arrays[1])
            self.sets = <TokenSet*>(start + (0 - <size_t>start) % sizeof(TokenSet))  # aligned
        cdef uint8_t* masks = self.masks
        cdef TokenSet* sets = self.sets
        cdef int64_t width = self.width
        for i in range(count):
            poll_signals(i)
            if sets and i + AHEAD < count:
                prefetch_to_write(sets + holders[i + AHEAD])
            node, token = holders[i], tokens[i]
            if not 0 <= node < n_nodes:
                raise RuntimeError("the columns changed during the call")
            if token >= 0:
                masks[node * width + ((token & in_mask) >> 3)] |= 1 << (token & 7)
                if sets and not add_tokens(sets + node, <int32_t*>&tokens[i], 1):
                    raise MemoryError

    def __dealloc__(self):
        cdef int64_t node
        for node in range(self.n_nodes if self.sets else 0):
            if self.sets[node].bits:
                empty(self.sets + node)

    cdef int search(self, int32_t a, int32_t b) noexcept nogil:
        """`share_token` by the two roots' sets."""
        cdef TokenSet* large = self.sets + a
        cdef TokenSet* small = self.sets + b
        if large.count < small.count:
            large, small = small, large
        if holds_any(large, tokens_of(small), min(small.count, <int32_t>FEW_LOOKUPS)):
            return 1
        return self.search_again(large, small) if small.count > FEW_LOOKUPS else 0

    cdef int search_again(self, TokenSet* large, TokenSet* small) noexcept nogil:
        """`search` for two large sets: only what either has gained since last time is looked up."""
        cdef Header* one = large.contents.header
        cdef Header* other = small.contents.header
        if not one.name:
            one.name = self.n_names = self.n_names + 1
        if not other.name:
            other.name = self.n_names = self.n_names + 1
        cdef Comparison* ours = comparison_with(one, other.name)
        cdef Comparison* theirs = comparison_with(other, one.name)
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

    cdef bint merge(self, int32_t root, int32_t other) noexcept nogil:
        """Move the set of `other` into that of `root`.

        The larger keeps its name and comparisons.
        """
        cdef TokenSet* large = self.sets + root
        cdef TokenSet* small = self.sets + other
        if large.count < small.count:
            large[0], small[0] = small[0], large[0]
        if not add_tokens(large, tokens_of(small), small.count):
            return False
        empty(small)
        return True
