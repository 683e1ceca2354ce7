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

Why a reservation needs no atomic instruction: an edge reads its root's word, and stores its ticket
if that is earlier. Two threads may race there, and one ticket then overwrites the other unseen. But
an edge looks at the word again when it links. If it finds that it has lost the root, the leader
takes the round's links back and makes them again alone, so the round ends as with atomic writes.
"""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport INT32_MIN, int32_t, int64_t, uint8_t
from libc.stdlib cimport calloc, free, realloc

from nx_detuf.engine._atomics cimport add64, back_off, cas64, load32, load64, store32, store64
from nx_detuf.engine._column cimport address, are_below, column_of, prefetch_row
from nx_detuf.engine._forest cimport (
    BATCH, FREE, NO_SALT, Batch, Edges, Forest, edges_in, lower, screen,
)
from nx_detuf.engine._order cimport are_shuffled
from nx_detuf.engine._stretch cimport settle_batch
from nx_detuf.engine._team cimport PASS_CHUNK, Team

from collections import namedtuple

from nx_detuf._recording import count_unions

cdef enum:
    # A round stops at its first collision, so a long window wastes nothing and serves as a
    # parallel filter of internal edges. This length bounds the memory for links at 3 MB.
    AUTO_WINDOW = 1 << 18
    # But roots must stay in the cache from reserving to linking. So where nothing collides, as on a
    # shuffled star, the window shrinks until a round makes about this many links.
    MOST_LINKS = 1 << 13
    # Two threads tie with the sequential loop at about this many edges a round, on 1M nodes.
    SHORT_ROUND = 768
    TRIAL_ROUNDS = 8  # rounds averaged before they count as short
    # A stretch doubles while trials keep failing, which keeps trials under 1% of a path's time.
    MIN_STRETCH = 1 << 13
    MAX_STRETCH = 1 << 20
    # With this many edges left for each node, filtering them on all threads pays for `randomize`.
    FILTERED_PER_NODE = 8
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


cdef void link_again(Round* now, int n_desks) noexcept nogil:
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
        self.now.stride = self.now.chunk * self.team.size
        self.now.first = self.now.next = self.done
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
        if self.now.raced:
            link_again(&self.now, self.team.size)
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

    cdef bint is_worth_filtering(self) noexcept nogil:
        """Whether rounds would be long even if each tree that is left caused a collision."""
        cdef int64_t left = self.total - self.done
        return (
            self.team.size > 1
            and self.forest.later_salt != NO_SALT
            and left >= SHORT_ROUND * self.forest.n_components
            and left >= FILTERED_PER_NODE * self.forest.n_nodes
        )

    cdef int randomize(self) except -1 with gil:
        self.forest.randomize(self.team)
        self.now.edges.salt = self.forest.salt
        return 0

    cdef int fixed(self, int64_t window) except -1 nogil:
        self.randomize()
        while self.done < self.total:
            self.round(window)
        return 0

    cdef int adaptive(self) except -1 nogil:
        """Double the window after a full round, halve it after a collision in its first half."""
        cdef int64_t window = 1, settled
        self.randomize()
        while self.done < self.total:
            settled = self.round(window)
            if settled == window:
                window *= 2
            elif 2 * settled < window:
                window //= 2
        return 0

    cdef int tuned(self) except -1 nogil:
        """Rounds while they are long enough to pay; otherwise a stretch, then another trial.

        Ordered edges are spliced on one thread, under priorities by number. That never looks for a
        root, so it does not feel how deep the trees get. A round does, so `randomize` comes first.
        """
        cdef int64_t start, settled, length = MIN_STRETCH, window = AUTO_WINDOW
        cdef int _trial
        if self.forest.salt == NO_SALT and not are_shuffled(self.now.edges.u, self.now.edges.v):
            while self.can_merge() and not self.is_worth_filtering():
                self.stretch(MIN_STRETCH)
        if self.can_merge():
            self.randomize()
        while self.can_merge():
            if self.team.size == 1:
                self.stretch(MAX_STRETCH)
                continue
            start = self.done
            for _trial in range(TRIAL_ROUNDS):
                if self.can_merge():
                    settled = self.round(window)
                    window = MOST_LINKS * settled // (self.now.merges + 1)
                    window = min(max(window, <int64_t>MOST_LINKS), <int64_t>AUTO_WINDOW)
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
                self.team.reserved += self.now.desks[slot].reserved
        sequential = self.sequential_edges if self.rounds else self.total
        count_unions(self.total, self.team.size, self.rounds, sequential)
        return Counts(self.rounds, self.collisions, work, sequential, self.offered)


def is_shuffled(u, v):
    """Whether "auto" takes two integer columns for shuffled edges, and so starts with rounds."""
    return are_shuffled(column_of(u), column_of(v))


def is_dense(int64_t n_nodes, int64_t n_edges):
    """Whether "auto" may come to run rounds on this many edges even if they are ordered."""
    return n_edges >= FILTERED_PER_NODE * n_nodes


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
