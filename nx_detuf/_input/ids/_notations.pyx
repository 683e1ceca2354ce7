"""A node's *notation*: how it is written, as far as the same id could be written in another way.

A UUID, for example, could also be given as its 16 bytes. `_spellings` lists the notations. Most
nodes have none, and a tuple's is the tuple of those of its members. This runs for every new node of
a stream, so the commonest types are told apart here, in compiled code.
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
cdef object rare_notation = _spellings.rare_notation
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


cpdef object notation_of(node, int depth=0):
    """A node's notation, or None. `depth` counts the tuples around it."""
    kind = type(node)
    if kind is str:
        return DIGITS if is_digits(<str>node) else None
    if kind is int:
        return INTEGER
    if kind is bytes:
        return BYTES if len(<bytes>node) == 16 else None
    if isinstance(node, tuple):
        if depth >= max_depth:
            return None
        return tuple([notation_of(member, depth + 1) for member in <tuple>node])
    return notation_of(str.__str__(node)) if isinstance(node, str) else rare_notation(node)


cdef inline bint is_flat_like(node, known) except -1:
    """Whether `node` is a flat tuple with this notation. It spares making the node's own."""
    cdef Py_ssize_t i
    if type(node) is not tuple or type(known) is not tuple or len(<tuple>node) != len(<tuple>known):
        return False
    for i in range(len(<tuple>node)):
        if notation_of((<tuple>node)[i], 1) is not (<tuple>known)[i]:
            return False
    return True


def survey(list nodes not None):
    """For a list that nobody else holds: each item's hash, int64 (m,), and the set of notations."""
    hashes = np.empty(len(nodes), np.int64)
    cdef int64_t[::1] out = hashes
    cdef set notations = set()
    cdef Py_ssize_t i
    latest = None
    for i in range(out.shape[0]):
        poll_signals(i)
        if i + AHEAD < out.shape[0]:
            prefetch(PyList_GET_ITEM(nodes, i + AHEAD))
        out[i] = PyObject_Hash(nodes[i])
        if not is_flat_like(nodes[i], latest):
            latest = notation_of(nodes[i])
            notations.add(latest)
    return hashes, notations
