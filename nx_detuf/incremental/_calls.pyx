"""The methods of IncrementalConnectivity that programs call in loops, compiled for low overhead."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject_Hash
from libc.stdint cimport int32_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport poll_signals
from nx_detuf._core.connectivity._history cimport Entry, History, Join
from nx_detuf._core.union_find._forest cimport find, link
from nx_detuf._input.numbering._node_table cimport ABSENT
from nx_detuf.incremental._lock cimport release
from nx_detuf.incremental._state cimport State, entered, find_pair

from itertools import islice

from networkx import NetworkXNoPath

from nx_detuf._jobs import threads


cdef extern from "Python.h":
    Py_ssize_t PyObject_LengthHint(object sized, Py_ssize_t default) except -1

cdef enum:
    MOST_SAMPLED = 16


def ends_of(edges):
    """The list u0, v0, u1, v1, ... of an iterable of edges, and a sample of the edges as given.

    The sample has the first edge, and some whose length is not that of the edge before them.
    """
    cdef list ends = [], sample = []
    cdef Py_ssize_t position = 0, length, last_length = -1
    for edge in edges:
        length = len(<tuple>edge) if type(edge) is tuple else PyObject_LengthHint(edge, 2)
        if length != last_length and len(sample) < MOST_SAMPLED:
            sample.append(edge)
        last_length = length
        if type(edge) is not tuple:
            if isinstance(edge, (str, bytes)) or not (
                hasattr(edge, "__iter__") or hasattr(edge, "__getitem__")
            ):
                raise TypeError(f"edge {position} must be a pair of nodes, not {edge!r}")
            edge = tuple(islice(edge, 2))
        if len(<tuple>edge) < 2:
            raise ValueError(f"edge {position} must have two nodes, but is {edge!r}")
        ends.append((<tuple>edge)[0])
        ends.append((<tuple>edge)[1])
        position += 1
        poll_signals(position)
    return ends, sample


cdef inline Entry* at_root(State state, int32_t node) except NULL:
    """The history's entry for the component of the node with this index."""
    cdef History history = state.caught_up()
    return history.entry + history.root(node)


cdef set members(State state, int32_t start):
    """The set of all nodes in the component of the node with this index."""
    cdef set result = {state.table.node(start)}
    cdef History history = state.caught_up()
    cdef int32_t node = history.entry[start].ring
    while node != start:
        result.add(state.table.node(node))
        node = history.entry[node].ring
        poll_signals(len(result))
    return result


cdef class Calls:
    cdef State state

    def __cinit__(self):
        self.state = State(None)

    @property
    def _state(self):
        return self.state

    @_state.setter
    def _state(self, State state not None):
        self.state = state

    def add_edge(self, u, v):
        """add_edge(u, v)

        Add an edge, and its nodes if they are new. True if it joined two components.
        """
        cdef State state = entered(self.state)
        cdef int32_t found[2]
        try:
            find_pair(state.table, u, v, found)
            if found[0] == ABSENT or found[1] == ABSENT:
                state.add_ends(u, v, found)
            prefetch(state.forest.parent + found[1])
            state.n_edges += 1
            if not link(state.forest.parent, found[0], found[1], state.forest.salt):
                return False
            state.forest.n_components -= 1
            state.joins[state.n_joins] = Join(found[0], found[1], state.n_edges - 1)
            state.n_joins += 1
            return True
        finally:
            release(state.lock)

    def connected(self, u, v):
        """connected(u, v)

        Whether two nodes are in one component.
        """
        cdef State state = entered(self.state)
        cdef int32_t a, b
        cdef int32_t found[2]
        try:
            find_pair(state.table, u, v, found)
            a = state.known(u) if found[0] == ABSENT else found[0]
            b = state.known(v) if found[1] == ABSENT else found[1]
            prefetch(state.forest.parent + b)
            return find(state.forest.parent, a) == find(state.forest.parent, b)
        finally:
            release(state.lock)

    def find(self, x):
        """find(x)

        The earliest-added node of the component of `x`.
        """
        cdef State state = entered(self.state)
        try:
            return state.table.node(at_root(state, state.known(x)).first)
        finally:
            release(state.lock)

    def component(self, x):
        """component(x)

        The set of nodes connected to `x`, in time proportional to its size.
        """
        cdef State state = entered(self.state)
        try:
            return members(state, state.known(x))
        finally:
            release(state.lock)

    def component_size(self, x):
        """component_size(x)

        The number of nodes connected to `x`, itself included.
        """
        cdef State state = entered(self.state)
        try:
            return at_root(state, state.known(x)).size
        finally:
            release(state.lock)

    def components(self):
        """components()

        An iterator over the components as they are now: sets, in order of earliest node.
        """
        cdef State state = entered(self.state)
        cdef list found = []
        cdef Py_ssize_t node
        try:
            for node in range(state.table.size):
                if at_root(state, node).first == node:
                    found.append(members(state, node))
                    PyErr_CheckSignals()
            return iter(found)
        finally:
            release(state.lock)

    def labels(self):
        """labels()

        Each node's component, as an array in the order of `nodes`, numbered by earliest node.
        """
        cdef State state = entered(self.state)
        try:
            with threads(state.n_jobs, state.table.size) as team:
                return state.forest.components(team)[0]
        finally:
            release(state.lock)

    def spanning_edges(self):
        """spanning_edges()

        The edges that joined components, as a list of (u, v) in order of addition.
        """
        cdef State state = entered(self.state)
        cdef list edges = []
        cdef Py_ssize_t i
        try:
            for i in range(state.n_joins):
                edges.append(
                    (state.table.node(state.joins[i].u), state.table.node(state.joins[i].v))
                )
                poll_signals(i)
            return edges
        finally:
            release(state.lock)

    def path(self, u, v):
        """path(u, v)

        Why two nodes are connected: the list of nodes from `u` to `v` along the spanning edges.
        Raises `networkx.NetworkXNoPath` if they are not.
        """
        cdef State state = entered(self.state)
        cdef int32_t a, b
        try:
            a, b = state.known(u), state.known(v)
            if find(state.forest.parent, a) == find(state.forest.parent, b):
                return [state.table.node(node) for node in state.caught_up().path(a, b)]
        finally:
            release(state.lock)
        raise NetworkXNoPath(f"no path between {u!r} and {v!r}")

    def connected_since(self, u, v):
        """connected_since(u, v)

        The 0-based position, among all edges added, of the one that first connected two nodes.
        None if no edge did: they are apart, or they are the same node.
        """
        cdef State state = entered(self.state)
        cdef Py_ssize_t join
        cdef int32_t a, b
        try:
            a, b = state.known(u), state.known(v)
            join = state.caught_up().joined_at(a, b)
            return None if join < 0 else state.joins[join].position
        finally:
            release(state.lock)

    def _counts(self, bint with_largest=False):
        """The numbers of nodes, components and edges, and the largest size or 0, at one moment."""
        cdef State state = entered(self.state)
        try:
            largest = state.caught_up().largest if with_largest else 0
            return state.table.size, state.forest.n_components, state.n_edges, largest
        finally:
            release(state.lock)

    def _nodes(self):
        cdef State state = entered(self.state)
        try:
            return state.table.nodes()
        finally:
            release(state.lock)

    def __contains__(self, x):
        try:
            PyObject_Hash(x)
        except TypeError:
            return False
        cdef State state = entered(self.state)
        try:
            return state.look_for(x) != ABSENT
        finally:
            release(state.lock)
