"""The proxies for a deferred graph's `_node`, `_adj` and `_pred`, and iterators over it."""

cimport cython

from nx_detuf._graphs.deferred._deferral cimport FILLING
from nx_detuf._graphs.deferred._log cimport Log, is_table

import operator
import sys
from functools import partial
from itertools import chain, islice

from nx_detuf._graphs.dicts.plain import advanced, blank, install

cdef enum:
    NODES_PER_ROW = 2  # a loop over this many nodes loses the time that a table takes for a row


cdef DictProxy new_proxy(Deferral deferral, int position):
    cdef DictProxy self = DictProxy.__new__(DictProxy)
    self.deferral, self.position = deferral, position
    return self


cpdef graph_of(Deferral deferral):
    """The deferral's graph; or if that has been freed, a new one that shares its data.

    A bound method keeps its graph alive. An override does not, and yet must go on working.
    """
    G = deferral.graph()
    if G is None:
        dicts = deferral.dicts or [new_proxy(deferral, k) for k in range(2 + deferral.directed)]
        G = install(blank(deferral.graph_class), dicts)
        G.graph = deferral.graph_attributes
    return G


def keys_after(int position, tuple dicts, Py_ssize_t count):
    return advanced(dicts[position], count)


cdef inline unproxied(value):
    return (<DictProxy>value).filled() if type(value) is DictProxy else value


@cython.final
@cython.collection_type("mapping")
cdef class DictProxy:
    """It answers `len`, `in` and iteration from the log. Any other use fills the graph.

    From then on it forwards to the true dict, since views that were made earlier still hold it.

    It is no subclass of `dict`, because compiled code would read that as empty. But it tells
    `isinstance` that it is one, or Python code would take it for a sequence of its keys.
    """

    def __init__(self, *args):
        raise TypeError("only a graph makes proxies")

    cdef dict filled(self):
        """Fill the graph, and return the dict that this proxy stands for."""
        return <dict>self.deferral.fill()[self.position]

    @property
    def __class__(self):
        return dict

    def __len__(self):
        cdef Py_ssize_t n = self.deferral.count_nodes()
        return len(self.filled()) if n < 0 else n

    def __contains__(self, node):
        cdef Py_ssize_t number = self.deferral.number(node)
        return node in self.filled() if number == -2 else number >= 0

    def __iter__(self):
        cdef Log log = self.deferral.numbered_log()
        if log is None or self.deferral.has_cost_a_fill(log):
            return iter(self.filled())
        cdef Py_ssize_t rows = len(log.codes)
        nodes = iter(log.new_nodes)
        if log.n_earlier_nodes:
            nodes = chain(islice(log.earlier.nodes, log.n_earlier_nodes), nodes)
        cdef Resumable found = Resumable(self.deferral, nodes, partial(keys_after, self.position))
        if self.deferral.watch(log, rows, found.cursor):
            found.is_of_nodes = True
            return found
        return iter(self.filled())

    def clear(self):
        if not self.deferral.is_empty():  # NetworkX clears an instance that it is to build in
            self.filled().clear()

    def items(self):  # an edge view takes this method at once, but may never call it
        return self.filled().items()

    def __getattr__(self, name):
        getattr(dict, name)
        return getattr(self.filled(), name)

    def __getitem__(self, node):
        return self.filled()[node]

    def __setitem__(self, node, value):
        self.filled()[node] = value

    def __delitem__(self, node):
        del self.filled()[node]

    def __reversed__(self):
        return reversed(self.filled())

    def __repr__(self):
        return repr(self.filled())

    def __eq__(self, other):
        return self.filled() == unproxied(other)

    def __or__(self, other):
        return self.filled() | unproxied(other)

    def __ror__(self, other):
        return unproxied(other) | self.filled()

    def __ior__(self, other):
        return operator.ior(self.filled(), other)

    def __array__(self, dtype=None, copy=None):
        """Without this, NumPy would take the proxy for a sequence: it does not ask `isinstance`."""
        return sys.modules["numpy"].array(self.filled(), dtype)

    def __copy__(self):
        return self.filled().copy()

    def __reduce_ex__(self, protocol):
        """Pickle as the true dict itself, which other objects in the pickle may hold too."""
        return operator.getitem, ((self.filled(),), 0)


@cython.final
cdef class Cursor:
    """The part of a `Resumable` that the deferral holds, so that it keeps no iterator alive."""

    cdef object rest_of, rest
    cdef Py_ssize_t count  # of the items given so far

    def __call__(self, dicts):
        self.rest = self.rest_of(dicts, self.count)


@cython.final
cdef class Resumable:
    """An iterator over a deferred graph that carries on correctly if the graph is filled half way.

    NetworkX's iterators see what the caller changes between two steps. So at the moment of filling,
    before any change is possible, we set up an iterator over the dicts at the same point.

    Parameters
    ----------
    deferral : Deferral
        It must `watch` the cursor.
    items : iterable, or None
        What to give until the graph is filled. With None, the first step fills it.
    rest_of : callable
        `rest_of(dicts, count)` returns the iterator that takes over after `count` items.
    """

    cdef Deferral deferral
    cdef object items  # None once they have ended, or `cursor.rest` has taken over
    cdef bint needs_dicts, is_of_nodes
    cdef Cursor cursor

    def __cinit__(self, Deferral deferral not None, items, rest_of):
        self.deferral, self.cursor = deferral, Cursor.__new__(Cursor)
        self.items, self.needs_dicts = iter(() if items is None else items), items is None
        self.cursor.rest_of = rest_of

    def __del__(self):
        if self.cursor is not None:
            self.deferral.unwatch(self.cursor)
        if self.is_of_nodes:
            self.deferral.rows_processed += self.cursor.count // NODES_PER_ROW
        # A bare `iter(G)` is how a program asks for the dicts to be put in place.
        if self.is_of_nodes and self.items is not None and not self.cursor.count:
            if self.deferral.graph() is not None:
                self.deferral.fill()

    def __iter__(self):
        return self

    def __next__(self):
        if self.items is not None and not self.needs_dicts and self.deferral.state < FILLING:
            item = next(self.items, self)
            if self.deferral.state >= FILLING:  # another thread began to fill, so `rest` has it too
                self.needs_dicts = True
            elif item is not self:
                self.cursor.count += 1
                return item
            else:
                self.deferral.unwatch(self.cursor)
                self.items = self.cursor.rest = None
        if self.items is not None:
            self.deferral.fill()
            self.items = None
        if self.cursor.rest is None:
            raise StopIteration
        return next(self.cursor.rest)

    def __reduce__(self):
        self.deferral.fill()
        return (self.cursor.rest or iter(())).__reduce__()


def resumable(Deferral deferral not None, table, items, rest_of):
    """A `Resumable` for `items` that come from `table`; or None if the graph has changed since."""
    cdef Resumable found = Resumable(deferral, items, rest_of)
    cdef Log log = deferral.idle_log()
    if log is None or not is_table(log) or log.earlier.base is not table:
        return None
    return found if deferral.watch(log, 0, found.cursor) else None


def edges_with_data(dict rows not None):
    """`G.edges(data=True)` of an undirected graph, without a call for each edge."""
    cdef dict done = {}
    for u, row in iter(rows.items()):  # these iterators, since they raise as NetworkX's do
        for v, data in iter(row.items()):
            if v not in done:
                yield u, v, data
        done[u] = None
