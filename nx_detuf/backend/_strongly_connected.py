"""Strong components of directed graphs. They come from a depth-first search, on one thread."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for


@gated
def strongly_connected_components(
    G: nx.DiGraph, *, n_jobs: int | None = None
) -> Iterator[set[Any]]:
    """Generate the sets of nodes that can all reach each other, in NetworkX's order.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> list(nx_detuf.strongly_connected_components(nx.DiGraph([(0, 1), (1, 0), (1, 2)])))
    [{2}, {0, 1}]
    """
    return answers_for(G, n_jobs, directed=True).strong_components()


@gated
def number_strongly_connected_components(G: nx.DiGraph, *, n_jobs: int | None = None) -> int:
    """Count the strong components of a directed graph."""
    return answers_for(G, n_jobs, directed=True).n_strong_components()


@gated
def is_strongly_connected(G: nx.DiGraph, *, n_jobs: int | None = None) -> bool:
    """Tell whether every node of a directed graph can reach every other."""
    return answers_for(G, n_jobs, directed=True).is_strongly_connected()
