"""NetworkX's conversions from and to frames and matrices. The rule of `_convert` holds here too."""

import sys
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from nx_detuf._graphs.deferred.graphs import MOST_ROWS, defer
from nx_detuf.backend._convert import check_jobs, new_graph
from nx_detuf.backend._gate import gated
from nx_detuf.backend._representation import answers_for


def _is_a(value: Any, library: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(library), name, ()))


@gated
def from_pandas_edgelist(
    df: Any,
    source: Hashable = "source",
    target: Hashable = "target",
    edge_attr: Any = None,
    create_using: Any = None,
    edge_key: Hashable = None,
    *,
    n_jobs: int | None = None,
) -> nx.Graph:
    """Return the graph of a pandas or Polars frame, as `networkx.from_pandas_edgelist` does.

    A large graph builds its dicts only when something first needs them.

    Examples
    --------
    >>> import pandas as pd, nx_detuf
    >>> df = pd.DataFrame({"source": [0, 1], "target": [1, 2], "km": [4.5, 2.0]})
    >>> list(nx_detuf.from_pandas_edgelist(df, edge_attr="km").edges(data="km"))
    [(0, 1, 4.5), (1, 2, 2.0)]
    """
    check_jobs(n_jobs)
    is_frame = _is_a(df, "pandas", "DataFrame") or _is_a(df, "polars", "DataFrame")
    if is_frame and (G := new_graph(create_using, len(df))) is not None:
        from nx_detuf._graphs.deferred.sources import of_frame

        if table := of_frame(G, df, source, target, edge_attr, edge_key, n_jobs):
            return defer(G, table)
    return nx.from_pandas_edgelist.orig_func(df, source, target, edge_attr, create_using, edge_key)


@gated
def from_scipy_sparse_array(
    A: Any,
    parallel_edges: bool = False,
    create_using: Any = None,
    edge_attribute: Hashable = "weight",
    *,
    n_jobs: int | None = None,
) -> nx.Graph:
    """Return the graph of a sparse matrix, as `networkx.from_scipy_sparse_array` does.

    A large graph builds its dicts only when something first needs them.
    """
    check_jobs(n_jobs)
    is_sparse = _is_a(A, "scipy.sparse", "sparray") or _is_a(A, "scipy.sparse", "spmatrix")
    if (
        is_sparse
        and A.ndim == 2
        and 0 < A.shape[0] == A.shape[1] <= MOST_ROWS
        and A.format != "dok"  # whose entries are in a dict already
        and type(edge_attribute) is str
        and (G := new_graph(create_using, A.nnz)) is not None
    ):
        from nx_detuf._graphs.deferred.sources import of_matrix

        if table := of_matrix(G, A, parallel_edges, edge_attribute):
            return defer(G, table)
    return nx.from_scipy_sparse_array.orig_func(A, parallel_edges, create_using, edge_attribute)


@gated
def to_pandas_edgelist(
    G: nx.Graph,
    source: Hashable = "source",
    target: Hashable = "target",
    nodelist: Iterable[Any] | None = None,
    dtype: Any = None,
    edge_key: Hashable = None,
    *,
    n_jobs: int | None = None,
) -> Any:
    """Return a graph's edges as a pandas frame, as `networkx.to_pandas_edgelist` does.

    Without `nodelist`, a graph that has not built its dicts yet does not build them.
    """
    check_jobs(n_jobs)
    if nodelist is None:
        return answers_for(G, n_jobs).frame(source, target, dtype, edge_key)
    return nx.to_pandas_edgelist.orig_func(G, source, target, nodelist, dtype, edge_key)
