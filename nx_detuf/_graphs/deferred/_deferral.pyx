"""What a deferred graph holds: a log, and the table before it; or else, for good, its dicts.

The whole state is one `log`, which only grows, and which each step replaces by one assignment when
it has finished. So an error loses nothing. A step that can run Python code is `busy` meanwhile.
Another thread waits for a long step. Whoever still finds it busy, such as a signal handler, fills
the dicts, which needs nothing that a step changes.
"""

cimport cython
from cpython.weakref cimport PyWeakref_NewRef

from nx_detuf._graphs.deferred._log cimport LIGHT_BYTES, is_light, new_log, pairs_of, weight_of
from nx_detuf._graphs.guard._objections cimport objection

import os
import threading

from nx_detuf._graphs.dicts.plain import collector_paused

MIN_ROWS = 1000  # with fewer, NetworkX has built the graph before a table is made and filled
MOST_ROWS = 2**30 - 1  # each of which may bring two nodes
LOG_ROWS = 1 << 14  # they are numbered together, while their objects are still in the cache

cdef enum:
    LOG_BYTES = 1 << 22  # of large nodes and keys, which NetworkX frees when it has equal ones
    # Filling the dicts takes about as long as making this many tables and asking each something.
    TABLES_PER_FILLING = 16
    ENDS_BY_DICT = 4096  # beyond that, a question has the log numbered by the quicker table


cdef Deferral new_deferral(G, bint directed, bint multi, retire):
    cdef Deferral self = Deferral.__new__(Deferral)
    self.kind, self.graph, self.retire = type(G), PyWeakref_NewRef(G, None), retire
    self.directed, self.multi, self.log = directed, multi, new_log(directed, multi)
    self.checked, self.log_rows = -1, LOG_ROWS
    return self


cdef inline Py_ssize_t size_of(Log log) noexcept:
    return max(log.rows_held, log.n_held) + len(log.codes)


cdef inline bint is_table(Log log) except -1:
    return not log.codes and log.held is not None and not log.held.batches


@cython.final
cdef class Deferral:
    """The stand-ins and shadows of one graph share it. It refers to the graph only weakly."""

    cdef object lock(self):
        if self.locks is None:
            self.locks = {}  # by process, since a fork can copy a lock that is held
        return self.locks.setdefault(os.getpid(), threading.RLock())

    cdef Log free_log(self):
        """The log, or None if the caller must turn to the dicts."""
        if self.busy or self.filling:
            with self.lock():
                pass
        return None if self.busy or self.filling else self.log

    cdef bint digest(self, bint whole) except -1:
        """Number the log's rows; and if `whole`, make one table of all. False if that cannot be."""
        if objection("deferring"):
            return False
        from nx_detuf._graphs.table import Growth

        cdef Log log, following
        with self.lock():
            log = self.free_log()
            if log is None or size_of(log) > MOST_ROWS:
                return False
            self.busy = True
            try:
                held = log.held or Growth.empty(self.directed, self.multi)
                if log.codes:
                    held = held.after(log.ends, log.codes, log.forms, log.values, log.keys)
                if whole and held.batches:
                    self.spent += len(held.base.u) + len(held.base.nodes)
                    held = held.joined()
                following = log.following(held)
            finally:
                self.busy = False
            if self.filling or self.log is not log:
                return False
            self.log = following
        return True

    def table(self):
        """The graph as a table. Where the dicts are the quicker way, it fills them instead."""
        cdef Log log = None if objection("deferring") else self.free_log()
        if log is not None and not is_table(log):
            if size_of(log) >= max(MIN_ROWS, 1) and self.spent <= TABLES_PER_FILLING * size_of(log):
                self.digest(True)
            log = self.free_log()
            if log is not None and is_table(log):
                log.pairs = None  # it is large, and the graph may well be complete
        if log is not None and is_table(log):
            return log.held.base
        self.fill()
        return None

    def start_from(self, table):
        """Make an empty graph that of a table. False if it is no longer empty."""
        from nx_detuf._graphs.table import Growth

        following = new_log(self.directed, self.multi).following(Growth.of(table))
        if not self.is_empty():
            return False
        self.log = following
        return True

    cdef bint is_empty(self) noexcept:
        if self.log is None or self.busy or self.filling or (self.watchers and len(self.watchers)):
            return False
        return size_of(self.log) == 0

    def is_small(self):
        return self.log is not None and size_of(self.log) < max(MIN_ROWS, 1)

    def count_edges(self):
        """Or None, if the graph now has its dicts."""
        cdef Log log = None if objection("deferring") else self.log
        if log is not None and log.held is None and len(log.codes) < max(MIN_ROWS, 1):
            if self.spent <= TABLES_PER_FILLING * len(log.codes):  # it may yet become large
                self.spent += len(log.codes)
                return log.replay(({}, {}, {}) if self.directed else ({}, {}))
        table = self.table()
        return None if table is None else len(table.counted().u)

    cdef Log caught_up(self):
        """`free_log`, with all its nodes numbered."""
        cdef Log log = self.free_log()
        if log is not None and log.held is not None and len(log.ends) - log.seen > ENDS_BY_DICT:
            log = self.free_log() if self.digest(False) else None
        if log is None or (log.fresh is not None and log.seen == len(log.ends)):
            return log
        self.busy = True
        try:
            log.catch_up()
        finally:
            self.busy = False
        return log if self.log is log else None

    cdef Py_ssize_t count_nodes(self) except -2:
        """Or -1, if the dicts must tell."""
        cdef Log log = self.caught_up()
        return -1 if log is None else log.n_held + len(log.fresh)

    cdef Py_ssize_t number(self, node) except -3:
        """The node's place in the graph, or -1; or -2, if the dicts must tell."""
        cdef Log log = self.caught_up()
        if log is None:
            return -2
        self.busy = True
        try:
            number = log.number(node, False)
        finally:
            self.busy = False
        return number if self.log is log else -2

    cdef Log with_room(self):
        """`free_log`, with room for another row.

        Numbering the rows frees a node's repeated objects, unless the table must keep them all.
        """
        cdef Log log = self.free_log()
        if log is not None and (len(log.codes) >= self.log_rows or log.n_bytes > LOG_BYTES):
            log = self.free_log() if self.digest(False) else None
        return log if log is None or log.n_bytes <= LOG_BYTES else None

    cdef object add(self, bint is_node, u, v, key, Data data, bint wants_key):
        """Log a row, and return its key. NotImplemented leaves the row to NetworkX's own method."""
        cdef bint heavy = False, is_multi = self.multi and not is_node
        cdef Py_ssize_t k, of_u = weight_of(u), of_v = weight_of(v)
        cdef Py_ssize_t of_key = 0 if key is None else weight_of(key)
        if min(of_u, of_v, of_key) < 0:
            return NotImplemented
        for k in range(data.count):
            heavy = heavy or not is_light(<object>data.values[k])
        cdef Log log = self.with_room()
        if log is None:
            return NotImplemented
        if max(of_u, of_v, of_key) > LIGHT_BYTES:
            log.n_bytes += of_u + of_v + of_key
        if is_multi and key is None and log.pairs is None and (wants_key or log.is_keyed):
            table = self.table() if log.has_edges else None
            pairs = {} if table is None else pairs_of(log, table)
            log = self.free_log()
            if log is None or (log.has_edges and not (is_table(log) and log.held.base is table)):
                return NotImplemented
            log.pairs = pairs
        cdef int form = log.form_of(is_node, data)
        # An open iterator must see the change as NetworkX's would, and only the dicts can show it.
        if form < 0 or self.watchers or self.busy or self.filling or self.log is not log:
            return NotImplemented
        if heavy or (data.count and log.guarded) or (is_multi and log.pairs is not None):
            return self.add_indexed(log, is_node, u, v, key, form, data, heavy)
        if is_multi and key is None and (wants_key or log.is_keyed):
            return NotImplemented  # another thread has dropped the pairs
        log.append(is_node, u, v, key, form, data)
        return key

    cdef add_indexed(self, Log log, bint is_node, u, v, key, int form, Data data, bint heavy):
        cdef bint is_multi = self.multi and not is_node, is_done = False
        self.busy = True
        try:
            place = log.place_of(is_node, u, v)
            if data.count and log.guarded and not (is_multi and key is None):
                if place in log.guarded:  # NetworkX may free a value now, which a log would keep
                    return NotImplemented
            if heavy:
                log.guarded = log.guarded or set()
                log.guarded.add(place)
            found = log.take_key(place, key) if is_multi and log.pairs is not None else key
            if self.filling or self.log is not log:
                return NotImplemented
            log.append(is_node, u, v, found if log.is_keyed and key is None else key, form, data)
            log.seen, is_done = len(log.ends), True
            return found if key is None else key
        finally:
            if not is_done:
                log.fresh = log.pairs = None
            self.busy = False

    def watch(self, table, watcher):
        """Have `watcher` shown the dicts before anyone can change them. Until `unwatch`, the graph
        stays that of this table, or gets its dicts. False if it is too late for that.
        """
        cdef Log log = self.free_log()
        if log is None or not is_table(log) or log.held.base is not table:
            return False
        return not log.codes and self.watch_log(log, watcher)

    cdef bint watch_log(self, Log log, watcher) except -1:
        cdef Py_ssize_t rows = len(log.codes)
        if self.watchers is None:
            watchers = set()
            self.watchers = self.watchers or watchers
        if self.busy or self.filling or self.log is not log or len(log.codes) != rows:
            return False
        self.watchers.add(watcher)
        return True

    def unwatch(self, watcher):
        if self.watchers is not None:
            self.watchers.discard(watcher)

    cpdef tuple fill(self):
        """The graph's `_node`, `_adj` and, if it is directed, `_pred`."""
        if self.dicts is None:
            if self.log.held is None:
                self.build()
            else:
                with self.lock(), collector_paused():
                    self.build()
        return self.dicts

    cdef int build(self) except -1:
        cdef Log log = self.log
        cdef tuple dicts
        if log is None:
            return 0
        self.filling += 1
        try:
            if log.held is None:
                dicts = ({}, {}, {}) if self.directed else ({}, {})
            else:
                dicts = log.held.dicts()  # with no import, which would fail at shutdown
            log.replay(dicts)
            if self.watchers:
                for watcher in list(self.watchers):
                    if self.dicts is None:
                        watcher(dicts)
        finally:
            self.filling -= 1
        if self.dicts is None:  # or a signal handler has filled the graph meanwhile
            self.dicts, self.log = dicts, None
            if self.namespace:
                self.retire(<object>self.namespace)
        return 0
