"""The `__dict__` of a deferred graph, and how it becomes an ordinary dict again.

That happens in place, so that whoever holds a reference to it still holds the graph's own.
"""

cimport cython
from cpython.dict cimport (
    PyDict_Clear, PyDict_GetItem, PyDict_Items, PyDict_Next, PyDict_SetItem, PyDict_Update,
)
from cpython.object cimport PyObject, PyObject_GenericSetAttr
from cpython.weakref cimport PyWeakref_NewRef

from nx_detuf._graphs.deferred._deferral cimport OPENING, referent
from nx_detuf._graphs.deferred._proxies cimport DictProxy

from nx_detuf._graphs.deferred._views import adopt, may_answer, set_class


cdef extern from "Python.h":
    """
    #define detuf_make_plain(mapping) Py_SET_TYPE(mapping, &PyDict_Type)
    """
    void make_plain "detuf_make_plain"(object mapping)

cdef frozenset VIEW_MODULES = frozenset(
    ["networkx.classes.coreviews", "networkx.classes.reportviews"]
)
cdef tuple VIEW_FIELDS = ("_atlas", "_nodes", "_adjdict", "_succ", "_pred")
cdef dict DICT_POSITIONS = {"_node": 0, "_adj": 1, "_succ": 1, "_pred": 2}
cdef frozenset MAPPING_VIEWS = frozenset(["adj", "succ", "pred", "nodes"])
cdef dict fields_of_views = {}


cdef class Override:
    """The base of the methods that are set on a graph itself, for as long as it is deferred."""


@cython.final
cdef class Cache(dict):
    """A deferred graph's `__networkx_cache__`, or with `is_inner` the dict of backends in that.

    The dispatcher makes a backend's entry here just before that backend converts the graph. For
    another backend, that is our cue to fill the graph, since its compiled code may accept nothing
    but true dicts.
    """

    cdef Deferral deferral
    cdef bint is_inner

    def setdefault(self, key, default=None, /):
        if self.is_inner and key == "detuf":
            return default  # we cache nothing: see `dicts.conversions`
        if not self.is_inner and type(default) is dict:
            default = new_cache(default, self.deferral, True)
        value = dict.setdefault(self, key, default)
        if self.is_inner and self.deferral is not None:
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
    """Replace a graph's `__networkx_cache__` by a `Cache`, unless something else refers to it."""
    cdef PyObject* cache = PyDict_GetItem(attributes, "__networkx_cache__")
    if cache != NULL and Py_REFCNT(cache) == 1 and type(<object>cache) is dict:
        ours = new_cache(<dict>cache, attributes.deferral, False)
        PyDict_SetItem(attributes, "__networkx_cache__", ours)
    return 0


cdef inline bint is_view(value) except -1:
    module = None if type(value) is dict else getattr(type(value), "__module__", None)
    return type(module) is str and module in VIEW_MODULES


cdef without_proxies(value):
    """Return what an ordinary graph would have in place of this attribute.

    For a proxy, that is its dict. One of NetworkX's views is changed in place: it gets dicts for
    its proxies, and its own class back.
    """
    kind = type(value)
    if kind is DictProxy:
        return (<DictProxy>value).filled()
    if kind is Cache:
        return {k: without_proxies(x) if type(x) is Cache else x for k, x in PyDict_Items(value)}
    if not is_view(value):
        return value
    fields = fields_of_views.get(kind)
    if fields is None:
        fields = fields_of_views[kind] = [name for name in VIEW_FIELDS if hasattr(value, name)]
    for name in <list>fields:
        held = getattr(value, name, None)
        plain = without_proxies(held)
        if plain is not held:
            try:
                setattr(value, name, plain)
                if getattr(getattr(value, "_nodes_nbrs", None), "__self__", None) is held:
                    value._nodes_nbrs = getattr(plain, value._nodes_nbrs.__name__)
            except AttributeError:  # an untested NetworkX's view keeps its proxy, which forwards
                pass
    if type(value) is not value.__class__:
        set_class(value, value.__class__)
    return value


cdef int remove_proxies(attributes) except -1:
    """Apply `without_proxies` to each value of an object's `__dict__`."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
    # We store directly. NetworkX's setters would delete the cached views, and so break a loop that
    # someone is making over these attributes.
    cdef list others = []
    while PyDict_Next(attributes, &position, &name, &value):
        if type(<object>value) is not dict and not isinstance(<object>value, Override):
            others.append(<object>name)
            others.append(<object>value)
    for position in range(0, len(others), 2):
        plain = without_proxies(others[position + 1])
        if plain is not others[position + 1]:
            if dict.get(attributes, others[position]) is others[position + 1]:
                PyDict_SetItem(attributes, others[position], plain)
    return 0


cpdef make_ordinary(attributes):
    """Fill an object's graph, remove everything of ours from its `__dict__`, and return that."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
    cdef Namespace ours = attributes if type(attributes) is Namespace else None
    cdef Deferral deferral = None if ours is None else ours.deferral  # filling clears that field
    if deferral is not None:
        deferral.fill()
        if type(attributes) is not Namespace:  # filling has done the rest
            return attributes
    remove_proxies(attributes)
    cdef dict plain = {}
    # Freeing an override could run Python code, so this list keeps them all alive until we return.
    _freed_later = ours is not None and PyDict_Items(ours)
    if type(attributes) is not Namespace:
        return attributes
    # No Python code runs from here on, so no thread's new attribute is lost.
    while PyDict_Next(attributes, &position, &name, &value):
        if not isinstance(<object>value, Override):
            key = <object>name
            plain[(<OverrideKey>key).name if type(key) is OverrideKey else key] = <object>value
    forget(ours)
    ours.graph = ours.deferral = ours.reference = None
    make_plain(attributes)
    PyDict_Clear(attributes)  # CPython finds attributes quickly only if all keys ever were strings
    PyDict_Update(attributes, plain)
    return attributes


cdef int forget(Namespace attributes) except -1:
    """Clear the borrowed pointers to a namespace that is about to be freed or made ordinary."""
    cdef Deferral deferral = attributes.deferral
    if attributes.reference is not None:
        attributes.reference.namespace = NULL
    if deferral is not None and deferral.namespace == <PyObject*>attributes:
        deferral.namespace = NULL
        deferral.graph_attributes = dict.get(attributes, "graph")
    return 0


cdef Namespace take_over(G, Deferral deferral):
    """Replace G's `__dict__` by a `Namespace` with the same items. A view passes no deferral."""
    cdef Namespace self = Namespace.__new__(Namespace)
    self.graph, self.reference = PyWeakref_NewRef(G, None), NamespaceRef.__new__(NamespaceRef)
    self.reference.namespace = <PyObject*>self
    dict.update(self, PyObject_GenericGetDict(G, NULL))
    if deferral is not None:
        self.deferral, deferral.namespace = deferral, <PyObject*>self
    # In CPython 3.13.0, `PyObject_GenericSetDict` leaves look-ups going to the old attributes.
    PyObject_GenericSetAttr(G, "__dict__", self)
    return self


@cython.final
cdef class NamespaceRef:
    """A weak pointer to a namespace, which the keys of its overrides share."""


@cython.final
@cython.no_gc
cdef class OverrideKey:
    """The key of an override. It equals the method's name, unless the namespace is shared.

    After `H.__dict__ = G.__dict__`, `H.add_edge` would find G's override, which cannot tell for
    which object it is called. The comparison of keys is the one moment at which we can step in. The
    namespace then becomes ordinary, and the look-up goes on to H's class.
    """

    cdef str name
    cdef NamespaceRef reference

    def __hash__(self):
        return hash(self.name)

    def __eq__(self, other):
        if other is not self.name and not (type(other) is str and other == self.name):
            return False
        cdef PyObject* attributes = self.reference.namespace
        if attributes and (<Namespace>attributes).is_shared():
            make_ordinary(<object>attributes)
            return False
        return True


cdef int put_override(Namespace attributes, str name, override) except -1:
    cdef OverrideKey key = OverrideKey.__new__(OverrideKey)
    key.name, key.reference = name, attributes.reference
    return PyDict_SetItem(attributes, key, override)


def override_view(view, dict overrides not None):
    """Set these methods, by name, on a subgraph view of a deferred graph."""
    cdef Namespace attributes = take_over(view, None)
    for name, override in overrides.items():
        put_override(attributes, name, override)


@cython.final
cdef class Namespace(dict):
    """Any use of it as a dict first makes it ordinary, so it shows just what NetworkX's would.

    There are two exceptions, which only store a value: NetworkX's setters, with the graph's own
    proxies, and its cached properties, with a view. Assigning to an attribute bypasses these
    methods.
    """

    def __del__(self):
        forget(self)

    cdef bint is_shared(self) except -1:
        """During an attribute's look-up: whether anything but that and the graph refers to it."""
        cdef Py_ssize_t references = Py_REFCNT(<PyObject*>self)
        if references != 2:
            return references > 2
        G = referent(self.graph)
        return G is None or PyObject_GenericGetDict(G, NULL) is not self

    def __setitem__(self, name, value):
        cdef bint is_usual
        cdef Deferral deferral = self.deferral
        if type(value) is DictProxy and (<DictProxy>value).deferral is deferral:
            is_usual = DICT_POSITIONS.get(name) == (<DictProxy>value).position
        else:
            is_usual = deferral is None or deferral.state != OPENING
            is_usual = is_usual and name not in DICT_POSITIONS and is_view(value)
            if is_usual and deferral is not None and name not in MAPPING_VIEWS:
                if deferral.is_small() and not deferral.is_empty():
                    # A small graph gets no table, so the view's first use would fill it. Filling
                    # it now is cheaper: the view then needs no class of ours, and gets true dicts.
                    deferral.fill()
                elif may_answer(deferral, "degree views" if "degree" in name else "edge views"):
                    adopt(value)
        if not is_usual:
            make_ordinary(self)
        elif type(self) is not Namespace:
            value = without_proxies(value)
        PyDict_SetItem(self, name, value)

    def __delitem__(self, name):
        del make_ordinary(self)[name]

    def __getitem__(self, name):
        return make_ordinary(self)[name]

    def __iter__(self):
        return iter(make_ordinary(self))

    def __reversed__(self):
        return reversed(make_ordinary(self))

    def __len__(self):
        return len(make_ordinary(self))

    def __repr__(self):
        return repr(make_ordinary(self))

    def __eq__(self, other):
        return make_ordinary(self) == (make_ordinary(other) if type(other) is Namespace else other)

    def __ior__(self, other):
        make_ordinary(self).update(other)
        return self

    def __getattribute__(self, name):
        if name == "get":  # a cached property looks for its value
            return dict.get.__get__(self)
        if name == "__reduce_ex__":
            return lambda protocol: (dict, (), None, None, iter(make_ordinary(self).items()))
        return dict if name == "__class__" else getattr(make_ordinary(self), name)
