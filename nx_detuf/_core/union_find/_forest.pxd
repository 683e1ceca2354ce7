"""The forest of the union-find, and its primitives.

The forest is one array `parent`, int32 (n,). A node's *word* there holds its parent, or a negative
number if it is a root: FREE, or the *ticket* of the edge that has reserved it in a round. A union
links the root of lower priority under the other.

A new forest has *priorities by number*: the smaller node has the higher one. Every parent is then
smaller than its child, which `splice` and `number_trees` need, and neighbours stay near in memory.
But a tree can grow as deep as it is large. `Forest.randomize` changes over, for good, to the
paper's pseudo-random priorities, which keep trees shallow: a hash of the node and the forest's
salt.
"""

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uintptr_t

from nx_detuf._core._atomics cimport load32, prefetch, store32
from nx_detuf._core._strided cimport Strided, node_at, prefetch_row
from nx_detuf._core.threads._team cimport Team

cdef enum:
    FREE = -1
    NO_SALT = -1
    # Edges whose finds advance together. On 10M nodes, 64 leaves the memory system idle in the
    # last waves, and 512 pushes the first wave out of the L1 cache.
    BATCH = 256
    # Finds that climb together cannot use each other's short cuts, so a deep tree is climbed alone.
    MAX_WAVES = 32


cdef class Forest:
    cdef object _words
    cdef int32_t* parent
    cdef readonly int64_t n_nodes
    cdef readonly int64_t n_components
    cdef int64_t salt  # NO_SALT while priorities go by number
    cdef int64_t later_salt  # what `randomize` sets it to

    cpdef int grow(self, int64_t n_nodes) except -1
    cdef int randomize(self, Team team) except -1
    cdef object compress(self, Team team, int32_t root)
    cdef object flatten(self, Team team)


cdef struct Edges:
    # Two columns of ids, and the forest that they refer to.
    Strided u
    Strided v
    int32_t* parent
    int64_t n_nodes
    int64_t salt


cdef struct Batch:
    # Some edges that one thread has loaded, in the order of their rows.
    int count
    int32_t row[BATCH]
    int32_t end[2 * BATCH]  # edge i joins end[2 * i] and end[2 * i + 1]


cdef Edges edges_in(Forest forest, object u, object v) except *
cdef int number_trees(
    int32_t* parent, int32_t* label, int64_t* size, Py_ssize_t n, Team team
) except -1 nogil


cdef inline uint32_t priority(int32_t node, uint32_t salt) noexcept nogil:
    """A node's pseudo-random priority. The hash is a bijection, so no two nodes tie."""
    cdef uint32_t x = (<uint32_t>node ^ salt) * <uint32_t>0x9E3779B1U
    x ^= x >> 15
    x *= <uint32_t>0x85EBCA6BU
    return x ^ (x >> 13)


cdef inline int32_t lower(int32_t a, int32_t b, int64_t salt) noexcept nogil:
    """The node of lower priority. It is chosen by masks, since a branch could not be predicted."""
    if salt == NO_SALT:
        return max(a, b)
    return b ^ ((a ^ b) & -<int32_t>(priority(a, salt) < priority(b, salt)))


cdef inline int32_t find(int32_t* parent, int32_t node) noexcept nogil:
    """The root above `node`, with one-try splitting.

    A racing split can only replace one ancestor by another, so a plain store is enough.
    """
    cdef int32_t above = load32(parent + node), top
    while above >= 0:
        top = load32(parent + above)
        if top >= 0:
            store32(parent + node, top)
        node = above
        above = top
    return node


cdef inline bint link(int32_t* parent, int32_t a, int32_t b, int64_t salt) noexcept nogil:
    """Unite two nodes while no other thread is at work. True if they were apart."""
    a = find(parent, a)
    b = find(parent, b)
    if a == b:
        return False
    cdef int32_t low = lower(a, b, salt)
    parent[low] = a ^ b ^ low
    return True


cdef inline int32_t parent_or_self(int32_t* parent, int32_t node) noexcept nogil:
    """A node's parent, or the node itself if it is a root."""
    cdef int32_t above = load32(parent + node)
    return above ^ ((above ^ node) & (above >> 31))


cdef inline int32_t smaller_parent(int32_t* parent, int32_t node) noexcept nogil:
    """`parent_or_self`, quicker, for a forest whose priorities go by number."""
    return min(<uint32_t>parent[node], <uint32_t>node)


cdef inline bint splice(int32_t* parent, int32_t a, int32_t b) noexcept nogil:
    """`link` by Rem's algorithm, for priorities by number.

    Of the two nodes, the one with the larger parent is moved under the other's parent, and the loop
    goes on from its old parent. It ends when both have one parent, or when a root has been moved.
    """
    cdef int32_t above_a = smaller_parent(parent, a), above_b = smaller_parent(parent, b), swap
    while above_a != above_b:
        swap = -<int32_t>(above_a < above_b)  # no predictor can guess it
        a, b = a ^ ((a ^ b) & swap), b ^ ((a ^ b) & swap)
        above_a, above_b = max(above_a, above_b), min(above_a, above_b)
        parent[a] = above_b
        if a == above_a:
            return True
        a = above_a
        above_a = smaller_parent(parent, a)
    return False


cdef inline bint splice_ordered(int32_t* parent, int32_t a, int32_t b) noexcept nogil:
    """`splice` with a branch in place of masks. That is faster where edges are ordered."""
    cdef int32_t above_a = smaller_parent(parent, a), above_b = smaller_parent(parent, b)
    while above_a != above_b:
        if above_a > above_b:
            parent[a] = above_b
            if a == above_a:
                return True
            a, above_a = above_a, smaller_parent(parent, above_a)
        else:
            parent[b] = above_a
            if b == above_b:
                return True
            b, above_b = above_b, smaller_parent(parent, above_b)
    return False


cdef inline uint32_t bit_of(uint32_t* bits, int32_t node) noexcept nogil:
    """A word whose lowest bit is the node's in the bit set `bits`. Its other bits mean nothing."""
    return bits[node >> 5] >> (node & 31)


cdef inline void find_all(int32_t* parent, int32_t* node, int count) noexcept nogil:
    """Replace each of `node[:count]` by its root. `count` is at most 2 * BATCH.

    In each wave, every node that is still climbing takes one step of `find`. Masks stand in for the
    branches, so that the cache misses of a wave overlap.
    """
    cdef uint16_t climbing[2 * BATCH]
    cdef int32_t below[2 * BATCH]
    cdef int32_t here, above, at_root, unused
    cdef uintptr_t target
    cdef Py_ssize_t i, j, live = 0, waves = 0, left
    for i in range(count):
        here = node[i]
        above = load32(parent + here)
        at_root = above >> 31
        above ^= (above ^ here) & at_root
        prefetch(parent + above)
        node[i] = above
        climbing[live] = i
        below[live] = here
        live += 1 + at_root
    while live and waves < MAX_WAVES:
        left = 0
        for j in range(live):
            i = climbing[j]
            here = node[i]
            above = load32(parent + here)
            at_root = above >> 31
            target = <uintptr_t>(parent + below[j])
            target ^= (target ^ <uintptr_t>&unused) & <uintptr_t><Py_ssize_t>at_root
            store32(<int32_t*>target, above)
            above ^= (above ^ here) & at_root
            prefetch(parent + above)
            node[i] = above
            climbing[left] = i
            below[left] = here
            left += 1 + at_root
        live = left
        waves += 1
    for j in range(live):
        node[climbing[j]] = find(parent, node[climbing[j]])


cdef inline void load_edge(Edges* edges, Batch* batch, int i, int32_t row) noexcept nogil:
    """Make `row` the batch's edge `i`, and start to load the parents of its ends."""
    cdef int32_t a = node_at(edges.u, row, edges.n_nodes)
    cdef int32_t b = node_at(edges.v, row, edges.n_nodes)
    prefetch(edges.parent + a)
    prefetch(edges.parent + b)
    batch.row[i] = row
    batch.end[2 * i] = a
    batch.end[2 * i + 1] = b


cdef inline void keep_external(int32_t* parent, Batch* batch) noexcept nogil:
    """Replace the ends of a loaded batch by their roots, and drop the internal edges."""
    cdef Py_ssize_t i, kept = 0
    cdef int32_t a, b, above
    for i in range(batch.count):  # most internal edges show at once, as two siblings
        a = batch.end[2 * i]
        b = batch.end[2 * i + 1]
        above = load32(parent + a)
        batch.row[kept] = batch.row[i]
        batch.end[2 * kept] = a
        batch.end[2 * kept + 1] = b
        kept += (above != load32(parent + b)) | (above < 0)
    find_all(parent, batch.end, 2 * kept)
    batch.count = kept
    kept = 0
    for i in range(batch.count):
        a = batch.end[2 * i]
        b = batch.end[2 * i + 1]
        batch.row[kept] = batch.row[i]
        batch.end[2 * kept] = a
        batch.end[2 * kept + 1] = b
        kept += a != b
    batch.count = kept


cdef inline void load_external(
    Edges edges, Batch* batch, int64_t start, int64_t stop
) noexcept nogil:
    """Fill `batch` with the external edges among the first BATCH rows of range(start, stop)."""
    cdef int i, count = min(stop - start, <int64_t>BATCH)
    # The branches are alike so that the compiler knows the width in the two common ones.
    if edges.u.width == 8 and edges.v.width == 8:
        for i in range(count):
            load_edge(&edges, batch, i, start + i)
    elif edges.u.width == 4 and edges.v.width == 4:
        for i in range(count):
            load_edge(&edges, batch, i, start + i)
    else:
        for i in range(count):
            load_edge(&edges, batch, i, start + i)
    for i in range(0, count, 8):
        prefetch_row(edges.u, start + BATCH + i)
        prefetch_row(edges.v, start + BATCH + i)
    batch.count = count
    keep_external(edges.parent, batch)
