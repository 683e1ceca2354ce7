"""Strong components of directed graphs. They come from a depth-first search, on one thread."""

from collections.abc import Iterable, Iterator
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


@gated
def condensation(
    G: nx.DiGraph, scc: Iterable[Iterable[Any]] | None = None, *, n_jobs: int | None = None
) -> nx.DiGraph:
    """Contract each strong component to one node, as `networkx.condensation` does.

    The result's nodes are 0, 1, ..., each with its ``"members"``, and its ``graph["mapping"]``
    leads from the nodes of `G` to them. `scc` gives the components, if you have them already.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> C = nx_detuf.condensation(nx.DiGraph([(0, 1), (1, 0), (1, 2)]))
    >>> list(C.edges), C.nodes[1]["members"]
    ([(1, 0)], {0, 1})
    """
    return answers_for(G, n_jobs, directed=True).condensation(scc)
