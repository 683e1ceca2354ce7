"""Contract each component of a directed graph to one node."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np

from nx_detuf._graphs.components.depth_first import NeighbourLists, StrongSets
from nx_detuf._graphs.dicts._scan import NotPlain
from nx_detuf._graphs.dicts.depth_first import sets_from
from nx_detuf._graphs.dicts.plain import blank, collector_paused, install
from nx_detuf._graphs.dicts.strong import ends_early
from nx_detuf._graphs.table import EdgeTable, GraphType, Nodes, TypedAttributes, dicts_of
from nx_detuf._input.objects import objects_of


def condensation(graph: NeighbourLists, scc: Iterable[Any] | None) -> nx.DiGraph:
    """`nx.condensation`, of a graph that has nodes. Raises NotPlain for an empty `scc`."""
    members: list[Any] = []
    mapping: dict[Any, int] = {}
    found = None
    if scc is None:
        found = StrongSets(graph, ends_early())
        scc = sets_from(found.sets, 0)
    for label, component in enumerate(scc):
        members.append(component)
        mapping.update(zip(component, repeat(label)))
    if not members:
        raise NotPlain  # NetworkX has an error of its own for that
    if found:
        labels = found.labels()
    else:
        labels = np.fromiter(map(mapping.get, graph.nodes, repeat(-1)), np.int32, len(graph.nodes))
    tails, heads = labels.repeat(np.diff(graph.starts)), labels[graph.neighbours]
    if labels.min() < 0 and (unknown := np.flatnonzero((tails < 0) | (heads < 0))[:1]).size:
        tail = graph.nodes[graph.tails()[unknown[0]]]
        raise KeyError(tail if tails[unknown[0]] < 0 else graph.keys(unknown)[0])
    between, count = np.flatnonzero(tails != heads), len(members)
    nodes = Nodes(list(range(count)), TypedAttributes({"members": objects_of(members)}, count))
    edges = tails[between], heads[between], TypedAttributes({}, len(between))
    with collector_paused():
        C: nx.DiGraph = install(
            blank(nx.DiGraph), dicts_of(EdgeTable(GraphType(True, False), nodes, *edges))
        )
    C.graph["mapping"] = mapping
    return C
