"""Build a table's dicts one node at a time, with the order that `add_edge` would give them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.sorting import group_by
from nx_detuf._graphs.table._many_dicts import grouped, zipped
from nx_detuf._graphs.table._table import EdgeTable, Listing, woven


def _pair_dicts(listing: Listing) -> list[dict[Any, Any]]:
    """What `G._adj[u][v]` is for each pair: its attributes, or in a multigraph its keys."""
    data = listing.attributes.dicts()
    if listing.starts is None or listing.keys is None:
        return data
    each = np.arange(len(data))
    return grouped(listing.starts, listing.keys.tolist(), each, data, each)


def values_of(table: EdgeTable) -> list[list[dict[Any, Any]]]:
    """The values of `_node`, `_adj` and, if it is directed, `_pred`."""
    n, listing = len(table.nodes), table.listing()
    data = _pair_dicts(listing)
    pair_at = np.full(len(table.u), -1)
    pair_at[listing.pairs] = np.arange(len(data))
    rows = np.flatnonzero(pair_at >= 0)  # those that add a neighbour
    pairs, u, v = pair_at[rows], table.u[rows], table.v[rows]
    del listing, pair_at
    as_u: NDArray = u
    as_v: NDArray = v
    objects = table.nodes.objects
    if table.spellings:
        objects = np.concatenate([spelt[rows] for spelt in table.spellings]).tolist()
        as_u, as_v = np.arange(len(objects)).reshape(2, -1)

    def side(owners: NDArray, others: NDArray, pairs: NDArray) -> list[dict[Any, Any]]:
        starts, order = group_by(owners, n)
        return grouped(starts, objects, others[order].astype(np.int64), data, pairs[order])

    own = table.nodes.attributes.dicts()
    if table.kind.directed:
        return [own, side(u, as_v, pairs), side(v, as_u, pairs)]
    return [own, side(woven(u, v), woven(as_v, as_u), pairs.repeat(2))]


def dicts_of(table: EdgeTable) -> tuple[dict[Any, Any], ...]:
    """A graph's `_node`, `_adj` and, if it is directed, `_pred`."""
    attributes, *sides = values_of(table)
    nodes = zipped(table.nodes.objects, attributes)
    return nodes, *(zipped(table.nodes.objects, side, nodes) for side in sides)
