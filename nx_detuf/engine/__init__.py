"""Private: the union-find, its rounds and its threads. It knows integers and a thread count.

`team_of` lends threads, `Forest` holds the trees, and `unite` adds edges to them in order. A
`Labeller` is faster where only the components are wanted. Compiled modules also cimport the
primitives in the ``.pxd`` files here.
"""

from nx_detuf.engine._forest import MAX_EDGES, MAX_NODES, Forest
from nx_detuf.engine._labels import Labeller, node_range
from nx_detuf.engine._options import check_window, salt_of
from nx_detuf.engine._records import RECORD
from nx_detuf.engine._rounds import is_dense, is_shuffled, unite
from nx_detuf.engine._team import Team
from nx_detuf.engine._threads import team_of

__all__ = [
    "MAX_EDGES",
    "MAX_NODES",
    "RECORD",
    "Forest",
    "Labeller",
    "Team",
    "check_window",
    "is_dense",
    "is_shuffled",
    "node_range",
    "salt_of",
    "team_of",
    "unite",
]
