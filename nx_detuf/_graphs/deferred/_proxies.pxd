from nx_detuf._graphs.deferred._deferral cimport Deferral


cdef class StandIn:
    cdef readonly Deferral deferral
    cdef int place

    cdef dict real(self)


cdef StandIn new_stand_in(Deferral deferral, int place)
cpdef graph_of(Deferral deferral)
