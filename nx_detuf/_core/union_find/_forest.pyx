"""A union-find forest over the nodes 0..n-1, and the questions that it answers in bulk."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from nx_detuf._core._atomics cimport load32, prefetch, store32
from nx_detuf._core._strided cimport address, node_at, strided
from nx_detuf._core._tuning cimport AHEAD, HUGE_PAGE, PASS_CHUNK
from nx_detuf._core.threads._team cimport Team, poll_leader

import numpy as np

# Nodes and tickets share one signed 32-bit word, and the ticket -1 is FREE.
MAX_NODES = INT32_MAX
MAX_EDGES = INT32_MAX


cdef struct Query:
    # The arguments of the passes below, each of which `Team.each` calls with a range.
    Edges edges
    void* out
    int32_t root


cdef Edges edges_in(Forest forest, object u, object v) except *:
    """Check two integer (m,) columns, and describe them for compiled loops over `forest`."""
    cdef Edges edges = Edges(strided(u), strided(v), forest.parent, forest.n_nodes, forest.salt)
    if edges.u.length != edges.v.length or edges.u.length > INT32_MAX:
        raise ValueError(f"u and v must have one length, of at most {MAX_EDGES:,} edges")
    if edges.u.length and not forest.n_nodes:
        raise ValueError("a forest without nodes takes no edges")
    return edges


cdef void free_words(void* parent, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Make these nodes singletons."""
    memset(<int32_t*>parent + start, FREE, (stop - start) * sizeof(int32_t))


cdef void write_roots(void* job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """For these rows, write the root of u[row] to `out`, int32 (m,), which may be u itself."""
    cdef Edges edges = (<Query*>job).edges
    cdef int32_t* root = <int32_t*>(<Query*>job).out
    cdef Py_ssize_t row, count
    while start < stop:
        count = min(stop - start, 2 * BATCH)
        for row in range(start, start + count):
            root[row] = node_at(edges.u, row, edges.n_nodes)
            prefetch(edges.parent + root[row])
        find_all(edges.parent, root + start, count)
        start += count


cdef void point_at_roots(void* job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Make each of these nodes a child of its root. Set its bit in `out` if that is `query.root`.

    Only a node's own chunk writes its word, so no older ancestor can replace its root.
    """
    cdef Query* query = <Query*>job
    cdef int32_t* parent = query.edges.parent
    cdef uint32_t* bits = <uint32_t*>query.out
    cdef int32_t root, above
    cdef Py_ssize_t node
    for node in range(start, stop):
        prefetch(parent + parent_or_self(parent, min(node + AHEAD, stop - 1)))
        root = parent_or_self(parent, parent_or_self(parent, node))
        above = load32(parent + root)
        while above >= 0:
            root = above
            above = load32(parent + root)
        store32(parent + node, root | -<int32_t>(root == node))  # FREE for a root
        bits[node >> 5] |= <uint32_t>(root == query.root) << (node & 31)


cdef void write_connected(void* job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """For these rows, write to `out`, bool (m,), whether u[row] and v[row] share a tree."""
    cdef Query* query = <Query*>job
    cdef uint8_t* connected = <uint8_t*>query.out
    cdef Batch batch
    cdef int i
    memset(connected + start, 1, stop - start)
    while start < stop:
        load_external(query.edges, &batch, start, stop)
        for i in range(batch.count):
            connected[batch.row[i]] = 0
        start += BATCH


cdef int number_trees(
    int32_t* parent, int32_t* label, int64_t* size, Py_ssize_t n, Team team
) except -1 nogil:
    """Number the trees in order of their smallest nodes, where each parent is below its child.

    Parameters
    ----------
    parent : int32 (n,)
        A root's word is FREE, or the root itself.
    label : int32 (n,)
        Gets the number of each node's tree. It may be `parent`.
    size : int64 (trees,), or NULL
        Zeroed. Gets the size of each tree.
    """
    cdef Py_ssize_t node, start, stop = 0
    cdef int32_t above, found = 0
    while stop < n:
        start, stop = stop, min(stop + PASS_CHUNK, n)
        for node in range(start, stop):
            prefetch(label + parent[min(node + 2 * AHEAD, n - 1)])
            above = smaller_parent(parent, node)
            label[node] = found  # which a root then reads back
            label[node] = label[above]
            found += above == node
        for node in range(start, stop if size else start):
            prefetch(size + label[min(node + 2 * AHEAD, stop - 1)])
            size[label[node]] += 1
        team.poll()
    return 0


@cython.final
cdef class Forest:
    """`n_nodes` singletons.

    The 32-bit `salt` picks the pseudo-random priorities, if `unite` changes over to them. With
    None it never does, so each root is its tree's smallest node.
    """

    def __cinit__(self, int64_t n_nodes, Team team not None, salt=0):
        if not 0 <= n_nodes <= INT32_MAX:
            raise ValueError(f"a forest holds at most {MAX_NODES:,} nodes, not {n_nodes:,}")
        self._words = np.empty(n_nodes, np.int32)
        self.parent = <int32_t*>address(self._words)
        self.n_nodes = self.n_components = n_nodes
        self.salt = NO_SALT
        self.later_salt = NO_SALT if salt is None else <int64_t><uint32_t>salt
        team.each(free_words, self.parent, n_nodes, HUGE_PAGE // sizeof(int32_t))

    cpdef int grow(self, int64_t n_nodes) except -1:
        """Add singletons until there are `n_nodes`, in amortised constant time for each."""
        if not self.n_nodes <= n_nodes <= INT32_MAX:
            raise ValueError(f"a forest holds at most {MAX_NODES:,} nodes, and never shrinks")
        if n_nodes > len(self._words):
            words = np.empty(max(n_nodes, 2 * self.n_nodes), np.int32)
            memcpy(address(words), self.parent, self.n_nodes * sizeof(int32_t))
            self.parent = <int32_t*>address(words)
            self._words = words
        free_words(self.parent, self.n_nodes, n_nodes)
        self.n_components += n_nodes - self.n_nodes
        self.n_nodes = n_nodes
        return 0

    def go_back(self, int64_t n_nodes, int64_t n_components, const int32_t[::1] roots):
        """Undo all growth and unions since the forest had these counts.

        `roots`, int32, must hold every root of that time that has been linked since. No other word
        of that time may have changed.
        """
        cdef Py_ssize_t i
        for i in range(roots.shape[0]):
            self.parent[roots[i]] = FREE
        self.n_nodes, self.n_components = n_nodes, n_components

    def roots(self, nodes, Team team not None):
        """The root of each node in an integer (m,) column: int32 (m,)."""
        found = np.empty(len(nodes), np.int32)
        cdef Query query = Query(edges_in(self, nodes, nodes), address(found), 0)
        team.each(write_roots, &query, len(nodes), PASS_CHUNK)
        return found

    def connected(self, u, v, Team team not None):
        """For each row of two integer columns, whether its nodes share a tree: bool (m,)."""
        result = np.empty(len(u), np.bool_)
        cdef Query query = Query(edges_in(self, u, v), address(result), 0)
        team.each(write_connected, &query, len(u), PASS_CHUNK)
        return result

    @property
    def is_randomized(self):
        """Whether the priorities are the pseudo-random ones."""
        return self.salt != NO_SALT

    cdef int randomize(self, Team team) except -1:
        """Change over to pseudo-random priorities. No root may hold a ticket.

        The trees that have grown so far may be deep, so they are compressed first.
        """
        if self.salt != self.later_salt and self.n_components < self.n_nodes:
            self.compress(team, FREE)
        self.salt = self.later_salt
        return 0

    cdef object compress(self, Team team, int32_t root):
        """Make every parent a root.

        Returns a bit set, uint32, of the nodes in the tree of `root`.
        """
        bits = np.zeros(self.n_nodes // 32 + 1, np.uint32)
        cdef Query query
        query.edges.parent, query.out, query.root = self.parent, address(bits), root
        team.each(point_at_roots, &query, self.n_nodes, PASS_CHUNK)
        return bits

    cdef object flatten(self, Team team):
        """Make every parent a root. If one tree seems to hold most nodes, return their bit set."""
        cdef int64_t node
        roots = [find(self.parent, node) for node in range(0, self.n_nodes, self.n_nodes // 31 + 1)]
        largest = max(roots, key=roots.count)
        bits = self.compress(team, largest)
        return bits if 2 * roots.count(largest) > len(roots) else None

    def components(self, Team team not None):
        """Labels, int32 (n,), numbered by smallest node; and sizes, int64 (n_components,)."""
        if self.n_components == 1:
            return np.zeros(self.n_nodes, np.int32), np.array([self.n_nodes], np.int64)
        cdef bint by_number = self.salt == NO_SALT
        labels = (np.empty if by_number else np.arange)(self.n_nodes, dtype=np.int32)
        sizes = np.zeros(self.n_components, np.int64)
        cdef int32_t* label = <int32_t*>address(labels)
        cdef int64_t* size = <int64_t*>address(sizes)
        if by_number:
            with nogil:
                number_trees(self.parent, label, size, self.n_nodes, team)
            return labels, sizes
        numbers = np.zeros(self.n_nodes, np.int32)  # a root's label plus one, once it has one
        cdef int32_t* number = <int32_t*>address(numbers)
        cdef int32_t known, found = 0
        cdef Py_ssize_t node, n = self.n_nodes
        cdef Query query = Query(edges_in(self, labels, labels), label, 0)
        team.each(write_roots, &query, n, PASS_CHUNK)
        with nogil:
            for node in range(n):
                poll_leader(team, node)
                if node + AHEAD < n:
                    prefetch(number + label[node + AHEAD])
                known = number[label[node]]
                if not known:
                    found += 1
                    known = number[label[node]] = found
                label[node] = known - 1
                size[known - 1] += 1
        return labels, sizes
