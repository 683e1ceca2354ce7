"""A deferred graph's `__dict__`, and making it a plain one again.

It becomes a plain dict in place, so that whoever holds it still holds the graph's own.
"""

cimport cython
from cpython.dict cimport (
    PyDict_Clear, PyDict_GetItem, PyDict_Items, PyDict_Next, PyDict_SetItem, PyDict_Update,
)
from cpython.object cimport PyObject
from cpython.weakref cimport PyWeakref_NewRef

from nx_detuf._graphs.deferred._deferral cimport referent
from nx_detuf._graphs.deferred._proxies cimport StandIn

from nx_detuf._graphs.deferred._views import adopt, set_class


cdef extern from "Python.h":
    """
    #define detuf_make_plain(mapping) Py_SET_TYPE(mapping, &PyDict_Type)
    """
    void make_plain "detuf_make_plain"(object mapping)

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


cdef int settle_values(attributes) except -1:
    """Replace the stand-ins among an object's attributes, and those in its cached views."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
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
    return 0


cpdef retire(attributes):
    """Leave nothing of ours in an object's `__dict__`, and return it. That fills its graph."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
    cdef Namespace ours = attributes if type(attributes) is Namespace else None
    cdef Deferral deferral = None if ours is None else ours.deferral  # held, since filling drops it
    if deferral is not None:
        deferral.fill()
        if type(attributes) is not Namespace:  # the filling has retired it
            return attributes
    settle_values(attributes)
    cdef dict plain = {}
    _freed_later = ours is not None and PyDict_Items(ours)  # freeing could run Python code
    if type(attributes) is not Namespace:
        return attributes
    # No Python code runs from here on, so no thread's new attribute is lost.
    while PyDict_Next(attributes, &position, &name, &value):
        if not isinstance(<object>value, Shadow):
            key = <object>name
            plain[(<ShadowName>key).name if type(key) is ShadowName else key] = <object>value
    forget(ours)
    ours.graph = ours.deferral = ours.holder = None
    make_plain(attributes)
    PyDict_Clear(attributes)  # attributes are quick only in a dict that has had none but strings
    PyDict_Update(attributes, plain)
    return attributes


cdef int forget(Namespace attributes) except -1:
    """End the borrowed references to a namespace."""
    cdef Deferral deferral = attributes.deferral
    if attributes.holder is not None:
        attributes.holder.namespace = NULL
    if deferral is not None and deferral.namespace == <PyObject*>attributes:
        deferral.namespace = NULL
        deferral.graph_attributes = dict.get(attributes, "graph")
    return 0


cdef Namespace take_over(G, Deferral deferral):
    """Give G a namespace with the attributes that it has."""
    cdef Namespace self = Namespace.__new__(Namespace)
    self.graph, self.holder = PyWeakref_NewRef(G, None), Holder.__new__(Holder)
    self.holder.namespace = <PyObject*>self
    dict.update(self, PyObject_GenericGetDict(G, NULL))
    if deferral is not None:
        self.deferral, deferral.namespace = deferral, <PyObject*>self
    PyObject_GenericSetDict(G, self, NULL)
    return self


@cython.final
cdef class Holder:
    """Lets the keys of a namespace find it, without keeping it alive."""


@cython.final
@cython.no_gc
cdef class ShadowName:
    """The key of a shadow. It equals the method's name, unless the namespace is shared.

    After `H.__dict__ = G.__dict__`, `H.add_edge` would find G's shadow, which cannot tell for whom
    it is called. The comparison of keys is the one moment at which we can step in: the namespace
    retires, and the look-up goes on to H's class.
    """

    cdef str name
    cdef Holder holder

    def __hash__(self):
        return hash(self.name)

    def __eq__(self, other):
        if other is not self.name and not (type(other) is str and other == self.name):
            return False
        cdef PyObject* attributes = self.holder.namespace
        if attributes and (<Namespace>attributes).is_shared():
            retire(<object>attributes)
            return False
        return True


cdef int put_shadow(Namespace attributes, str name, shadow) except -1:
    cdef ShadowName key = ShadowName.__new__(ShadowName)
    key.name, key.holder = name, attributes.holder
    return PyDict_SetItem(attributes, key, shadow)


def shadow_view(view, dict shadows not None):
    """Set these methods on a view of a deferred graph, which has no deferral of its own."""
    cdef Namespace attributes = take_over(view, None)
    for name, shadow in shadows.items():
        put_shadow(attributes, name, shadow)
    attributes.is_open = True


@cython.final
cdef class Namespace(dict):
    """Whoever reads it whole, or changes it, gets just what NetworkX would hold.

    Only NetworkX's setters and cached properties write to it as a dict: plain assignment to an
    attribute does not come through here.
    """

    def __del__(self):
        forget(self)

    cdef bint is_shared(self) except -1:
        """During a look-up: whether anything holds it but that look-up and its own graph."""
        cdef Py_ssize_t references = Py_REFCNT(<PyObject*>self)
        if references != 2:
            return references > 2
        G = referent(self.graph)
        return G is None or PyObject_GenericGetDict(G, NULL) is not self

    def __setitem__(self, name, value):
        cdef bint is_usual
        cdef Deferral deferral = self.deferral
        if type(value) is StandIn and (<StandIn>value).deferral is deferral:
            is_usual = GRAPH_PLACES.get(name) == (<StandIn>value).place
        else:
            is_usual = self.is_open and name not in GRAPH_PLACES and is_view(value)
            if is_usual and deferral is not None and name not in MERE_MAPPINGS:
                if deferral.is_small() and not deferral.is_empty():
                    deferral.fill()  # the view's first use would, and take longer
                else:
                    adopt(value)
        if not is_usual:
            retire(self)
        elif type(self) is not Namespace:
            value = settled(value)
        PyDict_SetItem(self, name, value)

    def __delitem__(self, name):
        del retire(self)[name]

    def __getitem__(self, name):
        return retire(self)[name]

    def __iter__(self):
        return iter(retire(self))

    def __reversed__(self):
        return reversed(retire(self))

    def __len__(self):
        return len(retire(self))

    def __repr__(self):
        return repr(retire(self))

    def __eq__(self, other):
        return retire(self) == (retire(other) if type(other) is Namespace else other)

    def __ior__(self, other):
        retire(self).update(other)
        return self

    def __getattribute__(self, name):
        if name == "get":  # a cached property looks for its value
            return dict.get.__get__(self)
        if name == "__reduce_ex__":
            return lambda protocol: (dict, (), None, None, iter(retire(self).items()))
        return dict if name == "__class__" else getattr(retire(self), name)
