"""The methods that are set on a deferred graph itself, to hide those of its class.

Those that add edges or nodes write to the log. Whenever one is in doubt, it fills the graph and
calls NetworkX's own method, and so bad input raises NetworkX's errors. Within this module, a result
of NotImplemented asks for that.
"""

cimport cython
from cpython.dict cimport PyDict_GetItem, PyDict_GetItemWithError, PyDict_Next, PyDict_Size
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS

from nx_detuf._core._tuning cimport poll_signals
from nx_detuf._graphs.deferred._deferral cimport FILLED, IDLE, OPENING, referent
from nx_detuf._graphs.deferred._log cimport Attributes, is_immutable
from nx_detuf._graphs.deferred._namespace cimport (
    Override, PyObject_GenericGetDict, put_override, watch_cache,
)
from nx_detuf._graphs.deferred._proxies cimport graph_of
from nx_detuf._graphs.guard._objections cimport objection, version_of

import sys
from itertools import chain

from nx_detuf._graphs.deferred import _questions


cdef extern from "Python.h":
    """
    static void detuf_take_vectorcalls(PyObject *type, Py_ssize_t offset) {
        ((PyTypeObject *)type)->tp_vectorcall_offset = offset;
        ((PyTypeObject *)type)->tp_flags |= Py_TPFLAGS_HAVE_VECTORCALL;
    }
    """
    void take_vectorcalls "detuf_take_vectorcalls"(object kind, Py_ssize_t offset)
    object PyObject_Vectorcall(object function, PyObject** args, size_t nargsf, PyObject* names)
    object PyVectorcall_Call(object function, object args, object keywords)
    Py_ssize_t PyVectorcall_NARGS(size_t nargsf)

cdef enum:  # indexes of NAMES. The methods from FIRST_QUESTION on only read the graph.
    ADD_EDGE, ADD_NODE, ADD_EDGES, ADD_WEIGHTED, ADD_NODES, FIRST_QUESTION

cdef tuple NAMES = (
    "add_edge", "add_node", "add_edges_from", "add_weighted_edges_from", "add_nodes_from",
    "size", "subgraph", "copy", "to_directed", "to_undirected", "__reduce_ex__",
)
# A graph that has one of these among its own attributes builds its dicts in its own way.
cdef tuple FACTORIES = tuple([
    sys.intern(f"{name}_dict_factory")
    for name in ("node", "node_attr", "adjlist_outer", "adjlist_inner", "edge_attr", "edge_key")
] + ["new_edge_key"])
# As keywords, these name a parameter of NetworkX's methods and not an attribute.
PARAMETERS = frozenset([
    "self", "u_of_edge", "v_of_edge", "u_for_edge", "v_for_edge", "node_for_adding",
    "nodes_for_adding", "ebunch_to_add",
])


cdef bint builds_as_usual(attributes) except -1:
    """Whether NetworkX would build plain dicts, as usual, for a graph with this `__dict__`."""
    for name in FACTORIES:
        if PyDict_GetItem(attributes, name):
            return False
    return not objection("deferring")


cdef int set_overrides(Namespace attributes, Deferral deferral) except -1:
    """Give a graph its overrides, except for names that it has already. That ends OPENING."""
    cdef Method method
    cdef int which
    for which in range(len(NAMES)):
        if not PyDict_GetItem(attributes, NAMES[which]):
            method = Method.__new__(Method)
            method.call, method.which = <void*>call, which
            method.deferral = deferral
            put_override(attributes, NAMES[which], method)
    if deferral.state == OPENING:
        deferral.state = IDLE
    return 0


@cython.final
cdef class Method(Override):
    """One override. It acts as a bound method, but holds no graph, so `del G` frees G at once."""

    cdef void* call  # the vectorcall slot
    cdef Deferral deferral
    cdef object allowed_names  # the last tuple of keywords that was found to name only attributes
    cdef int which  # its index in NAMES

    def __init__(self):
        raise TypeError("only a graph makes its methods")

    def __call__(self, *args, **keywords):
        return PyVectorcall_Call(self, args, keywords)

    cdef object bound(self):
        """The bound method that this one hides."""
        return _questions.bound(graph_of(self.deferral), NAMES[self.which])

    def __getattr__(self, name):
        return self.bound() if name == "__wrapped__" else getattr(self.bound(), name)

    @property
    def __doc__(self):
        return self.bound().__doc__

    def __repr__(self):
        return repr(self.bound())

    def __eq__(self, other):
        return self.bound() == ((<Method>other).bound() if type(other) is Method else other)

    def __hash__(self):
        return hash(self.bound())

    def __reduce__(self):
        return self.bound().__reduce__()


# Turn on the vectorcall protocol, without which each call with keywords would cost a dict.
cdef Method sample = Method.__new__(Method)
take_vectorcalls(Method, <char*>&sample.call - <char*><PyObject*>sample)
sample = None


cdef bint may_log(Deferral deferral) except -1:
    """Whether the graph is unfilled, and neither it nor its class has been patched.

    It must keep no reference to the namespace, which would then count as shared.
    """
    if deferral.state == FILLED:
        return False
    cdef unsigned int version = version_of(deferral.graph_class)
    if version != deferral.version or not version:
        if objection("deferring"):
            return False
        deferral.version = version
    G = referent(deferral.graph)
    if G is None:
        return True
    attributes = PyObject_GenericGetDict(G, NULL)
    if type(G) is not deferral.graph_class or <PyObject*>attributes != deferral.namespace:
        return False
    if PyDict_Size(attributes) != deferral.checked_size:
        if not builds_as_usual(attributes):
            return False
        watch_cache(<Namespace>attributes)
        deferral.checked_size = PyDict_Size(attributes)
    return True


cdef inline int clear_cache(Deferral deferral) except -1:
    """Empty the graph's `__networkx_cache__`, as each of NetworkX's methods does after a change."""
    cdef PyObject* found
    if deferral.namespace:
        found = PyDict_GetItemWithError(<object>deferral.namespace, "__networkx_cache__")
        cache = <object>found if found else None
    else:
        cache = getattr(deferral.graph(), "__networkx_cache__", None)
    if (PyDict_Size(cache) != 0) if isinstance(cache, dict) else bool(cache):
        cache.clear()
    return 0


cdef object call(Method method, PyObject** args, size_t nargsf, PyObject* names):
    """The body of every override, with the arguments of CPython's vectorcall protocol."""
    cdef Py_ssize_t k, n = PyVectorcall_NARGS(nargsf)
    cdef Attributes data = Attributes(NULL, args + n, 0)
    if names:
        data.names, data.count = PySequence_Fast_ITEMS(<object>names), len(<tuple>names)
    cdef bint is_ours = may_log(method.deferral)
    result = NotImplemented
    if names and names != <PyObject*>method.allowed_names and method.which < FIRST_QUESTION:
        if PARAMETERS.isdisjoint(<tuple>names):
            method.allowed_names = <object>names
        else:
            is_ours = False
    if not is_ours:
        pass
    elif method.which == ADD_EDGE and method.deferral.multi:
        result = add_keyed_edge(method.deferral, args, n, data)
    elif method.which <= ADD_NODE:
        if n == 2 - method.which:
            u, v = <object>args[0], <object>args[n - 1]
            result = method.deferral.add(method.which == ADD_NODE, u, v, None, data, False)
    else:
        given = [<object>args[k] for k in range(n)]
        keywords = {<object>data.names[k]: <object>data.values[k] for k in range(data.count)}
        if method.which >= FIRST_QUESTION:
            question = getattr(_questions, NAMES[method.which].strip("_"))
            result = question(method.deferral, given, keywords)
        elif n == 1 or (n == 2 and method.which == ADD_WEIGHTED and "weight" not in keywords):
            keywords.update(zip(["weight"], given[1:]))
            result = add_many(method, given[0], keywords, True)
    if result is NotImplemented:
        method.deferral.fill()
        return PyObject_Vectorcall(method.bound(), args, n, names)
    if method.which < FIRST_QUESTION:
        clear_cache(method.deferral)
    return result


cdef object add_keyed_edge(Deferral deferral, PyObject** args, Py_ssize_t n, Attributes data):
    """A multigraph's `add_edge`, whose key may come third or as the keyword `key`."""
    cdef Py_ssize_t k
    if not 2 <= n <= 3:
        return NotImplemented
    u, v, key = <object>args[0], <object>args[1], <object>args[2] if n == 3 else None
    for k in range(data.count):
        if <object>data.names[k] == "key":
            rest = {<object>data.names[k]: <object>data.values[k] for k in range(data.count)}
            key = rest.pop("key")
            return add_row(deferral, False, u, v, key, rest, True) if n == 2 else NotImplemented
    return deferral.add(False, u, v, key, data, True)


cdef object add_row(Deferral deferral, bint is_node, u, v, key, dict attributes, bint wants_key):
    """Call `Deferral.add` with the items that the dict `attributes` has now."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
    if not PyDict_Next(attributes, &position, &name, &value):
        return deferral.add(is_node, u, v, key, Attributes(NULL, NULL, 0), wants_key)
    if len(attributes) == 1:
        names, values = <object>name, <object>value  # keeps them alive
        return deferral.add(is_node, u, v, key, Attributes(&name, &value, 1), wants_key)
    names, values = list(attributes), list(attributes.values())
    if len(names) != len(values):
        return NotImplemented
    data = Attributes(PySequence_Fast_ITEMS(names), PySequence_Fast_ITEMS(values), len(names))
    return deferral.add(is_node, u, v, key, data, wants_key)


cdef inline tuple parts_of(item):
    """An edge as a tuple; or the empty tuple, if reading it might run the caller's own code."""
    kind = type(item)
    if kind is tuple:
        return <tuple>item
    if kind is list or (
        isinstance(item, tuple) and (kind.__iter__, kind.__len__) == (tuple.__iter__, tuple.__len__)
    ):
        return tuple(item)
    is_array = kind is getattr(sys.modules.get("numpy"), "ndarray", None)
    return tuple(item) if is_array and item.ndim == 1 else ()


cdef inline dict with_shared(dict shared, own):
    """An item's attributes, on top of those that were given for all items."""
    return {**shared, **<dict>own} if shared else <dict>own


cdef object add_item(Deferral deferral, int which, item, dict shared, weight, bint wants_key):
    """Log one item of `add_edges_from`, `add_weighted_edges_from` or `add_nodes_from`."""
    if which == ADD_NODES and is_immutable(item):
        return add_row(deferral, True, item, item, None, shared, False)
    cdef tuple parts = parts_of(item)
    cdef Py_ssize_t n = len(parts)
    cdef bint has_data = n > 0 and type(parts[n - 1]) is dict
    cdef PyObject* name = <PyObject*>weight
    if which == ADD_NODES:
        if n != 2 or not has_data:
            return NotImplemented
        return add_row(deferral, True, parts[0], parts[0], None, with_shared(shared, parts[1]), 0)
    key, attributes = None, shared
    if which == ADD_WEIGHTED:
        if n != 3:
            return NotImplemented
        if not shared:
            data = Attributes(&name, PySequence_Fast_ITEMS(parts) + 2, 1)
            return deferral.add(False, parts[0], parts[1], None, data, False)
        attributes = {**shared, weight: parts[2]}
    elif n - has_data == 2 or (n - has_data == 3 and deferral.multi):
        if has_data:
            attributes = with_shared(shared, parts[n - 1])
        if n - has_data == 3:
            key = parts[2]
            # NetworkX tries a third item as attributes first, and "" or a tuple can pass for them.
            if not (has_data or type(key) is int or (type(key) is str and key)):
                return NotImplemented
    else:
        return NotImplemented
    return add_row(deferral, False, parts[0], parts[1], key, attributes, wants_key)


cdef object add_many(Method method, given, dict keywords, bint wants_keys):
    """One of the three `add_*_from`.

    From the first item that cannot be logged, NetworkX's goes on.
    """
    cdef Deferral deferral = method.deferral
    cdef dict shared = keywords.copy()
    cdef Py_ssize_t count = 0
    cdef int which
    weight = shared.pop("weight", "weight") if method.which == ADD_WEIGHTED else "weight"
    if type(weight) is not str:
        return NotImplemented
    for which in (ADD_EDGE, ADD_EDGES):  # NetworkX would call these, so they must be unpatched
        if which < method.which < ADD_NODES and (which == ADD_EDGES or deferral.multi):
            if type(getattr(deferral.graph(), NAMES[which], method)) is not Method:
                return NotImplemented
    wants_keys &= deferral.multi and method.which == ADD_EDGES
    keys = [] if wants_keys else None
    items = iter(given)
    for item in items:
        key = add_item(deferral, method.which, item, shared, weight, wants_keys)
        if key is NotImplemented:
            deferral.fill()
            later = method.bound()(chain([item], items), **keywords)
            return keys + later if wants_keys else None
        if wants_keys:
            keys.append(key)
        if not count and deferral.multi and method.which != ADD_NODES:
            clear_cache(deferral)  # as its `add_edge` does, even if a later item raises
        count += 1
        poll_signals(count)
    return keys


def add_edges(G, edges):
    """`G.add_edges_from(edges)`, for a caller who has no use for a multigraph's keys."""
    method = G.add_edges_from
    cdef bint is_ours = type(method) is Method and may_log((<Method>method).deferral)
    if is_ours and add_many(method, edges, {}, False) is not NotImplemented:
        clear_cache((<Method>method).deferral)
    else:
        method(edges)
