"""Tell which graphs may be read and built through their dicts, and give a new graph its own."""

import gc
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

import networkx as nx

from nx_detuf._graphs.guard import objection

CLASSES = (nx.MultiDiGraph, nx.MultiGraph, nx.DiGraph, nx.Graph)
DICT_NAMES = ("_node", "_adj", "_pred")
# A subclass that defines any of these names may read, search or build a graph in its own way.
_READING = ("__iter__", "__len__", "edges", "nodes", "degree", "size", "number_of_edges")
_SEARCHING = ("__contains__", "__getitem__", "adj", "neighbors", "subgraph", "copy")
_BUILDING = (
    "__new__",
    "__init__",
    "__getitem__",
    "__setattr__",
    "_adj",
    "_node",
    "add_node",
    "add_nodes_from",
    "add_edge",
    "add_edges_from",
    "node_dict_factory",
    "node_attr_dict_factory",
    "adjlist_outer_dict_factory",
    "adjlist_inner_dict_factory",
    "edge_attr_dict_factory",
    "edge_key_dict_factory",
)


def _inherits(cls: type, names: tuple[str, ...]) -> bool:
    """Whether a class is one of NetworkX's, or a subclass that defines none of these names."""
    if cls in CLASSES:
        return True
    own = (base for base in cls.__mro__ if base not in (*CLASSES, object))
    return issubclass(cls, nx.Graph) and not any(n in vars(base) for base in own for n in names)


def reads_as_networkx(G: Any) -> bool:
    """Whether G's `_node` and `_adj` say what its methods would say, in a tested NetworkX."""
    return _inherits(type(G), _READING) and not objection(None, G)


def reads_plainly(G: Any) -> bool:
    """Whether G `reads_as_networkx`, and its `_node` and `_adj` are exact dicts."""
    return reads_as_networkx(G) and type(G._node) is dict and type(G._adj) is dict


def builds_plainly(G: Any) -> bool:
    """Whether a new graph of G's class would be made of plain dicts, in NetworkX's own way."""
    return _inherits(G.__class__, _BUILDING) and not (G.is_directed() or objection("building", G))


def searches_plainly(G: Any, copies: bool) -> bool:
    """Whether a search through G's methods would follow `_adj`; if it `copies`, in a copy too."""
    return _inherits(type(G), _READING + _SEARCHING + _BUILDING * copies)


def count_edges(G: Any, neighbours: Iterable[Any]) -> int:
    """The edges in these values of `G._adj`, which must be those of whole components.

    An undirected self-loop counts as half an edge, and the sum is rounded up.
    """
    if G.is_multigraph():
        neighbours = chain.from_iterable(keyed.values() for keyed in neighbours)
    entries = sum(map(len, neighbours))
    return entries if G.is_directed() else (entries + 1) // 2


def advanced(iterable: Iterable[Any], count: int) -> Iterator[Any]:
    """An iterator over `iterable` that has already given its first `count` items."""
    iterator = iter(iterable)
    deque(islice(iterator, count), 0)
    return iterator


def blank(kind: Any) -> Any:
    """A new graph of one of NetworkX's classes, without the dispatcher's time or its backends."""
    G = object.__new__(kind)
    G.__init__()
    return G


def empty_like(G: Any) -> Any:
    """A new graph of G's class, with G's own attributes."""
    H = blank(type(G)) if type(G) in CLASSES and not objection("building") else G.__class__()
    H.graph.update(G.graph)
    return H


def install(G: Any, dicts: Iterable[Any]) -> Any:
    """Give a new graph its `_node`, `_adj` and `_pred`."""
    # NetworkX's setters are slow. All they add is to drop cached views, and a new graph has none.
    attributes = vars(G)
    attributes.update(zip(DICT_NAMES, dicts, strict=False))
    if "_succ" in attributes:
        attributes["_succ"] = attributes["_adj"]
    return G


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cyclic collector, while making many dicts that are not garbage.

    Its passes over them would cost more than making them does.
    """
    if not gc.isenabled():
        # Someone else, perhaps another thread, has disabled the collector and will enable it again.
        # Leave it as it is.
        yield
        return
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
