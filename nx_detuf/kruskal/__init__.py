"""Private: ordering weights, and the spanning forest.

`read_weights` turns weights into keys that order as they do, and `kruskal` grows a forest in the
order of such keys. A `Request` does both for a graph.
"""

from nx_detuf.kruskal._forest import check_ties, kruskal
from nx_detuf.kruskal._request import Request
from nx_detuf.kruskal._weights import Weights, read_weights

__all__ = ["Request", "Weights", "check_ties", "kruskal", "read_weights"]
