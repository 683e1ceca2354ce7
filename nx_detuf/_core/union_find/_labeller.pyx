"""Label components, where the order of the unions does not matter and no edge need wait.

It takes from Afforest (Sutton, Ben-Nun and Barak, 2018) and ECL-CC (Jaiganesh and Burtscher, 2018):
start each row of a matrix under a smaller neighbour, and once one tree holds most of the graph,
filter the other edges by one bit a node. A root is its tree's smallest node, so one forward
pass numbers the components.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t
from libc.string cimport memset

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._strided cimport address, node_at, strided
from nx_detuf._core._tuning cimport AHEAD, CACHED_NODES, HUGE_PAGE, PASS_CHUNK
from nx_detuf._core.threads._team cimport Team, poll_leader
from nx_detuf._core.union_find._forest cimport number_trees
from nx_detuf._core.union_find._joins cimport root_of
from nx_detuf._core.union_find._labeller_passes cimport (
    Job, hook_rows, join_edges, join_entries, mark_largest, sample_rows,
)

import numpy as np

cdef enum:
    # Threads that work this many rows apart seldom write to the same lines of an ordered graph.
    CHUNK = 1 << 15
    # With this many edges, the filter by bits saves more than a pass over the nodes costs.
    EDGES_PER_NODE_FOR_BITS = 4
    SAMPLES = 31  # ends of edges, from which the largest tree is guessed


cdef void make_singletons(void* parent, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef int32_t node
    for node in range(start, stop):
        (<int32_t*>parent)[node] = node


cdef void count_up(void* out, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Py_ssize_t node
    for node in range(start, stop):
        (<int64_t*>out)[node] = node


@cython.final
cdef class Labeller:
    """Takes edges between the nodes 0..n_nodes-1 in any order, and then gives their components."""

    cdef Job job
    cdef Team team
    cdef object parents, bits

    def __cinit__(self, int64_t n_nodes, Team team not None):
        if not 0 <= n_nodes <= INT32_MAX:
            raise ValueError(f"a graph has at most {INT32_MAX:,} nodes, not {n_nodes:,}")
        self.team = team
        self.parents = np.empty(n_nodes, np.int32)
        self.job.parent = <int32_t*>address(self.parents)
        self.job.n_nodes = n_nodes
        self.job.shared = team.size > 1
        team.each(make_singletons, self.job.parent, n_nodes, HUGE_PAGE // 4)

    def add(self, u, v, bint has_loops=False):
        """Join u[i] and v[i], of two integer (m,) columns. Returns False if an id is out of range.

        `has_loops` says that many rows have u[i] == v[i]. It only affects the speed.
        """
        if len(u) != len(v):
            raise ValueError("u and v must have one length")
        self.job.has_loops = has_loops
        return self.join_all(u, v, False)

    def add_compressed(self, pointers, v):
        """`add` for a CSR matrix: join each node i to the nodes v[pointers[i]:pointers[i + 1]].

        `pointers`, integer (n + 1,), must not fall. `v` is integer (entries,).
        """
        if len(pointers) != self.job.n_nodes + 1:
            raise ValueError("there must be a pointer for each node, and one more")
        return self.join_all(pointers, v, True)

    cdef bint join_all(self, u, v, bint compressed) except -1:
        """The work of `add`, or if `compressed` of `add_compressed` with the pointers as `u`."""
        cdef int64_t n = self.job.n_nodes, m = len(v), length = m
        if self.parents is None:
            raise ValueError("the components have been taken")
        if not n:
            return not m
        self.job.u, self.job.v, self.job.first = strided(u), strided(v), 0
        if compressed and m and not self.job.merges:
            self.team.each(hook_rows, &self.job, n, PASS_CHUNK)
        # Join a first share of the edges, and look for a giant tree. But while the parents fit the
        # cache, two of them are read as fast as two bits.
        if m >= EDGES_PER_NODE_FOR_BITS * n and (compressed or n > CACHED_NODES):
            length = max(3 * n // 2, <int64_t>CHUNK)
            if compressed:
                self.team.each(sample_rows, &self.job, n, PASS_CHUNK)
                length = m if self.find_largest(compressed) > SAMPLES - 2 else length
        while True:
            length = min(length, m - self.job.first)
            self.team.each(join_entries if compressed else join_edges, &self.job, length, CHUNK)
            self.job.first += length
            if self.job.first == m or self.job.outside:
                return not self.job.outside
            if m - self.job.first < 2 * n or self.find_largest(compressed) > SAMPLES - 2:
                length = m

    cdef int find_largest(self, bint compressed) except -1:
        """Mark the largest tree, if most of the edges still to come end in it.

        Returns how many sampled ends it holds. Nodes would mislead: many may have no edge.
        """
        cdef int64_t i, row, n = self.job.n_nodes, left = self.job.v.length - self.job.first
        roots = []
        for i in range(SAMPLES):
            row = self.job.first + (2 * i + 1) * left // (2 * SAMPLES)
            row = node_at(self.job.v if compressed or i % 2 else self.job.u, row, n)
            roots.append(root_of(self.job.parent, row))
        cdef int32_t root = max(roots, key=roots.count)
        cdef int held = roots.count(root)
        if 4 * held > 3 * SAMPLES:
            self.bits = np.empty(n // 32 + 1, np.uint32)
            self.job.root, self.job.largest = root, <uint32_t*>address(self.bits)
            self.team.each(mark_largest, &self.job, n, PASS_CHUNK)
        return held

    @property
    def n_components(self):
        return self.job.n_nodes - self.job.merges

    def labels(self):
        """Each node's component, int32 (n,), numbered by smallest node. No edge may follow."""
        return self.finish(NULL)

    def components(self):
        """`labels`, and the size of each component, int64 (n_components,)."""
        sizes = np.zeros(self.n_components, np.int64)
        return self.finish(<int64_t*>address(sizes)), sizes

    def roots(self):
        """The smallest node of each node's component, int64 (n,). No edge may follow."""
        if self.parents is None:
            raise ValueError("the components have been taken")
        parents, self.parents = self.parents, None
        cdef Py_ssize_t node, n = self.job.n_nodes
        cdef int32_t* parent = self.job.parent
        with nogil:
            for node in range(n):
                prefetch(parent + parent[min(node + 2 * AHEAD, n - 1)])
                parent[node] = parent[parent[node]]
                poll_leader(self.team, node)
        return parents.astype(np.int64)

    cdef object finish(self, int64_t* size):
        """Turn the parents into labels, in place. `size` is zeroed (n_components,), or NULL."""
        if self.parents is None:
            raise ValueError("the components have been taken")
        labels, self.parents = self.parents, None
        cdef Py_ssize_t n = self.job.n_nodes
        cdef int32_t* label = self.job.parent
        if self.n_components == 1:
            memset(label, 0, n * sizeof(int32_t))
            if size:
                size[0] = n
            return labels
        with nogil:
            number_trees(label, label, size, n, self.team)
        return labels


def node_range(Py_ssize_t n_nodes, Team team not None):
    """`np.arange(n_nodes)` in int64. Most of its time is page faults, which the threads share."""
    nodes = np.empty(n_nodes, np.int64)
    team.each(count_up, address(nodes), n_nodes, HUGE_PAGE // 8)
    return nodes
