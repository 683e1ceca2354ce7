cpdef object notation_of(node, int depth=*)
