"""What takes the places of a deferred graph's `_node`, `_adj` and `_pred`, and of its iterators."""

cimport cython

from nx_detuf._graphs.deferred._log cimport Log

import operator
import sys
from collections import deque
from itertools import chain, islice

from nx_detuf._graphs.dicts.plain import blank, install


cdef StandIn new_stand_in(Deferral deferral, int place):
    cdef StandIn self = StandIn.__new__(StandIn)
    self.deferral, self.place = deferral, place
    return self


cpdef graph_of(Deferral deferral):
    """The graph, or one like it. A method keeps its graph alive, but a shadow cannot."""
    G = deferral.graph()
    if G is None:
        places = deferral.dicts or [new_stand_in(deferral, k) for k in range(2 + deferral.directed)]
        G = install(blank(deferral.kind), places)
        G.graph = deferral.graph_attributes
    return G


cdef inline real_of(value):
    return (<StandIn>value).real() if type(value) is StandIn else value


@cython.final
@cython.collection_type("mapping")
cdef class StandIn:
    """It knows the nodes. Any other use builds the dicts, and from then on it only forwards: views
    that were made earlier still hold it.

    It is no subclass of `dict`, which compiled code would read as empty. But `isinstance` says
    that it is one, or Python code would take it for a sequence of its keys.
    """

    def __init__(self, *args):
        raise TypeError("only a graph makes stand-ins")

    cdef dict real(self):
        return <dict>self.deferral.fill()[self.place]

    @property
    def __class__(self):
        return dict

    def __len__(self):
        cdef Py_ssize_t n = self.deferral.count_nodes()
        return len(self.real()) if n < 0 else n

    def __contains__(self, node):
        cdef Py_ssize_t number = self.deferral.number(node)
        return node in self.real() if number == -2 else number >= 0

    def __iter__(self):
        cdef Log log = self.deferral.caught_up()
        if log is None:
            return iter(self.real())
        cdef Py_ssize_t rows = len(log.codes)
        nodes = iter(log.fresh)
        if log.n_held:
            nodes = chain(islice(log.held.nodes, log.n_held), nodes)
        cdef Resumable found = Resumable(self.deferral, nodes, operator.itemgetter(self.place))
        if len(log.codes) == rows and self.deferral.watch_log(log, found.cursor):
            found.is_of_nodes = True
            return found
        return iter(self.real())

    def clear(self):
        if not self.deferral.is_empty():  # NetworkX clears an instance that it is to build in
            self.real().clear()

    def items(self):  # an edge view takes this method at once, but may never call it
        return self.real().items()

    def __getattr__(self, name):
        getattr(dict, name)
        return getattr(self.real(), name)

    def __getitem__(self, node):
        return self.real()[node]

    def __setitem__(self, node, value):
        self.real()[node] = value

    def __delitem__(self, node):
        del self.real()[node]

    def __reversed__(self):
        return reversed(self.real())

    def __repr__(self):
        return repr(self.real())

    def __eq__(self, other):
        return self.real() == real_of(other)

    def __or__(self, other):
        return self.real() | real_of(other)

    def __ror__(self, other):
        return real_of(other) | self.real()

    def __ior__(self, other):
        return operator.ior(self.real(), other)

    def __array__(self, dtype=None, copy=None):
        """NumPy asks no `isinstance`, and takes anything else with items for a sequence."""
        return sys.modules["numpy"].array(self.real(), dtype)

    def __copy__(self):
        return self.real().copy()

    def __reduce_ex__(self, protocol):
        """Stand for that very dict, which other objects in the pickle may hold too."""
        return operator.getitem, ((self.real(),), 0)


@cython.final
cdef class Cursor:
    """The part of a `Resumable` that its deferral holds, so that the rest can be freed."""

    cdef object of_dicts, rest
    cdef Py_ssize_t count

    def __call__(self, dicts):
        rest = iter(self.of_dicts(dicts))
        deque(islice(rest, self.count), 0)
        self.rest = rest


@cython.final
cdef class Resumable:
    """Gives `items`. If the graph is filled meanwhile, NetworkX's own iterator over
    `of_dicts(dicts)` takes over at the same point, and so sees any change as it always does.

    With None for `items`, its first step fills the graph. Its deferral must watch its `cursor`.
    """

    cdef Deferral deferral
    cdef object items
    cdef bint needs_dicts, is_of_nodes
    cdef readonly Cursor cursor

    def __cinit__(self, Deferral deferral not None, items, of_dicts):
        self.deferral, self.cursor = deferral, Cursor.__new__(Cursor)
        self.items, self.needs_dicts = iter(() if items is None else items), items is None
        self.cursor.of_dicts = of_dicts

    def __del__(self):
        if self.cursor is not None:
            self.deferral.unwatch(self.cursor)
        # A bare `iter(G)` is how a program asks for the dicts to be put in place.
        if self.is_of_nodes and self.items is not None and not self.cursor.count:
            if self.deferral.graph() is not None:
                self.deferral.fill()

    def __iter__(self):
        return self

    def __next__(self):
        if self.needs_dicts or self.deferral.filling or self.deferral.dicts is not None:
            if self.items is not None:
                self.deferral.fill()
                self.items = None
            if self.cursor.rest is not None:
                return next(self.cursor.rest)
        item = self if self.items is None else next(self.items, self)
        if item is self:
            self.deferral.unwatch(self.cursor)
            self.items = self.cursor.rest = None
            raise StopIteration
        self.cursor.count += 1
        return item

    def __reduce__(self):
        self.deferral.fill()
        return (self.cursor.rest or iter(())).__reduce__()


def edges_with_data(dict rows not None):
    """`G.edges(data=True)` of an undirected graph, without a call for each edge."""
    cdef dict done = {}
    for u, row in iter(rows.items()):  # these iterators, since they raise as NetworkX's do
        for v, data in iter(row.items()):
            if v not in done:
                yield u, v, data
        done[u] = None
