"""Components as graphs of their own."""

from collections.abc import Iterator
from typing import Any, Literal

import networkx as nx

from nx_detuf._core.connectivity import check_connection
from nx_detuf._graphs.guard import IS_TESTED, objection
from nx_detuf.backend._representation import answers_for


def _graph(G: Any, connection: str) -> tuple[nx.Graph, bool]:
    """The graph to read, and whether its strong components are wanted."""
    if not isinstance(G, nx.Graph):
        raise TypeError(f"G must be a NetworkX graph, not {type(G).__name__}")
    is_strong = check_connection(connection) and G.is_directed()
    if not IS_TESTED and hasattr(G, "_graph"):
        kind = "strongly_" if is_strong else "weakly_" if G.is_directed() else ""
        # If the guard does not let us read this release's views, we read a plain copy instead.
        return G.copy() if objection(f"{kind}connected_components", G) else G, is_strong
    return G, is_strong


def component_subgraphs(
    G: nx.Graph, connection: Literal["weak", "strong"] = "weak", *, n_jobs: int | None = None
) -> Iterator[nx.Graph]:
    """Generate ``G.subgraph(c).copy()`` for each component `c`, in NetworkX's order.

    `connection` says whether those of a directed graph are its weak or its strong ones. Within
    each, nodes and edges keep the order that they have in `G`.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> G = nx.Graph([(5, 6), (2, 1), (1, 0)])
    >>> [list(H.edges) for H in nx_detuf.component_subgraphs(G)]
    [[(5, 6)], [(2, 1), (1, 0)]]
    """
    G, is_strong = _graph(G, connection)
    answers = answers_for(G, n_jobs)
    return answers.strong_subgraphs() if is_strong else answers.subgraphs()


def largest_component(
    G: nx.Graph, connection: Literal["weak", "strong"] = "weak", *, n_jobs: int | None = None
) -> nx.Graph:
    """Return the first of `component_subgraphs` that has the most nodes.

    Raises `networkx.NetworkXPointlessConcept` if `G` has no nodes.
    """
    G, is_strong = _graph(G, connection)
    answers = answers_for(G, n_jobs)
    return answers.largest_strong_subgraph() if is_strong else answers.largest_subgraph()
