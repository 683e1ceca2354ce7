"""Build NetworkX's dicts from columns, one node after another, in the order of `add_edge`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity import Adjacency, interleave
from nx_detuf._graphs.table._many_dicts import grouped_dicts, zipped_dict
from nx_detuf._graphs.table._table import EdgeTable, Listing


def _pair_dicts(listing: Listing) -> list[dict[Any, Any]]:
    """What `G._adj[u][v]` is for each pair: its attributes, or in a multigraph its keys."""
    data = listing.attributes.dicts()
    if listing.starts is None or listing.keys is None:
        return data
    each = np.arange(len(data))
    return grouped_dicts(listing.starts, listing.keys.tolist(), each, data, each)


def neighbour_dicts(
    adjacency: Adjacency, nodes: list[Any], places: NDArray, data: list[Any], ends: list[Any] | None
) -> list[dict[Any, Any]]:
    """The values of a graph's `_adj` or `_pred`: for each node, a dict of its neighbours.

    Parameters
    ----------
    adjacency : Adjacency
        Of n nodes and m rows.
    nodes : list of length n
    places : integer (m,)
        For each row, the place of its pair of nodes in `data`; or -1, if the row repeats a pair.
    data : list
        For each pair, the value that the dicts of both its nodes share.
    ends : list twice as long as `data`, or None
        For each pair, the objects that name its u and its v. By default, those in `nodes` do.
    """
    at = places.take(adjacency.rows).astype(np.int64, copy=False)
    if ends is None:
        return grouped_dicts(
            adjacency.starts, nodes, adjacency.neighbours.astype(np.int64), data, at
        )
    return grouped_dicts(adjacency.starts, ends, 2 * at + 1 - (adjacency.arcs & 1), data, at)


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
