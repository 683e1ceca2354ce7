"""The rules of `constrained_clusters`, which can refuse an edge that Kruskal's loop would take.

`Rules` holds the state of all four. Two of them are checked through *tokens*: integers that belong
to nodes, and of which no cluster may hold one twice.
"""

from nx_detuf._core.rules._rules import RULES, Rules
from nx_detuf._core.rules._tokens import Tokens
