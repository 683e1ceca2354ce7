"""The row pointers of a compressed matrix: row i holds the entries pointers[i]..pointers[i+1].

Callers have checked that the pointers do not fall. If another thread writes to them meanwhile, the
rows given here are wrong but still exist.
"""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memset

from nx_detuf._core._strided cimport Column, bits_at


cdef inline int32_t row_holding(Column pointers, uint64_t entry) noexcept nogil:
    cdef Py_ssize_t middle, low = 0, high = pointers.length - 2
    while low < high:
        middle = (low + high + 1) // 2
        if bits_at(pointers, middle) <= entry:
            low = middle
        else:
            high = middle - 1
    return low


cdef inline int32_t mark_rows(
    Column pointers, int32_t row, uint64_t start, int count, int32_t* out
) noexcept nogil:
    """For `count` entries, none before `row`: write each row where it begins, and 0 elsewhere.

    Returns the last row. A running maximum then gives every entry's row, where a loop for each row
    would mispredict.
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
    Column pointers, int32_t row, uint64_t start, int count, int32_t* out
) noexcept nogil:
    """Write the rows of `count` entries, none of which is before `row`. Returns the last."""
    cdef int i
    mark_rows(pointers, row, start, count, out)
    for i in range(count):
        row = max(row, out[i])
        out[i] = row
    return row
