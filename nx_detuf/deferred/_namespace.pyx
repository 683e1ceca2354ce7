"""A deferred graph's `__dict__`, and putting a plain one back."""

cimport cython
from cpython.dict cimport PyDict_GetItem, PyDict_Items, PyDict_Next, PyDict_SetItem, PyDict_Update
from cpython.object cimport PyObject
from cpython.weakref cimport PyWeakref_NewRef

from nx_detuf.deferred._stand_ins cimport StandIn

from nx_detuf.deferred._views import adopt, set_class

cdef frozenset VIEW_MODULES = frozenset(
    ["networkx.classes.coreviews", "networkx.classes.reportviews"]
)
cdef tuple VIEW_PLACES = ("_atlas", "_nodes", "_adjdict", "_succ", "_pred")
cdef dict GRAPH_PLACES = {"_node": 0, "_adj": 1, "_succ": 1, "_pred": 2}
cdef frozenset MERE_MAPPINGS = frozenset(["adj", "succ", "pred", "nodes"])
cdef dict places_of_views = {}


cdef class Shadow:
    """A method that is set on a graph itself, for as long as the graph is deferred."""


@cython.final
cdef class Cache(dict):
    """A deferred graph's `__networkx_cache__`, and the dict of backends in it.

    The dispatcher makes a backend's entry just before that backend converts the graph. Another
    backend must find the dicts, since it may read anything else in another way.
    """

    cdef Deferral deferral
    cdef bint is_inner

    def setdefault(self, key, default=None, /):
        if not self.is_inner and key == "backends" and type(default) is dict:
            default = new_cache(default, self.deferral, True)
        value = dict.setdefault(self, key, default)
        if self.is_inner and key != "detuf" and self.deferral is not None:
            self.deferral.fill()
        return value

    def __reduce_ex__(self, protocol):
        return dict, (PyDict_Items(self),)


cdef Cache new_cache(dict items, Deferral deferral, bint is_inner):
    cdef Cache self = Cache.__new__(Cache)
    self.deferral, self.is_inner = deferral, is_inner
    PyDict_Update(self, items)
    return self


cdef int watch_cache(Namespace attributes) except -1:
    cdef PyObject* cache = PyDict_GetItem(attributes, "__networkx_cache__")
    if cache != NULL and Py_REFCNT(cache) == 1 and type(<object>cache) is dict:
        ours = new_cache(<dict>cache, attributes.deferral, False)
        PyDict_SetItem(attributes, "__networkx_cache__", ours)
    return 0


cdef inline bint is_view(value) except -1:
    module = None if type(value) is dict else getattr(type(value), "__module__", None)
    return type(module) is str and module in VIEW_MODULES


cdef settled(value):
    """The dict of a stand-in. A view of NetworkX's has its stand-ins and its class replaced."""
    kind = type(value)
    if kind is StandIn:
        return (<StandIn>value).real()
    if kind is Cache:
        return {key: settled(x) if type(x) is Cache else x for key, x in PyDict_Items(value)}
    if not is_view(value):
        return value
    places = places_of_views.get(kind)
    if places is None:
        places = places_of_views[kind] = [name for name in VIEW_PLACES if hasattr(value, name)]
    for name in <list>places:
        held = getattr(value, name, None)
        real = settled(held)
        if real is not held:
            setattr(value, name, real)
            if name == "_adjdict" and getattr(value, "_nbunch", None) is None:
                value._nodes_nbrs = real.items
    if type(value) is not value.__class__:
        set_class(value, value.__class__)
    return value


cpdef settle(G):
    """Fill G, or the graph under it, and leave nothing of ours in G's attributes."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
    attributes = PyObject_GenericGetDict(G, NULL)
    if type(attributes) is Namespace and (<Namespace>attributes).deferral is not None:
        (<Namespace>attributes).deferral.fill()
        if (<Namespace>attributes).is_retired:  # by the filling
            return
    # NetworkX's own setters would delete the cached views, under anyone who is going through these.
    cdef list others = []
    while PyDict_Next(attributes, &position, &name, &value):
        if type(<object>value) is not dict and not isinstance(<object>value, Shadow):
            others.append(<object>name)
            others.append(<object>value)
    for position in range(0, len(others), 2):
        real = settled(others[position + 1])
        if real is not others[position + 1]:
            if dict.get(attributes, others[position]) is others[position + 1]:
                PyDict_SetItem(attributes, others[position], real)
    cdef dict plain = {}
    if type(attributes) is Namespace and not (<Namespace>attributes).is_retired:
        position = 0  # no Python code runs from here on, so no thread's new attribute is lost
        while PyDict_Next(attributes, &position, &name, &value):
            if not isinstance(<object>value, Shadow):
                PyDict_SetItem(plain, <object>name, <object>value)
        PyObject_GenericSetDict(G, plain, NULL)
        (<Namespace>attributes).is_retired = True


cdef Namespace take_over(G, Deferral deferral):
    """Give G a namespace with the attributes that it has."""
    cdef Namespace self = Namespace.__new__(Namespace)
    self.graph = PyWeakref_NewRef(G, None)
    dict.update(self, PyObject_GenericGetDict(G, NULL))
    if deferral is not None:
        self.deferral, deferral.namespace = deferral, <PyObject*>self
    PyObject_GenericSetDict(G, self, NULL)
    return self


def shadow_view(view, dict shadows not None):
    """Set these methods on a view of a deferred graph, which has no deferral of its own."""
    cdef Namespace attributes = take_over(view, None)
    dict.update(attributes, shadows)
    attributes.is_open = True


@cython.final
cdef class Namespace(dict):
    """Whoever reads it whole, or changes it, gets just what NetworkX would hold.

    Only NetworkX's setters and cached properties write to it as a dict: plain assignment to an
    attribute does not come through here. A setter may still hold it when the graph has a plain dict
    again, so from then on it forwards.
    """

    def __del__(self):
        if self.deferral is not None and self.deferral.namespace == <PyObject*>self:
            self.deferral.namespace = NULL
            self.deferral.graph_attributes = dict.get(self, "graph")

    cdef object current(self):
        G = self.graph()
        if G is not None and not self.is_retired:
            settle(G)
        attributes = self if G is None else PyObject_GenericGetDict(G, NULL)
        if attributes is self:  # it has outlived its graph
            attributes = {
                name: settled(value)
                for name, value in PyDict_Items(self) if not isinstance(value, Shadow)
            }
        return attributes

    def __setitem__(self, name, value):
        cdef bint is_usual
        if type(value) is StandIn and (<StandIn>value).deferral is self.deferral:
            is_usual = GRAPH_PLACES.get(name) == (<StandIn>value).place
        else:
            is_usual = self.is_open and name not in GRAPH_PLACES and is_view(value)
            if is_usual and self.deferral is not None and name not in MERE_MAPPINGS:
                if self.deferral.is_small() and not self.deferral.is_empty():
                    self.deferral.fill()  # the view's first use would, and take longer
                else:
                    adopt(value)
        if self.is_retired or not is_usual:
            attributes = self.current()
            attributes[name] = value = settled(value) if is_usual else value
        PyDict_SetItem(self, name, value)

    def __delitem__(self, name):
        del self.current()[name]
        dict.pop(self, name, None)

    def __getitem__(self, name):
        return self.current()[name]

    def __iter__(self):
        return iter(self.current())

    def __reversed__(self):
        return reversed(self.current())

    def __len__(self):
        return len(self.current())

    def __repr__(self):
        return repr(self.current())

    def __eq__(self, other):
        return self.current() == (other.copy() if type(other) is Namespace else other)

    def __ior__(self, other):
        self.current().update(other)
        return self

    def __getattribute__(self, name):
        if name == "get" and not self.is_retired:  # a cached property looks for its value
            return dict.get.__get__(self)
        if name == "__reduce_ex__":
            return lambda protocol: (dict, (), None, None, iter(self.current().items()))
        return dict if name == "__class__" else getattr(self.current(), name)
