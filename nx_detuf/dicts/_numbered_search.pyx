"""NetworkX's breadth-first search over numbered nodes, which reads their dicts in batches.

A set's order follows from the order in which its members were added. So this adds the objects that
NetworkX adds, one at a time and in the same order. It saves on cache misses, in two ways. Where few
nodes wait, or all have few neighbours, it reads others ahead of their turn. Where few nodes are
left to find, it passes over the waiting ones that will find none of them.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, uint8_t

from nx_detuf.dicts._adjacency cimport UNREAD, WINDOW, Known, Row, Rows
from nx_detuf.engine._atomics cimport prefetch
from nx_detuf.engine._column cimport address
from nx_detuf.nodes._positions cimport NodeIndex, prefetch_node

import numpy as np

from nx_detuf.dicts._adjacency import NotPlain

cdef enum:
    UNSEEN = 0x7FFFFFFF
    AHEAD = 16  # nodes between a prefetch and its use
    # Until this share of the nodes is found, the caller may want little more. A short batch then
    # reads only so many others for each waiting node.
    FEW_FOUND = 8
    OTHERS = 3
    FEW_HASHED = 3  # the share in a first component, if reading is slowed by a hash table
    SPARSE = 4  # up to this many neighbours a node, as on roads, the graph's order reads faster
    STRETCH = 512  # nodes between two looks at the rate of new ones
    SLOW = 2  # thinning pays once it takes this many nodes to find a new one, on random graphs


@cython.final
cdef class NumberedSearch:
    """Gives the components of the nodes of `index`, less those that are `given` already.

    If `sides` have another order than the graph, `exact(node)` gives its neighbours in that one.
    Raises NotPlain, also if the graph has changed, and must not be used after that.
    """

    cdef Rows rows
    cdef NodeIndex index
    cdef object exact, _places, _queue, _marks
    cdef int32_t* place  # of each node in the queue, or UNSEEN
    cdef int32_t* queue  # all components in turn
    cdef int32_t* via  # by place: where `rows.keys` holds the object by which the node was found
    cdef uint8_t* is_source  # by place
    cdef uint8_t* is_idle  # by place: it will find nothing
    # These are places: the nodes before them are given, visited, or in earlier components.
    cdef Py_ssize_t given, turn, first
    cdef Py_ssize_t n, size, next_source, next_other, n_entries
    cdef Py_ssize_t checked, reached  # `turn` and `size` at the end of the latest stretch
    cdef bint may_thin, may_be_stale

    def __cinit__(self, NodeIndex index not None, tuple sides not None, exact, given):
        self.rows, self.index, self.exact = Rows(index, sides), index, exact
        n = self.n = len(index.nodes)
        self._places = np.full(n + 1, UNSEEN, np.int32)
        self._queue, self._marks = np.empty((2, n + 1), np.int32), np.zeros((2, n + 1), np.uint8)
        self._places[0] = -1  # for ABSENT
        self._places[1:][given] = 0
        self.given = self.turn = self.size = np.count_nonzero(self._places[1:] == 0)
        self._queue[0, :self.size] = given
        self.place, self.queue = <int32_t*>address(self._places) + 1, <int32_t*>address(self._queue)
        self.is_source = <uint8_t*>address(self._marks)
        self.via, self.is_idle = self.queue + self.n + 1, self.is_source + self.n + 1

    def start(self, Py_ssize_t node, source):
        """Make this node, as that object, the first source. Later ones go by their numbers."""
        if not 0 <= node < self.n or self.place[node] != UNSEEN or self.turn < self.size:
            raise NotPlain
        self.begin(node, source)

    cdef int begin(self, int32_t node, source) except -1:
        self.is_source[self.size] = self.may_thin = True
        self.first = self.checked = self.reached = self.size
        return self.add(node, source)

    cdef int add(self, int32_t node, key) except -1:
        self.rows.keys.append(key)
        self.queue[self.size], self.via[self.size] = node, len(self.rows.keys) - 1
        self.place[node] = self.size
        self.size += 1
        return 0

    cdef inline int visit(self, int32_t node) except -1:
        cdef Row row = self.rows.row[node]
        cdef int32_t* places = self.place
        cdef int32_t i, target, place, least = UNSEEN, size = self.size
        for i in range(row.stop - row.count, row.stop):  # no predictor could guess a branch
            target = self.rows.target[i]
            place = places[target]
            least = min(least, place)
            self.queue[size], self.via[size], places[target] = target, i, min(place, size)
            size += place == UNSEEN
            prefetch(self.rows.row + target)
        if least < self.first:  # an edge has been added to an earlier component
            raise NotPlain
        self.n_entries += row.degree
        if self.exact is not None and size > self.size:
            return self.visit_exactly(node, size)
        self.size = size
        return 0

    cdef int visit_exactly(self, int32_t node, Py_ssize_t size) except -1:
        cdef Py_ssize_t i
        for i in range(self.size, size):
            self.place[self.queue[i]] = UNSEEN
        cdef list keys = self.exact(self.index.nodes[node])
        for i in range(len(keys)):
            target = self.index.find(keys[i])
            if self.place[target] == UNSEEN:
                self.add(target, keys[i])
        return 0

    cdef inline int read(self, int32_t* nodes, int count) except -1:
        return self.rows.read(nodes, count, Known(self.place, self.first, self.size - self.first))

    cdef int read_others(self, Py_ssize_t most) except -1:
        """Read up to `most` unseen nodes ahead of their turn, unless they prove to be dense."""
        cdef int32_t nodes[WINDOW]
        cdef int32_t node
        cdef int count
        while most > 0 and self.next_other < self.n and len(self.rows.keys) < 2 * SPARSE * self.n:
            count = 0
            while count < min(most, <Py_ssize_t>WINDOW) and self.next_other < self.n:
                node = nodes[count] = self.next_other
                count += (self.place[node] == UNSEEN) & (self.rows.row[node].degree == UNREAD)
                self.next_other += 1
            if count:
                self.next_other = nodes[self.read(nodes, count) - 1] + 1
            most -= count
        return 0

    cdef int step(self) except -1:
        """Visit the next batch of waiting nodes."""
        cdef int32_t nodes[WINDOW]
        cdef Row* row = self.rows.row
        cdef Py_ssize_t kept, i, size = self.size, stop = self.turn
        cdef int n_read, count = 0, few = FEW_FOUND
        while stop < min(size, self.turn + STRETCH) and count < WINDOW:
            if row[self.queue[stop]].degree != UNREAD:
                prefetch(self.rows.target + row[self.queue[stop]].stop)
            elif not self.is_idle[stop]:
                nodes[count] = self.queue[stop]
                count += 1
            stop += 1
        if not self.first and not self.index.direct:
            few = FEW_HASHED
        if count and few * self.turn > self.n and self.n_entries <= SPARSE * self.turn:
            self.read_others(self.n)
        elif count and size - self.turn < WINDOW // 4:
            self.read_others(WINDOW if few * size > self.n else OTHERS * count)
        kept = len(self.rows.keys)
        if count and (n_read := self.read(nodes, count)) < count:
            stop = self.place[nodes[n_read]]
        for i in range(self.turn, stop):
            if not self.is_idle[i]:
                self.visit(self.queue[i])
        self.turn = self.size if self.size == self.n else stop
        if count:
            self.drop_keys(kept, size)
        if self.turn >= self.checked + STRETCH:
            self.end_stretch()
        return 0

    cdef int drop_keys(self, Py_ssize_t kept, Py_ssize_t place) except -1:
        """Drop the keys after `kept` while they are in the cache, but for nodes from `place` on."""
        cdef PyObject** keys = PySequence_Fast_ITEMS(self.rows.keys)
        cdef Py_ssize_t i, start = kept
        for i in range(place, self.size):
            if self.via[i] >= start:  # and those ascend
                keys[kept], keys[self.via[i]] = keys[self.via[i]], keys[kept]
                self.via[i] = kept
                kept += 1
        del self.rows.keys[kept:]
        return 0

    cdef int end_stretch(self) except -1:
        cdef Py_ssize_t waiting = self.size - self.turn, outside = self.n - self.size + self.first
        cdef bint is_slow = SLOW * (self.size - self.reached) < self.turn - self.checked
        if is_slow and self.may_thin and self.given >= self.first:
            if waiting > 2 * outside + self.n // 32:
                self.thin()
        self.checked, self.reached = self.turn, self.size
        return PyErr_CheckSignals()

    cdef int thin(self) except -1:
        """A node will be found by its earliest waiting neighbour, which its own dicts name.

        The nodes outside are read afresh, and the earlier ones too: they may have gained an edge.
        """
        cdef int32_t[::1] outside = np.append(
            self._queue[0, :self.first], np.flatnonzero(self._places[1:] == UNSEEN)
        ).astype(np.int32)
        cdef int32_t place, earliest
        cdef Py_ssize_t i, j, stop = 0, count = outside.shape[0]
        cdef Row row
        cdef Known nothing = Known(self.place, 0, 0)
        self._marks[1, self.turn:self.size] = True
        self.may_thin = False
        for i in range(count):
            if i == stop:
                stop += self.rows.read(&outside[i], min(count - i, <Py_ssize_t>WINDOW), nothing)
            row, earliest = self.rows.row[outside[i]], self.n
            for j in range(row.stop - row.count, row.stop):
                place = self.place[self.rows.target[j]]
                earliest = min(earliest, place if place >= self.first else UNSEEN)
            if earliest < self.n and (i < self.first or earliest < self.turn):
                raise NotPlain
            self.is_idle[earliest] = False
        return 0

    cdef int search_to(self, Py_ssize_t stop) except -1:
        """Visit the nodes before this place, from new sources if need be."""
        while self.turn < min(stop, self.n):
            if self.turn == self.size:
                while self.place[self.next_source] != UNSEEN:
                    self.next_source += 1
                self.begin(self.next_source, self.index.nodes[self.next_source])
            self.step()
        return 0

    def spreads_to(self, Py_ssize_t count):
        """Whether the first component has more than `count` nodes, and a few lead to that many."""
        while self.turn < self.size <= self.first + count:
            self.step()
        return self.size - self.first > max(count, SPARSE * (self.turn - self.first))

    def next_component(self, bint is_last=False):
        """A new set, which is empty at the end. If it `is_last`, the search goes no further."""
        cdef set component = set()
        cdef list keys = self.rows.keys
        cdef Py_ssize_t i = self.given
        while i < self.n:
            if i + 3 * AHEAD >= self.turn:
                self.search_to(i + 1 if is_last else i + 6 * AHEAD)
            if i + 3 * AHEAD < self.size:
                prefetch(PySequence_Fast_ITEMS(keys) + self.via[i + 3 * AHEAD])
                prefetch_node(PyList_GET_ITEM(keys, self.via[i + AHEAD]))
                if self.may_be_stale:
                    self.rows.prefetch_for_check(self.queue + i, AHEAD)
            if self.may_be_stale and self.rows.is_stale(self.queue[i]):
                raise NotPlain
            component.add(keys[self.via[i]])
            keys[self.via[i]] = None
            i += 1
            if i == self.size or self.is_source[i]:
                break
        self.given, self.may_be_stale = i, True
        return component

    def latest(self, Py_ssize_t count):
        """The last `count` nodes given, as the graph's own objects and in its order."""
        cdef Py_ssize_t i
        numbers = sorted([self.queue[i] for i in range(max(self.given - count, 0), self.given)])
        return [self.index.nodes[i] for i in numbers]
