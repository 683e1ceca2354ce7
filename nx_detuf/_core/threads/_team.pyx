"""A leader, and helpers that take part in its work whenever they turn up.

There is no barrier of fixed size. The leader opens a gate, runs the task itself, closes the gate
and waits only for the helpers inside. So a helper that is late, or never starts, delays nobody.
"""

cimport cython
from cpython.pythread cimport PyThread_get_thread_ident
from libc.stdint cimport int64_t

from nx_detuf._core._atomics cimport add64, back_off, cas64, load64, millis, store64
from nx_detuf._core._tuning cimport CHUNKS_BETWEEN_POLLS, POLL_MILLIS


cdef extern from "Python.h":
    int check_signals "PyErr_CheckSignals"()  # declared so as to leave its exception pending

cdef enum:
    # The gate is one word: the task's serial number, the OPEN bit, and the helpers inside.
    OPEN = 1 << 15
    SERIAL_SHIFT = 16


cdef struct Pass:
    ChunkTask task
    void* job
    int64_t next
    int64_t stop
    int64_t step
    int64_t helped


cdef void claim_chunks(void* job, int slot) noexcept nogil:
    """One thread's share of `Team.each`: take the next chunk of a `Pass`, until none is left."""
    cdef Pass* work = <Pass*>job
    cdef int64_t start, claimed = 0
    while True:
        start = add64(&work.next, work.step)
        if start >= work.stop:
            break
        work.task(work.job, start, min(start + work.step, work.stop))
        claimed += 1
    if slot:
        add64(&work.helped, claimed)


@cython.final
cdef class Team:
    """Up to `size` threads, led by the one that creates the team."""

    def __cinit__(self, int size):
        if not 1 <= size < OPEN:
            raise ValueError(f"a team cannot have {size} threads")
        self.size = size
        self._leader = PyThread_get_thread_ident()
        self._next_poll = millis() + POLL_MILLIS

    @property
    def present(self):
        """How many helpers are serving now."""
        return load64(&self._present)

    @property
    def helped(self):
        """How many chunks of work the helpers have done."""
        return self._helped

    def serve(self, int slot):
        """Help with every task until the team is dismissed."""
        cdef int64_t gate, last_served = 0
        cdef int waited = 0
        if <unsigned long>PyThread_get_thread_ident() == self._leader:
            return  # joblib ran the task in line: waiting here would block the leader for ever
        with nogil:
            add64(&self._present, 1)
            while not load64(&self._dismissed):
                gate = load64(&self._gate)
                if not gate & OPEN or gate >> SERIAL_SHIFT == last_served:
                    back_off(&waited)
                elif cas64(&self._gate, gate, gate + 1) == gate:
                    self._task(self._job, slot)
                    add64(&self._gate, -1)
                    last_served = gate >> SERIAL_SHIFT
                    waited = 0
            add64(&self._present, -1)

    def dismiss(self):
        """Make every call of `serve`, present or future, return."""
        store64(&self._dismissed, 1)

    cdef void share(self, Task task, void* job) noexcept nogil:
        """Run `task` here, and once on each helper that turns up before it ends here."""
        cdef int waited = 0
        if self.size == 1:
            task(job, 0)
            return
        self._task = task
        self._job = job
        add64(&self._gate, (1 << SERIAL_SHIFT) + OPEN)
        task(job, 0)
        add64(&self._gate, -<int64_t>OPEN)
        while load64(&self._gate) & (OPEN - 1):
            back_off(&waited)

    cdef bint signalled(self) noexcept nogil:
        """Let the leader run signal handlers, if that is due.

        True if an exception is now pending.
        """
        cdef int failed = 0
        if millis() >= self._next_poll:
            with gil:
                failed = check_signals()
            self._next_poll = millis() + POLL_MILLIS
        return failed

    cdef int poll(self) except -1 nogil:
        """`signalled`, for use between tasks: it raises."""
        return -1 if self.signalled() else 0

    cdef int each(self, ChunkTask task, void* job, Py_ssize_t total, Py_ssize_t step) except -1:
        """Call `task(job, start, stop)` on all threads, over range(total) in chunks of `step`."""
        cdef Pass work = Pass(task, job, 0, 0, step, 0)
        with nogil:
            while work.stop < total:
                work.next = work.stop
                work.stop = min(total, work.next + step * self.size * CHUNKS_BETWEEN_POLLS)
                self.share(claim_chunks, &work)
                self.poll()
        self.credit(work.helped)
        return 0

    cdef void credit(self, int64_t chunks) noexcept nogil:
        """Count chunks that helpers did, so that tests can prove that they ran."""
        self._helped += chunks
