"""Tell forests and trees."""

import networkx as nx

from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for


@gated
def is_forest(G: nx.Graph, *, n_jobs: int | None = None) -> bool:
    """Tell whether a graph has no cycle, ignoring direction."""
    return answers_for(G, n_jobs).is_forest()


@gated
def is_tree(G: nx.Graph, *, n_jobs: int | None = None) -> bool:
    """Tell whether a graph is connected and has no cycle, ignoring direction."""
    return answers_for(G, n_jobs).is_tree()
