"""Every kind of id, in every container, through every public function that takes ids.

A new kind, container or road is one line. `test_id_grid.py` holds each cell against a plain dict,
and `tools/check-releases` against the releases, so this uses only what is public.
"""

import datetime
import pickle
import tempfile
import uuid
import warnings
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

import column_kinds as kinds
import dask
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from dask_frames import partitioned

import nx_detuf
from nx_detuf import IncrementalConnectivity, arrays

NOON, NEW_YORK = datetime.datetime(2024, 3, 1, 12), ZoneInfo("America/New_York")
AUTUMN = datetime.datetime(2024, 11, 3, 4, tzinfo=datetime.UTC)  # clocks go back two hours later

# Each gives rising values for 0 to 7.
IDS = {
    "small integers": lambda i: i,
    "scattered integers": lambda i: (i - 4) * 2**60 + i,
    "unsigned integers": lambda i: np.uint64(2**60 + i),
    "large unsigned integers": lambda i: np.uint64(2**63 - 4 + i),
    "huge integers": lambda i: i * 2**70,
    "whole floats": lambda i: 3.0 * i,
    "strings": lambda i: "abcdefgh"[i] * 3 * i + "a",
    "digits": lambda i: str(10115 + i),
    "bytes": lambda i: bytes([65 + i]) * 16,
    "UUIDs": lambda i: uuid.UUID(int=i << 100),
    "dates": lambda i: datetime.date(2024, 1, 1 + i),
    "datetimes": lambda i: NOON + datetime.timedelta(i, 0, i),
    "nanoseconds": lambda i: pd.Timestamp(NOON).as_unit("ns") + pd.Timedelta(i, "ns"),
    "zoned datetimes": lambda i: (NOON + datetime.timedelta(i)).replace(tzinfo=NEW_YORK),
    "a repeated hour": lambda i: (AUTUMN + datetime.timedelta(0, 1800 * i)).astimezone(NEW_YORK),
    "times of day": lambda i: datetime.time(i, 30),
    "tuples": lambda i: ("ab"[i // 4], i % 4),
    "structs": lambda i: {"area": "ab"[i // 4], "n": i % 4},
}
# These have no order or are not whole, so the functions that sort their nodes refuse them.
KEYS = {
    "fractional floats": lambda i: i / 4,
    "decimals": lambda i: Decimal(i) / 4,
    "fractions": lambda i: Fraction(i, 3),
    "booleans": lambda i: i in (1, 2, 4),
    "durations": lambda i: datetime.timedelta(seconds=i),
    "periods": lambda i: pd.Period("2024-01") + i,
    "coordinates": lambda i: (i // 2 / 2, i % 2 + 0.5),
    "structs of floats": lambda i: {"x": i // 2 / 2, "y": i % 2 == 0},
    "mixed codes": lambda i: f"Z{i}" if i % 2 else 10115 + i,
}
KINDS = IDS | KEYS


class Wrapper(pa.ExtensionType):
    def __init__(self, storage):
        super().__init__(storage, "tests.wrapper")

    def __arrow_ext_serialize__(self):
        return b""

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, _):
        return cls(storage)


def arrow(values):
    if isinstance(values[0], uuid.UUID):
        return kinds.uuids(values)
    if isinstance(values[0], tuple | pd.Period):
        raise TypeError("Arrow would hold lists, or integers")
    return pa.array(values, pa.timestamp("ns") if isinstance(values[0], pd.Timestamp) else None)


def views(values):
    return pa.array(values, {str: pa.string_view(), bytes: pa.binary_view()}[type(values[0])])


def coded(values, make=arrow):
    return pa.DictionaryArray.from_arrays(pa.array(range(len(values))[::-1]), make(values[::-1]))


def runs(values, make=arrow):
    ends = pa.array(range(2, len(values) + 2), pa.int32())
    return pa.RunEndEncodedArray.from_arrays(ends, make(values))[1:]


def wrapped(values, make=arrow):
    storage = make(values)
    return pa.ExtensionArray.from_storage(
        Wrapper(storage.type), getattr(storage, "storage", storage)
    )


def in_pandas(make):
    return lambda values: pd.Series(pd.arrays.ArrowExtensionArray(make(values)))


def pandas(values):
    return pd.Series(values)


def polars(values):
    if isinstance(values[0], uuid.UUID):
        return pl.Series(values, dtype=pl.Object)
    return pl.Series(arrow(values))


CONTAINERS = {
    "list": list,
    "NumPy objects": kinds.objects,
    "NumPy": lambda values: arrow(values).to_numpy(zero_copy_only=False),
    "NumPy scalars": lambda values: list(arrow(values).to_numpy(zero_copy_only=False)),
    "NumPy records": lambda values: pd.DataFrame([{**x} for x in values]).to_records(index=False),
    "pandas": pandas,
    "pandas objects": lambda values: pd.Series(kinds.objects(values), dtype=object),
    "pandas nullable": lambda values: pandas(values).convert_dtypes(),
    "pandas categorical": lambda values: pandas(values).astype("category"),
    "pandas index": lambda values: pd.Index(pandas(values)),
    "pandas Arrow": in_pandas(arrow),
    "pandas Arrow views": in_pandas(views),
    "pandas Arrow dictionary": in_pandas(coded),
    "pandas Arrow runs": in_pandas(runs),
    "pandas Arrow extension": in_pandas(wrapped),
    "Polars": polars,
    "Polars categorical": lambda values: pl.Series([x + "" for x in values], dtype=pl.Categorical),
    "Arrow": arrow,
    "Arrow chunks": lambda values: pa.chunked_array([arrow(values)[:1], arrow(values)[1:]]),
    "Arrow scalars": lambda values: list(arrow(values)),
    "Arrow views": views,
    "Arrow dictionary": coded,
    "Arrow dictionary of views": lambda values: coded(values, views),
    "Arrow runs": runs,
    "Arrow runs of views": lambda values: runs(values, views),
    "Arrow extension": wrapped,
    "Arrow extension of views": lambda values: wrapped(values, views),
    "Arrow capsule": lambda values: kinds.Capsule(arrow(values)),
}

U, V, LONE = [0, 2, 3, 5, 2, 4], [1, 1, 5, 3, 0, 4], [7, 0, 7, 6]
SOURCES = [0, 1, 2, 3, 4, 3, 6, 7]


class Case:
    """One kind in one container. `u`, `v` and `lone` are its columns for U, V and LONE."""

    def __init__(self, kind, container):
        self.kind, self.container = kind, container
        self.u, self.v, self.lone = map(self.column, (U, V, LONE))

    def values(self, numbers):
        return [KINDS[self.kind](i) for i in numbers]

    def column(self, numbers):
        return CONTAINERS[self.container](self.values(numbers))

    def nodes(self, numbers):
        """As one names them in a single call."""
        return [tuple(x.values()) if type(x) is dict else x for x in self.values(numbers)]

    def frame(self, repeats=1):
        u, v = self.column(U * repeats), self.column(V * repeats)
        return (pl if self.container.startswith("Polars") else pd).DataFrame({"a": u, "b": v})


@cache
def cases(kind):
    """Those containers that can hold the kind, in the versions that are installed."""
    found = []
    for container in CONTAINERS:
        try:
            with warnings.catch_warnings(action="error"):
                found.append(Case(kind, container))
        except (ArithmeticError, LookupError, NotImplementedError, TypeError, ValueError):
            continue
    return found


def fed(case):
    ic = IncrementalConnectivity()
    ic.add_edge_arrays(case.u, case.v)
    return ic


def met_again(ic, case):
    """The labels after the same edges have come as single nodes and as columns."""
    for edge in zip(case.nodes(U), case.nodes(V), strict=True):
        ic.add_edge(*edge)
    ic.add_edge_arrays(case.u, case.v)
    return ic.labels().tolist(), ic.nodes


def saved(ic):
    with tempfile.TemporaryDirectory() as folder:
        ic.save(path := Path(folder, "saved"))
        return IncrementalConnectivity.load(path)


def by_edges(case):
    ic = IncrementalConnectivity()
    ic.add_edges_from(case.frame())
    return met_again(ic, case)


def by_nodes(case):
    ic = IncrementalConnectivity(case.column([0, 1, 2, 3, 5, 4]))
    return met_again(ic, case)


def by_builder(case):
    """Whether the graph is NetworkX's, or NetworkX refuses the frame too."""
    frame = case.frame(200)
    try:
        expected = repr(nx.from_pandas_edgelist(frame, "a", "b", "a")._adj)
    except (NotImplementedError, TypeError):
        return True, None
    G = nx_detuf.from_pandas_edgelist(frame, "a", "b", "a")
    return repr(G._adj) == expected, None


def labelled(found):
    return found.labels.tolist(), found.nodes.tolist()


def by_table(case, **more):
    frame = case.frame()
    with dask.config.set({"dataframe.shuffle.method": "tasks"}):
        table = nx_detuf.distributed.component_table(partitioned(frame, [2]), "a", "b", **more)
        found = table.compute()
    ids = arrays.component_labels(case.u, case.v, nodes=case.lone if more else None)
    pairs = zip(ids.labels_of(found.node), ids.labels_of(found.component), strict=True)
    labels = sorted(int(a) for a, b in pairs if a == b)
    return labels, [str(found.node.dtype), str(found.component.dtype)]


def by_dask(name, case):
    return getattr(nx_detuf.distributed, name)(partitioned(case.frame(), [2]), "a", "b")


def by_rules(case):
    rules = {"distinct": case.column(SOURCES), "apart": (case.column([0]), case.column([2]))}
    found = arrays.constrained_clusters(case.u, case.v, nodes=case.column(range(8)), **rules)
    refused = {name: rows.tolist() for name, rows in found.refused.items()}
    return (found.accepted.tolist(), refused), found.nodes.tolist()


def in_batches(case):
    """The second batch is of plain lists, so it must meet the first across containers."""
    clusters = nx_detuf.IncrementalClusters()
    clusters.add(case.u, case.v)
    clusters = pickle.loads(pickle.dumps(clusters))
    is_lossy = case.kind in ("UUIDs", "zoned datetimes", "a repeated hour")  # in NumPy's dtypes
    again = case.v if is_lossy and case.container.startswith("NumPy") else case.values(V)
    clusters.add(again, again)
    return (clusters.clusters().tolist(), clusters.lookup(case.u, case.v).tolist()), None


# Each road gives an answer, and what else a release may have shown: the nodes, or their dtype.
SORTING = {
    "component_labels": lambda c: labelled(arrays.component_labels(c.u, c.v)),
    "nodes=": lambda c: labelled(arrays.component_labels(c.u, c.v, nodes=c.lone)),
    "labels_of": lambda c: (arrays.component_labels(c.u, c.v).labels_of(c.v).tolist(), None),
    "spanning_forest": lambda c: (arrays.spanning_forest(c.u, c.v).tolist(), None),
    "single_linkage": lambda c: labelled(arrays.single_linkage(c.u, c.v, U).components_at(9)),
    "constrained_clusters": by_rules,
    "bridge_sizes": lambda c: (arrays.bridge_sizes(c.u, c.v).tolist(), None),
    "percolation": lambda c: (arrays.percolation(c.u, c.v).n_components.tolist(), None),
    "union_edges": lambda c: (
        np.flatnonzero(arrays.union_edges(c.u, c.v, 8).merged).tolist(),
        None,
    ),
}
MATCHING = {
    "cluster_pairs": lambda c: (arrays.cluster_pairs(c.u, c.v).tolist(), None),
    "cluster_records": lambda c: (arrays.cluster_records(c.u, c.v).tolist(), None),
    "IncrementalClusters": in_batches,
}
STREAMS = {
    "add_edge_arrays": lambda c: met_again(fed(c), c),
    "add_edge": lambda c: met_again(IncrementalConnectivity(), c),
    "add_nodes_from": by_nodes,
    "connected_arrays": lambda c: (fed(c).connected_arrays(c.u, c.column(V[::-1])).tolist(), None),
    "save": lambda c: met_again(saved(fed(c)), c),
    "pickle": lambda c: met_again(pickle.loads(pickle.dumps(fed(c))), c),
}
FRAMES = {"add_edges_from": by_edges, "from_pandas_edgelist": by_builder}
DASK = {
    "component_table": by_table,
    "component_table nodes=": lambda c: by_table(
        c, nodes=partitioned(pd.DataFrame({"n": c.lone}), [1]).n
    ),
    "Dask labels": lambda c: ((x := by_dask("component_labels", c)).tolist(), x.index.tolist()),
    "Dask forest": lambda c: (by_dask("spanning_forest", c).index.tolist(), None),
}
ROADS = SORTING | MATCHING | STREAMS | FRAMES | DASK


def cells(kind, road):
    """The cases that can take this road: only a frame's columns take those for frames."""
    holders = pd.Series if road in DASK else (pd.Series, pl.Series) if road in FRAMES else object
    refused = ("views", "runs") if road in DASK else ()  # by Dask itself
    return [
        c for c in cases(kind) if isinstance(c.u, holders) and not c.container.endswith(refused)
    ]
