"""The tables of a graph's copies: of its own class, or with directions dropped or added.

NetworkX makes each by a loop over the graph's dicts, so a copy's rows come in that loop's order.
"""

from copy import deepcopy
from dataclasses import replace
from itertools import chain

import numpy as np

from nx_detuf._graphs.table._attributes import Attributes, ObjectAttributes, TypedAttributes
from nx_detuf._graphs.table._table import EdgeTable, GraphType, Nodes

_ATOMS = {bool, bytes, complex, float, int, str, type(None)}  # `deepcopy` returns these themselves
_NUMPY_ATOMS = {np.bool_, np.float32, np.float64, np.int32, np.int64, np.str_}


def _both_ways(table: EdgeTable) -> EdgeTable:
    """An undirected table's edges, each from both its ends, in the order of `G._adj`."""
    edges = table.without_repeats()
    side = edges.adjacency()
    u = np.arange(len(edges.nodes), dtype=np.int32).repeat(np.diff(side.starts))
    is_kept = (u != side.neighbours) | (side.arcs & 1 == 0)  # a dict has a self-loop only once
    arcs, u, v = side.arcs[is_kept], u[is_kept], side.neighbours[is_kept]
    part = edges.take(arcs >> 1)
    end_objects = part.end_objects and (edges.nodes.at(u), np.where(arcs & 1, *part.end_objects))
    return replace(part, u=u, v=v, end_objects=end_objects)


def _may_share(objects: list[object]) -> bool:
    """Whether these values can pass for their deep copies. A new NaN would equal no old one."""
    others = set(map(type, objects)) - _ATOMS
    if not others <= _NUMPY_ATOMS:
        return False
    return not others or all(value == value for value in objects)


def _deep_copy(attributes: Attributes) -> Attributes:
    """What `deepcopy` of each row's dict would give."""
    if isinstance(attributes, TypedAttributes):
        columns = (values for values in attributes.arrays.values() if values.dtype == object)
        objects = list(chain.from_iterable(columns))
    else:
        objects = attributes.objects
    if _may_share(objects):
        return attributes
    rows = attributes.as_objects()
    values = list(chain.from_iterable(deepcopy(data).values() for data in rows.dicts()))
    return ObjectAttributes.packed(rows.schemas, rows.schema_ids, values)


def copy_of(table: EdgeTable, directed: bool, deep: bool) -> EdgeTable:
    """The table of a copy that is `directed` or not. If `deep`, its attributes' values are new."""
    was_directed, multi = table.graph_type
    rows = _both_ways(table) if directed and not was_directed else table.edges
    nodes, attributes = rows.nodes, rows.attributes
    if deep:
        if (own := _deep_copy(nodes.attributes)) is not nodes.attributes:
            nodes = Nodes(nodes.given, own)
        attributes = _deep_copy(attributes)
    return replace(
        rows,
        graph_type=GraphType(directed, multi),
        nodes=nodes,
        attributes=attributes,
        is_simple=not multi and (directed or not was_directed),
        memo={},
    )
