"""Private: ids to the numbers 0..n-1, in ascending order or by arrival.

A `NodeTable` numbers any hashables. `group_by` and `distinct_pairs` sort rows by their numbers.
`Keys` keeps those of a column from batch to batch.
"""

from nx_detuf._input.numbering._ascending import (
    Numbered,
    check_n_nodes,
    number_distinct,
    number_keys,
    number_nodes,
)
from nx_detuf._input.numbering._by_arrival import (
    columns_by_arrival,
    first_places,
    index_integers,
    objects_by_arrival,
)
from nx_detuf._input.numbering._keys import Keys, Stored
from nx_detuf._input.numbering._node_index import NodeIndex
from nx_detuf._input.numbering._node_table import NodeTable
from nx_detuf._input.numbering._table_arrays import pack, unpack

__all__ = [
    "Keys",
    "NodeIndex",
    "NodeTable",
    "Numbered",
    "Stored",
    "check_n_nodes",
    "columns_by_arrival",
    "first_places",
    "index_integers",
    "number_distinct",
    "number_keys",
    "number_nodes",
    "objects_by_arrival",
    "pack",
    "unpack",
]
