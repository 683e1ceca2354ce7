"""Make a plain NetworkX graph a deferred one, and tell whether a graph is.

Stand-ins take the places of its dicts, and shadows those of a few methods. The first use that they
cannot answer builds all the dicts and removes everything of ours, so there are never two truths.
"""

cimport cython
from cpython.dict cimport PyDict_DelItem, PyDict_GetItem, PyDict_SetItem
from cpython.object cimport PyObject

from nx_detuf._graphs.deferred._deferral cimport Deferral, new_deferral
from nx_detuf._graphs.deferred._namespace cimport (
    Namespace, Py_REFCNT, PyObject_GenericGetDict, Shadow, take_over, watch_cache,
)
from nx_detuf._graphs.deferred._overrides cimport is_stock, set_shadows
from nx_detuf._graphs.deferred._proxies cimport new_stand_in
from nx_detuf._graphs.guard._objections cimport objection

import networkx as nx

from nx_detuf._graphs.deferred import _deferral
from nx_detuf._graphs.deferred._deferral import MOST_ROWS
from nx_detuf._graphs.deferred._namespace import retire
from nx_detuf._graphs.deferred._overrides import add_edges

cdef dict KINDS = {  # whether it is directed, and whether a multigraph
    nx.Graph: (False, False),
    nx.DiGraph: (True, False),
    nx.MultiGraph: (False, True),
    nx.MultiDiGraph: (True, True),
}
cdef tuple PLACES = ("_node", "_adj", "_pred")
cdef object new_object = object.__new__


cdef bint is_wanted() except -1:
    config = getattr(nx.config.backends, "detuf", None)
    return (config is None or config.defer) and not objection("deferring")


cdef Namespace prepare(G):
    directed, multi = <tuple>KINDS[type(G)]
    return take_over(G, new_deferral(G, directed, multi, retire))


@cython.final
cdef class Opener(Shadow):
    """The factory of a new graph's outer dicts. Only `__init__` calls it, and not unpickling."""

    cdef Deferral deferral
    cdef int place

    def __call__(self):
        if self.deferral is None or self.deferral.log is None or not self.deferral.namespace:
            return {}
        cdef Deferral deferral = self.deferral
        cdef Namespace attributes = <Namespace>deferral.namespace
        stand_in = new_stand_in(deferral, self.place)
        self.place += 1
        if self.place == 2 + deferral.directed:
            self.deferral = None
            PyDict_DelItem(attributes, "node_dict_factory")
            PyDict_DelItem(attributes, "adjlist_outer_dict_factory")
            set_shadows(attributes, deferral)
        return stand_in


def new(cls, *args, **kwargs):
    """`__new__` of NetworkX's four classes. A subclass is left alone."""
    G = new_object(cls)
    if type(cls) is not type or cls not in KINDS or not is_wanted():
        return G
    opener = <Opener>Opener.__new__(Opener)
    attributes = prepare(G)
    opener.deferral = attributes.deferral
    PyDict_SetItem(attributes, "node_dict_factory", opener)
    PyDict_SetItem(attributes, "adjlist_outer_dict_factory", opener)
    return G


def settle(G):
    """Fill G, or the graph under it, and leave nothing of ours in G's attributes."""
    retire(PyObject_GenericGetDict(G, NULL))


cpdef Deferral deferral_of(G):
    """G's deferral, while G has no dicts."""
    attributes = getattr(G, "__dict__", None)
    if type(attributes) is not Namespace or not (<Namespace>attributes).is_open:
        return None
    cdef Deferral deferral = (<Namespace>attributes).deferral
    return deferral if deferral and deferral.log and type(G) is deferral.kind else None


cdef bint is_alone(G) except -1:
    """Whether G has empty dicts that nothing else refers to, as a view would."""
    attributes = PyObject_GenericGetDict(G, NULL)
    cdef bint directed = KINDS[type(G)][0]
    cdef PyObject* place
    if type(attributes) is not dict or Py_REFCNT(<PyObject*>attributes) != 2:
        return False
    for name in PLACES[:2 + directed]:
        place = PyDict_GetItem(attributes, name)
        if not place or Py_REFCNT(place) != 1 + (directed and name == "_adj"):
            return False
        if type(<object>place) is not dict or len(<dict>place):
            return False
    return not directed or attributes.get("_succ") is attributes["_adj"]


cdef Deferral attach(G):
    cdef Namespace attributes = prepare(G)
    cdef Deferral deferral = attributes.deferral
    for place in range(2 + deferral.directed):
        PyDict_SetItem(attributes, PLACES[place], new_stand_in(deferral, place))
    if deferral.directed:
        PyDict_SetItem(attributes, "_succ", <object>PyDict_GetItem(attributes, "_adj"))
    set_shadows(attributes, deferral)
    deferral.is_adopted = True
    return deferral


def is_worth_deferring(rows):
    return max(_deferral.MIN_ROWS, 1) <= rows <= MOST_ROWS


def open_empty(G):
    """Whether G, of any type, is an empty graph that is deferred, or has now become so."""
    if type(type(G)) is not type or type(G) not in KINDS:
        return False
    cdef Deferral deferral = deferral_of(G)
    if not (is_alone(G) if deferral is None else deferral.is_empty()):
        return False
    attributes = PyObject_GenericGetDict(G, NULL)
    for value in dict.values(attributes):
        if callable(value) and not isinstance(value, Shadow) and not hasattr(value, "_graph"):
            return False  # such as the methods that `freeze` sets
    if not is_stock(attributes):
        return False
    if deferral is None:
        attach(G)
    return True


def defer(G, table):
    """Make G the graph of `table`. It is new, or has passed `open_empty`."""
    cdef Deferral deferral = deferral_of(G)
    if deferral is None and is_alone(G):
        deferral = attach(G)
    if deferral is None or not deferral.start_from(table):
        raise RuntimeError("the graph changed during the call")
    if not is_wanted():
        deferral.fill()
    elif deferral.namespace:
        watch_cache(<Namespace>deferral.namespace)
    return G


def with_edges(G, edges):
    """Add edges to a graph that has passed `open_empty`. A plain one that stays small stays so."""
    cdef Deferral deferral = deferral_of(G)
    if deferral is None:  # another thread has used it
        G.add_edges_from(edges)
        return G
    add_edges(G, edges)
    if not is_wanted() or (deferral.is_adopted and deferral.is_small()):
        deferral.fill()
    return G
