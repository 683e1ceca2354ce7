"""A lock that is cheap enough for `add_edge`, and that raises where it would deadlock."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.pythread cimport (
    NOWAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_get_thread_ident, PyThread_release_lock, PyThread_type_lock,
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
        self.acquire()

    def __exit__(self, kind, error, traceback):
        self.release()

    cdef int acquire(self) except -1:
        cdef unsigned long caller = PyThread_get_thread_ident()
        cdef bint acquired = PyThread_acquire_lock(self.handle, NOWAIT_LOCK)
        if not acquired and self.owner == caller:
            raise RuntimeError(
                f"an {self.name} was used from inside one of its own calls, "
                f"as by a {self.noun}'s __hash__ or __eq__, or by a signal handler"
            )
        while not acquired:
            PyErr_CheckSignals()
            with nogil:
                acquired = (
                    PyThread_acquire_lock_timed(self.handle, 1000 * POLL_MILLIS, 0)
                    == PY_LOCK_ACQUIRED
                )
        self.owner = caller
        return 0

    cdef void release(self) noexcept:
        self.owner = 0
        PyThread_release_lock(self.handle)
