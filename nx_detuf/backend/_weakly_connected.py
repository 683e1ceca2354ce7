"""Components of directed graphs."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for


@gated
def weakly_connected_components(G: nx.DiGraph, *, n_jobs: int | None = None) -> Iterator[set[Any]]:
    """Generate the components of a directed graph, ignoring direction."""
    return answers_for(G, n_jobs, directed=True).components()


@gated
def number_weakly_connected_components(G: nx.DiGraph, *, n_jobs: int | None = None) -> int:
    """Count the components of a directed graph, ignoring direction."""
    return answers_for(G, n_jobs, directed=True).n_components()


@gated
def is_weakly_connected(G: nx.DiGraph, *, n_jobs: int | None = None) -> bool:
    """Tell whether a directed graph has exactly one component, ignoring direction."""
    return answers_for(G, n_jobs, directed=True).is_connected()
