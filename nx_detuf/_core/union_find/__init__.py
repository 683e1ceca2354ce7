"""The engine: the parallel union-find of Fedorov et al., on the nodes 0..n-1.

A `Forest` holds the trees, and `unite` adds edges to it as if one by one. An edge is *internal* if
its ends are in one tree already, and otherwise *external*. `unite` takes the edges in parallel
*rounds*, or where those would not pay, in sequential *stretches*.

A `Labeller` is a second union-find, for callers who want only the components. It need not tell
which edges joined two trees, so its threads never wait for each other.
"""

from nx_detuf._core.union_find._forest import MAX_EDGES, MAX_NODES, Forest
from nx_detuf._core.union_find._labeller import Labeller, node_range
from nx_detuf._core.union_find._options import as_integer, check_window, salt_of
from nx_detuf._core.union_find._rounds import is_dense, is_shuffled, unite
