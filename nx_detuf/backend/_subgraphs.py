"""Components as graphs of their own."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from nx_detuf._graphs.guard import IS_TESTED, objection
from nx_detuf.backend._representation import answers_for


def _graph(G: Any) -> nx.Graph:
    if not isinstance(G, nx.Graph):
        raise TypeError(f"G must be a NetworkX graph, not {type(G).__name__}")
    if not IS_TESTED and hasattr(G, "_graph"):
        name = "weakly_connected_components" if G.is_directed() else "connected_components"
        # If the guard does not let us read this release's views, we read a plain copy instead.
        return G.copy() if objection(name, G) else G
    return G


def component_subgraphs(G: nx.Graph, *, n_jobs: int | None = None) -> Iterator[nx.Graph]:
    """Generate ``G.subgraph(c).copy()`` for each component `c`, in NetworkX's order.

    The components of a directed graph are its weak ones. Within each, nodes and edges keep the
    order that they have in `G`.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> G = nx.Graph([(5, 6), (2, 1), (1, 0)])
    >>> [list(H.edges) for H in nx_detuf.component_subgraphs(G)]
    [[(5, 6)], [(2, 1), (1, 0)]]
    """
    return answers_for(_graph(G), n_jobs).subgraphs()


def largest_component(G: nx.Graph, *, n_jobs: int | None = None) -> nx.Graph:
    """Return the first of `component_subgraphs` that has the most nodes.

    Raises `networkx.NetworkXPointlessConcept` if `G` has no nodes.
    """
    return answers_for(_graph(G), n_jobs).largest_subgraph()
