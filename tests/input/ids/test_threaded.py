"""Matching and sorting ids on the threads. ThreadSanitizer runs this, so it imports no Polars."""

import numpy as np
import pyarrow as pa
import pytest
import reference

from nx_detuf import arrays
from nx_detuf._input.ids import _representatives, _sequence

IDS = {
    "close": lambda x: x,
    "sparse": lambda x: x * 0x1E3779B97F4A7C15,
    "strings": lambda x: pa.array([f"https://{i % 7}.example.org/{i % 50}/pages/{i}" for i in x]),
}


@pytest.mark.parametrize("first_room", [8, 1 << 20])
@pytest.mark.parametrize("kind", IDS)
@pytest.mark.slow
def test_clusters_and_labels(teams, monkeypatch, kind, first_room):
    # So many ids that some share all 32 bits of their tags.
    monkeypatch.setattr(_representatives, "FIRST_ROOM", first_room)
    u, v = reference.random_edges(400_000, 150_000)
    u[::3] = 7
    nodes, labels = reference.labels(u, v)
    by_row = np.array(labels)[np.searchsorted(nodes, u)]
    _, first, inverse = np.unique(by_row, return_index=True, return_inverse=True)
    u, v = IDS[kind](u), IDS[kind](v)
    ordered = sorted({*np.asarray(u).tolist(), *np.asarray(v).tolist()})

    def check():
        assert np.array_equal(arrays.cluster_pairs(u, v, n_jobs=3), first[inverse])
        found = arrays.component_labels(u, v, nodes=u, n_jobs=3)
        assert found.nodes.tolist() == ordered
        own = found.labels_of(v, n_jobs=3)
        assert np.array_equal(own, own[first[inverse]]) and found.n_components == len(first)

    teams.prove(check)


@pytest.mark.parametrize("dtype", [np.int32, np.int64, np.uint64])
@pytest.mark.slow
def test_partitioned_integers(teams, monkeypatch, dtype):
    calls, match = [], _sequence.match_partitioned
    monkeypatch.setattr(_sequence, "_are_many", lambda *_: True)
    monkeypatch.setattr(_sequence, "match_partitioned", lambda *x: calls.append(1) or match(*x))
    u, v = (reference.random_edges(300_000, 140_000) * 7001 - 2**30).astype(dtype)
    u[::5] = 7
    is_null = np.arange(len(u)) % 11 == 0
    rows = np.arange(len(u)) + 2**40
    ends = [*rows[~is_null].tolist(), *rows.tolist()], [*u[~is_null].tolist(), *v.tolist()]
    label = dict(zip(*reference.labels(*ends), strict=True))
    labels = [label[row] for row in rows.tolist()]
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)

    def check():
        found = arrays.cluster_pairs(np.ma.array(u, mask=is_null), v, n_jobs=3)
        assert np.array_equal(found, first[inverse])

    teams.prove(check)
    assert calls
