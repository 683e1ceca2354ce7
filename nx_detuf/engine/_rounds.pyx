"""Unite edges in order by deterministic reservations.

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
"""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport INT32_MIN, int32_t, int64_t, uint8_t
from libc.stdlib cimport calloc, free, realloc

from nx_detuf.engine._atomics cimport (
    add64, back_off, cas64, load64, prefetch_to_write, store32, store64,
)
from nx_detuf.engine._column cimport NEAR, address, are_below, are_near
from nx_detuf.engine._forest cimport (
    BATCH, FREE, NO_SALT, Batch, Edges, Forest, edges_in, lower, screen, write_min,
)
from nx_detuf.engine._stretch cimport settle_batch
from nx_detuf.engine._team cimport PASS_CHUNK, Team

from collections import namedtuple

cdef enum:
    # A round stops at its first collision, so a long window wastes nothing and serves as a
    # parallel filter of internal edges. This length bounds the memory for links at 3 MB.
    AUTO_WINDOW = 1 << 18
    # Two threads tie with the sequential loop at about this many edges a round, on 1M nodes.
    SHORT_ROUND = 1280
    TRIAL_ROUNDS = 8  # rounds averaged before they count as short
    # A stretch doubles while trials keep failing, which keeps trials under 1% of a path's time.
    MIN_STRETCH = 1 << 13
    MAX_STRETCH = 1 << 20
    # On ordered edges a round does several times the work of a stretch, even without collisions.
    THREADS_FOR_ORDERED = 5
    # A chunk is a fraction of a typical round: the chunks past a collision are wasted.
    CHUNKS_PER_THREAD = 6
    CHUNKS_BETWEEN_POLLS = 128
    MIN_CHUNK = 16
    MAX_CHUNK = 16 * BATCH

# `offered` is the total length of the windows: the work of the paper's rounds, which do not stop
# early. `work` counts the edges that were really examined.
Counts = namedtuple("Counts", "rounds collisions work sequential_edges offered")


cdef struct Link:
    int32_t row
    int32_t low
    int32_t high


cdef struct Desk:
    # One thread's state. The thread that reserves a root also links it: it has that cache line.
    Link* links
    int64_t count
    int64_t capacity
    int64_t work
    int64_t chunks
    char apart[80]


cdef struct Round:
    Edges edges
    uint8_t* merged
    Desk* desks
    PyObject* team
    bint checks
    bint interrupted
    char apart[64]
    int64_t chunk
    int64_t next  # the first row that no thread has claimed
    int64_t stop  # the first collision known, else the end of the window
    int64_t reserving  # the threads that may still reserve; the leader counts from the start
    int64_t merges
    int64_t out_of_memory
    int32_t outside  # set if an id is no node
    char apart_too[64]


cdef inline int32_t ticket(int32_t row) noexcept nogil:
    return INT32_MIN + row


cdef inline void first_collision(Round* now, int64_t row) noexcept nogil:
    """End the round's prefix at `row`, unless it ends earlier already."""
    cdef int64_t stop = load64(&now.stop)
    while row < stop:
        stop = cas64(&now.stop, stop, row)


cdef inline void reserve(Round* now, Desk* desk, Batch* batch) noexcept nogil:
    """Reserve the lower root of each edge. Of two edges that meet there, the later collides."""
    cdef int32_t* parent = now.edges.parent
    cdef Link* links = desk.links + desk.count
    cdef int32_t a, b, low, mine, other
    cdef int i
    for i in range(batch.count):
        a = batch.end[2 * i]
        b = batch.end[2 * i + 1]
        low = lower(a, b, now.edges.salt)
        prefetch_to_write(parent + low)  # atomic writes would wait for their lines one at a time
        links[i] = Link(batch.row[i], low, a ^ b ^ low)
    for i in range(batch.count):
        mine = ticket(links[i].row)
        other = write_min(parent + links[i].low, mine)
        if other != FREE and other != mine:
            first_collision(now, <int64_t>max(mine, other) - INT32_MIN)
    desk.count += batch.count


cdef inline void link_prefix(Round* now, Desk* desk) noexcept nogil:
    """Link this thread's edges before the first collision. They are in row order."""
    cdef int64_t i = 0, count = desk.count, stop = load64(&now.stop)
    cdef int32_t* parent = now.edges.parent
    cdef uint8_t* merged = now.merged
    cdef Link* links = desk.links
    while i < count and links[i].row < stop:
        store32(parent + links[i].low, links[i].high)
        if merged:
            merged[links[i].row] = 1
        i += 1
    if i:
        add64(&now.merges, i)
    desk.count = 0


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


cdef void check_skipped(void* job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Over the rows that were left once all nodes were connected, counted from the last."""
    cdef int64_t total = (<Round*>job).edges.u.length
    check_rows(<Round*>job, total - stop, total - start)


cdef void take_part(void* job, int slot) noexcept nogil:
    """One thread's share of a round: claim chunks in order and reserve, wait, then link.

    It waits only for threads that are inside the round, so it cannot wait for ever.
    """
    cdef Round* now = <Round*>job
    cdef Desk* desk = now.desks + slot
    cdef int64_t start, stop, chunk = now.chunk
    cdef int waited = 0
    cdef Batch batch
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
    add64(&now.reserving, -1)
    while desk.count and load64(&now.reserving):
        back_off(&waited)
    link_prefix(now, desk)


@cython.final
cdef class _Driver:
    """Takes one sequence of edges through rounds and sequential stretches."""

    cdef Round now
    cdef Forest forest
    cdef Team team
    cdef int64_t done, total, typical_round
    cdef int64_t rounds, collisions, sequential_edges, offered

    def __cinit__(self, Forest forest, u, v, merged, Team team):
        self.forest = forest
        self.team = team
        self.now.team = <PyObject*>team
        self.now.edges = edges_in(forest, u, v)
        self.now.merged = <uint8_t*>address(merged)
        self.total = self.now.edges.u.length
        self.now.desks = <Desk*>calloc(team.size + 1, sizeof(Desk))
        if not self.now.desks:
            raise MemoryError

    cdef void close(self) noexcept:
        cdef int slot
        for slot in range(self.team.size):
            free(self.now.desks[slot].links)
        free(self.now.desks)

    cdef int64_t round(self, int64_t window) except -1 nogil:
        """Run one round. Returns how many edges it settled."""
        cdef int64_t end = min(self.done + window, self.total), settled
        cdef int64_t chunk = self.typical_round // (CHUNKS_PER_THREAD * self.team.size)
        if chunk > BATCH:
            chunk -= chunk % BATCH
        self.now.chunk = min(max(chunk, <int64_t>MIN_CHUNK), <int64_t>MAX_CHUNK)
        self.now.next = self.done
        self.now.stop = end
        self.now.reserving = 1
        self.now.merges = 0
        if end - self.done <= MIN_CHUNK:
            take_part(&self.now, 0)
        else:
            self.team.share(take_part, &self.now)
        if self.now.interrupted:
            return -1
        if self.now.out_of_memory:
            with gil:
                raise MemoryError
        self.forest.n_components -= self.now.merges
        settled = self.now.stop - self.done
        self.rounds += 1
        self.collisions += self.now.stop < end
        self.offered += end - self.done
        self.typical_round += (settled - self.typical_round) // 4
        self.done = self.now.stop
        if not settled:
            # Another thread has changed an edge after it left a ticket, which nothing will erase.
            self.stretch(1)
            return 1
        return settled

    cdef int stretch(self, int64_t length) except -1 nogil:
        """Settle the next edges one by one, on this thread."""
        cdef int64_t start = self.done, stop = min(self.done + length, self.total)
        cdef int64_t last
        while self.done < stop and self.forest.n_components > 1:
            last = min(self.done + BATCH, stop)
            self.forest.n_components -= settle_batch(
                self.now.edges, self.done, last, self.now.merged, &self.now.outside
            )
            self.done = last
        self.sequential_edges += self.done - start
        return self.team.poll()

    cdef bint can_merge(self) noexcept nogil:
        return self.done < self.total and self.forest.n_components > 1

    cdef bint is_ordered(self) noexcept nogil:
        """Whether the next edges keep to one small part of a forest that has locality."""
        cdef Edges edges = self.now.edges
        cdef int64_t stop = min(self.done + BATCH, self.total)
        if edges.salt != NO_SALT or edges.n_nodes < 2 * NEAR:
            return False
        return are_near(edges.u, edges.v, self.done, stop)

    cdef int fixed(self, int64_t window) except -1 nogil:
        while self.done < self.total:
            self.round(window)
        return 0

    cdef int adaptive(self) except -1 nogil:
        """Double the window after a full round, halve it after a collision in its first half."""
        cdef int64_t window = 1, settled
        while self.done < self.total:
            settled = self.round(window)
            if settled == window:
                window *= 2
            elif 2 * settled < window:
                window //= 2
        return 0

    cdef int tuned(self) except -1 nogil:
        """Rounds while they are long enough to pay; otherwise a stretch, then another trial."""
        cdef int64_t start, length = MIN_STRETCH
        cdef int _trial
        while self.can_merge():
            if self.team.size == 1:
                self.stretch(MAX_STRETCH)
                continue
            if self.team.size < THREADS_FOR_ORDERED and self.is_ordered():
                self.stretch(MIN_STRETCH)
                continue
            start = self.done
            for _trial in range(TRIAL_ROUNDS):
                if self.can_merge():
                    self.round(AUTO_WINDOW)
            if self.done - start >= TRIAL_ROUNDS * SHORT_ROUND:
                length = max(length // 2, <int64_t>MIN_STRETCH)
            else:
                self.stretch(length)
                length = min(2 * length, <int64_t>MAX_STRETCH)
        return 0

    cdef object counts(self):
        cdef int64_t work = self.sequential_edges
        cdef int slot
        for slot in range(self.team.size):
            work += self.now.desks[slot].work
            if slot:
                self.team.credit(self.now.desks[slot].chunks)
        sequential = self.sequential_edges if self.rounds else self.total
        return Counts(self.rounds, self.collisions, work, sequential, self.offered)


def unite(
    Forest forest not None, u, v, Team team not None, merged=None, window="auto", bint check=False
):
    """Add the edges of two integer columns to `forest`, as if one by one.

    `merged`, if given, is a zeroed bool (m,) array: it is set where an edge joined two trees.
    `window` is "auto", "adaptive" or a length. With `check`, an id that is no node raises
    IndexError; without, callers see to that. After an exception the forest must be discarded,
    because it may still hold reservations.
    """
    cdef bint is_auto = window == "auto", is_adaptive = window == "adaptive"
    cdef int64_t length = 1 if is_auto or is_adaptive else max(1, min(window, len(u)))
    cdef _Driver driver = _Driver(forest, u, v, merged, team)
    driver.now.checks = check
    try:
        with nogil:
            if is_auto:
                driver.tuned()
            elif is_adaptive:
                driver.adaptive()
            else:
                driver.fixed(length)
        if check:
            team.each(check_skipped, &driver.now, driver.total - driver.done, PASS_CHUNK)
            if driver.now.outside:
                raise IndexError("an id is out of range")
        return driver.counts()
    finally:
        driver.close()
