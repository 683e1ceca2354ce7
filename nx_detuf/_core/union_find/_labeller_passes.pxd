"""The labeller's passes over two columns of ids, or over the rows of a CSR matrix.

A pass takes the `Job` and a range, as `Team.each` calls it, and checks the ids as it reads them.
The other functions here are parts of passes. Those that return a truth value return False at a bad
id.
"""

from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint32_t, uint64_t

from nx_detuf._core._atomics cimport add64, load32, prefetch, store32
from nx_detuf._core._strided cimport (
    Strided, are_near, bits_at, contiguous, have_width, id_limit, load_ids, prefetch_row,
)
from nx_detuf._core._tuning cimport AHEAD
from nx_detuf._core.union_find._forest cimport bit_of
from nx_detuf._core.union_find._joins cimport BATCH, Pairs, join, join_pairs, push, root_of
from nx_detuf._core.union_find._row_pointers cimport expand_rows, mark_rows, row_holding

cdef enum:
    GROUP = 8  # entries whose bits are tested with one branch


cdef struct Job:
    Strided u  # or the row pointers of a compressed matrix
    Strided v
    bint shared  # whether several threads work on it
    bint has_loops  # whether there are so many self-loops that they are best dropped first
    int32_t* parent  # (n_nodes,)
    int64_t n_nodes
    int64_t first  # the edge from which a pass counts its range
    uint32_t* largest  # a bit for each node that is known to be in the tree of `root`; or NULL
    int32_t root
    char padding[64]
    int64_t merges
    int32_t outside  # set if an id is out of range


cdef inline void begin(Job* job, Pairs* pairs) noexcept nogil:
    """Set up one thread's empty batch."""
    pairs.parent, pairs.shared, pairs.merges, pairs.count = job.parent, job.shared, 0, 0


cdef inline void end(Job* job, Pairs* pairs, bint in_range) noexcept nogil:
    """Join what still waits in a thread's batch, and add its merges to the job's."""
    if in_range:
        join_pairs(pairs)
    else:
        store32(&job.outside, 1)
    add64(&job.merges, pairs.merges)


cdef inline void mark_largest(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over nodes: write their bits of `job.largest`. `start` is a multiple of 32."""
    cdef Job* job = <Job*>shared
    cdef int32_t* parent = job.parent
    cdef int32_t root = job.root
    cdef uint32_t word
    cdef Py_ssize_t node
    while start < stop:
        word = 0
        for node in range(start, min(start + 32, stop)):
            prefetch(parent + load32(parent + min(node + AHEAD, stop - 1)))
            word |= <uint32_t>(root_of(parent, node) == root) << (node & 31)
        job.largest[start >> 5] = word
        start += 32


cdef inline bint read_edges(
    Job* job, Pairs* pairs, Strided u, Strided v, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Join these rows straight from the columns, skipping those within the largest tree."""
    cdef uint64_t a, b, limit_a = id_limit(u, job.n_nodes), limit_b = id_limit(v, job.n_nodes)
    cdef uint32_t* bits = job.largest
    cdef int32_t* parent = job.parent
    cdef bint shared = job.shared
    cdef int merges = 0
    cdef Py_ssize_t i
    for i in range(start, stop):
        a, b = bits_at(u, i), bits_at(v, i)
        if a >= limit_a or b >= limit_b:
            return False
        if not bits:
            merges += join(parent, a, b, shared)
        elif not 1 & bit_of(bits, a) & bit_of(bits, b):
            push(pairs, a, b)
    pairs.merges += merges
    return True


cdef inline void drop_loops(Pairs* pairs) noexcept nogil:
    cdef int i, kept = 0
    for i in range(pairs.count):
        pairs.a[kept], pairs.b[kept] = pairs.a[i], pairs.b[i]
        kept += pairs.a[i] != pairs.b[i]
    pairs.count = kept


cdef inline void join_edges(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over the rows of two columns: join their ends."""
    cdef Job* job = <Job*>shared
    cdef Strided u = job.u, v = job.v
    cdef Py_ssize_t last
    cdef bint in_range = True
    cdef Pairs pairs
    begin(job, &pairs)
    start, stop = start + job.first, stop + job.first
    while start < stop and in_range:
        last = min(start + BATCH, stop)
        if not job.largest and (job.has_loops or not are_near(u, v, start, last)):
            pairs.count = last - start
            in_range = (
                load_ids(u, start, pairs.count, job.n_nodes, pairs.a)
                and load_ids(v, start, pairs.count, job.n_nodes, pairs.b)
            )
            if in_range:
                if job.has_loops:
                    drop_loops(&pairs)
                join_pairs(&pairs)
        elif have_width(u, v, 8):
            in_range = read_edges(job, &pairs, contiguous(u, 8), contiguous(v, 8), start, last)
        elif have_width(u, v, 4):
            in_range = read_edges(job, &pairs, contiguous(u, 4), contiguous(v, 4), start, last)
        else:
            in_range = read_edges(job, &pairs, u, v, start, last)
        start = last
    end(job, &pairs, in_range)


cdef inline void hook(
    Job* job, Strided pointers, Strided v, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """`hook_rows`, with the columns as arguments so that their layout can be constant."""
    cdef int32_t* parent = job.parent
    cdef uint64_t entry, node
    cdef int64_t merges = 0
    cdef Py_ssize_t row
    for row in range(start, stop):
        prefetch_row(v, bits_at(pointers, min(row + 2 * AHEAD, stop)))
        entry = bits_at(pointers, row)
        node = bits_at(v, min(entry, <uint64_t>v.length - 1))
        node = min(node | -<uint64_t>(entry >= bits_at(pointers, row + 1)), <uint64_t>row)
        store32(parent + row, load32(parent + node))
        merges += node != <uint64_t>row
    add64(&job.merges, merges)


cdef inline void hook_rows(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over a matrix: put each row in the tree of its first entry, if that is smaller.

    The forest must be new, and the matrix must have an entry. A row writes only its own word, so
    this needs no compare-and-swap.
    """
    cdef Job* job = <Job*>shared
    if have_width(job.u, job.v, 4):
        hook(job, contiguous(job.u, 4), contiguous(job.v, 4), start, stop)
    else:
        hook(job, job.u, job.v, start, stop)


cdef inline void sample_rows(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over the rows of a matrix that has entries: join every other row to its last one."""
    cdef Job* job = <Job*>shared
    cdef Strided pointers = job.u, v = job.v
    cdef uint64_t after, node
    cdef Py_ssize_t row
    cdef Pairs pairs
    begin(job, &pairs)
    for row in range(start, stop, 2):
        prefetch_row(v, bits_at(pointers, min(row + 4 * AHEAD + 1, stop)) - 1)
        after = bits_at(pointers, row + 1)
        node = bits_at(v, min(after - 1, <uint64_t>v.length - 1))
        if after > bits_at(pointers, row) and node < <uint64_t>job.n_nodes:
            push(&pairs, row, node)
    end(job, &pairs, True)


cdef inline bint lift(
    Job* job, Pairs* pairs, int32_t* marks, Strided v, Py_ssize_t start
) noexcept nogil:
    """Fill `pairs` with the parents of the ends of `pairs.count` entries, where those differ.

    `marks` is from `mark_rows`. Joining parents moves no leaf, so siblings stay siblings, and most
    entries are dropped here without a branch.
    """
    cdef int32_t* parent = job.parent
    cdef uint64_t node, limit = id_limit(v, job.n_nodes)
    cdef uint32_t row = 0
    cdef int32_t a, b
    cdef Py_ssize_t i, kept = 0, count = pairs.count
    for i in range(count):
        row, node = max(row, <uint32_t>marks[i]), bits_at(v, start + i)
        if node >= limit:
            return False
        a, b = load32(parent + row), load32(parent + node)
        pairs.a[kept], pairs.b[kept] = a, b
        kept += a != b
    pairs.count = kept
    return True


cdef inline bint join_rows(
    Job* job, Pairs* pairs, Strided pointers, Strided v, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Join the entries in range(start, stop) to their rows, while no largest tree is known."""
    cdef int32_t row = row_holding(pointers, start)
    cdef int32_t marks[BATCH]
    while start < stop:
        pairs.count = min(stop - start, <Py_ssize_t>BATCH)
        if are_near(v, v, start, start + pairs.count):
            row = mark_rows(pointers, row, start, pairs.count, marks)
            if not lift(job, pairs, marks, v, start):
                return False
        else:
            row = expand_rows(pointers, row, start, pairs.count, pairs.a)
            if not load_ids(v, start, pairs.count, job.n_nodes, pairs.b):
                return False
        join_pairs(pairs)
        start += BATCH
    return True


cdef inline uint64_t skip_marked(
    uint32_t* bits, Strided v, uint64_t start, uint64_t stop, uint64_t limit
) noexcept nogil:
    """The start of the first GROUP of entries that are not all in the bit set `bits`."""
    cdef uint64_t node
    cdef uint32_t marked
    cdef int i
    while start + GROUP <= stop:
        prefetch_row(v, start + BATCH)
        marked = 1
        for i in range(GROUP):
            node = bits_at(v, start + i)
            if node >= limit:
                return start
            marked &= bit_of(bits, node)
        if not marked:
            break
        start += GROUP
    return start


cdef inline bint screen_rows(
    Job* job, Pairs* pairs, Strided pointers, Strided v, uint64_t start, uint64_t stop
) noexcept nogil:
    """`join_rows`, once a largest tree is known: join only what has an end outside it.

    The rows of that tree cannot be skipped, since the matrix need not be symmetric. But which of
    them an entry belongs to does not matter, so its root stands for them all.
    """
    cdef uint32_t* bits = job.largest
    cdef uint64_t i, node, low, high, limit = id_limit(v, job.n_nodes)
    cdef int32_t row = row_holding(pointers, start), last = row_holding(pointers, stop - 1)
    while start < stop:
        while row <= last and 1 & (
            bit_of(bits, row) | (bits_at(pointers, row) == bits_at(pointers, row + 1))
        ):
            row = min(row | 31, last) + 1 if bits[row >> 5] == UINT32_MAX else row + 1
        low = high = stop
        if row <= last:
            low = min(max(bits_at(pointers, row), start), stop)
            high = min(max(bits_at(pointers, row + 1), low), stop)
        while start < low:
            start = skip_marked(bits, v, start, low, limit)
            for i in range(start, min(start + GROUP, low)):
                node = bits_at(v, i)
                if node >= limit:
                    return False
                if not 1 & bit_of(bits, node):
                    push(pairs, job.root, node)
            start += GROUP
        for i in range(low, high):
            node = bits_at(v, i)
            if node >= limit:
                return False
            push(pairs, row, node)
        start, row = high, min(row, last) + 1
    return True


cdef inline bint read_entries(
    Job* job, Pairs* pairs, Strided pointers, Strided v, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    if job.largest:
        return screen_rows(job, pairs, pointers, v, start, stop)
    return join_rows(job, pairs, pointers, v, start, stop)


cdef inline void join_entries(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass over the entries of a matrix: join each to its row."""
    cdef Job* job = <Job*>shared
    cdef Strided u = job.u, v = job.v
    cdef bint in_range
    cdef Pairs pairs
    begin(job, &pairs)
    start, stop = start + job.first, stop + job.first
    if have_width(u, v, 4):
        in_range = read_entries(job, &pairs, contiguous(u, 4), contiguous(v, 4), start, stop)
    else:
        in_range = read_entries(job, &pairs, u, v, start, stop)
    end(job, &pairs, in_range)
