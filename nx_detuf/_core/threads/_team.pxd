from libc.stdint cimport int64_t

from nx_detuf._core._tuning cimport PASS_CHUNK


# `job` points to the arguments, which all threads share.
# `slot` is 0 for the leader and 1..size-1 for the helpers.
ctypedef void (*Task)(void* job, int slot) noexcept nogil
ctypedef void (*ChunkTask)(void* job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil


cdef class Team:
    cdef readonly int size
    cdef unsigned long _leader
    cdef int64_t _next_poll
    cdef int64_t _present
    cdef int64_t _helped
    cdef readonly int64_t reserved  # how many reservations the helpers have made in rounds
    cdef char _padding[64]  # helpers spin on the next line of cache, and on nothing above
    cdef int64_t _gate
    cdef int64_t _dismissed
    cdef Task _task
    cdef void* _job

    cdef void share(self, Task task, void* job) noexcept nogil
    cdef bint signalled(self) noexcept nogil
    cdef int poll(self) except -1 nogil
    cdef int each(self, ChunkTask task, void* job, Py_ssize_t total, Py_ssize_t step) except -1
    cdef void credit(self, int64_t chunks) noexcept nogil


cdef inline int poll_leader(Team team, Py_ssize_t step) except -1 nogil:
    """`poll_signals`, for a loop that the leader runs alone and without the GIL."""
    return team.poll() if step % PASS_CHUNK == 0 else 0
