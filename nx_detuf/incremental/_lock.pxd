from cpython.pythread cimport PyThread_type_lock


cdef class Lock:
    cdef PyThread_type_lock handle
    cdef unsigned long owner
    cdef str name, noun

    cdef int acquire(self) except -1
    cdef void release(self) noexcept
