"""The data of a deferred graph, and its changes of state. The package's docstring has the diagram.

Until the graph is filled, all its data hangs on `Deferral.log`. A log only grows, by whole rows,
and a flush replaces it by one assignment at the very end. So an error at any point loses nothing.
"""

cimport cython
from cpython.weakref cimport PyWeakref_NewRef

from nx_detuf._graphs.deferred._log cimport (
    SMALL_BYTES, is_small_value, is_table, new_log, pairs_of, size_in_bytes,
)
from nx_detuf._graphs.guard._objections cimport objection

import os
import threading

from nx_detuf._graphs.dicts.plain import collector_paused
from nx_detuf._graphs.numpy_cost import ROWS_FOR_NUMPY, has_numpy, numpy_pays
from nx_detuf._recording import FEWEST_EDGES, PROFILES, TRIAL_BACKEND, filling, record_fill

MIN_ROWS = 1000  # with fewer rows, building the dicts at once is quicker than making a table
MOST_ROWS = 2**30 - 1  # each row may bring two nodes, and their numbers must fit 31 bits
LOG_ROWS = 1 << 14  # a log is flushed at this length, while its objects are still in the cache

cdef enum:
    LOG_BYTES = 1 << 22  # or when its large nodes and keys take this many bytes
    # Filling the dicts takes about as long as making this many tables and asking each something.
    TABLES_PER_FILLING = 16
    ENDS_BY_DICT = 4096  # to number more nodes than this, a flush is quicker than a dict


cdef Py_ssize_t min_rows() except -1:
    """`MIN_ROWS`; or 1 in the guard's trial, whose graphs must take the path of large ones."""
    return 1 if TRIAL_BACKEND.get() else max(MIN_ROWS, 1)


cdef Deferral new_deferral(G, bint directed, bint multi, make_ordinary, graph_of_table):
    cdef Deferral self = Deferral.__new__(Deferral)
    self.state, self.graph_class, self.graph = OPENING, type(G), PyWeakref_NewRef(G, None)
    self.make_ordinary, self.graph_of_table = make_ordinary, graph_of_table
    self.directed, self.multi, self.log = directed, multi, new_log(directed, multi)
    self.checked_size, self.log_rows = -1, LOG_ROWS
    return self


def n_edges_in(dict adjacency, bint directed, bint multi):
    """`number_of_edges`, without NetworkX's code, which a profile must not bring into a fill."""
    rows = list(adjacency.values())
    if not directed:  # every edge but a self-loop is in two rows
        rows += [{node: row[node]} for node, row in adjacency.items() if node in row]
    entries = sum([sum(map(len, row.values())) if multi else len(row) for row in rows])
    return entries if directed else entries // 2


cdef inline Py_ssize_t size_of(Log log) noexcept:
    """About how many rows or nodes the whole graph has, whichever is more."""
    return max(log.n_earlier_rows, log.n_earlier_nodes) + len(log.codes)


@cython.final
cdef class Deferral:
    """The proxies and overrides of one graph share it. It refers to the graph only weakly."""

    cdef object lock(self):
        """The lock that a long step holds: a flush, or the filling of a large graph."""
        if self.locks is None:
            self.locks = {}  # by process, since a fork can copy a lock that is held
        return self.locks.setdefault(os.getpid(), threading.RLock())

    cdef Log idle_log(self):
        """Wait for any long step, and return the log; or None if the caller must fill the graph."""
        if IDLE < self.state < FILLED:
            with self.lock():
                pass
        return self.log if self.state == IDLE else None

    cdef bint end_step(self) noexcept:
        """Go from BUSY to IDLE. False if a fill has begun meanwhile, which voids the step."""
        if self.state == BUSY:
            self.state = IDLE
        return self.state == IDLE

    cdef bint flush(self, bint whole) except -1:
        """Number the log's rows, and start an empty log. With `whole`, make one table of all.

        Returns False if that cannot be done or would not pay. The caller must then fill the graph.
        """
        if objection("deferring") or not numpy_pays(self.size() / ROWS_FOR_NUMPY):
            return False
        from nx_detuf._graphs.table import GrowingTable

        cdef Log log, following
        cdef bint is_valid = False
        with self.lock():
            log = self.idle_log()
            if log is None or size_of(log) > MOST_ROWS:
                return False
            self.state = BUSY
            try:
                earlier = log.earlier or GrowingTable.empty(self.directed, self.multi)
                if log.codes:
                    earlier = earlier.after(log.ends, log.codes, log.schemas, log.values, log.keys)
                if whole and earlier.batches:
                    self.rows_processed += len(earlier.base.u) + len(earlier.base.nodes)
                    earlier = earlier.joined()
                following = log.following(earlier)
            finally:
                is_valid = self.end_step()
            if is_valid:
                self.log = following
        return is_valid

    def table(self):
        """Return the whole graph as an `EdgeTable`; or fill the graph and return None.

        It fills a small graph, and one whose tables have already cost as much as filling would.
        """
        cdef Log log = None if objection("deferring") else self.idle_log()
        if log is not None and not is_table(log):
            if size_of(log) >= min_rows() and not self.has_cost_a_fill(log):
                self.flush(True)
            log = self.idle_log()
            if log is not None and is_table(log):
                log.pair_keys = None  # it takes much memory, and perhaps no edge will follow
        if log is not None and is_table(log):
            return log.earlier.base
        self.fill()
        return None

    def start_from(self, table):
        """Give an empty graph the contents of a table. Returns False if it is not empty."""
        from nx_detuf._graphs.table import GrowingTable

        following = new_log(self.directed, self.multi).following(GrowingTable.of(table))
        if not self.is_empty():
            return False
        self.log = following
        return True

    cdef bint is_empty(self) noexcept:
        """Whether the graph has no node, and nobody is using it or iterating over it."""
        return self.state == IDLE and not (self.cursors and len(self.cursors) or size_of(self.log))

    def size(self):
        """About how many rows or nodes the graph has, whichever is more; or 0 once it is filled."""
        return 0 if self.log is None else size_of(self.log)

    def is_small(self):
        """Whether the graph is unfilled, and too small for a table to pay."""
        return self.log is not None and size_of(self.log) < min_rows()

    def count_edges(self):
        """Return the number of edges; or fill the graph and return None."""
        cdef Log log = None if objection("deferring") else self.log
        if log is not None and log.earlier is None and len(log.codes) < min_rows():
            if not self.has_cost_a_fill(log):  # so it stays deferred
                self.rows_processed += len(log.codes)
                return log.replay(({}, {}, {}) if self.directed else ({}, {}))
        table = self.table()
        return None if table is None else len(table.one_row_per_edge().u)

    cdef bint has_cost_a_fill(self, Log log) noexcept:
        """Whether deferring has by now wasted as much time as filling would take."""
        return self.rows_processed > TABLES_PER_FILLING * size_of(log)

    cdef Log numbered_log(self):
        """As `idle_log`, but every node in the log has been given its number."""
        cdef Log log = self.idle_log()
        if log is not None and log.earlier and len(log.ends) - log.n_numbered > ENDS_BY_DICT:
            log = self.idle_log() if self.flush(False) else None
        if log is None or (log.new_nodes is not None and log.n_numbered == len(log.ends)):
            return log
        self.state = BUSY
        try:
            log.catch_up()
        finally:
            self.end_step()
        return log if self.state == IDLE else None

    cdef Py_ssize_t count_nodes(self) except -2:
        """Return the number of nodes, or -1 if the caller must fill the graph and count there."""
        cdef Log log = self.numbered_log()
        return -1 if log is None else log.n_earlier_nodes + len(log.new_nodes)

    cdef Py_ssize_t number(self, node) except -3:
        """Return a node's position among the graph's nodes, or -1 if it is not one of them.

        -2 means that the caller must fill the graph and look there.
        """
        cdef Log log = self.numbered_log()
        if log is None:
            return -2
        self.state = BUSY
        try:
            number = log.number(node, False)
        finally:
            self.end_step()
        return number if self.state == IDLE else -2

    cdef Log log_with_room(self):
        """As `idle_log`, but a log that is full is flushed first.

        A flush frees the repeated objects that name one node, as NetworkX would have. Where the
        table must keep them all and they are large, this returns None.
        """
        cdef Log log = self.idle_log()
        if log is None or (len(log.codes) < self.log_rows and log.n_bytes <= LOG_BYTES):
            return log
        if log.n_bytes <= LOG_BYTES and len(log.codes) < ROWS_FOR_NUMPY and not has_numpy():
            self.log_rows += LOG_ROWS  # ask again later
        elif self.flush(False):
            self.log_rows = LOG_ROWS
        else:
            return None
        log = self.idle_log()
        return log if log is None or log.n_bytes <= LOG_BYTES else None

    cdef object add(self, bint is_node, u, v, key, Attributes data, bint wants_key):
        """Log an edge (u, v), or if `is_node` the node u, which is then passed as v too.

        Returns the edge's key. A multigraph works out a missing key only if the caller `wants_key`,
        or if some edge has brought its own. NotImplemented means that nothing was logged: the
        caller must fill the graph and use NetworkX's method.
        """
        cdef bint is_large = False, is_multi = self.multi and not is_node
        cdef Py_ssize_t k, of_u = size_in_bytes(u), of_v = size_in_bytes(v)
        cdef Py_ssize_t of_key = 0 if key is None else size_in_bytes(key)
        if min(of_u, of_v, of_key) < 0:
            return NotImplemented
        for k in range(data.count):
            is_large = is_large or not is_small_value(<object>data.values[k])
        cdef Log log = self.log_with_room()
        if log is None:
            return NotImplemented
        if max(of_u, of_v, of_key) > SMALL_BYTES:
            log.n_bytes += of_u + of_v + of_key
        if is_multi and key is None and log.pair_keys is None and (wants_key or log.is_keyed):
            table = self.table() if log.has_edges else None
            pairs = {} if table is None else pairs_of(log, table)
            log = self.idle_log()
            if log is None or (log.has_edges and not (is_table(log) and log.earlier.base is table)):
                return NotImplemented
            log.pair_keys = pairs
        cdef int schema = log.schema_of(is_node, data)
        # With a cursor, an iterator is open. It must see the change as NetworkX's would.
        if schema < 0 or self.cursors or self.state != IDLE or self.log is not log:
            return NotImplemented
        if is_large or (data.count and log.with_large) or (is_multi and log.pair_keys is not None):
            return self.add_numbered(log, is_node, u, v, key, schema, data, is_large)
        if is_multi and key is None and (wants_key or log.is_keyed):
            return NotImplemented  # another thread has dropped `pair_keys`
        log.append(is_node, u, v, key, schema, data)
        return key

    cdef add_numbered(
        self, Log log, bint is_node, u, v, key, int schema, Attributes data, bint is_large
    ):
        """The slow end of `add`, for a row that depends on earlier rows of the same node or pair.

        Either it needs a key, or it may overwrite a large value.
        """
        cdef bint is_multi = self.multi and not is_node, is_done = False
        self.state = BUSY
        try:
            target = log.target_of(is_node, u, v)
            if data.count and log.with_large and not (is_multi and key is None):
                if target in log.with_large:  # NetworkX may free that value now, but we would not
                    return NotImplemented
            if is_large:
                log.with_large = log.with_large or set()
                log.with_large.add(target)
            found = log.take_key(target, key) if is_multi and log.pair_keys is not None else key
            if self.state != BUSY:
                return NotImplemented
            log.append(is_node, u, v, found if log.is_keyed and key is None else key, schema, data)
            log.n_numbered, is_done = len(log.ends), True
            return found if key is None else key
        finally:
            if not is_done:
                log.new_nodes = log.pair_keys = None
            self.end_step()

    cdef bint watch(self, Log log, Py_ssize_t n_rows, cursor) except -1:
        """Have `cursor(dicts)` called when the graph is filled, before anyone can change the dicts.

        Until `unwatch`, any addition fills the graph. Returns False, and does nothing, if the graph
        has already moved on from the first `n_rows` rows of `log`.
        """
        if self.cursors is None:
            cursors = set()  # which may run the collector, and so another thread
            self.cursors = self.cursors or cursors
        if self.state != IDLE or self.log is not log or len(log.codes) != n_rows:
            return False
        self.cursors.add(cursor)
        return True

    cdef int unwatch(self, cursor) except -1:
        if self.cursors is not None:
            self.cursors.discard(cursor)
        return 0

    def private_dicts(self):
        """The dicts that filling would give, for small questions; or None if there is no table.

        The caller must neither change them nor hand any out. They are built once, and become the
        graph's own when it is filled.
        """
        cdef Log log = self.idle_log()
        if log is None or not is_table(log):
            return None
        if log.private_dicts is None:
            with collector_paused():
                log.private_dicts = log.earlier.dicts()
        return log.private_dicts

    def graph_from(self, table):
        """A new graph with a table's contents, or None if it cannot defer."""
        return self.graph_of_table(table)

    cpdef tuple fill(self):
        """Fill the graph if need be, and return its `_node`, `_adj` and, if directed, `_pred`."""
        if self.state != FILLED:
            if self.log.earlier is None and size_of(self.log) < FEWEST_EDGES:
                self.build()
            else:
                with self.lock(), collector_paused():
                    self.build()
        return self.dicts

    cpdef tuple dicts_of(self, Log log):
        """New dicts with all that the log and its table hold."""
        if log.earlier is None:
            dicts = ({}, {}, {}) if self.directed else ({}, {})
        else:
            dicts, log.private_dicts = log.private_dicts, None
            dicts = dicts or log.earlier.dicts()  # with no import, which fails at shutdown
        log.replay(dicts)
        return dicts

    cdef int build(self) except -1:
        """Build the dicts, hand them to the open iterators, and make the graph an ordinary one."""
        cdef Log log = self.log
        cdef tuple dicts
        cdef State before = self.state
        if before == FILLED:
            return 0
        self.state = FILLING if before <= IDLE else CONTENDED
        try:
            if PROFILES and size_of(log) >= FEWEST_EDGES:
                dicts = filling(self.dicts_of, log)
                record_fill(n_edges_in(dicts[1], self.directed, self.multi), self.graph)
            else:
                dicts = self.dicts_of(log)
                for profile in tuple(PROFILES) if PROFILES else ():
                    profile.add_small_fill(self.graph)
            if self.cursors:
                for cursor in list(self.cursors):
                    if self.state != FILLED:
                        cursor(dicts)
        except BaseException:
            if self.state == FILLING:
                self.state = before
            raise
        if self.state != FILLED:  # or a signal handler has filled the graph meanwhile
            self.dicts, self.log, self.state = dicts, None, FILLED
            if self.namespace:
                self.make_ordinary(<object>self.namespace)
        return 0
