"""A breadth-first search that counts its work, and can pause."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from nx_detuf._core._tuning cimport CACHED_DICTS, DICT_GROUP
from nx_detuf._graphs.dicts._scan cimport prefetch_dicts

cdef enum:
    # Work is counted in neighbours read. These are NetworkX's other costs, in that unit.
    NODE_WORK = 4
    COMPONENT_WORK = 8
    FEW_NEIGHBOURS = 128  # NetworkX reads this many in the time that a Search takes to set up


def prefetched(nodes, tuple sides not None):
    """Yield the nodes of a list, and prefetch their rows in `sides` before each is needed."""
    cdef Py_ssize_t start
    for start in range(0, len(nodes), DICT_GROUP):
        group = nodes[start:start + DICT_GROUP]
        prefetch_dicts([side[node] for node in group for side in sides], True)
        yield from group


def small_component(G, source):
    """The component of `source` if it has few edges, and all its rows are dicts. Otherwise None."""
    cdef tuple sides = (G._succ, G._pred) if G.is_directed() else (G._adj,)
    cdef list queue = [source]
    cdef set seen = {source}
    cdef Py_ssize_t work = 0
    for node in queue:
        for side in sides:
            if type(side) is not dict or type(row := (<dict>side)[node]) is not dict:
                return None
            work += len(<dict>row)
            if work > FEW_NEIGHBOURS:
                return None
            for neighbour in <dict>row:
                if neighbour not in seen:
                    seen.add(neighbour)
                    queue.append(neighbour)
    return seen


@cython.final
cdef class Search:
    """Finds one component after another. Its arguments are the results of `views.sides_of`."""

    cdef tuple sides
    cdef set allowed
    cdef readonly list queue
    cdef readonly Py_ssize_t enough
    cdef Py_ssize_t turn  # the index in `queue` of the next node to read
    cdef Py_ssize_t group  # how many dicts are prefetched together
    cdef readonly set seen
    cdef readonly Py_ssize_t work  # over all components so far
    cdef readonly Py_ssize_t work_before  # over those before this one

    def __cinit__(self, tuple sides not None, set allowed):
        self.sides, self.allowed = sides, allowed
        # Other mappings may call the user's filters, which must not see more than in NetworkX.
        self.group = DICT_GROUP if type(sides[0]) is dict and len(sides[0]) > CACHED_DICTS else 1

    def start(self, source, Py_ssize_t enough):
        """Begin at `source`.

        Like NetworkX's, the search will stop once it has seen `enough` nodes.
        """
        self.seen, self.queue = {source}, [source]
        self.turn, self.enough = 0, enough
        self.work += COMPONENT_WORK
        self.work_before = self.work

    @property
    def n_waiting(self):
        return len(self.queue) - self.turn

    cdef inline int add(self, node) except -1:
        if node not in self.seen and (self.allowed is None or node in self.allowed):
            self.seen.add(node)
            self.queue.append(node)
        return 0

    cdef int read(self, row) except -1:
        if type(row) is dict:
            self.work += len(<dict>row)
            for neighbour in <dict>row:
                self.add(neighbour)
        else:
            for neighbour in row:
                self.work += 1
                self.add(neighbour)
        return 0

    cdef bint is_past(self, double least, double most) noexcept:
        """Whether the search should pause, by the limits of `run`."""
        if self.work < least:
            return False
        if 2 * len(self.seen) >= self.enough and self.turn < len(self.seen) // 8:
            return self.work >= least + 4 * most  # hubs have found half, so it may end soon
        # NetworkX would have to read the waiting nodes too.
        return self.work + (len(self.queue) - self.turn) * (
            <double>(self.work - self.work_before) / self.turn
        ) >= most

    def run(self, double least, double most):
        """Go on with the search. Returns True once `seen` is the component.

        It pauses, and returns False, when it has done `least` work and is bound to do `most`. With
        a negative `least` it does nothing.
        """
        cdef Py_ssize_t i, j, stop, n_sides = len(self.sides)
        cdef list rows
        if least < 0:
            return False
        while self.turn < len(self.queue):
            stop = min(len(self.queue), self.turn + self.group)
            rows = [side[self.queue[i]] for i in range(self.turn, stop) for side in self.sides]
            if stop - self.turn > 1:
                prefetch_dicts(rows, False)
            for i in range(stop - self.turn):
                for j in range(n_sides):
                    self.read(rows[i * n_sides + j])
                self.turn += 1
                self.work += NODE_WORK
                if len(self.seen) == self.enough:
                    return True
                if self.is_past(least, most):
                    return False
            PyErr_CheckSignals()
        return True
