"""Files and pickles of an `IncrementalClusters`."""

import datetime
import os
import pickle
import random
import uuid
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from nx_detuf import IncrementalClusters, IncrementalConnectivity
from nx_detuf.incremental._cluster_storage import FORMAT

pytestmark = pytest.mark.filterwarnings("ignore:.*the empty string")
FIXTURES = Path(__file__).parents[1] / "fixtures"
NOON = datetime.datetime(2026, 1, 1, 12)
KEYS = [
    *(-5, 2**63, 2**70, 0.25, float("inf"), Decimal("0.1"), Fraction(1, 3)),
    *("", "é\ud800", b"\x00", uuid.UUID(int=7), ("a", (1, NOON))),
    *(NOON.date(), NOON, NOON.replace(tzinfo=datetime.UTC), np.datetime64(1, "ns")),
    *(NOON.time(), NOON.time().replace(tzinfo=datetime.UTC), datetime.timedelta(1)),
]


def example():
    """A record for each of KEYS. The fixtures hold this."""
    clusters = IncrementalClusters(n_jobs=3)
    clusters.add(KEYS, [{"zip": k // 2, "name": "x"} for k in range(len(KEYS))])
    return clusters


def assert_is_the_example(clusters):
    ids, nulls = [k // 2 * 2 for k in range(len(KEYS))], [None] * len(KEYS)
    assert clusters.clusters().tolist() == clusters.lookup(KEYS, nulls).tolist() == ids
    assert clusters._n_jobs == 3
    with pytest.warns(UserWarning, match="has numbers, and its earlier batches had"):
        update = clusters.add([-5], [{"name": "x", "zip": 4}])
    assert (update.retired.tolist(), update.survivors.tolist()) == ([8], [0])


@pytest.fixture
def path(tmp_path):
    example().save(tmp_path / "saved")
    return tmp_path / "saved"


def test_every_kind_of_key_comes_back(path):
    assert_is_the_example(IncrementalClusters.load(path))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert_is_the_example(pickle.loads(pickle.dumps(example(), protocol)))


def test_version_1_still_opens():
    assert_is_the_example(IncrementalClusters.load(FIXTURES / "clusters1.detuf"))
    clusters, update, other = pickle.loads((FIXTURES / "clusters1.pickle").read_bytes())
    assert_is_the_example(clusters)
    assert update.clusters.tolist() == other.lookup([1j, 2j, 1j]).tolist() == [0, 1, 0]


def test_other_keys_need_a_pickle(path):
    (clusters := IncrementalClusters()).add([1j, (2j, 3)])
    clusters.note = "kept"
    with pytest.raises(TypeError, match=r"the type complex.*Use pickle"):
        clusters.save(path)
    assert_is_the_example(IncrementalClusters.load(path))
    again = pickle.loads(pickle.dumps(clusters))
    assert (again.lookup([(2j, 3), 1j]).tolist(), again.note) == ([1, 0], "kept")


def test_a_failed_save_leaves_the_old_file(path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        IncrementalClusters().save(path)
    assert list(path.parent.iterdir()) == [path]
    assert_is_the_example(IncrementalClusters.load(path))


def test_damage_is_named(path):
    whole = path.read_bytes()
    for place in range(0, len(whole), 7):
        path.write_bytes(whole[:place])
        with pytest.raises(ValueError, match="is truncated"):
            IncrementalClusters.load(path)
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        with pytest.raises(ValueError, match="is foreign" if place < 8 else "is altered"):
            IncrementalClusters.load(path)


def test_version_2_still_opens_and_is_written_only_for_names(path):
    stored = pickle.loads((FIXTURES / "clusters2.pickle").read_bytes())
    for clusters in IncrementalClusters.load(FIXTURES / "clusters2.detuf"), stored:
        assert clusters.lookup(["a", None], [None, 2]).tolist() == [0, 1]
        assert (clusters._names, clusters.__getstate__()["version"]) == (["email", ""], 2)
    assert (path.read_bytes()[8], example().__getstate__()["version"]) == (1, 1)


def test_other_files_and_newer_versions(path):
    with pytest.raises(ValueError, match="not a saved IncrementalConnectivity"):
        IncrementalConnectivity.load(path)
    with pytest.raises(ValueError, match="not a saved IncrementalClusters"):
        IncrementalClusters.load(FIXTURES / "version1.detuf")
    FORMAT.write(path, 3, [FORMAT.read(path)])
    with pytest.raises(ValueError, match="newer format, version 3"):
        IncrementalClusters.load(path)
    with pytest.raises(ValueError, match="pickled IncrementalClusters is of a newer format"):
        IncrementalClusters().__setstate__(example().__getstate__() | {"version": 3})


def test_nonsense_under_a_right_checksum_is_refused_or_safe(path):
    rng, body, outcomes = random.Random(0), bytes(FORMAT.read(path)), []
    for _ in range(400):
        changed = bytearray(body)
        changed[rng.randrange(len(body))] = rng.choice([0, 1, 8, 127, 255])
        FORMAT.write(path, 1, [changed])
        try:
            clusters = IncrementalClusters.load(path)
        except ValueError as error:
            assert "is altered" in str(error)
            outcomes.append("refused")
        else:
            assert clusters.lookup([-5, ""], [None] * 2).max() < len(clusters) == len(KEYS)
            outcomes.append("safe")
    assert set(outcomes) == {"refused", "safe"}
