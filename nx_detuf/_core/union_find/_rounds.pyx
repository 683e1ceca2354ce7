"""Unite edges in order: choose the windows of the rounds, and where "auto" does without rounds.

`_reservations.pxd` has the round itself, and says why it gives the sequential answer.
"""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport calloc, free

from nx_detuf._core._strided cimport address, strided
from nx_detuf._core._tuning cimport PASS_CHUNK
from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._forest cimport BATCH, NO_SALT, Forest, edges_in
from nx_detuf._core.union_find._order cimport are_shuffled
from nx_detuf._core.union_find._reservations cimport (
    Round, ThreadState, check_rows, link_again, take_part,
)
from nx_detuf._core.union_find._stretch cimport unite_batch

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
    MIN_CHUNK = 16
    MAX_CHUNK = 16 * BATCH

# `offered` is the total length of the windows: the work of the paper's rounds, which do not stop
# early. `work` counts the edges that were really examined.
Counts = namedtuple("Counts", "rounds collisions work sequential_edges offered")


cdef void check_skipped(void* job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A pass that checks the rows left once all nodes were connected. It counts from the last."""
    cdef int64_t total = (<Round*>job).edges.u.length
    check_rows(<Round*>job, total - stop, total - start)


@cython.final
cdef class _Driver:
    """Takes one sequence of edges through rounds and sequential stretches."""

    cdef Round job
    cdef Forest forest
    cdef Team team
    cdef int64_t done, total, typical_round
    cdef int64_t rounds, collisions, sequential_edges, offered

    def __cinit__(self, Forest forest, u, v, merged, Team team):
        self.forest = forest
        self.team = team
        self.job.team = <PyObject*>team
        self.job.edges = edges_in(forest, u, v)
        self.job.merged = <uint8_t*>address(merged)
        self.total = self.job.edges.u.length
        self.job.threads = <ThreadState*>calloc(team.size + 1, sizeof(ThreadState))
        if not self.job.threads:
            raise MemoryError

    cdef void close(self) noexcept:
        cdef int slot
        for slot in range(self.team.size):
            free(self.job.threads[slot].links)
        free(self.job.threads)

    cdef int64_t round(self, int64_t window) except -1 nogil:
        """Run one round. Returns how many edges it settled."""
        cdef int64_t end = min(self.done + window, self.total), settled
        cdef int64_t chunk = self.typical_round // (CHUNKS_PER_THREAD * self.team.size)
        if chunk > BATCH:
            chunk -= chunk % BATCH
        self.job.chunk = min(max(chunk, <int64_t>MIN_CHUNK), <int64_t>MAX_CHUNK)
        self.job.stride = self.job.chunk * self.team.size
        self.job.first = self.job.next = self.done
        self.job.stop = end
        self.job.reserving = 1
        self.job.merges = 0
        if end - self.done <= MIN_CHUNK:
            take_part(&self.job, 0)
        else:
            self.team.share(take_part, &self.job)
        if self.job.interrupted:
            return -1
        if self.job.out_of_memory:
            with gil:
                raise MemoryError
        if self.job.raced:
            link_again(&self.job, self.team.size)
        self.forest.n_components -= self.job.merges
        settled = self.job.stop - self.done
        self.rounds += 1
        self.collisions += self.job.stop < end
        self.offered += end - self.done
        self.typical_round += (settled - self.typical_round) // 4
        self.done = self.job.stop
        if not settled:
            # Another thread has changed an edge after it left a ticket, which nothing will erase.
            self.stretch(1)
            return 1
        return settled

    cdef int stretch(self, int64_t length) except -1 nogil:
        """Unite the next edges one by one, on this thread."""
        cdef int64_t start = self.done, stop = min(self.done + length, self.total)
        cdef int64_t last
        while self.done < stop and self.forest.n_components > 1:
            last = min(self.done + BATCH, stop)
            self.forest.n_components -= unite_batch(
                self.job.edges, self.done, last, self.job.merged, &self.job.outside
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
        self.job.edges.salt = self.forest.salt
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
        """The policy "auto": rounds while they pay, and otherwise a stretch and a new trial.

        Ordered edges are spliced on one thread, under priorities by number. Splicing never looks
        for a root, so deep trees do not slow it. They would slow a round, so `randomize` comes
        before any.
        """
        cdef int64_t start, settled, length = MIN_STRETCH, window = AUTO_WINDOW
        cdef int _trial
        if self.forest.salt == NO_SALT and not are_shuffled(self.job.edges.u, self.job.edges.v):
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
                    window = MOST_LINKS * settled // (self.job.merges + 1)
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
            work += self.job.threads[slot].work
            if slot:
                self.team.credit(self.job.threads[slot].chunks)
                self.team.reserved += self.job.threads[slot].reserved
        sequential = self.sequential_edges if self.rounds else self.total
        count_unions(self.total, self.team.size, self.rounds, sequential)
        return Counts(self.rounds, self.collisions, work, sequential, self.offered)


def is_shuffled(u, v):
    """Whether "auto" takes two integer columns for shuffled edges, and so starts with rounds."""
    return are_shuffled(strided(u), strided(v))


def is_dense(int64_t n_nodes, int64_t n_edges):
    """Whether "auto" may come to run rounds on this many edges even if they are ordered."""
    return n_edges >= FILTERED_PER_NODE * n_nodes


def unite(
    Forest forest not None, u, v, Team team not None, merged=None, window="auto", bint check=False
):
    """Add edges to `forest`, with the result of adding them one by one. Returns the `Counts`.

    After an exception the forest must be discarded, because it may still hold reservations.

    Parameters
    ----------
    u, v : integer (m,)
        The ends of each edge.
    merged : bool (m,), optional
        Zeroed. It is set for each edge that joins two trees.
    window : "auto", "adaptive" or int
        How many edges each round is offered.
    check : bool
        Raise IndexError if an id is no node. Otherwise the caller must have checked that.
    """
    cdef bint is_auto = window == "auto", is_adaptive = window == "adaptive"
    cdef int64_t length = 1 if is_auto or is_adaptive else max(1, min(window, len(u)))
    cdef _Driver driver = _Driver(forest, u, v, merged, team)
    driver.job.checks = check
    try:
        with nogil:
            if is_auto:
                driver.tuned()
            elif is_adaptive:
                driver.adaptive()
            else:
                driver.fixed(length)
        if check:
            team.each(check_skipped, &driver.job, driver.total - driver.done, PASS_CHUNK)
            if driver.job.outside:
                raise IndexError("an id is out of range")
        return driver.counts()
    finally:
        driver.close()
