"""Private: ordering weights, and the spanning forest.

`read_weights` turns weights into keys that order as they do, and `kruskal` grows a forest in the
order of such keys. A `Request` does both for a graph. `Rules` can refuse edges on the way.
"""

from nx_detuf.kruskal._forest import check_ties, kruskal
from nx_detuf.kruskal._request import Request
from nx_detuf.kruskal._rules import RULES, Rules
from nx_detuf.kruskal._tokens import Tokens
from nx_detuf.kruskal._weights import Weights, read_weights

__all__ = [
    "RULES",
    "Request",
    "Rules",
    "Tokens",
    "Weights",
    "check_ties",
    "kruskal",
    "read_weights",
]
