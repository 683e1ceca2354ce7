from nx_detuf._graphs.deferred._deferral cimport Deferral
from nx_detuf._graphs.deferred._namespace cimport Namespace


cdef int set_shadows(Namespace attributes, Deferral deferral) except -1
cdef bint is_stock(attributes) except -1
