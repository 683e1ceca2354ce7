from nx_detuf._graphs.deferred._deferral cimport Deferral
from nx_detuf._graphs.deferred._namespace cimport Namespace

cdef frozenset PARAMETERS

cdef int set_overrides(Namespace attributes, Deferral deferral) except -1
cdef bint builds_as_usual(attributes) except -1
cdef bint may_log(Deferral deferral) except -1
