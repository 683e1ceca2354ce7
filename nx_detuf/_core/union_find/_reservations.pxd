"""One round of deterministic reservations, which unites a prefix of the edges as if in order.

This is Listing 2 of Fedorov, Hashemi, Nadiradze and Alistarh, "Provably-Efficient and
Internally-Deterministic Parallel Union-Find" (SPAA 2023). In a round, every external edge of a
window reserves the lower of its two roots, and the earliest edge wins. The edges before the first
loser are then linked all at once.

Why that is the sequential answer: each root gets at most one link, to a root of higher priority,
so the links of a round form no cycle. Each of them therefore merges two components in any order,
the sequential one included. An edge that was internal at the start is internal in any order too.

Why reservations need no reset: an edge beyond the prefix may leave its ticket on a root. While
that node is a root, the edge's other root can only rise in priority, so the edge will ask for the
same node again. By the time the edge is settled the node has been linked, which erases the ticket.

Why a reservation needs no atomic instruction: an edge reads its root's word, and stores its ticket
if that is earlier. Two threads may race there, and one ticket then overwrites the other unseen. But
an edge looks at the word again when it links. If it finds that it has lost the root, the leader
takes the round's links back and makes them again alone, so the round ends as with atomic writes.
"""

from cpython.object cimport PyObject
from libc.stdint cimport INT32_MIN, int32_t, int64_t, uint8_t
from libc.stdlib cimport realloc

from nx_detuf._core._atomics cimport add64, back_off, cas64, load32, load64, store32, store64
from nx_detuf._core._strided cimport are_below, prefetch_row
from nx_detuf._core._tuning cimport CHUNKS_BETWEEN_POLLS
from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._forest cimport BATCH, FREE, Batch, Edges, lower, screen


cdef struct Link:
    int32_t row
    int32_t low
    int32_t high


cdef struct Desk:
    # One thread's state. The thread that reserves a root also links it: it has that cache line.
    Link* links
    int64_t first  # of the round that the links are from
    int64_t count
    int64_t capacity
    int64_t work
    int64_t chunks
    int64_t reserved
    char apart[80]


cdef struct Round:
    Edges edges
    uint8_t* merged
    Desk* desks
    PyObject* team
    bint checks
    bint interrupted
    char apart[64]
    int64_t first  # the round's first row
    int64_t chunk
    int64_t stride  # from a chunk to the one that its thread is likely to claim next
    int64_t next  # the first row that no thread has claimed
    int64_t stop  # the first collision known, else the end of the window
    int64_t reserving  # the threads that may still reserve; the leader counts from the start
    int64_t merges
    int64_t out_of_memory
    int32_t raced  # set if an edge of the prefix has lost its root
    int32_t outside  # set if an id is no node
    char apart_too[64]


cdef inline int32_t ticket(int32_t row) noexcept nogil:
    return INT32_MIN + row


cdef inline void first_collision(Round* now, int64_t row) noexcept nogil:
    """End the round's prefix at `row`, unless it ends earlier already."""
    cdef int64_t stop = load64(&now.stop)
    while row < stop:
        stop = cas64(&now.stop, stop, row)


cdef inline void put_ticket(Round* now, int32_t* parent, Link link) noexcept nogil:
    """Reserve an edge's lower root. Of two edges that meet there, the later collides."""
    cdef int32_t mine = ticket(link.row), other = load32(parent + link.low)
    store32(parent + link.low, min(mine, other))
    if other != FREE and other != mine:
        first_collision(now, <int64_t>max(mine, other) - INT32_MIN)


cdef inline void reserve(Round* now, Desk* desk, Batch* batch) noexcept nogil:
    """Note the link that each external edge of a batch would make, and put its ticket."""
    cdef int32_t* parent = now.edges.parent
    cdef Link* links = desk.links + desk.count
    cdef int64_t salt = now.edges.salt
    cdef int32_t a, b, low
    cdef int i
    for i in range(batch.count):
        a = batch.end[2 * i]
        b = batch.end[2 * i + 1]
        low = lower(a, b, salt)
        links[i] = Link(batch.row[i], low, a ^ b ^ low)
    for i in range(batch.count):
        put_ticket(now, parent, links[i])
    desk.count += batch.count


cdef inline void link_prefix(Round* now, Desk* desk) noexcept nogil:
    """Link this thread's edges before the first collision. They are in row order."""
    cdef int64_t i = 0, count = desk.count, stop = load64(&now.stop)
    cdef int32_t* parent = now.edges.parent
    cdef uint8_t* merged = now.merged
    cdef Link* links = desk.links
    while i < count and links[i].row < stop:
        if load32(parent + links[i].low) == ticket(links[i].row):
            store32(parent + links[i].low, links[i].high)
        else:
            store32(&now.raced, 1)
        if merged:
            merged[links[i].row] = 1
        i += 1
    if i:
        add64(&now.merges, i)


cdef inline void link_again(Round* now, int n_desks) noexcept nogil:
    """After a race, with no other thread at work: unlink the round's edges, reserve and link."""
    cdef int32_t* parent = now.edges.parent
    cdef Desk* desk
    cdef int64_t i
    cdef int slot
    now.raced = now.merges = 0
    for slot in range(n_desks):
        desk = now.desks + slot
        if desk.first != now.first:  # its thread missed this round
            desk.count = 0
        for i in range(desk.count):
            parent[desk.links[i].low] = FREE
            if now.merged:
                now.merged[desk.links[i].row] = 0
    for slot in range(n_desks):
        for i in range(now.desks[slot].count):
            put_ticket(now, parent, now.desks[slot].links[i])
    for slot in range(n_desks):
        link_prefix(now, now.desks + slot)


cdef inline bint make_room(Desk* desk) noexcept nogil:
    cdef int64_t capacity = 2 * desk.capacity + 16 * BATCH
    cdef Link* links
    if desk.count + BATCH > desk.capacity:
        links = <Link*>realloc(desk.links, capacity * sizeof(Link))
        if not links:
            return False
        desk.links = links
        desk.capacity = capacity
    return True


cdef inline void check_rows(Round* now, int64_t start, int64_t stop) noexcept nogil:
    cdef int64_t n = now.edges.n_nodes
    if not (are_below(now.edges.u, start, stop, n) and are_below(now.edges.v, start, stop, n)):
        store32(&now.outside, 1)


cdef inline void take_part(void* job, int slot) noexcept nogil:
    """One thread's share of a round: claim chunks in order and reserve, wait, then link.

    It waits only for threads that are inside the round, so it cannot wait for ever.
    """
    cdef Round* now = <Round*>job
    cdef Desk* desk = now.desks + slot
    cdef int64_t start, stop, row, chunk = now.chunk
    cdef int waited = 0
    cdef Batch batch
    desk.first, desk.count = now.first, 0
    if slot:
        add64(&now.reserving, 1)
    while True:
        start = add64(&now.next, chunk)
        stop = min(start + chunk, load64(&now.stop))
        if start >= stop:
            break
        desk.chunks += 1
        if not slot and desk.chunks % CHUNKS_BETWEEN_POLLS == 0 and (<Team>now.team).signalled():
            now.interrupted = True  # one round can be long, if nothing collides in a huge window
            first_collision(now, start)
            break
        desk.work += stop - start
        for row in range(start + now.stride, start + now.stride + min(chunk, <int64_t>BATCH), 8):
            prefetch_row(now.edges.u, row)
            prefetch_row(now.edges.v, row)
        while start < stop:
            if not make_room(desk):
                store64(&now.out_of_memory, 1)
                first_collision(now, start)
                break
            screen(now.edges, &batch, start, stop)
            reserve(now, desk, &batch)
            if now.checks:  # while the rows are in the cache
                check_rows(now, start, min(start + BATCH, stop))
            start += BATCH
    desk.reserved += desk.count
    add64(&now.reserving, -1)
    while desk.count and load64(&now.reserving):
        back_off(&waited)
    link_prefix(now, desk)
