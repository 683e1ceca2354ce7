"""Small programs that a released commit ran. `tools/check-releases` compares what they return.

Each uses only what is public, and returns something whose `repr` is the same in every process.
"""

import datetime
import pickle
import uuid
from decimal import Decimal

import column_kinds as kinds
import joblib
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import scipy.sparse
from dask_frames import partitioned
from id_grid import saved

import nx_detuf
from nx_detuf import IncrementalConnectivity, arrays

DAYS = pl.Series([datetime.date(2024, 1, k) for k in (1, 2, 3)])
UUIDS = [uuid.UUID(int=k) for k in (1, 2, 3)]
PATH = pd.DataFrame({"source": range(1000), "target": range(1, 1001), "weight": 0.5})
PROGRAMS = {}


def program(function):
    def run():
        with nx.config.backend_priority(algos=["detuf"], generators=["detuf"]):
            return function()

    PROGRAMS[function.__name__] = run
    return function


def stream(*batches):
    ic = IncrementalConnectivity()
    for u, v in batches:
        ic.add_edge_arrays(u, v)
    return ic


def from_rows(edges):
    (ic := IncrementalConnectivity()).add_edges_from(edges)
    return ic.spanning_edges()


@program
def two_spellings_of_a_date():
    ic = stream((DAYS[:1], DAYS[1:2]), (DAYS[1:2].to_numpy(), DAYS[2:].to_numpy()))
    return len(ic), ic.n_components


@program
def two_spellings_of_a_zoned_time():
    times = pd.Series(pd.date_range("2024-11-03 05:00", periods=3, freq="h", tz="UTC"))
    local = pl.Series(times.dt.tz_convert("America/New_York"))
    ic = stream((local[:1], local[1:2]), (times.values[1:2], times.values[2:]))
    return len(ic), ic.n_components


@program
def saving_uuid_columns():
    ic = stream((kinds.uuids(UUIDS[:2]), kinds.uuids(UUIDS[1:])))
    return [found.connected(UUIDS[0].bytes, UUIDS[2].bytes) for found in (ic, saved(ic))]


@program
def hashing_a_graph_twice():
    G, H = nx.from_pandas_edgelist(PATH), nx.from_pandas_edgelist(PATH)
    return joblib.hash(G) == joblib.hash(G), pickle.dumps(H) == pickle.dumps(H)


@program
def a_frame_of_the_adjacency():
    return pd.DataFrame(nx.from_pandas_edgelist(PATH)._adj).shape


@program
def the_main_job():
    G = nx.from_pandas_edgelist(PATH[PATH.source % 300 > 0], edge_attr="weight")
    tree = nx.to_pandas_edgelist(nx.minimum_spanning_tree(G))
    return list(map(sorted, nx.connected_components(G))), tree.values.tolist()


@program
def trees_of_dicts():
    G = nx.grid_2d_graph(30, 30)
    edges = nx.minimum_spanning_edges(G, ties="nodes", backend="detuf")
    return list(nx.maximum_spanning_tree(G).edges), list(edges), nx_detuf.is_forest(G, n_jobs=2)


@program
def components_as_graphs():
    G = nx.DiGraph([(5, 6), (2, 1), (1, 0)])
    return [
        list(H.edges) for H in [*nx_detuf.component_subgraphs(G), nx_detuf.largest_component(G)]
    ]


@program
def pythons_own_times_as_nodes():
    midnight = datetime.datetime(2024, 1, 1)
    return len(IncrementalConnectivity([midnight, midnight.date(), midnight.astimezone()]))


@program
def a_uuid_beside_its_bytes():
    return len(IncrementalConnectivity([UUIDS[0], UUIDS[0].bytes]))


@program
def a_date_beside_a_pandas_midnight():
    return len(IncrementalConnectivity([DAYS[0], pd.Timestamp(DAYS[0])]))


@program
def odd_nodes():
    nodes = [2, "2", 2.0**60, float("nan"), ("a", None), frozenset([1]), True, Decimal("0.5")]
    return pickle.loads(pickle.dumps(IncrementalConnectivity(nodes))).nodes


@program
def rows_with_scores_first():
    return from_rows([(6.5, 0.98, 1, 2)]), from_rows(np.array([[0.5, 1, 2]]))


@program
def tables_with_doubtful_ends():
    index = pd.MultiIndex.from_tuples([(4, 1), (7, 4)])
    return [
        from_rows(pd.DataFrame({"match_weight": [6.5], "p": [0.98], "l": [1], "r": [2]})),
        from_rows(pd.DataFrame({"name": [0, 1], "city": [1, 1]}, index)),
        from_rows(pd.DataFrame({"pair": [(1, 2)], "score": [0.5]})),
        from_rows(pa.array([{"a": 1, "b": 2}])),
    ]


@program
def records_with_nan():
    return from_rows(pd.DataFrame({"a": [1, np.nan], "b": [2, 3]}).to_records(index=False))


@program
def doubtful_tuples():
    return [
        arrays.cluster_records([(0, 1, 2), (2, 7), (4, 5)]),
        arrays.cluster_records([(2.0**60, "a")]),
        arrays.cluster_pairs([("b", 2)], [("b", "2")]),
        arrays.component_labels([("user", 1)], [("item", "x")]).nodes,
    ]


@program
def structs_with_other_names():
    u = pa.array([{"a": 1, "b": 2}])
    return [arrays.component_labels(u, [v]).nodes for v in ({"b": 2, "a": 1}, {"x": 0, "y": 2})]


@program
def lists_as_keys():
    return arrays.cluster_records([{"a"}, "b", ["c", "b"], None], np.arange(8).reshape(4, 2) % 6)


@program
def thresholds():
    found = arrays.single_linkage([0, 1], [1, 2], np.array([0.1, 0.3], "f4"))
    return found.summary([0.1, 0.2, 0.3]), found.to_scipy()


@program
def a_threshold_beside_decimals():
    scores = list(map(Decimal, ["0.80", "0.90", "0.70"]))
    found = arrays.single_linkage([0, 2, 4], [1, 3, 5], scores, maximum=True)
    return found.components_at(0.8).n_components


@program
def zeros_inside_blocks():
    matrix = scipy.sparse.kron(scipy.sparse.eye_array(2), np.eye(2), format="bsr")
    expected = scipy.sparse.csgraph.connected_components(matrix)[0]
    return nx_detuf.csgraph.connected_components(matrix)[0] == expected


@program
def a_forest_on_dask():
    ddf = partitioned(PATH[:20], [7])
    return nx_detuf.distributed.spanning_forest(ddf, "source", "target", "weight").values.tolist()
