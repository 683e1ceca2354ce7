"""Cut nodes and blocks of undirected graphs. They come from a depth-first search, on one thread."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import networkx as nx

from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for


@gated
def articulation_points(G: nx.Graph, *, n_jobs: int | None = None) -> Iterator[Any]:
    """Generate the cut nodes, whose removal would split a component, in NetworkX's order.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> list(nx_detuf.articulation_points(nx.barbell_graph(3, 0)))
    [3, 2]
    """
    return answers_for(G, n_jobs, directed=False).cut_nodes()


@gated
def biconnected_components(G: nx.Graph, *, n_jobs: int | None = None) -> Iterator[set[Any]]:
    """Generate the nodes of each block: a largest part that no one node's removal would split."""
    return answers_for(G, n_jobs, directed=False).blocks()


@gated
def biconnected_component_edges(
    G: nx.Graph, *, n_jobs: int | None = None
) -> Iterator[list[tuple[Any, Any]]]:
    """Generate a list of the edges of each block. Parallel edges of a multigraph come once."""
    return answers_for(G, n_jobs, directed=False).block_edges()


@gated
def is_biconnected(G: nx.Graph, *, n_jobs: int | None = None) -> bool:
    """Tell whether an undirected graph is one block: connected, and without a cut node."""
    blocks = answers_for(G, n_jobs, directed=False).blocks()
    # The first block settles it. But NetworkX goes on to a second, where a view's filter can raise.
    found = list(islice(blocks, 2 if hasattr(G, "_graph") else 1))
    return len(found) == 1 and len(found[0]) == len(G)
