"""What rules cost beside a plain spanning forest, how they scale, and their peers."""

import argparse
import ctypes
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchmarks import inputs
from benchmarks.measure import (
    in_new_process,
    ms,
    peak_of,
    race,
    report,
    report_setting,
    require,
    timed,
    times,
)
from benchmarks.records import agree, by_scipy
from nx_detuf import arrays

N = 2 * 10**6
SOURCES = np.array(["crm", "web", "shop", "mail", "app"])
SMALL, GIANT = "small clusters", "giant"


class Matches:
    """Scored matches among about `n` records. No two scores tie."""

    def __init__(self, shape: str, n: int) -> None:
        self.rng = np.random.default_rng(2)
        if shape == SMALL:
            self.u, self.v, self.n = inputs.match_edges(int(n / 2.64))
        else:
            self.u, self.v, self.n = *inputs.random_edges(n, 2 * n), n
        self.score = (self.rng.permutation(len(self.u)) + 1) / (len(self.u) + 1)

    def values(self, count: int, present: float = 1) -> Any:
        values = self.rng.integers(0, count, self.n)
        missing = self.rng.random(self.n) > present
        return pd.arrays.IntegerArray(values, missing) if missing.any() else values

    def non_matches(self) -> tuple[NDArray, NDArray]:
        """Records that match a common third, so that each pair must refuse some row."""
        earlier = np.full(self.n, -1)
        earlier[self.v] = self.u
        rows = np.flatnonzero((earlier[self.v] != self.u) & (self.rng.random(len(self.u)) < 0.2))
        return self.u[rows], earlier[self.v[rows]]

    def outsiders(self) -> tuple[NDArray, NDArray]:
        """Each record, beside one that is in no match: the giant gathers all these pairs."""
        lone = np.flatnonzero(np.bincount(np.append(self.u, self.v), minlength=self.n) == 0)
        return np.arange(self.n), self.rng.choice(lone, self.n)

    def clustered(self, **options: Any) -> arrays.Clustering:
        columns = self.u, self.v, self.score
        return arrays.constrained_clusters(*columns, n_nodes=self.n, maximum=True, **options)

    def forest(self) -> NDArray:
        return arrays.spanning_forest(self.u, self.v, self.score, n_nodes=self.n, maximum=True)


RULES: dict[str, Callable[[Matches], dict[str, Any]]] = {
    "max_size=5": lambda m: {"max_size": 5},
    "distinct: 5 sources": lambda m: {"distinct": m.values(5)},
    "distinct: 5 sources, as strings": lambda m: {"distinct": pd.Series(SOURCES[m.values(5)])},
    "distinct: 3,000 sources": lambda m: {"distinct": m.values(3000)},
    "same: an id on a tenth": lambda m: {"same": m.values(m.n, 0.1)},
    "apart: non-matches": lambda m: {"apart": m.non_matches()},
    "all four": lambda m: {
        "max_size": 4,
        "distinct": m.values(5),
        "same": m.values(m.n, 0.1),
        "apart": m.non_matches(),
    },
}
GATHERING: dict[str, Callable[[Matches], dict[str, Any]]] = {
    "distinct: a value each": lambda m: {"distinct": m.rng.permutation(m.n)},
    "apart: a pair each": lambda m: {"apart": m.outsiders()},
    "a value each, and two kinds of seed": lambda m: {
        "distinct": m.rng.permutation(m.n),
        "same": m.values(2, 0.01),
    },
}
CASES = [(SMALL, name) for name in RULES]
CASES += [(GIANT, name) for name in (*RULES, *GATHERING) if "strings" not in name]


def holds(m: Matches, found: arrays.Clustering, rules: dict[str, Any]) -> bool:
    """No cluster breaks a rule, and each row between two clusters was refused."""
    labels, refused = found.labels, np.sort(np.concatenate(list(found.refused.values())))
    checks = [
        np.array_equal(np.flatnonzero(labels[m.u] != labels[m.v]), refused),
        agree({"ours": labels, "SciPy": by_scipy(m.u[found.accepted], m.v[found.accepted], m.n)}),
        found.sizes.max() <= rules.get("max_size", m.n),
    ]
    for name in rules.keys() & {"distinct", "same"}:
        held = pd.DataFrame({"label": labels, "value": rules[name]}).dropna()
        clashes = held if name == "distinct" else held.drop_duplicates().label
        checks.append(not clashes.duplicated().any())
    if "apart" in rules:
        a, b = rules["apart"]
        checks.append(not ((labels[a] == labels[b]) & (a != b)).any())
    return all(checks)


def alone(shape: str, name: str | None, scale: int) -> tuple[int, float]:
    """Peak memory and seconds, in a new process. Without a name, of the plain forest."""
    m = Matches(shape, N * scale)
    call = partial(m.clustered, **(RULES | GATHERING)[name](m)) if name else m.forest
    arrays.cluster_records(np.arange(10**6))  # imports joblib
    ctypes.CDLL(None).malloc_trim(0)  # or the call would reuse freed memory unseen
    memory, seconds, _ = peak_of(call)
    return memory, min(seconds, timed(call)[0])


def growth(shape: str, name: str | None) -> dict[str, Any]:
    small, large = (in_new_process(alone, shape, name, scale) for scale in (1, 10))
    return {
        "Peak, MB": round(small[0] / 1e6),
        "At 10× the size: time": times(large[1] / small[1]),
        "At 10× the size: memory": times(large[0] / small[0]),
    }


def costs(grow: bool) -> Iterator[dict[str, Any]]:
    for shape in SMALL, GIANT:
        m = Matches(shape, N)
        for name in (name for own, name in CASES if own == shape):
            rules = (RULES | GATHERING)[name](m)
            calls = {"ours": partial(m.clustered, **rules), "forest": m.forest}
            first, later = race(calls, 7, lambda x, m=m, rules=rules: holds(m, x["ours"], rules))
            found = calls["ours"]()
            yield {
                "Matches": shape,
                "Rule": name,
                "Rows refused": f"{sum(map(len, found.refused.values())) / len(m.u):.0%}",
                "Largest": f"{found.sizes.max():,}",
                "First call, ms": ms(first["ours"]),
                "Repeat, ms": ms(later["ours"]),
                "Time over spanning_forest's": times(later["ours"] / later["forest"]),
            } | (growth(shape, name) if grow else {})
        if grow:
            yield {"Matches": shape, "Rule": "spanning_forest itself"} | growth(shape, None)


def splink_call(m: Matches, sources: NDArray) -> Callable[[], NDArray]:
    """Its tables are registered beforehand."""
    from splink import DuckDBAPI, Linker, SettingsCreator

    api, records = DuckDBAPI(), pd.DataFrame({"unique_id": range(m.n), "source_dataset": sources})
    ends = [records.iloc[rows].reset_index(drop=True) for rows in (m.u, m.v)]
    pairs = pd.concat([ends[0].add_suffix("_l"), ends[1].add_suffix("_r")], axis=1)
    pairs["match_probability"] = m.score
    settings = SettingsCreator(link_type="link_and_dedupe")
    linker = Linker(api.register(records), settings, log_level="WARNING")
    scored = linker.table_management.register_table_predict(api.register(pairs))

    def call() -> NDArray:
        found = linker.clustering.cluster_using_single_best_links(scored, SOURCES.tolist(), 0.0)
        return pd.factorize(found.as_pandas_dataframe().sort_values("unique_id").cluster_id)[0]

    return call


def peers() -> Iterator[dict[str, Any]]:
    import mwatershed

    for shape, n in (SMALL, N), (GIANT, N // 10):
        m = Matches(shape, n)
        apart, nodes = m.non_matches(), np.arange(m.n, dtype=np.uint64)
        u, v, *foes = (ids.astype(np.uint64) for ids in (m.u, m.v, *apart))
        options = {"nodes": nodes, "prefix": (*foes, np.zeros(len(apart[0]), np.bool_))}
        calls = {
            "ours": lambda m=m, apart=apart: m.clustered(apart=apart).labels,
            "peer": partial(mwatershed.cluster_arrays, u, v, m.score, **options),
        }
        later = race(calls, 3, lambda x: agree({"ours": x["ours"], "peer": x["peer"][1]}))[1]
        yield peer_row("mwatershed, apart", shape, m, later["ours"], later["peer"])
    m = Matches(SMALL, N)
    sources = pd.Series(SOURCES[m.values(5)])
    ours, found = timed(lambda: m.clustered(distinct=sources).labels)
    theirs, labels = timed(splink_call(m, sources))
    require(agree({"ours": found, "Splink": labels}), "Splink's clusters differ")
    yield peer_row("Splink, distinct", SMALL, m, ours, theirs)


def peer_row(peer: str, shape: str, m: Matches, ours: float, theirs: float) -> dict[str, Any]:
    row = {"Peer and rule": peer, "Matches": shape, "Records": f"{m.n:,}", "Ours, ms": ms(ours)}
    return row | {"Times as fast": times(theirs / ours)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-growth", action="store_true", help="skip ten times the size")
    report("constraints", costs(not parser.parse_args().no_growth))
    report("constraints-peers", peers())
    report_setting("constraints", "splink", "duckdb", "mwatershed", "igraph", "networkx")


if __name__ == "__main__":
    main()
