"""Unite edges one by one, on one thread: what runs where rounds would not pay."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport (
    Strided, are_below, are_near, bits_at, contiguous, have_width, id_limit, node_at,
)
from nx_detuf._core._tuning cimport AHEAD
from nx_detuf._core.union_find._forest cimport (
    NO_SALT, Batch, Edges, link, load_external, smaller_parent, splice_ordered,
)


cdef inline int splice_rows(
    Edges edges, Strided u, Strided v, int64_t start, int64_t stop, uint8_t* merged, int32_t* bad
) noexcept nogil:
    """`unite_batch` under priorities by number. The columns' layout can be a constant here."""
    cdef int32_t* parent = edges.parent
    cdef int64_t row, n = edges.n_nodes
    cdef uint64_t a, b, limit_a = id_limit(u, n), limit_b = id_limit(v, n)
    cdef int merges = 0
    cdef bint looks_ahead = stop + 2 * AHEAD <= u.length and not are_near(u, v, start, stop)
    for row in range(start, stop):
        if looks_ahead:  # later edges climb a level at a time, so that their cache misses overlap
            prefetch(parent + node_at(u, row + 2 * AHEAD, n))
            prefetch(parent + node_at(v, row + 2 * AHEAD, n))
            prefetch(parent + smaller_parent(parent, node_at(u, row + AHEAD, n)))
            prefetch(parent + smaller_parent(parent, node_at(v, row + AHEAD, n)))
        a, b = bits_at(u, row), bits_at(v, row)
        if a >= limit_a or b >= limit_b:
            bad[0] = 1
        elif splice_ordered(parent, a, b):
            merges += 1
            if merged:
                merged[row] = 1
    return merges


cdef inline int unite_batch(
    Edges edges, int64_t start, int64_t stop, uint8_t* merged, int32_t* bad
) noexcept nogil:
    """Unite the rows in range(start, stop), at most BATCH. Returns how many joined two trees.

    Each of those is set in `merged`, bool (m,), unless that is NULL. A bad id sets `bad[0]`.
    """
    cdef Strided u = edges.u, v = edges.v
    cdef Batch batch
    cdef int i, merges = 0
    if edges.salt == NO_SALT:
        if have_width(u, v, 8):
            return splice_rows(edges, contiguous(u, 8), contiguous(v, 8), start, stop, merged, bad)
        if have_width(u, v, 4):
            return splice_rows(edges, contiguous(u, 4), contiguous(v, 4), start, stop, merged, bad)
        return splice_rows(edges, u, v, start, stop, merged, bad)
    if not (are_below(u, start, stop, edges.n_nodes) and are_below(v, start, stop, edges.n_nodes)):
        bad[0] = 1
    load_external(edges, &batch, start, stop)
    for i in range(batch.count):
        if link(edges.parent, batch.end[2 * i], batch.end[2 * i + 1], edges.salt):
            merges += 1
            if merged:
                merged[batch.row[i]] = 1
    return merges
