"""How right the clusters of two public record sets are, without rules and with each."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchmarks.measure import report
from nx_detuf import arrays

THRESHOLDS = 2, 3, 4


@dataclass
class Records:
    name: str
    fields: pd.DataFrame  # that are compared
    truth: NDArray
    rules: dict[str, dict[str, Any]]


def shuffled(df: pd.DataFrame) -> pd.DataFrame:
    """Ties go by row, so a file that is sorted by person would give the answer away."""
    return df.sample(frac=1, random_state=0, ignore_index=True)


def febrl(data: Path) -> Records:
    files = [data / f"febrl4{source}.csv.gz" for source in "ab"]
    df = shuffled(pd.concat(pd.read_csv(file, skipinitialspace=True, dtype=str) for file in files))
    rules = {
        "max_size=2": {"max_size": 2},
        "distinct: the file": {"distinct": df.rec_id.str.endswith("org")},
        "same: soc_sec_id": {"same": df.soc_sec_id},
    }
    fields = df.drop(columns=["rec_id", "soc_sec_id"])
    return Records("Febrl 4", fields, pd.factorize(df.rec_id.str.split("-").str[1])[0], rules)


def figures(data: Path) -> Records:
    df = shuffled(pd.read_parquet(data / "historical_figures_with_errors_50k.parquet"))
    fields = df[["first_name", "surname", "dob", "birth_place", "postcode_fake", "occupation"]]
    rules = {"max_size=25": {"max_size": 25}, "same: gender": {"same": df.gender}}
    return Records("Historical figures", fields, pd.factorize(df.cluster)[0], rules)


def scored_pairs(fields: pd.DataFrame) -> tuple[NDArray, NDArray, NDArray]:
    """The pairs that agree exactly in at least two fields, and in how many."""
    codes, found = fields.apply(lambda column: pd.factorize(column)[0]), []
    for two in map(list, combinations(codes, 2)):
        known = codes.loc[(codes[two] >= 0).all(axis=1), two].reset_index()
        a, b = known.merge(known, on=two)[["index_x", "index_y"]].to_numpy().T
        found.append((a * len(codes) + b)[a < b])
    u, v = np.divmod(np.unique(np.concatenate(found)), len(codes))
    values = codes.to_numpy()
    return u, v, ((values[u] == values[v]) & (values[u] >= 0)).sum(axis=1)


def n_pairs(labels: NDArray) -> int:
    sizes = np.unique(labels, return_counts=True)[1]
    return int((sizes * (sizes - 1) // 2).sum())


def judged(labels: NDArray, truth: NDArray) -> dict[str, str]:
    right = n_pairs(labels.astype(np.int64) * len(truth) + truth)
    precision, recall = right / n_pairs(labels), right / n_pairs(truth)
    return {
        "Largest": f"{np.bincount(labels).max():,}",
        "Precision": f"{precision:.3f}",
        "Recall": f"{recall:.3f}",
        "F1": f"{2 * precision * recall / (precision + recall):.3f}",
    }


def rows(records: Records) -> Iterator[dict[str, Any]]:
    pairs, truth = scored_pairs(records.fields), records.truth
    for least in THRESHOLDS:
        u, v, score = (column[pairs[2] >= least] for column in pairs)
        worst = np.argsort(-arrays.bridge_sizes(u, v), kind="stable")[:200]
        worst = worst[truth[u[worst]] != truth[v[worst]]]
        reviewed = {"apart: 200 bridges reviewed": {"apart": (u[worst], v[worst])}}
        options = {"n_nodes": len(truth), "maximum": True}
        for name, rule in ({"none": {}} | records.rules | reviewed).items():
            labels = arrays.constrained_clusters(u, v, score, **options, **rule).labels
            row = {"Records": records.name, "Least score": least, "Rule": name}
            yield row | judged(labels, truth)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the public records")
    data = parser.parse_args().data
    report("quality", (row for read in (febrl, figures) for row in rows(read(data))))
