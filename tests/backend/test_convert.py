"""The builders against NetworkX's: the same graphs, and the same errors at the same moment."""

import datetime
import inspect
import uuid
from collections import namedtuple
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import reference
from graph_parity import CLASSES, described, is_deferred, outcome
from scipy import sparse

import nx_detuf

pytestmark = pytest.mark.usefixtures("deferring")
each_class = pytest.mark.parametrize("kind", CLASSES)
U, V = [3, 1, 2, 3, 1, 5, 5, 1], [1, 3, 2, 1, 2, 6, 5, 3]


def assert_builds(name, source, defers, /, *args, **kwargs):
    """`source` makes the input anew. `defers` is None where both must raise."""
    theirs, ours = getattr(nx, name), getattr(nx_detuf, name)
    expected = outcome(lambda: theirs(source(), *args, backend="networkx", **kwargs))
    assert outcome(lambda: theirs(source(), *args, backend="detuf", **kwargs)) == expected
    assert isinstance(expected, list) == (defers is None)
    if defers is not None:
        G = ours(source(), *args, **kwargs)
        assert is_deferred(G) == defers
        H = theirs(source(), *args, backend="networkx", **kwargs)
        for options in {}, {"edge_key": "k"}, {"dtype": object}:
            frame = nx_detuf.to_pandas_edgelist(G, "from", "to", **options)
            assert described(frame) == described(nx.to_pandas_edgelist(H, "from", "to", **options))
        assert is_deferred(G) == (defers and H.number_of_edges() > 0)


def names(ids):
    return [f"n{i}" for i in ids]


def dates(ids):
    return [datetime.datetime(2020, 1, i) for i in ids]


PANDAS = {
    **{t: lambda x, t=t: pd.Series(x, dtype=t) for t in ("i1", "u8", ">i4", "f4", "O", "Int64")},
    "sparse": lambda x: pd.Series(x) * -(10**17),
    "huge": lambda x: pd.Series(x, dtype="u8") + 2**63,
    "bool": lambda x: pd.Series(x) > 2,
    "arrow integers": lambda x: pd.Series(x, dtype="int32[pyarrow]"),
    "strings": lambda x: pd.Series(names(x)),
    "python strings": lambda x: pd.Series(names(x), dtype="string[python]"),
    "arrow strings": lambda x: pd.Series(names(x), dtype=pd.ArrowDtype(pa.string())),
    "numpy strings": lambda x: pd.Series(list(np.array(names(x))), dtype=object),
    "categories": lambda x: pd.Series(names(x), dtype="category"),
    "numpy categories": lambda x: pd.Series(
        pd.Categorical.from_codes(x, pd.Index(list(np.array(names(range(7)))), dtype=object))
    ),
    "coded integers": lambda x: pd.Series(x, dtype="category"),
    "times": lambda x: pd.Series(dates(x)),
    "tuples": lambda x: pd.Series([(i, "a", None) for i in x]),
    "uuids": lambda x: pd.Series([uuid.UUID(int=i) for i in x]),
    "mixed": lambda x: pd.Series(
        [(i, float(i), str(i))[k % 3] for k, i in enumerate(x)], dtype="O"
    ),
}
POLARS = {
    **{str(t): lambda x, t=t: pl.Series(x, dtype=t) for t in (pl.Int16, pl.Int128, pl.Float32)},
    "strings": lambda x: pl.Series(names(x)),
    "categories": lambda x: pl.Series(names(x), dtype=pl.Categorical),
    "times": lambda x: pl.Series(dates(x)),
}


@each_class
@pytest.mark.parametrize(
    ("frame", "column"),
    [
        *(pytest.param(pd.DataFrame, c, id=name) for name, c in PANDAS.items()),
        *(pytest.param(pl.DataFrame, c, id=f"polars {name}") for name, c in POLARS.items()),
    ],
)
def test_every_kind_of_column_as_ids_keys_and_attributes(frame, column, kind):
    df = frame({"a": column(U), "b": column(V), "w": column(V[::-1]), "key": column([1, 2] * 4)})
    for options in {}, {"edge_attr": True}, {"edge_attr": "w", "edge_key": "key"}:
        assert_builds(
            "from_pandas_edgelist", lambda: df, True, "a", "b", create_using=kind, **options
        )


class Own(nx.Graph):
    pass


@pytest.mark.parametrize(
    ("options", "defers"),
    [
        ({"source": "real"}, True),
        ({"source": "gaps"}, True),
        ({"target": "source", "edge_attr": ("w", 7, "w")}, True),
        ({"edge_attr": ["gaps", "nullable", "nothing"]}, True),
        ({"edge_key": "absent"}, True),
        ({"edge_key": "w", "create_using": nx.MultiGraph}, True),
        ({"edge_key": "nothing", "create_using": nx.MultiGraph}, False),
        ({"source": "nullable"}, False),
        ({"source": "decimals"}, False),
        ({"source": "twice"}, False),
        ({"create_using": Own}, False),
        ({"create_using": nx.DiGraph()}, False),
        ({"source": "nothing"}, None),
        ({"source": "lists"}, None),
        ({"source": "absent"}, None),
        ({"edge_attr": "absent"}, None),
        ({"edge_attr": []}, None),
        ({"edge_attr": {"w"}}, None),
        ({"edge_attr": "w", "edge_key": "absent", "create_using": nx.MultiGraph}, None),
        ({"edge_key": "lists", "create_using": nx.MultiGraph}, None),
        ({"create_using": "graph"}, None),
    ],
)
def test_arguments_of_from_pandas_edgelist(options, defers):
    df = pd.DataFrame({"source": U, "target": V, "w": range(8), 7: names(U), "twice": U, "x": V})
    df = df.rename(columns={"x": "twice"}).assign(
        real=np.array(U, float),
        gaps=[1.0, np.nan] * 4,
        nullable=pd.array([1, None] * 4),
        nothing=None,
        lists=[[i] for i in U],
        decimals=list(map(Decimal, U)),
    )
    assert_builds("from_pandas_edgelist", lambda: df, defers, **options)


def test_edits_to_the_source_do_not_reach_the_graph():
    values = np.array([U, V, range(8)]).T.copy()
    df = pd.DataFrame(values, columns=["source", "target", "w"], copy=False)
    A = sparse.coo_array((values[:, 2], (values[:, 0], values[:, 1])), shape=(7, 7))
    square = dense("f8")
    edges = [[u, v, {"w": 1}] for u, v in zip(U, V, strict=True)]

    def build(backend):
        return [
            nx.from_pandas_edgelist(df, edge_attr=True, backend=backend),
            nx.from_scipy_sparse_array(A, backend=backend),
            nx.from_edgelist(edges, backend=backend),
            nx.from_numpy_array(square, backend=backend),
        ]

    ours, theirs = build("detuf"), build("networkx")
    frame = nx_detuf.to_pandas_edgelist(ours[0])
    values[:] = A.row[:] = A.data[:] = frame.iloc[:, :] = edges[0][0] = edges[1][2]["w"] = 0
    square[:] = 0
    assert all(map(is_deferred, ours))
    assert list(map(described, ours)) == list(map(described, theirs))


def reusing():
    edge = [0, 0, {}]
    for edge[0], edge[1], edge[2]["w"] in zip(U, V, range(8), strict=True):
        yield edge


PAIRS = list(zip(U, V, strict=True))
Pair = namedtuple("Pair", "u v")


@each_class
@pytest.mark.parametrize(
    ("source", "simple", "multi"),
    [
        (lambda: PAIRS, True, True),
        (lambda: set(PAIRS), True, True),
        (lambda: map(Pair._make, PAIRS), True, True),
        (lambda: np.array(PAIRS), True, True),
        (lambda: np.array(PAIRS).astype(str), True, True),
        (reusing, True, True),
        (lambda: [(u, v, {"a": u / 2, "b": [v], "c": 2**70 * u}) for u, v in PAIRS], False, True),
        (lambda: [(k, k + 1, {"b": [k]}) for k in range(9)], True, True),  # nothing is overwritten
        (lambda: [(u, float(v), {"w": (u, 0.5, True)[v % 3]}) for u, v in PAIRS], True, True),
        (lambda: [(u, v, "k") for u, v in PAIRS], None, True),
        (lambda: [(u, v, (1, 1.0, 2)[u % 3], {"w": v}) for u, v in PAIRS], None, True),
        (lambda: [(u, v, "") for u, v in PAIRS], False, False),
        (lambda: [(u, v, None, {}) for u, v in PAIRS], None, True),
        (lambda: [(u, v, {f"w{u}": v}) for u, v in PAIRS], True, True),
        (lambda: [(1, 2, {"a": 1, "b": 2}), (2, 3, {"b": 1, "a": 2})], True, True),
        (lambda: iter([*PAIRS, (1, 2, {"w": 1}), *PAIRS]), True, True),
        (lambda: [(0, k, {f"w{k}": k}) for k in range(200)], False, False),
        (lambda: [*PAIRS, "ab", (frozenset(), 1)], False, False),
        (lambda: iter(()), False, False),
        (lambda: [*PAIRS, (1, None)], None, None),
        (lambda: [*PAIRS, (1, (2, []))], None, None),
        (lambda: [*PAIRS, (1,)], None, None),
        (lambda: [*PAIRS, 1], None, None),
        (lambda: ((1 // u, u) for u in (2, 1, 0)), None, None),
        (lambda: 7, None, None),
    ],
)
def test_from_edgelist(source, simple, multi, kind):
    assert_builds("from_edgelist", source, multi if kind().is_multigraph() else simple, kind)


def test_a_bad_edge_ends_the_reading():
    edges = iter([*PAIRS, (1, None), (8, 9)])
    with pytest.raises(ValueError, match="None cannot be a node"):
        nx_detuf.from_edgelist(edges)
    assert list(edges) == [(8, 9)]


@each_class
@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dia", "bsr", "dok"])
@pytest.mark.parametrize("dtype", ["i1", "u8", "f4", "?", "c16"])
def test_from_scipy_sparse_array(form, dtype, kind):
    weights = np.array([2, 0, 1, 3, -1, 1, 2, 1]).clip(0 if dtype == "u8" else -1).astype(dtype)
    A = sparse.coo_array((weights, (U, V)), shape=(8, 8)).asformat(form)
    for parallel in False, True:
        assert_builds("from_scipy_sparse_array", lambda: A, form != "dok", parallel, kind, "w")


def test_odd_matrices():
    assert_builds("from_scipy_sparse_array", lambda: sparse.eye_array(3, 4), None)
    assert_builds("from_scipy_sparse_array", lambda: sparse.csr_array((3, 3)), False)
    below = sparse.csr_matrix([[0, 0], [1, 0]])
    assert_builds("from_scipy_sparse_array", lambda: below, True, create_using=nx.MultiGraph)
    below.indices[0] = 99
    assert_builds("from_scipy_sparse_array", lambda: below, False)


def dense(dtype):
    """Not symmetric, with a self-loop, a lone node and a negative entry."""
    A = np.zeros((8, 8))
    A[U, V] = [2, 0, 1, 3, 0 if dtype == "u8" else -1, 1, 2, 1]
    return A.astype(dtype)


@each_class
@pytest.mark.parametrize("dtype", ["i1", "u8", "f2", "f8", "?", "c16", ">i4", "U3", "i4,f8", "O"])
@pytest.mark.parametrize("layout", [np.asarray, np.asfortranarray, lambda A: A[::-1, ::-1]])
def test_from_numpy_array(dtype, layout, kind):
    defers = None if dtype == "O" else dtype in ("i1", "u8", "f2", "f8", "?")
    for options in (False, kind), (True, kind, "w"), (True, kind, None), (False, kind, False):
        assert_builds("from_numpy_array", lambda: layout(dense(dtype)), defers, *options)


@each_class
@pytest.mark.parametrize(
    ("nodelist", "defers"),
    [
        (names(range(8)), True),
        (range(9, 1, -1), True),
        (np.arange(8) * 1.5, True),
        (pd.Index(dates(range(1, 9))), True),
        ([0, "a", 1.0, 1, (2, 3), "a", 0, True], True),
        ([5, 5, 5, 5, 1, 1, 2, 2], True),
        (np.r_[np.nan, 1:8], False),
        ([(k, {"size": k}) for k in range(8)], None),
        ([None, *range(7)], None),
        (range(7), None),
        (iter(range(8)), None),
    ],
)
def test_nodelist(nodelist, defers, kind):
    assert_builds("from_numpy_array", lambda: dense("f8"), defers, False, kind, nodelist=nodelist)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_odd_arrays():
    gaps = np.where(dense("f8") == 1, np.nan, dense("f8"))
    assert_builds("from_numpy_array", lambda: gaps, True)
    assert_builds("from_numpy_array", lambda: np.matrix(dense("f8")), True)
    assert_builds("from_numpy_array", lambda: np.ma.masked_invalid(gaps), False)
    assert_builds("from_numpy_array", lambda: dense("f8"), False, edge_attr=7)
    assert_builds("from_numpy_array", lambda: np.zeros((3, 3)), False)
    for bad in np.ones((2, 3)), np.ones(3), [[0, 1], [1, 0]]:
        assert_builds("from_numpy_array", lambda: bad, None)  # noqa: B023
    defers = "nonedge" in inspect.signature(nx.from_numpy_array).parameters or None
    for nonedge in np.nan, -1, 0.0:
        assert_builds("from_numpy_array", lambda: gaps, defers, nonedge=nonedge)
        assert_builds("from_pandas_adjacency", lambda: pd.DataFrame(gaps), defers, nonedge=nonedge)


@each_class
@pytest.mark.parametrize("labels", [range(8), names(range(8)), dates(range(1, 9))])
def test_from_pandas_adjacency(labels, kind):
    df = pd.DataFrame(dense("i8"), labels, labels)
    assert_builds("from_pandas_adjacency", lambda: df, True, kind)
    assert_builds("from_pandas_adjacency", lambda: df.iloc[1:, ::-1], True, kind)
    assert_builds("from_pandas_adjacency", lambda: df.iloc[:, 1:], None, kind)
    assert_builds("from_pandas_adjacency", lambda: df.astype(object), None, kind)


@pytest.mark.parametrize(
    "options", [{"source": "w"}, {"target": "w"}, {"edge_key": "w"}, {"nodelist": [5, 3]}]
)
def test_arguments_of_to_pandas_edgelist(options):
    def frame(backend):
        G = nx.from_edgelist(reusing(), nx.MultiGraph, backend=backend)
        return outcome(lambda: nx.to_pandas_edgelist(G, backend=backend, **options))

    assert frame("detuf") == frame("networkx")


@pytest.mark.parametrize("ids", [np.asarray, lambda x: x * 10**12, names])
def test_on_threads(teams, ids):
    u, v = reference.random_edges(20_000, 60_000)
    df = pd.DataFrame({"source": ids(u), "target": ids(v), "weight": u % 7})
    H = nx.from_pandas_edgelist(df, edge_attr=True)
    expected = list(nx.connected_components(H)), described(nx.minimum_spanning_tree(H))

    def check():
        G = nx_detuf.from_pandas_edgelist(df, edge_attr=True, n_jobs=3)
        found = list(nx_detuf.connected_components(G, n_jobs=3))
        assert (found, described(nx_detuf.minimum_spanning_tree(G, n_jobs=3))) == expected
        assert is_deferred(G)

    teams.prove(check)


def test_a_frame_of_arrow_views_is_deferred():
    views = pa.array(names(range(1001)), pa.string_view())
    columns = {"source": views[:-1], "target": views[1:], "note": views[1:]}
    df = pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype)
    assert_builds("from_pandas_edgelist", lambda: df, True, edge_attr="note")
