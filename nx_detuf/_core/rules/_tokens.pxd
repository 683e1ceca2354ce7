cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from nx_detuf._core.rules._token_sets cimport TokenSet

cdef enum:
    NO_ROOM = -1  # memory has run out


@cython.final
cdef class Tokens:
    # Each root has a mask of `width` bytes, with one bit for each token. With more than 64
    # tokens, many share a bit. The mask is then only a first filter, and the root has a set too.
    cdef uint8_t* masks
    cdef int64_t width
    cdef uint64_t own_bytes  # ones in the first `width` of the 8 bytes that `word_at` reads
    cdef TokenSet* sets  # or NULL
    cdef int64_t n_nodes
    cdef int32_t n_names  # the last name given to a set
    cdef object arrays

    cdef int search(self, int32_t a, int32_t b) noexcept nogil
    cdef int search_again(self, TokenSet* large, TokenSet* small) noexcept nogil
    cdef bint merge(self, int32_t root, int32_t other) noexcept nogil


cdef inline uint64_t word_at(Tokens tokens, int32_t root) noexcept nogil:
    """The 8 bytes from the start of a root's mask on, which may include later roots' masks."""
    cdef uint64_t word = 0
    memcpy(&word, tokens.masks + root * tokens.width, 8)
    return word


cdef inline uint64_t mask_of(Tokens tokens, int32_t root) noexcept nogil:
    return word_at(tokens, root) & tokens.own_bytes


cdef inline int share_token(Tokens tokens, int32_t a, int32_t b) noexcept nogil:
    """1 if two roots have a token in common, 0 if not, or NO_ROOM. `tokens` may be None."""
    if tokens is None or not mask_of(tokens, a) & mask_of(tokens, b):
        return 0
    return tokens.search(a, b) if tokens.sets else 1


cdef inline bint merge_tokens(Tokens tokens, int32_t root, int32_t other) noexcept nogil:
    """Give `root` the tokens of `other`, none of which it has. False if there is no memory."""
    if tokens is None or not mask_of(tokens, other):
        return True
    cdef uint64_t word = word_at(tokens, root) | mask_of(tokens, other)
    memcpy(tokens.masks + root * tokens.width, &word, 8)
    return not tokens.sets or tokens.merge(root, other)
