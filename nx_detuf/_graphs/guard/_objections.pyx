"""Combine the guard's three checks. Every new graph and every call asks, so results are cached."""

from cpython.dict cimport PyDict_Next
from cpython.object cimport PyObject

import sys

from networkx import Graph

from nx_detuf._backend_info import ALGORITHMS
from nx_detuf._graphs.guard._patches import WATCHED, find_patch, is_from_networkx
from nx_detuf._graphs.guard._releases import IS_TESTED, doubt_about_python, verdict


cdef extern from "Python.h":
    """
    #define detuf_has_plain_getattr(x) (Py_TYPE(x)->tp_getattro == PyObject_GenericGetAttr)
    """
    bint has_plain_getattr "detuf_has_plain_getattr"(object value)
    object PyObject_GenericGetDict(object holder, void* context)

cdef tuple CLASSES = WATCHED
cdef unsigned int[::1] versions = memoryview(bytearray(4 * len(CLASSES))).cast("I")
cdef object patch = None  # the result of `find_patch` when the classes had `versions`
cdef object python_doubt = doubt_about_python()
cdef bint is_tested = IS_TESTED
cdef object is_finalizing = sys.is_finalizing, GRAPH = Graph, NO_GRAPH = object()
# The methods and views that we bypass when we read a graph's dicts.
cdef frozenset READERS = frozenset([
    "adj", "succ", "pred", "neighbors", "nodes", "edges", "degree", "size", "number_of_edges",
    "is_directed", "is_multigraph",
])


cdef object current_patch():
    """`find_patch`, which is run again only after a class has changed."""
    global patch
    cdef Py_ssize_t i
    for i in range(len(CLASSES)):
        if version_of(CLASSES[i]) != versions[i] or not versions[i]:
            break
    else:
        return patch
    # A class gets its version tag at its first attribute look-up, so we make one here.
    before = [version_of(cls) for cls in CLASSES if hasattr(cls, "__init__")]
    if 0 in before:
        return "a class has been patched too often to keep track"
    patch = find_patch()
    for i in range(len(CLASSES)):
        versions[i] = before[i]
    return patch


cdef object doubt_about(G):
    """Why this object might not behave as NetworkX's classes do, or None."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
    if not issubclass(type(G), GRAPH) or not has_plain_getattr(G):
        return "the object only acts like a NetworkX graph"
    attributes = PyObject_GenericGetDict(G, NULL)
    while PyDict_Next(attributes, &position, &name, &value):
        if type(<object>name) is not str:
            continue
        key, kind = <object>name, type(<object>value)
        if key in READERS and not is_from_networkx(kind):
            return f"the graph has its own {key}"
    return None


cdef object doubt_about_release(str job, G):
    """The verdict on a job under an untested NetworkX, and on any job that it rests on."""
    if job not in ALGORITHMS:
        return verdict("building" if job == "deferring" else job)
    is_view = hasattr(G, "_graph") or getattr(G, "_adj", {}).__class__ is not dict
    reason = verdict("algorithms") or verdict(job)
    return verdict(f"{job} on views") if is_view and not reason else reason


cpdef objection(str job, G=NO_GRAPH):
    """None if we may do a job, on G if that is given. Otherwise, why not.

    A job is one of `_cases.JOBS`, or "deferring". Asking may run its trial, so a caller who may yet
    decline for another reason passes None first, which leaves the release out.
    """
    if is_finalizing():
        return "the interpreter is shutting down"  # our modules cannot be imported then
    if python_doubt is not None and job == "deferring":
        return python_doubt
    reason = current_patch() or (None if G is NO_GRAPH else doubt_about(G))
    return reason if reason or is_tested or job is None else doubt_about_release(job, G)
