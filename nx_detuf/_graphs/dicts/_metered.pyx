"""A proxy of a graph that counts what NetworkX's own search reads, and stops it at a budget."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from nx_detuf._graphs.dicts._scan cimport STAMPS_EACH_DICT, stamp_of, watch

cdef enum:
    # Work is counted in neighbours read. This is NetworkX's cost for a node, in that unit.
    NODE_WORK = 8
    DENSE = 64  # a row with more neighbours than this adds to the budget


class BudgetSpent(Exception):
    """The search has done its work, and nothing that it has read has changed since."""


@cython.final
cdef class Metered:
    """Stands for G and for its `_adj`. `sides` are the plain dicts that G's rows come from.

    If the budget runs out after a change to something that the search has read, the search goes on
    to its end, since only it knows what the graph was like before.

    Attributes
    ----------
    budget : float
        The work that is left.
    dense_share : float
        What each neighbour beyond DENSE adds to the budget, when its row is opened.
    """

    cdef object G
    cdef tuple sides
    cdef list watched
    cdef uint64_t stamp  # no dict had a later one at the start
    cdef public double budget, dense_share

    def __cinit__(self, G, tuple sides not None, double budget, double dense_share):
        self.G, self.sides, self.watched = G, sides, []
        self.budget, self.dense_share = budget, dense_share
        newest = {None: None}
        self.stamp = stamp_of(<PyObject*>newest)
        self.watch_dict(sides[0])

    cdef int watch_dict(self, mapping) except -1:
        if type(mapping) is not dict:
            self.budget = INFINITY
            return 0
        try:
            watch(<PyObject*>mapping)
        except RuntimeError:  # CPython has no watcher to spare
            self.budget = INFINITY
        if STAMPS_EACH_DICT or not self.watched:  # otherwise, any one stands for all
            self.watched.append(mapping)
        return 0

    cdef int run_out(self) except -1:
        if not any([stamp_of(<PyObject*>mapping) > self.stamp for mapping in self.watched]):
            raise BudgetSpent
        self.budget, self.watched = INFINITY, []
        return 0

    def __getattr__(self, name):
        return self if name == "_adj" else getattr(self.G, name)

    def __len__(self):
        return len(self.G)

    def __iter__(self):
        return iter(self.G)

    def __getitem__(self, node):
        row = self.G._adj[node]
        if self.budget == INFINITY:
            return row
        for side in self.sides:
            self.watch_dict((<dict>side).get(node))
        if type(row) is dict:
            self.budget += self.dense_share * max(len(<dict>row) - DENSE, 0)
        if self.budget < 0:  # a search may open many rows before it reads one
            self.run_out()
        self.budget -= NODE_WORK
        return MeteredRow(self, iter(row))


@cython.final
cdef class MeteredRow:
    """A loop over one node's neighbours."""

    cdef Metered graph
    cdef object neighbours

    def __cinit__(self, Metered graph not None, neighbours):
        self.graph, self.neighbours = graph, neighbours

    def __iter__(self):
        return self

    def __next__(self):
        self.graph.budget -= 1
        if self.graph.budget < 0:
            self.graph.run_out()
        return next(self.neighbours)
