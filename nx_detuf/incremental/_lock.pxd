from cpython.pythread cimport PyThread_get_thread_ident, PyThread_release_lock, PyThread_type_lock


cdef class Lock:
    cdef unsigned long owner  # the thread that has the lock, or 0
    cdef int n_waiting
    cdef PyThread_type_lock handle  # the system's lock, on which threads wait
    cdef bint handle_is_taken  # for the owner, who must then release it
    cdef str name, noun

    cdef int wait(self, unsigned long caller) except -1


cdef inline int acquire(Lock lock) except -1:
    cdef unsigned long caller = PyThread_get_thread_ident()
    if lock.owner or lock.n_waiting:
        lock.wait(caller)
    lock.owner = caller
    return 0


cdef inline void release(Lock lock) noexcept:
    lock.owner = 0
    if lock.handle_is_taken:
        lock.handle_is_taken = False
        PyThread_release_lock(lock.handle)
