"""Components of undirected graphs."""

from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx

from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for


@gated
def connected_components(G: nx.Graph, *, n_jobs: int | None = None) -> Iterator[set[Any]]:
    """Generate the components of an undirected graph, as `networkx.connected_components` does.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> list(nx_detuf.connected_components(nx.Graph([(0, 1), (2, 3), (1, 4)])))
    [{0, 1, 4}, {2, 3}]
    """
    return answers_for(G, n_jobs, directed=False).components()


@gated
def number_connected_components(G: nx.Graph, *, n_jobs: int | None = None) -> int:
    """Count the components of an undirected graph."""
    return answers_for(G, n_jobs, directed=False).n_components()


@gated
def is_connected(G: nx.Graph, *, n_jobs: int | None = None) -> bool:
    """Tell whether an undirected graph has exactly one component."""
    return answers_for(G, n_jobs, directed=False).is_connected()


@gated
def node_connected_component(G: nx.Graph, n: Hashable, *, n_jobs: int | None = None) -> set[Any]:
    """Return the set of nodes in the component of node `n`."""
    return answers_for(G, n_jobs, directed=False).component_of(n)
