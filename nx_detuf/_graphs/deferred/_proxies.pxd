from nx_detuf._graphs.deferred._deferral cimport Deferral


cdef class DictProxy:
    cdef readonly Deferral deferral
    cdef int position  # in `Deferral.dicts`

    cdef dict filled(self)


cdef DictProxy new_proxy(Deferral deferral, int position)
cpdef graph_of(Deferral deferral)
