"""Rem's algorithm, on all threads at once and without rounds.

A root is its own parent, and every other parent is a smaller number than its child. Neighbours then
stay near in memory, and a component's root is its smallest node. Splicing bounds the work at
O(m log n) for any order of edges (Tarjan and van Leeuwen, 1984).

Why races lose nothing: a root is linked by compare-and-swap. Any other write replaces a parent that
the thread has read, and the thread then goes on to unite that parent with the one it wrote. So all
the parents that a node ever has end up in one tree, whichever write lands last.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport abs

from nx_detuf._core._atomics cimport cas32, load32, prefetch, store32
from nx_detuf._core._tuning cimport AHEAD, CACHED_NODES

cdef enum:
    BATCH = 512  # edges read and checked together


cdef struct Pairs:
    # One thread's edges that wait to be joined, and the count of its merges.
    int32_t* parent
    bint shared  # whether other threads work on `parent` too
    int64_t merges
    int count
    int32_t a[BATCH]
    int32_t b[BATCH]


cdef inline bint step(
    int32_t* parent, int32_t* node, int32_t* above, int32_t smaller, bint shared
) noexcept nogil:
    """Move `node`, whose parent is `above`, under `smaller`. Returns True if it was a root.

    Otherwise `node` and `above` are updated to where the climb goes on.
    """
    if above[0] != node[0]:
        store32(parent + node[0], smaller)
        node[0] = above[0]
        above[0] = load32(parent + node[0])
        return False
    if shared:
        above[0] = cas32(parent + node[0], node[0], smaller)
    else:
        parent[node[0]] = smaller
    return above[0] == node[0]


cdef inline bint join(int32_t* parent, int32_t a, int32_t b, bint shared) noexcept nogil:
    """Unite two nodes. True if this call merged two trees."""
    cdef int32_t above_a = load32(parent + a), above_b = load32(parent + b)
    while above_a != above_b:
        # Ordered edges make this branch easy to predict, and a swap would lose that.
        if above_a > above_b:
            if step(parent, &a, &above_a, above_b, shared):
                return True
        elif step(parent, &b, &above_b, above_a, shared):
            return True
    return False


cdef inline int32_t root_of(int32_t* parent, int32_t node) noexcept nogil:
    """A node's root, with path halving. No thread may be joining edges meanwhile."""
    cdef int32_t above = load32(parent + node), top = load32(parent + above)
    while above != top:
        store32(parent + node, top)
        node = top
        above = load32(parent + node)
        top = load32(parent + above)
    return above


cdef inline bint is_scattered(Pairs* pairs) noexcept nogil:
    """Whether a sample of the waiting edges lies too far apart to be in the cache."""
    cdef int i, sample, distant = 0
    for sample in range(8 if pairs.count else 0):
        i = sample * pairs.count // 8
        distant += max(abs(pairs.a[i] - pairs.a[0]), abs(pairs.b[i] - pairs.a[0])) > CACHED_NODES
    return distant > 2


cdef inline int join_each(Pairs* pairs, bint shared) noexcept nogil:
    """Join the waiting edges, and return how many merged two trees."""
    cdef int32_t* parent = pairs.parent
    cdef int i, count = pairs.count, merges = 0
    if not is_scattered(pairs):
        for i in range(count):
            merges += join(parent, pairs.a[i], pairs.b[i], shared)
        return merges
    # Later edges climb a level at a time, so that their cache misses overlap with this work.
    for i in range(-2 * AHEAD, count):
        if i + 2 * AHEAD < count:
            prefetch(parent + pairs.a[i + 2 * AHEAD])
            prefetch(parent + pairs.b[i + 2 * AHEAD])
        if 0 <= i + AHEAD < count:
            prefetch(parent + load32(parent + pairs.a[i + AHEAD]))
            prefetch(parent + load32(parent + pairs.b[i + AHEAD]))
        if i >= 0:
            merges += join(parent, pairs.a[i], pairs.b[i], shared)
    return merges


cdef inline void join_pairs(Pairs* pairs) noexcept nogil:
    """Join the edges that wait."""
    pairs.merges += join_each(pairs, True) if pairs.shared else join_each(pairs, False)
    pairs.count = 0


cdef inline void push(Pairs* pairs, int32_t a, int32_t b) noexcept nogil:
    """Add an edge to those that wait, and join them all if the batch is full."""
    pairs.a[pairs.count], pairs.b[pairs.count] = a, b
    pairs.count += 1
    if pairs.count == BATCH:
        join_pairs(pairs)
