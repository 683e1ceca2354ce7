"""Run three NetworkX scripts, from the first edge to the answer, without and with nx-detuf."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import nx_detuf

rng = np.random.default_rng(0)
source, target = rng.integers(0, 200_000, (2, 400_000))
df = pd.DataFrame({"source": source, "target": target, "weight": rng.random(len(source))})


def labels(rows: list[list[int]]) -> dict[int, int]:
    G = nx.Graph()
    for u, v in rows:
        G.add_edge(u, v)
    return {node: k for k, members in enumerate(nx.connected_components(G)) for node in members}


def components(df: pd.DataFrame) -> list[set[int]]:
    G = nx.from_pandas_edgelist(df)
    return list(nx.connected_components(G))


def tree(df: pd.DataFrame) -> pd.DataFrame:
    G = nx.from_pandas_edgelist(df, edge_attr="weight")
    return nx.to_pandas_edgelist(nx.minimum_spanning_tree(G))


def compare(name: str, script: Callable[[Any], Any], data: Any, same: Callable[..., bool]) -> None:
    seconds, results = [], []
    for setting in nullcontext, nx_detuf.enable:
        with setting():
            script(data[:5000])  # imports
            start = time.perf_counter()
            results.append(script(data))
            seconds.append(time.perf_counter() - start)
    if not same(*results):
        raise SystemExit(f"{name}: the answers differ")
    print(f"{name}: NetworkX {seconds[0]:.3f} s, nx-detuf {seconds[1]:.3f} s, same answer")


print(f"{len(df):,} rows")
compare("add_edge loop to labels", labels, df[["source", "target"]].values.tolist(), dict.__eq__)
compare("dataframe to components", components, df, list.__eq__)
compare("dataframe to spanning tree to dataframe", tree, df, pd.DataFrame.equals)

print("\nA profile shows who answered each call, and which line made a graph build its dicts:\n")
with nx_detuf.enable(), nx_detuf.profile() as seen:
    G = nx.from_pandas_edgelist(df, edge_attr="weight")
    T = nx.minimum_spanning_tree(G)
    smallest = min(nx.connected_components(T), key=len)
    nx.is_forest(T.subgraph(smallest).copy())
    T.has_edge(0, 1)
print(seen)
