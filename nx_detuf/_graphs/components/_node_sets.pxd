from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from nx_detuf._input.numbering._node_index cimport NodeIndex


cdef class NodeGroups:
    cdef list nodes
    cdef int64_t[::1] starts  # (groups + 1,): where each group's slots start
    cdef int32_t[::1] members  # (slots,): the node in each slot

    cdef inline void look_ahead(self, Py_ssize_t slot) noexcept
    cdef set fill(self, set result, Py_ssize_t start, Py_ssize_t stop)


cdef class NodeSets(NodeGroups):
    cdef list objects
    cdef NodeIndex index
    cdef object neighbours_of
    cdef const int32_t[::1] labels
    cdef const uint8_t[::1] searched
    cdef int32_t[::1] slots  # (n,): each node's slot, or -1 if its component is not searched
    # The arcs of the searched components, as a CSR matrix over slots.
    cdef int64_t[::1] pointers
    cdef int32_t[::1] neighbours
    cdef uint32_t[::1] arcs  # each entry's place in `objects`, if there are any

    cdef int compress(self, const int32_t[:] tails, const int32_t[:] heads) except -1
    cpdef set component_of(self, int32_t node, source)
    cdef set search(self, int32_t label, int32_t source, set result)
    cdef set search_view(self, int32_t label, int32_t start, source)
