"""Make a NetworkX graph a deferred one, and tell whether a graph is.

A graph becomes deferred in one of two ways. Under a priority, `new` prepares it before its
`__init__` runs. And `defer` and `growing` take over an ordinary graph that is still empty.
"""

cimport cython
from cpython.dict cimport PyDict_DelItem, PyDict_GetItem, PyDict_SetItem
from cpython.object cimport PyObject

from nx_detuf._graphs.deferred._deferral cimport FILLED, OPENING, Deferral, min_rows, new_deferral
from nx_detuf._graphs.deferred._namespace cimport (
    Namespace, Override, Py_REFCNT, PyObject_GenericGetDict, take_over, watch_cache,
)
from nx_detuf._graphs.deferred._overrides cimport builds_as_usual, set_overrides
from nx_detuf._graphs.deferred._proxies cimport new_proxy
from nx_detuf._graphs.guard._objections cimport objection

import atexit
import gc
import sys

import networkx as nx

from nx_detuf._graphs.deferred._deferral import MOST_ROWS
from nx_detuf._graphs.deferred._namespace import make_ordinary
from nx_detuf._graphs.deferred._overrides import add_edges
from nx_detuf._graphs.dicts.plain import blank
from nx_detuf._graphs.guard import IS_TESTED, report
from nx_detuf._recording import TRIAL_BACKEND

cdef dict GRAPH_TYPES = {  # whether it is directed, and whether a multigraph
    nx.Graph: (False, False),
    nx.DiGraph: (True, False),
    nx.MultiGraph: (False, True),
    nx.MultiDiGraph: (True, True),
}
cdef dict GRAPH_CLASSES = {graph_type: cls for cls, graph_type in GRAPH_TYPES.items()}
cdef tuple DICT_NAMES = ("_node", "_adj", "_pred")
cdef object new_object = object.__new__
cdef object get_frame = sys._getframe
# A graph that these modules make would gain nothing: they fill it at once, as for a view, or they
# are running only because we have declined a small call.
cdef frozenset PLAIN_MAKERS = frozenset([
    "networkx.algorithms.chains", "networkx.algorithms.tree.mst", "networkx.classes.graphviews",
])

cdef enum:
    DISPATCHER_FRAMES = 3  # between a constructor's caller and us

if sys.version_info[:2] == (3, 12):
    # At shutdown, this version can start an automatic collection inside its last one. It then
    # crashes if a finalizer frees any of the garbage, which filling a graph does. A threshold of 0
    # stops the automatic collections and no others.
    atexit.register(gc.set_threshold, 0)


cpdef bint is_allowed() except -1:
    """Whether the user allows deferring. The guard's trial defers whatever the setting."""
    config = getattr(nx.config.backends, "detuf", None)
    return config is None or config.defer or TRIAL_BACKEND.get()


cdef bint is_wanted() except -1:
    return is_allowed() and not objection("deferring")


cdef Namespace prepare(G):
    """Give G a namespace and a deferral, which is then OPENING."""
    directed, multi = <tuple>GRAPH_TYPES[type(G)]
    return take_over(G, new_deferral(G, directed, multi, make_ordinary, graph_of_table))


@cython.final
cdef class ProxyFactory(Override):
    """Stands for the factories of a new graph's outer dicts, so that `__init__` makes proxies.

    After the last proxy it removes itself, and sets the overrides. Unpickling never calls it.
    """

    cdef Deferral deferral
    cdef int position

    def __call__(self):
        if self.deferral is None or self.deferral.state != OPENING or not self.deferral.namespace:
            return {}
        cdef Deferral deferral = self.deferral
        cdef Namespace attributes = <Namespace>deferral.namespace
        proxy = new_proxy(deferral, self.position)
        self.position += 1
        if self.position == 2 + deferral.directed:
            self.deferral = None
            PyDict_DelItem(attributes, "node_dict_factory")
            PyDict_DelItem(attributes, "adjlist_outer_dict_factory")
            set_overrides(attributes, deferral)
        return proxy


cdef bint is_for_plain_maker() except -1:
    """Whether the constructor that is running was called from one of `PLAIN_MAKERS`."""
    try:
        module = get_frame(DISPATCHER_FRAMES).f_globals.get("__name__")
    except ValueError:  # compiled code has called it, with no Python frame below
        return False
    return type(module) is str and module in PLAIN_MAKERS


def new(base, cls, /, *args, **kwargs):
    """`__new__` of `base`, one of NetworkX's four classes. A subclass is left alone."""
    if cls is base and not is_for_plain_maker() and is_allowed():
        if not (reason := objection("deferring")):
            return opened(new_object(cls))
        report(base.__name__, reason)
    return new_object(cls) if IS_TESTED else base.__new__(cls, *args, backend="networkx", **kwargs)


cdef object opened(G):
    """Prepare a new graph, so that its `__init__` makes it a deferred one. Returns it."""
    factory = <ProxyFactory>ProxyFactory.__new__(ProxyFactory)
    attributes = prepare(G)
    factory.deferral = attributes.deferral
    PyDict_SetItem(attributes, "node_dict_factory", factory)
    PyDict_SetItem(attributes, "adjlist_outer_dict_factory", factory)
    return G


def fill_graph(G):
    """Fill G, or the graph that it is a view of, and leave nothing of ours in G's attributes."""
    make_ordinary(PyObject_GenericGetDict(G, NULL))


cpdef Deferral deferral_of(G):
    """G's deferral, or None unless G is a deferred graph that has not been filled."""
    attributes = getattr(G, "__dict__", None)
    if type(attributes) is not Namespace:
        return None
    cdef Deferral deferral = (<Namespace>attributes).deferral
    if deferral is None or deferral.state in (OPENING, FILLED):
        return None
    return deferral if type(G) is deferral.graph_class else None


cdef bint has_unshared_empty_dicts(G) except -1:
    """Whether an ordinary graph is empty, and nothing else, such as a view, holds its dicts."""
    attributes = PyObject_GenericGetDict(G, NULL)
    cdef bint directed = GRAPH_TYPES[type(G)][0]
    cdef PyObject* outer
    if type(attributes) is not dict or Py_REFCNT(<PyObject*>attributes) != 2:
        return False
    for name in DICT_NAMES[:2 + directed]:
        outer = PyDict_GetItem(attributes, name)
        if not outer or Py_REFCNT(outer) != 1 + (directed and name == "_adj"):
            return False
        if type(<object>outer) is not dict or len(<dict>outer):
            return False
    return not directed or attributes.get("_succ") is attributes["_adj"]


cdef Deferral attach(G):
    """Replace the dicts of such a graph by proxies, and return its new deferral."""
    cdef Namespace attributes = prepare(G)
    cdef Deferral deferral = attributes.deferral
    for position in range(2 + deferral.directed):
        PyDict_SetItem(attributes, DICT_NAMES[position], new_proxy(deferral, position))
    if deferral.directed:
        PyDict_SetItem(attributes, "_succ", <object>PyDict_GetItem(attributes, "_adj"))
    set_overrides(attributes, deferral)
    return deferral


def is_worth_deferring(rows):
    """Whether a table of this many rows is large enough to pay, and small enough to number."""
    return min_rows() <= rows <= MOST_ROWS


def may_defer(G):
    """Whether G, an object of any type, is an empty graph that is deferred or can become so."""
    if type(type(G)) is not type or type(G) not in GRAPH_TYPES:
        return False
    cdef Deferral deferral = deferral_of(G)
    if not (has_unshared_empty_dicts(G) if deferral is None else deferral.is_empty()):
        return False
    attributes = PyObject_GenericGetDict(G, NULL)
    for value in dict.values(attributes):
        if callable(value) and not isinstance(value, Override) and not hasattr(value, "_graph"):
            return False  # such as the methods that `freeze` sets
    return builds_as_usual(attributes)


def defer(G, table):
    """Give G the contents of `table`, and return it. G must be new, or have passed `may_defer`."""
    cdef Deferral deferral = deferral_of(G)
    if deferral is None and has_unshared_empty_dicts(G):
        deferral = attach(G)
    if deferral is None or not deferral.start_from(table):
        raise RuntimeError("the graph changed during the call")
    if not is_wanted():
        deferral.fill()
    elif deferral.namespace:
        watch_cache(<Namespace>deferral.namespace)
    return G


@cython.final
cdef class growing:
    """A context in which to add to a graph that has passed `may_defer`. It gives the deferral.

    If G was an ordinary graph and stays small, it ends as an ordinary graph too, unless it is the
    guard's trial that asks.
    """

    cdef Deferral deferral
    cdef bint was_ordinary

    def __cinit__(self, G):
        self.deferral = deferral_of(G)
        self.was_ordinary = self.deferral is None
        if self.was_ordinary and has_unshared_empty_dicts(G):
            self.deferral = attach(G)

    def __enter__(self):
        return self.deferral

    def __exit__(self, *error):
        if self.deferral is not None:
            is_small = self.deferral.is_small() and not TRIAL_BACKEND.get()
            if not is_wanted() or (self.was_ordinary and is_small):
                self.deferral.fill()


def with_edges(G, edges, nodes=None):
    """Add any `nodes` and then the `edges` to a graph that has passed `may_defer`. Returns it."""
    with growing(G):
        if nodes is not None:
            G.add_nodes_from(nodes)
        add_edges(G, edges)
    return G


def graph_of_table(table):
    """A new graph with a table's contents, deferred if it is large; or None if we may not defer."""
    if not may_defer(G := blank(GRAPH_CLASSES[table.graph_type])):
        return None
    if is_worth_deferring(len(table.u) + len(table.nodes)):
        return defer(G, table)
    nodes = zip(table.nodes.objects, table.nodes.attributes.dicts(), strict=True)
    return with_edges(G, table.tuples(True, table.attributes.dicts()), nodes)
