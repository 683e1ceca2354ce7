"""The state of an IncrementalConnectivity, and the changes to it, each of which is all or nothing.

Its primary data are the table of nodes, the list of the edges that joined two components, and the
count of all edges. Those only grow, so a failed call truncates them. The forest and the history are
derived: if a failure may have touched them they are dropped, and the next call rebuilds them. The
forest is always up to date. The history lags behind until a question needs it.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, uint8_t
from libc.string cimport memcpy

from nx_detuf._core._strided cimport Strided, address, are_below, bits_at, strided
from nx_detuf._core._tuning cimport poll_signals
from nx_detuf._core.threads._team cimport Team, poll_leader
from nx_detuf._core.union_find._forest cimport Forest
from nx_detuf._input.ids._notations cimport notation_of
from nx_detuf._input.numbering._node_table cimport ABSENT, NodeTable
from nx_detuf._core.connectivity._history cimport History, Join
from nx_detuf.incremental._lock cimport Lock, acquire, release

from sys import modules

import numpy as np
from networkx import NodeNotFound

from nx_detuf._core.union_find import unite
from nx_detuf._input.columns import unboxed
from nx_detuf._input.ids import Spellings
from nx_detuf._input.numbering import add_range, look_up, nodes_at, pack, unpack
from nx_detuf._input.numbering.by_arrival import index_distinct
from nx_detuf._jobs import configured_window, threads

JOIN = np.dtype([("u", "i4"), ("v", "i4"), ("position", "i8")])
cdef object INTEGER = notation_of(0)


cdef inline object plain(NodeTable table, node):
    """An Arrow scalar stands for its value, unless a stored structure holds the scalar itself."""
    kind = type(node)
    if kind is int or kind is str or kind is tuple or not hasattr(kind, "as_py"):
        return node
    return unboxed(node) if table.index(node, False) == ABSENT else node


cdef list make_plain(NodeTable table, list nodes):
    """Apply `plain` to each item of a list, in place."""
    cdef Py_ssize_t i
    cdef object usual = int
    for i in range(len(nodes) if "pyarrow" in modules else 0):
        if type(nodes[i]) is not usual:
            if not hasattr(type(nodes[i]), "as_py"):
                usual = type(nodes[i])
            nodes[i] = plain(table, nodes[i])
    return nodes


cdef Py_ssize_t length_of(batch) except -1:
    """A batch's number of edges. It is two integer (m,) columns, or the list u0, v0, u1, v1, ..."""
    return len(batch) // 2 if type(batch) is list else len(batch[0])


cdef bint are_all_known(indexes) except -1:
    """Whether an int32 (m,) column has no ABSENT."""
    return are_below(strided(indexes), 0, len(indexes), INT32_MAX)


cdef object not_found(node, str where=""):
    return NodeNotFound(f"node {node!r}{where} is not in the IncrementalConnectivity")


@cython.final
cdef class State:
    def __cinit__(self, n_jobs):
        self.lock = Lock("IncrementalConnectivity", "node")
        self.n_jobs = n_jobs
        self.table = NodeTable()
        self.spellings = Spellings()
        self.quiet = self.spellings.quiet
        self._joins = np.empty(0, JOIN)

    cdef int rebuild(self) except -1:
        cdef Forest forest
        joins = self._joins[:self.n_joins]
        with threads(self.n_jobs, self.n_joins) as team:
            forest = Forest(self.table.size, team)
            unite(forest, joins["u"], joins["v"], team)
        if forest.n_components != self.table.size - self.n_joins:
            raise ValueError("its spanning edges form a cycle")
        self.forest, self.history = forest, History()
        return 0

    cdef History caught_up(self):
        """The history, with every node and join. The caller must have the lock."""
        if self.history.n_nodes < self.table.size:
            self.history.grow(self.table.size)
        if self.history.n_joins < self.n_joins:
            self.history.catch_up(self.joins, self.n_joins)
        return self.history

    cdef int make_room(self) except -1:
        """Extend the joins and the forest to all nodes, so that no join can run out of memory."""
        if self.table.size > len(self._joins):
            joins = np.empty(max(self.table.size, 2 * len(self._joins)), JOIN)
            if self.n_joins:
                memcpy(address(joins), self.joins, self.n_joins * sizeof(Join))
            self.joins = <Join*>address(joins)
            self._joins = joins
        return self.forest.grow(self.table.size)

    cdef int roll_back(self, Py_ssize_t n_nodes, bint joined) except -1:
        """After a failure, go back to `n_nodes` nodes.

        `joined` says if edges may have been united.
        """
        if joined or self.forest.n_nodes > n_nodes:
            self.forest = self.history = None
        return self.table.truncate(n_nodes)

    cdef bint admit(self, Py_ssize_t first) except -1:
        """Check the new nodes, from index `first` on. False if one only respells an old one.

        The caller must then remove them, and add them again through `respell`.
        """
        cdef Py_ssize_t i
        cdef bint integers_are_quiet = INTEGER in self.quiet
        for i in range(first, self.table.size):
            if integers_are_quiet and self.table.keys[i].payload < 0:
                continue
            node = self.table.node(i)
            if (notation := notation_of(node)) is not None and notation not in self.quiet:
                if not self.spellings.admits(node, notation, i, self.table.find):
                    return False
                integers_are_quiet = INTEGER in self.quiet
            poll_signals(i)
        return True

    cdef int32_t respell(self, node, bint add) except -2:
        """`NodeTable.index`, under any spelling of the node."""
        cdef int32_t index = self.table.index(node, False)
        if index == ABSENT:
            index, node = self.spellings.resolve(node, self.table.find)
        if index == ABSENT and add:
            index = self.table.index(node, True)
            self.admit(index)
        return index

    cdef object add_objects(self, list nodes):
        """Add the nodes of a list, and return their indexes, int32.

        It first takes them all as a dict would. Only if one is another spelling does it go node by
        node.
        """
        cdef Py_ssize_t i, n_nodes = self.table.size
        indices = self.table.index_objects(make_plain(self.table, nodes), True)
        if not self.admit(n_nodes):
            self.table.truncate(n_nodes)
            for i in range(len(nodes)):
                indices[i] = self.respell(nodes[i], True)
                PyErr_CheckSignals()
        return indices

    cdef int32_t look_for(self, node) except -2:
        """The index of a node that a query names, or ABSENT."""
        cdef int32_t index = self.table.index(node, False)
        if index == ABSENT and type(node) is not int and type(node) is not str:
            return self.respell(unboxed(node), False)
        return index

    cdef object look_for_all(self, list nodes):
        """`look_for` each of a list's nodes: int32 (m,). Only its first ABSENT is certain."""
        indices = self.table.index_objects(make_plain(self.table, nodes), False)
        for i in np.flatnonzero(indices == ABSENT):
            indices[i] = self.look_for(nodes[i])
            if indices[i] == ABSENT:
                break
        return indices

    cdef int32_t known(self, node) except -1:
        """The index of a node that a query names. Raises NodeNotFound if it has none."""
        cdef int32_t index = self.look_for(node)
        if index == ABSENT:
            raise not_found(node)
        return index

    cdef int add_ends(self, u, v, int32_t* found) except -1:
        """Add those of an edge's ends that `find_pair` left ABSENT, and write their indexes."""
        cdef Py_ssize_t n_nodes = self.table.size
        try:
            if found[0] == ABSENT:
                found[0] = self.table.index(plain(self.table, u), True)
            if found[1] == ABSENT:
                found[1] = self.table.index(plain(self.table, v), True)
            if self.table.size > n_nodes:
                if not self.admit(n_nodes):
                    self.table.truncate(n_nodes)
                    found[0] = self.respell(plain(self.table, u), True)
                    found[1] = self.respell(plain(self.table, v), True)
                self.make_room()
        except BaseException:
            self.roll_back(n_nodes, False)
            raise
        return 0

    cdef object add_indexed(self, u, v, Team team, window):
        """Unite edges, given as two int32 (m,) columns. Returns which of them joined, bool (m,).

        Those are written after the end of `joins`, and count only once the caller raises `n_joins`.
        """
        merged = np.zeros(len(u), np.bool_)
        unite(self.forest, u, v, team, merged, window)
        cdef uint8_t* has_joined = <uint8_t*>address(merged)
        cdef Strided a = strided(u), b = strided(v)
        cdef Join* join = self.joins + self.n_joins
        cdef Py_ssize_t row
        with nogil:
            # There is room for one join more than can be, so each row is written without a branch.
            for row in range(a.length):
                join[0] = Join(bits_at(a, row), bits_at(b, row), self.n_edges + row)
                join += has_joined[row]
                poll_leader(team, row)
        return merged

    def add_batch(self, batch):
        """Add edges in order: bool (m,), True where an edge joined two components."""
        cdef bint joined = False
        window = configured_window()
        entered(self)
        cdef Py_ssize_t n_nodes = self.table.size
        try:
            with threads(self.n_jobs, length_of(batch)) as team:
                if type(batch) is list:
                    u, v = self.add_objects(batch).reshape(-1, 2).T
                else:
                    u, v = look_up(self.table, *batch, True, team)
                    self.admit(n_nodes)
                self.make_room()
                joined = True
                merged = self.add_indexed(u, v, team, window)
            self.n_edges += len(merged)
            self.n_joins = self.table.size - self.forest.n_components
            return merged
        except BaseException:
            self.roll_back(n_nodes, joined)
            raise
        finally:
            release(self.lock)

    def add_nodes(self, nodes):
        """Add the nodes of a list, or of a range that has step 1 and fits int64."""
        entered(self)
        cdef Py_ssize_t n_nodes = self.table.size
        try:
            if type(nodes) is range:
                add_range(self.table, nodes.start, nodes.stop)
                self.admit(n_nodes)
            else:
                self.add_objects(nodes)
            self.make_room()
        except BaseException:
            self.roll_back(n_nodes, False)
            raise
        finally:
            release(self.lock)

    def connected_batch(self, batch):
        """For each edge of a batch, whether its ends are connected: bool (m,)."""
        entered(self)
        try:
            with threads(self.n_jobs, length_of(batch)) as team:
                if type(batch) is not list:
                    u, v = look_up(self.table, *batch, False, team)
                else:
                    u, v = self.look_for_all(batch).reshape(-1, 2).T
                if are_all_known(u) and are_all_known(v):
                    return self.forest.connected(u, v, team)
            row = ((u == ABSENT) | (v == ABSENT)).argmax()
            end = int(u[row] != ABSENT)
            raise not_found(batch[2 * row + end] if type(batch) is list else int(batch[end][row]))
        finally:
            release(self.lock)

    def find_batch(self, nodes):
        """The earliest node in the component of each of `nodes`, a list or an integer column."""
        cdef bint is_list = type(nodes) is list
        entered(self)
        try:
            with threads(self.n_jobs, len(nodes), light=True) as team:
                if is_list:
                    found = self.look_for_all(nodes)
                else:
                    found = index_distinct(self.table, nodes, team)
                if are_all_known(found):
                    self.caught_up().to_earliest(<int32_t*>address(found), len(found), team)
                    return nodes_at(self.table, found)
            row = found.argmin()
            raise not_found(nodes[row] if is_list else int(nodes[row]), f" at row {row}")
        finally:
            release(self.lock)

    def export(self):
        """The primary data: the three results of `pack`, the joins, `n_edges` and `n_jobs`."""
        acquire(self.lock)
        try:
            joins = self._joins[:self.n_joins].copy()
            return *pack(self.table), joins, self.n_edges, self.n_jobs
        finally:
            release(self.lock)


def restore(kinds, integers, objects, joins, n_edges, n_jobs):
    """The inverse of `State.export`. Raises ValueError if its arguments do not fit together."""
    cdef State state = State(n_jobs)
    cdef Py_ssize_t n = len(kinds), m = len(joins)
    if not 0 <= n_edges <= INT64_MAX // 2 or m >= max(n, 1):
        raise ValueError("its counts of nodes and edges do not fit together")
    state._joins = np.empty(n, JOIN)
    state._joins[:m] = joins
    joins = state._joins[:m]
    if any(((ends < 0) | (ends >= n)).any() for ends in (joins["u"], joins["v"])):
        raise ValueError("a spanning edge names a node that does not exist")
    positions = np.concatenate([[-1], joins["position"], [n_edges]])
    if (positions[1:] <= positions[:m + 1]).any():
        raise ValueError("its spanning edges are out of order")
    state.table = unpack(kinds, integers, objects)
    if state.table.size != n:
        raise ValueError("a node occurs twice")
    notations = {notation_of(node) for node in objects}
    for notation in notations | ({INTEGER} if len(integers) else set()):
        state.spellings.note(notation)
    state.joins = <Join*>address(state._joins)
    state.n_joins, state.n_edges = m, n_edges
    state.rebuild()
    return state
