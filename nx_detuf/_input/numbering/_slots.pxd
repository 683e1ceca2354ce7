"""One slot of a `NodeTable`. A 64-bit integer fits in it whole, and needs no Python object."""

from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from *:
    const uint64_t MODULUS "((UINT64_C(1) << 61) - 1)"  # of Python's hash of numbers


cdef struct Slot:
    int64_t hash  # Python's hash of the node
    int32_t payload  # an object's index in `objects`; or if negative, see `integer_key`
    int32_t number  # the node's index plus one, or 0 in an empty slot


cdef inline Slot integer_key(uint64_t bits, bint is_signed) noexcept nogil:
    """The slot for an integer, with no number yet.

    Python's hash is the integer modulo MODULUS. The payload holds the rest: it is -1 minus the
    quotient, the sign, and whether the hash had to be moved from -1 to -2, packed as bits.
    """
    if bits < MODULUS:
        return Slot(<int64_t>bits, -1, 0)
    cdef uint64_t negative = is_signed & (bits >> 63)
    cdef uint64_t magnitude = (bits ^ (0 - negative)) + negative
    cdef uint64_t quotient = magnitude // MODULUS
    cdef int64_t remainder = ((magnitude - quotient * MODULUS) ^ (0 - negative)) + negative
    cdef bint moved = remainder == -1  # no hash is -1
    return Slot(remainder - moved, -1 - <int32_t>(quotient << 2 | negative << 1 | moved), 0)


cdef inline bint is_negative(Slot key) noexcept nogil:
    return (-1 - key.payload) >> 1 & 1


cdef inline uint64_t integer_bits(Slot key) noexcept nogil:
    """The inverse of `integer_key`."""
    cdef uint64_t rest = -1 - key.payload, multiple = (rest >> 2) * MODULUS
    return <uint64_t>key.hash + (rest & 1) + (0 - multiple if is_negative(key) else multiple)


cdef inline object boxed(Slot key):
    """An integer's slot as a Python `int`."""
    if is_negative(key):
        return <int64_t>integer_bits(key)
    return integer_bits(key)
