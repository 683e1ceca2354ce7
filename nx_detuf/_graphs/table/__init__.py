"""A graph's nodes, edges and attributes as columns that never change. Start at `EdgeTable`.

A `GrowingTable` adds rows to one, by making new ones. The other modules compute from a table what
NetworkX would compute from its dicts, in the same order. Nothing here touches a NetworkX graph.
"""

from nx_detuf._graphs.table._attributes import TypedAttributes
from nx_detuf._graphs.table._copies import copy_of
from nx_detuf._graphs.table._degrees import degrees
from nx_detuf._graphs.table._filling import dicts_of
from nx_detuf._graphs.table._frame import frame_of
from nx_detuf._graphs.table._growth import GrowingTable
from nx_detuf._graphs.table._labelling import Labelling
from nx_detuf._graphs.table._many_dicts import neighbour_dicts, zipped_dict
from nx_detuf._graphs.table._subgraphs import ComponentTables, induced
from nx_detuf._graphs.table._table import EdgeTable, GraphType, Nodes
