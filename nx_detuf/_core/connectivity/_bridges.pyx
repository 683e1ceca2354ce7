"""Find bridges from any spanning forest, by Tarjan's method.

Number each tree so that every subtree is a range. The link above a subtree is then a bridge, unless
another edge leaves that range. Trees are rooted by peeling their leaves, which needs no adjacency
lists and no recursion: a node keeps the XOR of its neighbours, and a leaf's is its parent.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from nx_detuf._core._atomics cimport prefetch, prefetch_to_write
from nx_detuf._core._strided cimport Strided, address, node_at, strided
from nx_detuf._core._tuning cimport AHEAD, PASS_CHUNK
from nx_detuf._core.threads._team cimport Team, poll_leader

import numpy as np

from nx_detuf._core.union_find import Forest, unite

cdef enum:
    NO_PARENT = -1


cdef struct Node:
    int32_t parent  # until the node is peeled, the XOR of its neighbours in the forest
    int32_t degree  # in the forest, among the nodes not yet peeled
    int32_t below  # the size of the subtree, less one
    int32_t first  # the subtree is range(first, first + below + 1)
    int32_t others  # the size of the whole tree, less one
    int32_t low  # with `high`, the extremes that edges from the subtree reach
    int32_t high
    int32_t hanging  # the result for the link to the parent: 0, or its smaller side's size


cdef struct Job:
    Strided u
    Strided v
    Node* nodes
    int64_t n_nodes
    int64_t* out


cdef inline void prefetch_ends(Job* job, Py_ssize_t row) noexcept nogil:
    if row < job.u.length:
        prefetch_to_write(job.nodes + node_at(job.u, row, job.n_nodes))
        prefetch_to_write(job.nodes + node_at(job.v, row, job.n_nodes))


cdef int add_forest(Job job, const uint8_t* merged, Team team) except -1 nogil:
    """Step 1: for the rows set in `merged`, note each node's degree and its neighbours' XOR."""
    cdef Py_ssize_t row
    cdef int32_t a, b
    for row in range(job.u.length):
        poll_leader(team, row)
        if row + AHEAD < job.u.length and merged[row + AHEAD]:
            prefetch_ends(&job, row + AHEAD)
        if merged[row]:
            a, b = node_at(job.u, row, job.n_nodes), node_at(job.v, row, job.n_nodes)
            job.nodes[a].parent ^= b
            job.nodes[b].parent ^= a
            job.nodes[a].degree += 1
            job.nodes[b].degree += 1
    return 0


cdef int64_t peel(Node* nodes, int64_t n, int32_t* order, Team team) except -1 nogil:
    """Step 2: root the trees by removing leaves, and find the size of each subtree.

    Writes all nodes but the roots to `order`, int32 (n + 1,), children first, and returns their
    number. Each node's `first` is left relative to its parent's.
    """
    cdef int64_t i, turn = 0, queued = 0, count = 0
    cdef Node* leaf
    cdef Node* above
    for i in range(n):
        order[queued] = i
        queued += nodes[i].degree == 1
    while turn < queued:
        poll_leader(team, turn)
        if turn + 2 * AHEAD < queued:
            prefetch_to_write(nodes + order[turn + 2 * AHEAD])
            prefetch_to_write(nodes + nodes[order[turn + AHEAD]].parent)
        i, turn = order[turn], turn + 1
        leaf = nodes + i
        if not leaf.degree:  # its last neighbour went first
            leaf.parent, leaf.others = NO_PARENT, leaf.below
            continue
        above = nodes + leaf.parent
        leaf.first = above.below + 1
        above.below += leaf.below + 1
        above.parent ^= i
        above.degree -= 1
        order[count], order[queued] = i, leaf.parent
        count += 1
        queued += above.degree == 1
    return count


cdef int number(Node* nodes, int32_t* order, int64_t count, Team team) except -1 nogil:
    """Step 3, from the roots down: give each subtree its range of numbers."""
    cdef int64_t i
    cdef Node* node
    for i in range(count - 1, -1, -1):
        poll_leader(team, i)
        if i >= 2 * AHEAD:
            prefetch_to_write(nodes + order[i - 2 * AHEAD])
            prefetch(nodes + nodes[order[i - AHEAD]].parent)
        node = nodes + order[i]
        node.first = node.low = node.high = node.first + nodes[node.parent].first
        node.others = nodes[node.parent].others
    return 0


cdef int reach(Job job, Team team) except -1 nogil:
    """Step 4: note at each node the least and the greatest number that its other edges lead to.

    For a row that is a link of the forest, `out` gets the link's child, and for any other row -1.
    """
    cdef Py_ssize_t row
    cdef int32_t a, b
    cdef Node* x
    cdef Node* y
    for row in range(job.u.length):
        poll_leader(team, row)
        prefetch_ends(&job, row + AHEAD)
        a, b = node_at(job.u, row, job.n_nodes), node_at(job.v, row, job.n_nodes)
        x, y = job.nodes + a, job.nodes + b
        job.out[row] = a if x.parent == b else b if y.parent == a else -1
        if job.out[row] < 0:
            x.low, x.high = min(x.low, y.first), max(x.high, y.first)
            y.low, y.high = min(y.low, x.first), max(y.high, x.first)
    return 0


cdef int judge(Node* nodes, int32_t* order, int64_t count, Team team) except -1 nogil:
    """Step 5, from the leaves up: a link is a bridge if no edge leaves its child's range."""
    cdef int64_t i
    cdef Node* node
    cdef Node* above
    for i in range(count):
        poll_leader(team, i)
        if i + 2 * AHEAD < count:
            prefetch_to_write(nodes + order[i + 2 * AHEAD])
            prefetch_to_write(nodes + nodes[order[i + AHEAD]].parent)
        node = nodes + order[i]
        above = nodes + node.parent
        above.low, above.high = min(above.low, node.low), max(above.high, node.high)
        node.hanging = min(node.below + 1, node.others - node.below) * (
            (node.low >= node.first) & (node.high <= node.first + node.below)
        )
    return 0


cdef void write_sizes(void* shared, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Step 6, a pass over the rows: replace each child in `out` by the result for its link."""
    cdef Job job = (<Job*>shared)[0]
    cdef Py_ssize_t row
    for row in range(start, stop):
        if row + AHEAD < stop:
            prefetch(job.nodes + max(job.out[row + AHEAD], 0))
        job.out[row] = job.nodes[max(job.out[row], 0)].hanging * (job.out[row] >= 0)


def find_bridges(u, v, int64_t n_nodes, Team team not None):
    """Find the bridges among the edges (u[i], v[i]): integer (m,) ids below `n_nodes`.

    Returns int64 (m,): 0 for a row that is no bridge, and otherwise the number of nodes on its
    smaller side. Rows that repeat a pair of nodes count as one edge, and all get its answer.
    """
    merged = np.zeros(len(u), np.bool_)
    unite(Forest(n_nodes, team), u, v, team, merged)
    sizes, listed = np.empty(len(u), np.int64), np.empty(n_nodes + 1, np.int32)
    states = np.zeros((n_nodes + 1, sizeof(Node)), np.uint8)
    cdef uint8_t* start = <uint8_t*>address(states)
    cdef Node* nodes = <Node*>(start + (0 - <size_t>start) % sizeof(Node))  # aligned
    cdef Job job = Job(strided(u), strided(v), nodes, n_nodes, <int64_t*>address(sizes))
    cdef uint8_t* is_link = <uint8_t*>address(merged)
    cdef int32_t* order = <int32_t*>address(listed)
    cdef int64_t count
    with nogil:
        add_forest(job, is_link, team)
        count = peel(nodes, n_nodes, order, team)
        number(nodes, order, count, team)
        reach(job, team)
        judge(nodes, order, count, team)
    team.each(write_sizes, &job, len(sizes), PASS_CHUNK)
    return sizes
