"""Factorize ids: give them the numbers 0..n-1, in ascending order or in order of arrival.

`number_nodes` does that for whole columns. Three tables last longer than one call:

- a `NodeTable` takes any hashables, and grows;
- a `NodeIndex` holds a graph's own node objects, and puts a plain array in front of a `NodeTable`;
- `Keys` holds one key column's values from batch to batch, with no Python object for most.
"""

from nx_detuf._input.numbering._ascending import (
    NumberedEdges,
    check_n_nodes,
    number_distinct,
    number_keys,
    number_nodes,
)
from nx_detuf._input.numbering._by_arrival import (
    columns_by_arrival,
    first_places,
    index_distinct,
    objects_by_arrival,
)
from nx_detuf._input.numbering._keys import Keys, Stored
from nx_detuf._input.numbering._node_index import NodeIndex
from nx_detuf._input.numbering._node_table import NodeTable
from nx_detuf._input.numbering._table_arrays import add_range, look_up, nodes_at, pack, unpack
