cpdef object form_of(node, int depth=*)
