"""Factorize ids: give them the numbers 0..n-1, in ascending order or in order of arrival.

The modules `ascending` and `by_arrival` do that for whole columns. Three tables last longer than
one call:

- a `NodeTable` takes any hashables, and grows;
- a `NodeIndex` holds a graph's own node objects, and puts a plain array in front of a `NodeTable`;
- `keys.Keys` holds one key column's values from batch to batch, with no Python object for most.

A graph's nodes need none of those three modules, which load all of `ids` and `columns`. So this
file does not import them.
"""

from nx_detuf._input.numbering._first_places import first_places, objects_by_arrival
from nx_detuf._input.numbering._node_index import NodeIndex
from nx_detuf._input.numbering._node_table import NodeTable
from nx_detuf._input.numbering._table_arrays import add_range, look_up, nodes_at, pack, unpack
