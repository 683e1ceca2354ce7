"""Tell shuffled edges from ordered ones, by a sample.

In a shuffled column, a row is as far from the next row as from any other, whatever the graph. In a
path, a grid or rows sorted by source, one column or both change little from row to row.
"""

from libc.stdint cimport int64_t, uint64_t

from nx_detuf._core._strided cimport Strided, bits_at

cdef enum:
    # A sampled row looks ordered if the next row is CLOSER times as near as a random one. About a
    # twentieth of shuffled rows do so by chance, and up to a quarter if hubs have the small ids.
    # An ordered column needs half.
    SAMPLES = 64
    CLOSER = 16


cdef inline uint64_t distance(Strided ids, int64_t row, int64_t other) noexcept nogil:
    cdef uint64_t a = bits_at(ids, row), b = bits_at(ids, other)
    return max(a, b) - min(a, b)


cdef inline int64_t random_below(uint64_t* state, int64_t limit) noexcept nogil:
    state[0] = state[0] * <uint64_t>6364136223846793005U + 1
    return (state[0] >> 33) % limit


cdef inline bint is_ordered(Strided ids) noexcept nogil:
    cdef uint64_t state = 1
    cdef int64_t row, other
    cdef int _sample, close = 0
    for _sample in range(SAMPLES):
        row, other = random_below(&state, ids.length - 1), random_below(&state, ids.length)
        close += distance(ids, row, row + 1) < distance(ids, row, other) // CLOSER
    return 2 * close >= SAMPLES


cdef inline bint are_shuffled(Strided u, Strided v) noexcept nogil:
    """True if the edges are enough to judge, and neither column is ordered."""
    return min(u.length, v.length) >= SAMPLES and not is_ordered(u) and not is_ordered(v)
