"""A lock that is cheap enough for `add_edge`, and that raises where it would deadlock.

The GIL guards its fields, so a thread that finds it free only writes its name there. The system's
lock comes into play when a second thread arrives. That one takes it on the owner's behalf, and then
waits for it. While any thread waits, newcomers queue too, so a loop of calls starves nobody.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.pythread cimport (
    NOWAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_type_lock,
)

from nx_detuf._core._tuning cimport POLL_MILLIS


cdef extern from "pythread.h" nogil:
    int PY_LOCK_ACQUIRED
    int PyThread_acquire_lock_timed(PyThread_type_lock lock, long long microseconds, int interrupt)


@cython.final
cdef class Lock:
    def __cinit__(self, str name not None, str noun not None):
        self.name, self.noun = name, noun
        self.handle = PyThread_allocate_lock()
        if not self.handle:
            raise MemoryError

    def __dealloc__(self):
        if self.handle:
            PyThread_free_lock(self.handle)

    def __enter__(self):
        acquire(self)

    def __exit__(self, kind, error, traceback):
        release(self)

    cdef int wait(self, unsigned long caller) except -1:
        """Take the system's lock, which is free only when the lock has no owner."""
        cdef bint acquired = False
        if self.owner == caller:
            raise RuntimeError(
                f"an {self.name} was used from inside one of its own calls, "
                f"as by a {self.noun}'s __hash__ or __eq__, or by a signal handler"
            )
        if self.owner and not self.handle_is_taken:
            self.handle_is_taken = PyThread_acquire_lock(self.handle, NOWAIT_LOCK)
        self.n_waiting += 1
        try:
            while not acquired:
                PyErr_CheckSignals()
                with nogil:
                    acquired = (
                        PyThread_acquire_lock_timed(self.handle, 1000 * POLL_MILLIS, 0)
                        == PY_LOCK_ACQUIRED
                    )
        finally:
            self.n_waiting -= 1
        self.handle_is_taken = True
        return 0
