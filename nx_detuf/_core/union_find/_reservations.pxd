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
from nx_detuf._core.union_find._forest cimport BATCH, FREE, Batch, Edges, load_external, lower


cdef struct Link:
    # An external edge, with its roots of lower and of higher priority.
    int32_t row
    int32_t low
    int32_t high


cdef struct ThreadState:
    # One thread's state. The thread that reserves a root also links it: it has that cache line.
    Link* links
    int64_t first  # the first row of the round that the links are from
    int64_t count
    int64_t capacity
    int64_t work  # edges examined, in all rounds
    int64_t chunks  # claimed, in all rounds
    int64_t reserved  # reservations made, in all rounds
    char padding[80]  # keeps two threads off one line of cache


cdef struct Round:
    Edges edges
    uint8_t* merged  # (m,): set for each edge that joins two trees; or NULL
    ThreadState* threads  # one for each slot of the team
    PyObject* team
    bint checks  # whether to check the range of the ids
    bint interrupted
    char padding[64]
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
    char more_padding[64]


cdef inline int32_t ticket(int32_t row) noexcept nogil:
    """What an edge writes to a root's word. It is below FREE, and smaller for an earlier row."""
    return INT32_MIN + row


cdef inline void first_collision(Round* job, int64_t row) noexcept nogil:
    """End the round's prefix at `row`, unless it ends earlier already."""
    cdef int64_t stop = load64(&job.stop)
    while row < stop:
        stop = cas64(&job.stop, stop, row)


cdef inline void put_ticket(Round* job, int32_t* parent, Link link) noexcept nogil:
    """Reserve an edge's lower root. Of two edges that meet there, the later collides."""
    cdef int32_t mine = ticket(link.row), other = load32(parent + link.low)
    store32(parent + link.low, min(mine, other))
    if other != FREE and other != mine:
        first_collision(job, <int64_t>max(mine, other) - INT32_MIN)


cdef inline void reserve(Round* job, ThreadState* thread, Batch* batch) noexcept nogil:
    """Note the link that each external edge of a batch would make, and put its ticket."""
    cdef int32_t* parent = job.edges.parent
    cdef Link* links = thread.links + thread.count
    cdef int64_t salt = job.edges.salt
    cdef int32_t a, b, low
    cdef int i
    for i in range(batch.count):
        a = batch.end[2 * i]
        b = batch.end[2 * i + 1]
        low = lower(a, b, salt)
        links[i] = Link(batch.row[i], low, a ^ b ^ low)
    for i in range(batch.count):
        put_ticket(job, parent, links[i])
    thread.count += batch.count


cdef inline void link_prefix(Round* job, ThreadState* thread) noexcept nogil:
    """Link this thread's edges before the first collision. They are in row order."""
    cdef int64_t i = 0, count = thread.count, stop = load64(&job.stop)
    cdef int32_t* parent = job.edges.parent
    cdef uint8_t* merged = job.merged
    cdef Link* links = thread.links
    while i < count and links[i].row < stop:
        if load32(parent + links[i].low) == ticket(links[i].row):
            store32(parent + links[i].low, links[i].high)
        else:
            store32(&job.raced, 1)
        if merged:
            merged[links[i].row] = 1
        i += 1
    if i:
        add64(&job.merges, i)


cdef inline void link_again(Round* job, int n_threads) noexcept nogil:
    """After a race, with no other thread at work: unlink the round's edges, reserve and link."""
    cdef int32_t* parent = job.edges.parent
    cdef ThreadState* thread
    cdef int64_t i
    cdef int slot
    job.raced = job.merges = 0
    for slot in range(n_threads):
        thread = job.threads + slot
        if thread.first != job.first:  # its thread missed this round
            thread.count = 0
        for i in range(thread.count):
            parent[thread.links[i].low] = FREE
            if job.merged:
                job.merged[thread.links[i].row] = 0
    for slot in range(n_threads):
        for i in range(job.threads[slot].count):
            put_ticket(job, parent, job.threads[slot].links[i])
    for slot in range(n_threads):
        link_prefix(job, job.threads + slot)


cdef inline bint make_room(ThreadState* thread) noexcept nogil:
    """Make room for a batch of links. Returns False if there is no memory."""
    cdef int64_t capacity = 2 * thread.capacity + 16 * BATCH
    cdef Link* links
    if thread.count + BATCH > thread.capacity:
        links = <Link*>realloc(thread.links, capacity * sizeof(Link))
        if not links:
            return False
        thread.links = links
        thread.capacity = capacity
    return True


cdef inline void check_rows(Round* job, int64_t start, int64_t stop) noexcept nogil:
    """Set `outside` if one of these rows has an id that is no node."""
    cdef int64_t n = job.edges.n_nodes
    if not (are_below(job.edges.u, start, stop, n) and are_below(job.edges.v, start, stop, n)):
        store32(&job.outside, 1)


cdef inline void take_part(void* shared, int slot) noexcept nogil:
    """One thread's share of a round: claim chunks in order and reserve, wait, then link.

    It waits only for threads that are inside the round, so it cannot wait for ever.
    """
    cdef Round* job = <Round*>shared
    cdef ThreadState* thread = job.threads + slot
    cdef int64_t start, stop, row, chunk = job.chunk
    cdef int waited = 0
    cdef Batch batch
    thread.first, thread.count = job.first, 0
    if slot:
        add64(&job.reserving, 1)
    while True:
        start = add64(&job.next, chunk)
        stop = min(start + chunk, load64(&job.stop))
        if start >= stop:
            break
        thread.chunks += 1
        if not slot and thread.chunks % CHUNKS_BETWEEN_POLLS == 0 and (<Team>job.team).signalled():
            job.interrupted = True  # one round can be long, if nothing collides in a huge window
            first_collision(job, start)
            break
        thread.work += stop - start
        for row in range(start + job.stride, start + job.stride + min(chunk, <int64_t>BATCH), 8):
            prefetch_row(job.edges.u, row)
            prefetch_row(job.edges.v, row)
        while start < stop:
            if not make_room(thread):
                store64(&job.out_of_memory, 1)
                first_collision(job, start)
                break
            load_external(job.edges, &batch, start, stop)
            reserve(job, thread, &batch)
            if job.checks:  # while the rows are in the cache
                check_rows(job, start, min(start + BATCH, stop))
            start += BATCH
    thread.reserved += thread.count
    add64(&job.reserving, -1)
    while thread.count and load64(&job.reserving):
        back_off(&waited)
    link_prefix(job, thread)
