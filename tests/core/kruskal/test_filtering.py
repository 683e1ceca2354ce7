import numpy as np
import pytest
import reference

from nx_detuf._core.kruskal import _filter_kruskal
from nx_detuf.arrays import spanning_forest


@pytest.mark.parametrize(("clusters", "most_sorted"), [(1, 0.2), (400, 1.0)])
def test_internal_edges_are_not_sorted(monkeypatch, clusters, most_sorted):
    # With clusters, each one's edges are all lighter than the next one's: filters gain little.
    n, m, batches, lightest = 20_000, 600_000, [], _filter_kruskal.lightest
    cluster = np.arange(m) * clusters // m
    u, v = reference.random_edges(n // clusters, m) + cluster * (n // clusters)
    weight = cluster + np.random.default_rng(1).random(m)
    monkeypatch.setattr(
        _filter_kruskal, "lightest", lambda *a: batches.append(lightest(*a)) or batches[-1]
    )
    assert spanning_forest(u, v, weight).tolist() == reference.kruskal(u, v, weight)
    assert 1 < len(batches) < 8
    assert sum(map(len, batches)) < most_sorted * m


@pytest.mark.parametrize("n_jobs", [1, 3, 8])
@pytest.mark.parametrize("reach", [1, 0.8, 0.001])
@pytest.mark.slow
def test_filters_on_more_nodes_than_fit_the_cache(teams, reach, n_jobs):
    # One large tree among lone nodes is screened by its bits; a small one has none.
    n = 80_000
    u, v = reference.random_edges(int(reach * n), 5 * n)
    weight = np.random.default_rng(1).integers(0, 50, len(u))
    found = spanning_forest(u, v, weight, n_nodes=n, n_jobs=n_jobs)
    assert found.tolist() == reference.kruskal(u, v, weight)
