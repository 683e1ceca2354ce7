"""Private: a graph's nodes, edges and attributes as columns that never change. Start at `_table`.

Nothing here touches a NetworkX graph. That is the job of `nx_detuf._graphs.deferred`.
"""

from nx_detuf._graphs.table._attributes import Columns
from nx_detuf._graphs.table._degrees import degrees
from nx_detuf._graphs.table._filling import neighbour_dicts
from nx_detuf._graphs.table._frame import frame_of
from nx_detuf._graphs.table._growth import Growth
from nx_detuf._graphs.table._labelling import Labelling
from nx_detuf._graphs.table._many_dicts import zipped
from nx_detuf._graphs.table._subgraphs import Pieces, induced
from nx_detuf._graphs.table._table import EdgeTable, Kind, Nodes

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
    "neighbour_dicts",
    "zipped",
]
