"""The strong components of a directed graph, by Tarjan's depth-first search, with no recursion.

This is no union-find, and runs on one thread. The search keeps one number for each node, its *low
link*: the earliest time of discovery that it is known to reach, among the nodes whose components
are still open. A node whose low link never falls is the *root* of a component. A node that the
search leaves and that is no root waits on a stack, until its root is left too.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint32_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address
from nx_detuf._core._tuning cimport AHEAD, CACHED_NODES, SHORT_AHEAD, poll_signals

import numpy as np

cdef uint32_t UNSEEN = 0, CLOSED = UINT32_MAX  # in place of a low link. No minimum picks CLOSED.


cdef struct Frame:  # a node on the search's current path
    int64_t entry  # the next of its entries to follow
    int32_t node
    uint32_t time  # of its discovery, from 1 on


@cython.final
cdef class DepthFirstSearch:
    """The state of one search. `search_strongly` describes the arrays that it writes."""

    cdef int64_t* start
    cdef int32_t* neighbour
    cdef uint32_t* low
    cdef Frame* path
    cdef int32_t* waiting
    cdef int32_t* member
    cdef int32_t* visit
    cdef int64_t* member_start
    cdef int64_t* visit_start
    cdef int64_t* found_by
    cdef Py_ssize_t n, n_seen, depth, n_waiting, n_members, n_visits, n_components
    cdef bint ends_early, traced, prefetches

    cdef inline void enter(self, int32_t node, int64_t entry) noexcept:
        """Discover a node through this entry, and start to load what its neighbours will need."""
        cdef int64_t i
        self.n_seen += 1
        self.low[node] = self.n_seen
        if self.traced:
            self.found_by[node] = entry
        self.path[self.depth] = Frame(self.start[node], node, self.n_seen)
        self.depth += 1
        if not self.prefetches:
            return
        for i in range(self.start[node], min(self.start[node + 1], self.start[node] + AHEAD)):
            prefetch(self.low + self.neighbour[i])
            prefetch(self.start + self.neighbour[i])

    cdef inline void add_member(self, int32_t node) noexcept:
        self.member[self.n_members], self.low[node] = node, CLOSED
        self.n_members += 1

    cdef inline void end_component(self) noexcept:
        self.n_components += 1
        self.member_start[self.n_components] = self.n_members
        if self.traced:
            self.visit_start[self.n_components] = self.n_visits

    cdef inline void look_back(self) noexcept:
        """Start to load what the search will need when it comes back up a long path."""
        cdef Frame* far = self.path + self.depth - 2 * SHORT_AHEAD
        cdef Frame* near = far + SHORT_AHEAD
        cdef int64_t i
        prefetch(self.neighbour + far.entry)
        prefetch(self.start + far.node + 1)
        prefetch(self.low + far.node)
        for i in range(near.entry, min(self.start[near.node + 1], near.entry + SHORT_AHEAD)):
            prefetch(self.low + self.neighbour[i])

    cdef inline void leave(self) noexcept:
        """Leave the last node of the path. If it is a root, that closes its component."""
        self.depth -= 1
        if self.prefetches and self.depth >= 2 * SHORT_AHEAD:
            self.look_back()
        cdef Frame left = self.path[self.depth]
        cdef int32_t parent
        if self.low[left.node] == left.time:
            self.add_member(left.node)
            while self.n_waiting and self.low[self.waiting[self.n_waiting - 1]] >= left.time:
                self.n_waiting -= 1
                self.add_member(self.waiting[self.n_waiting])
            self.end_component()
        else:
            self.waiting[self.n_waiting] = left.node
            self.n_waiting += 1
            parent = self.path[self.depth - 1].node
            self.low[parent] = min(self.low[parent], self.low[left.node])

    cdef void close_all(self) noexcept:
        """Make one component of the nodes that wait and those of the path."""
        cdef Py_ssize_t i
        for i in range(self.n_waiting):
            self.add_member(self.waiting[i])
        for i in range(self.depth):
            self.add_member(self.path[i].node)
        self.n_waiting = self.depth = 0
        self.end_component()

    cdef inline void step(self) noexcept:
        """Follow the entries of the path's last node, until it finds a new node or has no more."""
        cdef Frame* top = self.path + self.depth - 1
        cdef int32_t other, node = top.node
        cdef int64_t entry
        if self.traced:
            self.visit[self.n_visits] = node
        self.n_visits += 1
        cdef uint32_t reached, low = self.low[node]
        for entry in range(top.entry, self.start[node + 1]):
            other = self.neighbour[entry]
            reached = self.low[other]
            if reached == UNSEEN:
                self.low[node], top.entry = low, entry + 1
                self.enter(other, entry)
                return
            # The rare conditions come first, since no predictor can guess `reached < low`.
            if self.n_seen == self.n and self.ends_early and self.path.time == reached < low:
                self.close_all()
                return
            low = min(low, reached)
        self.low[node] = low
        self.leave()


def is_scattered(starts, neighbours):
    """Whether many sampled entries lead out of the cache. Otherwise prefetching only costs."""
    entries = np.arange(0, len(neighbours), len(neighbours) // 64 + 1)
    distances = abs(neighbours[entries] - starts.searchsorted(entries))
    return 4 * np.count_nonzero(distances > CACHED_NODES) > len(entries)


def search_strongly(starts, neighbours, bint ends_early, bint traced):
    """Find the strong components. Sources are tried in order, and so are each node's entries.

    Parameters
    ----------
    starts, neighbours
        As in `Adjacency`: the successors of n nodes.
    ends_early : bool
        Stop as soon as all nodes are seen and an entry leads back to the current source, since the
        open nodes then form the last component. That changes only the order of its members.
    traced : bool
        Whether to fill in the last three results.

    Returns
    -------
    members : int32 (n,), member_starts : int64 (components + 1,)
        The components, in the order in which they close. Each has its root and then its other nodes
        from the top of the stack down; after an early end, the stack from below and then the path.
    visits : int32 (fewer than 2n,), visit_starts : int64 (components + 1,)
        For each component, the nodes whose entries were read after the one before it had closed.
    found_by : int64 (n,)
        The entry through which each node was discovered, or -1 for a source.
    """
    cdef DepthFirstSearch search = DepthFirstSearch()
    cdef Py_ssize_t source, n = len(starts) - 1
    low, path = np.zeros(n, np.uint32), np.empty(n * sizeof(Frame), np.uint8)
    waiting, members, visits = (np.empty(size, np.int32) for size in (n, n, 2 * n))
    member_starts, visit_starts = np.zeros(n + 1, np.int64), np.zeros(n + 1, np.int64)
    found_by = np.empty(n, np.int64)
    search.n, search.ends_early, search.traced = n, ends_early, traced
    search.start = <int64_t*>address(starts)
    search.neighbour = <int32_t*>address(neighbours)
    search.low, search.path = <uint32_t*>address(low), <Frame*>address(path)
    search.waiting, search.found_by = <int32_t*>address(waiting), <int64_t*>address(found_by)
    search.member, search.visit = <int32_t*>address(members), <int32_t*>address(visits)
    search.member_start = <int64_t*>address(member_starts)
    search.visit_start = <int64_t*>address(visit_starts)
    search.prefetches = is_scattered(starts, neighbours)
    for source in range(n):
        if search.low[source] == UNSEEN:
            search.enter(source, -1)
            while search.depth:
                poll_signals(search.n_visits)
                search.step()
    cdef Py_ssize_t stop = search.n_components + 1
    return members, member_starts[:stop], visits[:search.n_visits], visit_starts[:stop], found_by


def labels_of_groups(const int32_t[::1] members, const int64_t[::1] starts, bint by_smallest):
    """Labels, int32 (n,), and sizes, int64, from the first two results of `search_strongly`.

    The components keep their order, or are numbered `by_smallest` node.
    """
    cdef Py_ssize_t i, group, n = members.shape[0], count = starts.shape[0] - 1
    cdef int32_t[::1] labels = np.empty(n, np.int32)
    for group in range(count):
        for i in range(starts[group], starts[group + 1]):
            labels[members[i]] = group
    if not by_smallest:
        return np.asarray(labels), np.diff(starts)
    cdef int32_t[::1] numbers = np.full(count, -1, np.int32)
    cdef int64_t[::1] sizes = np.empty(count, np.int64)
    count = 0
    for i in range(n):
        group = labels[i]
        if numbers[group] < 0:
            numbers[group], sizes[count] = count, starts[group + 1] - starts[group]
            count += 1
        labels[i] = numbers[group]
    return np.asarray(labels), np.asarray(sizes)
