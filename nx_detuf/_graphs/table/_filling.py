"""Build NetworkX's dicts from columns, one node after another, in the order of `add_edge`."""

from typing import Any

import numpy as np

from nx_detuf._core.sorting import interleave
from nx_detuf._graphs.table._many_dicts import grouped_dicts, neighbour_dicts, zipped_dict
from nx_detuf._graphs.table._table import EdgeTable, Listing


def _pair_dicts(listing: Listing) -> list[dict[Any, Any]]:
    """What `G._adj[u][v]` is for each pair: its attributes, or in a multigraph its keys."""
    data = listing.attributes.dicts()
    if listing.starts is None or listing.keys is None:
        return data
    each = np.arange(len(data))
    return grouped_dicts(listing.starts, listing.keys.tolist(), each, data, each)


def values_of(table: EdgeTable) -> list[list[dict[Any, Any]]]:
    """The values of `_node`, `_adj` and, if the graph is directed, `_pred`."""
    listing, ends = table.listing(), None
    data = _pair_dicts(listing)
    places = np.full(len(table.u), -1, np.int32)
    places[listing.pairs] = np.arange(len(data), dtype=np.int32)
    if table.end_objects:
        ends = interleave(*(objects[listing.pairs] for objects in table.end_objects)).tolist()
    del listing
    sides = map(table.adjacency, (False, True) if table.graph_type.directed else (False,))
    neighbours = [neighbour_dicts(side, table.nodes.objects, places, data, ends) for side in sides]
    return [table.nodes.attributes.dicts(), *neighbours]


def dicts_of(table: EdgeTable) -> tuple[dict[Any, Any], ...]:
    """A graph's `_node`, `_adj` and, if it is directed, `_pred`."""
    attributes, *sides = values_of(table)
    nodes = zipped_dict(table.nodes.objects, attributes)
    return nodes, *(zipped_dict(table.nodes.objects, side, nodes) for side in sides)
