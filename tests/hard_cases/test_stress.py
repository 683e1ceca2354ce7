import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import reference

from nx_detuf.arrays import spanning_forest, union_edges

JOBS = int(os.environ.get("NX_DETUF_STRESS_JOBS", "2000"))


@pytest.mark.slow
def test_thousands_of_jobs_on_more_threads_than_cores(teams):
    n, cases = 3000, []
    for shape in reference.SHAPES:
        u, v = reference.shaped_edges(shape, n)
        cases.append((u, v, np.array(reference.merged(u, v)), reference.kruskal(u, v, v % 5)))

    def job(seed):
        rng = np.random.default_rng(seed)
        u, v, merged, rows = cases[seed % len(cases)]
        n_jobs = os.cpu_count() + int(rng.integers(1, 6))
        if seed % 5 == 0:
            return spanning_forest(u, v, v % 5, n_jobs=n_jobs).tolist() == rows
        window = ["auto", "adaptive", int(rng.integers(17, 2000))][seed % 3]
        run = union_edges(u, v, n, window=window, seed=seed, n_jobs=n_jobs)
        return np.array_equal(run.merged, merged)

    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(job, range(JOBS)))
    assert 2 * JOBS / 3 < len(teams) <= JOBS  # "auto" starts no helper for ordered edges
    assert any(team.reserved for team in teams)
