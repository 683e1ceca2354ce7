"""From edges to component labels, and from labels to NetworkX's sets.

Dicts and tables both come this way. `label` runs the engine, and `NodeSets` builds the sets. A
set's order follows from the order in which its members were added, so where `needs_search` says
that this can matter, `NodeSets` repeats NetworkX's breadth-first search over the graph's `Arcs`.

Strong components, blocks and cut nodes need no labels: the module `depth_first` repeats NetworkX's
searches, and is loaded only for them.
"""

from nx_detuf._graphs.components._labels import Arcs, label, most_in_order, needs_search
from nx_detuf._graphs.components._node_sets import NodeGroups, NodeSets
