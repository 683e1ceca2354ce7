"""Private: a graph's nodes, edges and attributes as columns that never change. Start at `_table`.

Nothing here touches a NetworkX graph. That is the job of `nx_detuf.deferred`.
"""

from nx_detuf.edge_table._attributes import Columns
from nx_detuf.edge_table._degrees import degrees
from nx_detuf.edge_table._frame import frame_of
from nx_detuf.edge_table._growth import Growth
from nx_detuf.edge_table._labelling import Labelling
from nx_detuf.edge_table._pieces import Pieces, induced
from nx_detuf.edge_table._table import EdgeTable, Kind, Nodes

__all__ = [
    "Columns",
    "EdgeTable",
    "Growth",
    "Kind",
    "Labelling",
    "Nodes",
    "Pieces",
    "degrees",
    "frame_of",
    "induced",
]
