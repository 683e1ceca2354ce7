"""The cases of the functions that build a graph from edges, frames, matrices or files."""

import inspect
import sys
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from itertools import islice, product, repeat
from typing import Any

import networkx as nx

from nx_detuf._graphs.guard._samples import (
    CLASSES,
    NAN,
    THEIRS,
    Cases,
    calls,
    contents,
    new_graph,
)


def _edge_lists() -> Iterator[Any]:
    for seed in 6, 8, 9:
        edges = contents(seed, False)[1]
        yield from (edges, iter(edges), [edge[:2] for edge in edges], [(0, 1, 2), (0, 1, 2, {})])


def _frames() -> Iterator[Any]:
    is_polars = "polars" in sys.modules and "pandas" not in sys.modules
    ends = {"source": [8, 0, 8, 16, 0, 8], "target": [0, 8, 0, 16, 24, 0]}
    columns = ends | {"weight": [1.5, 2.0, 0.0, 1.0, -1.0, 3.0], "key": [1, 1, 0, 0, 2, 1]}
    return repeat(import_module("polars" if is_polars else "pandas").DataFrame(columns), 24)


def _arrays() -> Iterator[Any]:
    A = import_module("numpy").array([[2, 1, 0, 3], [2, 0, 0, 0], [0, -1, 0, 1], [0, 1, 1, 1]])
    yield from [A, A / 2, A, abs(A).astype("u1"), A, A > 0] * 6
    yield from [A.astype([("weight", "i8")])] * 4


def _adjacency_frames() -> Iterator[Any]:
    pandas = import_module("pandas")
    for A in islice(_arrays(), 6):
        yield pandas.DataFrame(A, [8, 0, 24, 16], [0, 8, 16, 24])
    yield pandas.DataFrame(A, [8, 0, 24, 5], [0, 8, 16, 24])


def _matrices() -> Iterator[Any]:
    """Their entries are unsorted and repeated, and one is a stored zero."""
    sparse, np = import_module("scipy.sparse"), import_module("numpy")
    rows, columns, starts = [1, 0, 0, 2, 0, 3, 3], [3, 1, 1, 0, 2, 0, 3], [0, 3, 4, 5, 7, 7]
    for dtype in "i8", "u1", "f8":
        data = np.array([2, 1, 3, 0, 1, 2, 2], dtype)
        coo = sparse.coo_array((data, (rows, columns)), (5, 5))
        packed = [
            kind((data, columns, starts), (5, 5)) for kind in (sparse.csr_array, sparse.csc_array)
        ]
        yield from [coo, *packed] * 3
    yield coo.copy().tolil()


BUILDER_INPUTS = {
    "from_edgelist": _edge_lists,
    "from_pandas_edgelist": _frames,
    "from_numpy_array": _arrays,
    "from_pandas_adjacency": _adjacency_frames,
    "from_scipy_sparse_array": _matrices,
}
BUILDER_OPTIONS: dict[str, list[Any]] = {
    "create_using": [None, *CLASSES[1:], *CLASSES[2:]],
    "parallel_edges": [False, True, True],
    "edge_attribute": ["weight", "cost"],
    "edge_key": [None, "key"],
    "nodelist": [None, [8, 0, "a", 16]],
    "nonedge": [0, 0, 0, 1, NAN],
}


def builder(name: str, backend: str) -> Cases:
    attributes = (
        [None, True, "weight", ["key", "weight"]]
        if "edgelist" in name
        else [None, "weight", False, "weight"]
    )
    options = BUILDER_OPTIONS | {"edge_attr": attributes}
    yield from calls(name, backend, BUILDER_INPUTS[name](), options)
    for given in islice(BUILDER_INPUTS[name](), 2):  # NetworkX clears an instance, and builds in it
        yield partial(
            getattr(nx, name), given, create_using=new_graph(nx.DiGraph, THEIRS), backend=backend
        )


def reader(name: str, backend: str) -> Cases:
    columns: list[Any] = [(" 1.5", [("weight", float)]), ("", True), (" {}", True), (" x", False)]
    columns += [(" 7 x", [("a", int), ("b", str)]), (" {'a':[1]}", True)]
    has_data = "data" in inspect.signature(getattr(nx, name)).parameters
    drawn = product(columns if has_data else columns[:1], [(None, "#"), (",", "%"), (" ", None)])
    for k, ((tail, data), (delimiter, comments)) in enumerate([*drawn] * (1 if has_data else 4)):
        note = f"{comments}1 2" if comments else ""
        text = f"{note}\n1 2{tail}\n\n2 3{tail}{note}\n4\n3 1{tail}\n5 5\n5 6{tail}\r\n2 1{tail}"
        lines = text.replace(" ", delimiter or "\t " if delimiter != " " else " ").splitlines(True)
        yield partial(
            getattr(nx, name),
            [line.encode() for line in lines] if k % 2 else lines,
            comments=comments,
            delimiter=delimiter,
            create_using=[*CLASSES, None][k % 5],
            nodetype=[None, int, int, float][k % 4],
            backend=backend,
            **({"data": data} if has_data else {}),
        )
