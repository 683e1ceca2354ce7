cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from nx_detuf._core.rules._token_sets cimport Bag

cdef enum:
    NO_ROOM = -1  # memory has run out


@cython.final
cdef class Tokens:
    # Each root has a mask of `width` bytes, with one bit for each token. Where tokens must share
    # their bits, it also has a bag.
    cdef uint8_t* masks
    cdef int64_t width
    cdef uint64_t own_bytes  # of a word that starts at a mask
    cdef Bag* bags  # or NULL
    cdef int64_t n_nodes
    cdef int32_t n_names
    cdef object arrays

    cdef int search(self, int32_t a, int32_t b) noexcept nogil
    cdef int search_again(self, Bag* large, Bag* small) noexcept nogil
    cdef bint pour(self, int32_t root, int32_t other) noexcept nogil


cdef inline uint64_t word_at(Tokens tokens, int32_t root) noexcept nogil:
    cdef uint64_t word = 0
    memcpy(&word, tokens.masks + root * tokens.width, 8)
    return word


cdef inline uint64_t mask_of(Tokens tokens, int32_t root) noexcept nogil:
    return word_at(tokens, root) & tokens.own_bytes


cdef inline int share(Tokens tokens, int32_t a, int32_t b) noexcept nogil:
    """Whether two roots have a token in common; or NO_ROOM."""
    if tokens is None or not mask_of(tokens, a) & mask_of(tokens, b):
        return 0
    return tokens.search(a, b) if tokens.bags else 1


cdef inline bint gather(Tokens tokens, int32_t root, int32_t other) noexcept nogil:
    """Give `root` the tokens of `other`, none of which it has. False if there is no memory."""
    if tokens is None or not mask_of(tokens, other):
        return True
    cdef uint64_t word = word_at(tokens, root) | mask_of(tokens, other)
    memcpy(tokens.masks + root * tokens.width, &word, 8)
    return not tokens.bags or tokens.pour(root, other)
