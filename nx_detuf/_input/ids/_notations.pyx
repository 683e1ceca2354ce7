"""The form of a node: what of its type and value decides how else it could be spelled.

Most nodes have none. A tuple's form is the tuple of its parts' forms. This runs for every new node
of a stream, so only the commonest types are told apart here.
"""

from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject_Hash
from libc.stdint cimport int64_t

from nx_detuf._core._atomics cimport prefetch
from nx_detuf._core._tuning cimport AHEAD, poll_signals

import numpy as np

from nx_detuf._input.columns import MAX_DEPTH
from nx_detuf._input.ids import _spellings

cdef enum:
    MOST_DIGITS = 40  # of a string that may have been meant as a number

cdef object INTEGER = _spellings.INTEGER, DIGITS = _spellings.DIGITS, BYTES = _spellings.BYTES
cdef object rare_form = _spellings.rare_form
cdef int max_depth = MAX_DEPTH


cdef inline bint is_digits(str text) except -1:
    """Whether it is what `str` gives for an integer."""
    cdef Py_ssize_t i, first, n = len(text)
    if not 0 < n <= MOST_DIGITS:
        return False
    first = text[0] == "-"
    for i in range(first, n):
        if not "0" <= <Py_UCS4>text[i] <= "9":
            return False
    return n > first and (n == 1 or text[first] != "0")


cpdef object form_of(node, int depth=0):
    kind = type(node)
    if kind is str:
        return DIGITS if is_digits(<str>node) else None
    if kind is int:
        return INTEGER
    if kind is bytes:
        return BYTES if len(<bytes>node) == 16 else None
    if isinstance(node, tuple):
        return tuple([form_of(x, depth + 1) for x in <tuple>node]) if depth < max_depth else None
    return form_of(str.__str__(node)) if isinstance(node, str) else rare_form(node)


cdef inline bint is_flat_like(node, form) except -1:
    """Whether a tuple with no tuple in it has this form, without making one."""
    cdef Py_ssize_t i
    if type(node) is not tuple or type(form) is not tuple or len(<tuple>node) != len(<tuple>form):
        return False
    for i in range(len(<tuple>node)):
        if form_of((<tuple>node)[i], 1) is not (<tuple>form)[i]:
            return False
    return True


def survey(list nodes not None):
    """The hash of each item of a list that nobody else holds, int64; and the set of their forms."""
    hashes = np.empty(len(nodes), np.int64)
    cdef int64_t[::1] out = hashes
    cdef set forms = set()
    cdef Py_ssize_t i
    latest = None
    for i in range(out.shape[0]):
        poll_signals(i)
        if i + AHEAD < out.shape[0]:
            prefetch(PyList_GET_ITEM(nodes, i + AHEAD))
        out[i] = PyObject_Hash(nodes[i])
        if not is_flat_like(nodes[i], latest):
            latest = form_of(nodes[i])
            forms.add(latest)
    return hashes, forms
