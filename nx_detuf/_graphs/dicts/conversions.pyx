"""Keep NetworkX's dispatcher from caching our "conversion" of a graph, which is the graph itself.

The dispatcher takes a dict from the graph's cache, looks for an earlier conversion, asks us for one
and stores that. Taking the dict out of the graph is not enough: another thread may hold it too,
find what this one stores, and warn of a cached graph. So the dict also changes its class.
"""

from nx_detuf._graphs.guard import doubt_about_python


cdef extern from "Python.h":
    """
    static void detuf_set_class(PyObject *mapping, PyObject *kind) {
        if (PyType_HasFeature((PyTypeObject *)kind, Py_TPFLAGS_HEAPTYPE))
            Py_INCREF(kind);
        Py_SET_TYPE(mapping, (PyTypeObject *)kind);
    }
    """
    void set_class "detuf_set_class"(object mapping, object kind)

cdef bint may_set_class = doubt_about_python() is None


cdef class Forgetful(dict):
    """A dict that stores nothing. It adds no field, so any plain dict can become one."""

    def __setitem__(self, key, value):
        pass

    def setdefault(self, key, default=None, /):
        return default


cdef int drop(holder, str key) except -1:
    """Take the dict of this key out of another, and have it store nothing for those who hold it."""
    if type(found := holder.pop(key, None)) is dict and may_set_class:
        set_class(found, Forgetful)
    return 0


def drop_our_entry(G):
    """Leave nothing of ours in G's cache. It runs no Python code, and so lets no thread in."""
    cache = getattr(G, "__networkx_cache__", None)
    if cache and (backends := cache.get("backends")) is not None:
        drop(backends, "detuf")
        if not backends:
            drop(cache, "backends")
