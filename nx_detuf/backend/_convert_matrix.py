"""NetworkX's conversions from and to frames and matrices. The rule of `_convert` holds here too."""

import sys
from collections.abc import Collection, Hashable, Iterable
from contextlib import suppress
from typing import Any

import networkx as nx

from nx_detuf._graphs.deferred.graphs import MOST_ROWS, defer
from nx_detuf._graphs.guard import original
from nx_detuf.backend._convert import check_jobs, new_graph
from nx_detuf.backend._gate import gated, has_parameter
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
    columns = {"source": source, "target": target, "edge_attr": edge_attr, "edge_key": edge_key}
    return original(nx.from_pandas_edgelist)(df, create_using=create_using, **columns)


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
    return original(nx.from_scipy_sparse_array)(
        A, parallel_edges=parallel_edges, create_using=create_using, edge_attribute=edge_attribute
    )


def _edge_mask(A: Any, nonedge: Any) -> Any:
    """Which entries of a plain square array of real numbers are edges; None for any other input."""
    np: Any = sys.modules.get("numpy")
    if np is None or type(A) not in (np.ndarray, np.matrix) or type(nonedge) not in (int, float):
        return None
    is_real = A.dtype.kind in "iufb" and A.itemsize <= 8 and A.dtype.isnative
    if not is_real or A.ndim != 2 or A.shape[0] != A.shape[1]:
        return None
    return np.asarray(A == A if nonedge != nonedge else nonedge != A)


def _if_set(nonedge: Any) -> dict[str, Any]:
    """`nonedge` as a keyword, unless it has its default: NetworkX lacks it before 3.7."""
    return {} if type(nonedge) is int and nonedge == 0 else {"nonedge": nonedge}


@gated
def from_numpy_array(
    A: Any,
    parallel_edges: bool = False,
    create_using: Any = None,
    edge_attr: Hashable = "weight",
    *,
    nodelist: Any = None,
    nonedge: Any = 0,
    n_jobs: int | None = None,
) -> nx.Graph:
    """Return the graph of a dense matrix, as `networkx.from_numpy_array` does.

    A large graph builds its dicts only when something first needs them. `nonedge` needs
    NetworkX 3.7.

    Examples
    --------
    >>> import numpy as np, nx_detuf
    >>> list(nx_detuf.from_numpy_array(np.array([[0, 2.5], [2.5, 0]])).edges(data=True))
    [(0, 1, {'weight': 2.5})]
    """
    check_jobs(n_jobs)
    options, name = _if_set(nonedge), None if edge_attr is False else edge_attr
    if (
        (not options or has_parameter("from_numpy_array", "nonedge"))
        and (name is None or type(name) is str)
        and (nodelist is None or isinstance(nodelist, Collection))
        and (is_edge := _edge_mask(A, nonedge)) is not None
        and (G := new_graph(create_using, int(is_edge.sum()))) is not None
    ):
        from nx_detuf._graphs.deferred.sources import of_array

        if table := of_array(G, A, is_edge, parallel_edges, name, nodelist):
            return defer(G, table)
    options |= {"parallel_edges": parallel_edges, "edge_attr": edge_attr, "nodelist": nodelist}
    return original(nx.from_numpy_array)(A, create_using=create_using, **options)


@gated
def from_pandas_adjacency(
    df: Any, create_using: Any = None, *, nonedge: Any = 0, n_jobs: int | None = None
) -> nx.Graph:
    """Return the graph of a square pandas frame, as `networkx.from_pandas_adjacency` does.

    It is `from_numpy_array`, with the frame's labels as the nodes.
    """
    check_jobs(n_jobs)
    options, square = _if_set(nonedge), None
    if _is_a(df, "pandas", "DataFrame") and (
        not options or has_parameter("from_pandas_adjacency", "nonedge")
    ):
        with suppress(Exception):  # NetworkX has an error of its own for that
            square = df[df.index]
    if square is None:
        return original(nx.from_pandas_adjacency)(df, create_using=create_using, **options)
    return from_numpy_array(
        square.values, create_using=create_using, nodelist=square.columns, **options
    )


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
    return original(nx.to_pandas_edgelist)(
        G, source=source, target=target, nodelist=nodelist, dtype=dtype, edge_key=edge_key
    )
