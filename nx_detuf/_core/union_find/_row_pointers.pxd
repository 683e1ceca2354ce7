"""The row pointers of a compressed matrix: row i holds the entries pointers[i]..pointers[i+1].

Callers have checked that the pointers do not fall. If another thread writes to them meanwhile, the
rows given here are wrong but still exist.
"""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memset

from nx_detuf._core._strided cimport Strided, bits_at


cdef inline int32_t row_holding(Strided pointers, uint64_t entry) noexcept nogil:
    """The row that an entry belongs to, by binary search."""
    cdef Py_ssize_t middle, low = 0, high = pointers.length - 2
    while low < high:
        middle = (low + high + 1) // 2
        if bits_at(pointers, middle) <= entry:
            low = middle
        else:
            high = middle - 1
    return low


cdef inline int32_t mark_rows(
    Strided pointers, int32_t row, uint64_t start, int count, int32_t* out
) noexcept nogil:
    """For the `count` entries from `start` on, write to `out` a row that begins there, or else 0.

    No entry may lie before `row`. Returns the last entry's row. A running maximum of `out` then
    gives every entry's row, without the branch on each row's end that could not be predicted.
    """
    cdef uint64_t offset
    memset(out, 0, count * sizeof(int32_t))
    out[0] = row
    while row < pointers.length - 2:
        offset = bits_at(pointers, row + 1) - start
        if offset >= <uint64_t>count:
            break
        row += 1
        out[offset] = row
    return row


cdef inline int32_t expand_rows(
    Strided pointers, int32_t row, uint64_t start, int count, int32_t* out
) noexcept nogil:
    """As `mark_rows`, but write every entry's row."""
    cdef int i
    mark_rows(pointers, row, start, count, out)
    for i in range(count):
        row = max(row, out[i])
        out[i] = row
    return row
