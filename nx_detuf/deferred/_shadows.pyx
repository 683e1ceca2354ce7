"""The methods that a deferred graph has in place of its class's. Those that add write to the log.

Whatever is in doubt goes to NetworkX's own method, which thereby raises NetworkX's errors.
"""

cimport cython
from cpython.dict cimport PyDict_GetItem, PyDict_Next, PyDict_SetItem, PyDict_Size
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS

from nx_detuf.deferred._log cimport Data, is_steady
from nx_detuf.deferred._namespace cimport PyObject_GenericGetDict, Shadow, watch_cache
from nx_detuf.deferred._stand_ins cimport graph_of

import sys
from itertools import chain

from nx_detuf.deferred import _questions
from nx_detuf.dicts.plain import CLASSES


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

cdef enum:
    ITEMS_BETWEEN_POLLS = 1024

cdef enum:  # places in NAMES
    ADD_EDGE, ADD_NODE, ADD_EDGES, ADD_WEIGHTED, ADD_NODES, FIRST_QUESTION

cdef tuple NAMES = (
    "add_edge", "add_node", "add_edges_from", "add_weighted_edges_from", "add_nodes_from",
    "size", "subgraph", "__reduce_ex__",
)
cdef tuple FACTORIES = tuple([
    sys.intern(f"{name}_dict_factory")
    for name in ("node", "node_attr", "adjlist_outer", "adjlist_inner", "edge_attr", "edge_key")
])
cdef frozenset PARAMETERS = frozenset([
    "self", "u_of_edge", "v_of_edge", "u_for_edge", "v_for_edge", "node_for_adding",
    "nodes_for_adding", "ebunch_to_add",
])


cdef stock_method(kind, name):
    """The class's method, unless someone has replaced NetworkX's."""
    method = getattr(kind, name, None)
    module = getattr(method, "__globals__", {}).get("__name__", "networkx.classes.")
    return method if module.startswith("networkx.classes.") else NotImplemented


cdef dict STOCK = {
    kind: tuple([stock_method(kind, name) for name in (*NAMES, "new_edge_key")]) for kind in CLASSES
}


cdef bint is_stock(kind, attributes) except -1:
    """Whether a graph of this class, with these attributes, builds plain dicts in the usual way."""
    cdef tuple stock = STOCK[kind]
    cdef bint multi = stock[len(NAMES)] is not None
    for name in FACTORIES if multi else FACTORIES[:len(FACTORIES) - 1]:
        if getattr(kind, name) is not dict or PyDict_GetItem(attributes, name):
            return False
    return not multi or (
        kind.new_edge_key is stock[len(NAMES)] and not PyDict_GetItem(attributes, "new_edge_key")
    )


cdef int set_shadows(Namespace attributes, Deferral deferral) except -1:
    cdef tuple stock = STOCK[deferral.kind]
    cdef Method method
    cdef int which
    for which in range(len(NAMES)):
        if not PyDict_GetItem(attributes, NAMES[which]):
            method = Method.__new__(Method)
            method.call, method.which = <void*>call, which
            method.deferral, method.stock = deferral, stock[which]
            PyDict_SetItem(attributes, NAMES[which], method)
    attributes.is_open = True
    return 0


@cython.final
cdef class Method(Shadow):
    """Like a bound method, but it refers to no graph, so that `del` frees the graph at once."""

    cdef void* call
    cdef Deferral deferral
    cdef object stock, allowed_names
    cdef int which

    def __init__(self):
        raise TypeError("only a graph makes its methods")

    def __call__(self, *args, **keywords):
        return PyVectorcall_Call(self, args, keywords)

    cdef object bound(self):
        G = graph_of(self.deferral)
        return getattr(type(G), NAMES[self.which]).__get__(G)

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


cdef Method sample = Method.__new__(Method)
take_vectorcalls(Method, <char*>&sample.call - <char*><PyObject*>sample)  # or keywords cost a dict
sample = None


cdef object attributes_of(Method method):
    """The graph's, if it would do what the stock method does on plain dicts; otherwise None."""
    cdef Deferral deferral = method.deferral
    if deferral.log is None or getattr(deferral.kind, NAMES[method.which]) is not method.stock:
        return None
    G = deferral.graph()
    if G is None:
        return {}
    attributes = PyObject_GenericGetDict(G, NULL)
    if type(G) is not deferral.kind or <PyObject*>attributes != deferral.namespace:
        return None
    if PyDict_Size(attributes) != deferral.checked:
        if not is_stock(deferral.kind, attributes):
            return None
        watch_cache(<Namespace>attributes)
        deferral.checked = PyDict_Size(attributes)
    return attributes


cdef inline int clear_cache(attributes) except -1:
    cdef PyObject* cache = PyDict_GetItem(attributes, "__networkx_cache__")
    if cache != NULL and bool(<object>cache):
        (<object>cache).clear()
    return 0


cdef object call(Method method, PyObject** args, size_t nargsf, PyObject* names):
    cdef Py_ssize_t k, n = PyVectorcall_NARGS(nargsf)
    cdef Data data = Data(NULL, args + n, 0)
    if names:
        data.names, data.count = PySequence_Fast_ITEMS(<object>names), len(<tuple>names)
    attributes, result = attributes_of(method), NotImplemented
    if names and names != <PyObject*>method.allowed_names and method.which < FIRST_QUESTION:
        if PARAMETERS.isdisjoint(<tuple>names):
            method.allowed_names = <object>names
        else:
            attributes = None
    if attributes is None:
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
            attributes = {}
        elif n == 1 or (n == 2 and method.which == ADD_WEIGHTED and "weight" not in keywords):
            keywords.update(zip(["weight"], given[1:]))
            result = add_many(method, attributes, given[0], keywords, True)
    if result is NotImplemented:
        method.deferral.fill()
        return PyObject_Vectorcall(method.bound(), args, n, names)
    clear_cache(attributes)
    return result


cdef object add_keyed_edge(Deferral deferral, PyObject** args, Py_ssize_t n, Data data):
    """A multigraph's `add_edge`, whose key may stand among the attributes."""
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
    """`Deferral.add`, with the items that the dict has now."""
    cdef Py_ssize_t position = 0
    cdef PyObject* name = NULL
    cdef PyObject* value = NULL
    if not PyDict_Next(attributes, &position, &name, &value):
        return deferral.add(is_node, u, v, key, Data(NULL, NULL, 0), wants_key)
    if len(attributes) == 1:
        names, values = <object>name, <object>value  # keeps them alive
        return deferral.add(is_node, u, v, key, Data(&name, &value, 1), wants_key)
    names, values = list(attributes), list(attributes.values())
    if len(names) != len(values):
        return NotImplemented
    cdef Data data = Data(PySequence_Fast_ITEMS(names), PySequence_Fast_ITEMS(values), len(names))
    return deferral.add(is_node, u, v, key, data, wants_key)


cdef inline tuple parts_of(item):
    """The items of an edge, if reading them runs none of the caller's code; otherwise none."""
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
    return {**shared, **<dict>own} if shared else <dict>own


cdef object add_item(Deferral deferral, int which, item, dict shared, weight, bint wants_key):
    if which == ADD_NODES and is_steady(item):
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
            data = Data(&name, PySequence_Fast_ITEMS(parts) + 2, 1)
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


cdef object add_many(Method method, attributes, given, dict keywords, bint wants_keys):
    """From the first item that cannot be logged, NetworkX's method takes over."""
    cdef Deferral deferral = method.deferral
    cdef dict shared = keywords.copy()
    cdef Py_ssize_t count = 0
    cdef int which
    weight = shared.pop("weight", "weight") if method.which == ADD_WEIGHTED else "weight"
    if type(weight) is not str:
        return NotImplemented
    for which in (ADD_EDGE, ADD_EDGES):  # one method may call another, which must be the stock one
        if which < method.which < ADD_NODES and (which == ADD_EDGES or deferral.multi):
            own = dict.get(attributes, NAMES[which], method)
            if type(own) is not Method or attributes_of(own) is None:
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
        count += 1
        if count % ITEMS_BETWEEN_POLLS == 0:
            PyErr_CheckSignals()
    return keys


def add_edges(G, edges):
    """`G.add_edges_from(edges)`, for a caller who has no use for a multigraph's keys."""
    method = G.add_edges_from
    attributes = attributes_of(method) if type(method) is Method else None
    if attributes is None or add_many(method, attributes, edges, {}, False) is NotImplemented:
        method(edges)
    else:
        clear_cache(attributes)
