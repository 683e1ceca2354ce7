"""Sort buckets of edges, and give them to the forest in order."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free, malloc

from nx_detuf._core._atomics cimport add64, back_off, load64, prefetch, store64
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, PASS_CHUNK
from nx_detuf._core.rules._rules cimport Rules
from nx_detuf._core.sorting._radix cimport SortItem, end_of_run, sort_items
from nx_detuf._core.threads._team cimport Team
from nx_detuf._core.union_find._forest cimport Forest, smaller_parent, splice

import numpy as np

from nx_detuf._core.union_find import unite

cdef enum:
    SORTED = 1
    NO_MEMORY = 2


cdef struct Job:
    SortItem* items
    int64_t* starts
    int64_t* state  # of each bucket: 0, SORTED or NO_MEMORY
    int64_t n_buckets
    int ties
    PyObject* team
    PyObject* rules  # or NULL
    int32_t* parent
    int64_t* out  # gets the accepted rows
    int64_t room  # how many more edges the forest can take
    int64_t accepted
    bint interrupted
    char padding[64]
    int64_t next  # the first bucket that no thread has claimed
    int64_t helped


cdef bint put_in_order(SortItem* items, Py_ssize_t count, int ties) noexcept nogil:
    """Sort `items[:count]`, which are in row order, by key and `ties`. False if out of memory."""
    cdef SortItem* scratch = <SortItem*>malloc((count + 1) * sizeof(SortItem))
    cdef Py_ssize_t i, stop, start = 0
    cdef uint64_t key
    if not scratch:
        return False
    sort_items(items, scratch, count)
    while ties != BY_ROW and start < count:
        stop = end_of_run(items, start, count)
        if stop - start > 1:
            key = items[start].key
            for i in range(start, stop):
                items[i].key = pair_of(items + i, ties)
            sort_items(items + start, scratch, stop - start)
            for i in range(start, stop):
                items[i].key = key
        start = stop
    free(scratch)
    return True


cdef void sort_bucket(void* shared, Py_ssize_t bucket, Py_ssize_t after) noexcept nogil:
    cdef Job* job = <Job*>shared
    cdef int64_t start = job.starts[bucket]
    cdef bint done = put_in_order(job.items + start, job.starts[after] - start, job.ties)
    store64(job.state + bucket, SORTED if done else NO_MEMORY)


cdef inline bint sort_next(Job* job) noexcept nogil:
    """Claim the next bucket and sort it. Returns False if none was left."""
    cdef int64_t bucket = add64(&job.next, 1)
    if bucket < job.n_buckets:
        sort_bucket(job, bucket, bucket + 1)
    return bucket < job.n_buckets


cdef inline void accept(Job* job, int64_t start, int64_t stop, int64_t end) noexcept nogil:
    """Unite the items in range(start, stop), and write the rows of those that joined two trees.

    Meanwhile it prefetches the parents and grandparents for later items, up to `end`.
    """
    cdef int32_t* parent = job.parent
    cdef SortItem* item = job.items
    cdef int64_t* out = job.out
    cdef int64_t i, accepted = job.accepted
    for i in range(start, stop):
        if i + 2 * AHEAD < end:
            prefetch(item + min(i + 8 * AHEAD, end))
            prefetch(parent + item[i + 2 * AHEAD].u)
            prefetch(parent + item[i + 2 * AHEAD].v)
            prefetch(parent + smaller_parent(parent, item[i + AHEAD].u))
            prefetch(parent + smaller_parent(parent, item[i + AHEAD].v))
        out[accepted] = item[i].row
        accepted += splice(parent, item[i].u, item[i].v)
    job.accepted = accepted


cdef void lead(Job* job) noexcept nogil:
    """The leader's share of `unite_in_turn`: unite each sorted bucket, or help to sort."""
    cdef int64_t bucket, start, stop, end
    cdef int waited
    for bucket in range(job.n_buckets):
        waited = 0
        while not load64(job.state + bucket):
            if not sort_next(job):
                back_off(&waited)
        if load64(job.state + bucket) == NO_MEMORY:
            return
        stop, end = job.starts[bucket], job.starts[bucket + 1]
        while stop < end:
            start, stop = stop, min(stop + <int64_t>PASS_CHUNK, end)
            if job.rules:
                job.accepted += (<Rules>job.rules).accept(
                    job.parent, job.items + start, stop - start, job.out + job.accepted
                )
                if (<Rules>job.rules).out_of_memory:
                    return
            else:
                accept(job, start, stop, end)
            job.interrupted = (<Team>job.team).signalled()
            if job.interrupted or job.accepted == job.room:
                return


cdef void take_part(void* shared, int slot) noexcept nogil:
    """One thread's share of `unite_in_turn`. Helpers only sort."""
    cdef Job* job = <Job*>shared
    if slot:
        while sort_next(job):
            add64(&job.helped, 1)
    else:
        lead(job)
        store64(&job.next, job.n_buckets)


@cython.final
cdef class Buckets:
    """A batch of edges in buckets. All edges of a bucket come before those of the next one.

    Both methods sort and unite them. They write the accepted rows to `out`, int64, which needs one
    spare place at its end, and return how many there are.

    Parameters
    ----------
    items : SORT_ITEM (k,)
    starts : int64 (buckets + 1,)
        Bucket i is `items[starts[i]:starts[i + 1]]`, and is in row order.
    ties : BY_ROW, BY_NODES or BY_ENDS
    """

    cdef Job job
    cdef object items, starts, states

    def __cinit__(self, items, starts, int ties):
        self.items, self.starts, self.states = items, starts, np.zeros_like(starts)
        self.job.items = <SortItem*>address(items)
        self.job.starts = <int64_t*>address(starts)
        self.job.state = <int64_t*>address(self.states)
        self.job.n_buckets = len(starts) - 1
        self.job.ties = ties

    def __len__(self):
        return len(self.items)

    def unite_in_rounds(self, Forest forest not None, Team team not None, int64_t[::1] out, window):
        """All threads sort, and then all run the reservation engine."""
        team.each(sort_bucket, &self.job, self.job.n_buckets, 1)
        if NO_MEMORY in self.states:
            raise MemoryError
        flags = np.zeros(len(self), np.uint8)
        unite(forest, self.items["u"], self.items["v"], team, flags, window)
        cdef const unsigned char[::1] merged = flags
        cdef Py_ssize_t i, count = 0
        with nogil:
            for i in range(merged.shape[0]):
                out[count] = self.job.items[i].row
                count += merged[i]
        return count

    def unite_in_turn(
        self, Forest forest not None, Team team not None, int64_t[::1] out, Rules rules=None
    ):
        """The leader unites while the helpers sort ahead. Priorities must go by number."""
        self.job.team = <PyObject*>team
        self.job.rules = NULL if rules is None else <PyObject*>rules
        self.job.parent = forest.parent
        self.job.out = &out[0]
        self.job.room = forest.n_components - 1
        self.run(team)
        team.credit(self.job.helped)
        if NO_MEMORY in self.states or (rules is not None and rules.out_of_memory):
            raise MemoryError
        forest.n_components -= self.job.accepted
        return self.job.accepted

    cdef int run(self, Team team) except -1:
        with nogil:
            team.share(take_part, &self.job)
        return -1 if self.job.interrupted else 0
