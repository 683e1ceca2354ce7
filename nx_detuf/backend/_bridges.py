"""Edges whose removal would split a component."""

from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx

from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for


@gated
def bridges(
    G: nx.Graph, root: Hashable | None = None, *, n_jobs: int | None = None
) -> Iterator[tuple[Any, Any]]:
    """Generate the bridges of an undirected graph, as `networkx.bridges` does.

    With `root`, only those in its component. Parallel edges of a multigraph are no bridges.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> list(nx_detuf.bridges(nx.barbell_graph(3, 0)))
    [(2, 3)]
    """
    return answers_for(G, n_jobs, directed=False).bridges(root)


@gated
def has_bridges(G: nx.Graph, root: Hashable | None = None, *, n_jobs: int | None = None) -> bool:
    """Tell whether an undirected graph has a bridge; with `root`, in that node's component."""
    return next(answers_for(G, n_jobs, directed=False).bridges(root), None) is not None
