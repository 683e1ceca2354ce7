import collections
import contextlib
import dataclasses
import datetime
import hashlib
import os
import pickle
import struct
import subprocess
import sys
import tracemalloc
import uuid
import zlib
from fractions import Fraction
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from nx_detuf import IncrementalConnectivity
from nx_detuf.incremental import _storage

FIXTURES = Path(__file__).parents[1] / "fixtures"
NODES = [7, "é", -(2**63), 2**64 - 1, -(2**80), 0.1, -np.inf, True, b"\0", ("a", (2, -0.0), ())]
NODES += ["\ud83d\ude00", "\U0001f600"]
EDGES = [(7, "é"), ("é", 7), (0.1, b"\0"), (True, True), (b"\0", "é"), (2**64 - 1, -(2**80))]


PARIS, MOMENT = ZoneInfo("Europe/Paris"), datetime.datetime(2024, 7, 1, 9, 30, 0, 5)
TIMES = [
    uuid.UUID(int=7),
    MOMENT,
    MOMENT.replace(tzinfo=PARIS),
    MOMENT.replace(tzinfo=datetime.UTC),
]
TIMES += [MOMENT.date(), MOMENT.time(), MOMENT.time().replace(tzinfo=datetime.UTC)]
TIMES += [datetime.timedelta(-3, 1, 1), np.datetime64(9, "25ns"), np.timedelta64(2, "Y")]
TIMES += [pd.Timestamp(1), pd.Timestamp(2, tz=PARIS), pd.Timedelta(3), ("a", datetime.date.max)]


def example():
    ic = IncrementalConnectivity(NODES, n_jobs=3)
    ic.add_edges_from(EDGES)
    return ic


def assert_is_example(ic):
    assert repr(ic.nodes) == repr(NODES)
    assert ic.spanning_edges() == [EDGES[0], EDGES[2], EDGES[4], EDGES[5]]
    assert (ic.n_edges, ic.connected_since(7, 0.1), ic.find(0.1)) == (6, 4, 7)
    assert ic.path(7, 0.1) == [7, "é", b"\0", 0.1]
    assert ic.__getstate__()["n_jobs"] == 3
    assert ic.add_edge(7, 1)
    assert ic.connected_since(0.1, True) == 6


@pytest.fixture
def saved(tmp_path):
    example().save(path := tmp_path / "state.detuf")
    return path


@pytest.mark.parametrize("name", ["version1", "9baf15f/mixed"])
def test_version_1_opens(name):
    assert_is_example(IncrementalConnectivity.load(FIXTURES / f"{name}.detuf"))
    assert_is_example(pickle.loads((FIXTURES / f"{name}.pickle").read_bytes()))


def test_version_2_is_written_only_for_the_nodes_that_need_it(saved):
    assert saved.read_bytes() == (FIXTURES / "version1.detuf").read_bytes()
    IncrementalConnectivity(TIMES).save(saved)
    assert saved.read_bytes()[8] == 2
    for path in saved, FIXTURES / "version2.detuf":
        assert repr(IncrementalConnectivity.load(path).nodes) == repr(TIMES)


def test_a_time_outlives_its_zone(saved):
    text = b'[1,2,{"datetime":"2024-07-01T09:30:00+02:00","zone":"%s"}]'
    for zone in b"Nowhere/Known", b"Asia/Tokyo":
        saved.write_bytes(sealed(body(text % zone), version=2))
        time = IncrementalConnectivity.load(saved).nodes[2]
        assert time.isoformat() == "2024-07-01T09:30:00+02:00"


def test_round_trips(saved):
    assert_is_example(IncrementalConnectivity.load(str(saved)))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert_is_example(pickle.loads(pickle.dumps(example(), protocol)))
    IncrementalConnectivity().save(saved)
    assert len(IncrementalConnectivity.load(saved)) == 0


def test_numpy_scalars_come_back_as_python_values(saved):
    IncrementalConnectivity([np.str_("a"), np.float32(0.5), (np.int8(3), np.True_)]).save(saved)
    assert repr(IncrementalConnectivity.load(saved).nodes) == "['a', 0.5, (3, True)]"


def nested(depth):
    return (nested(depth - 1),) if depth else ()


Point = collections.namedtuple("Point", "x y")


@pytest.mark.parametrize("node", [Fraction(1, 2), frozenset(), (None,), Point(1, 2), nested(70)])
def test_other_nodes_point_to_pickle(saved, node):
    ic = IncrementalConnectivity([1, node])
    with pytest.raises(TypeError, match="Use pickle"):
        ic.save(saved)
    assert_is_example(IncrementalConnectivity.load(saved))
    assert pickle.loads(pickle.dumps(ic)).nodes == [1, node]


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left.*state\.detuf"):
        IncrementalConnectivity([1]).save(saved)
    assert list(saved.parent.iterdir()) == [saved]
    assert_is_example(IncrementalConnectivity.load(saved))


def test_a_killed_save_leaves_the_old_file(saved):
    code = (
        "import os, sys, nx_detuf\n"
        "os.fsync = lambda descriptor: os.kill(os.getpid(), 9)\n"
        "nx_detuf.IncrementalConnectivity(range(9)).save(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", code, saved]).returncode in (-9, 9)  # on Windows
    assert_is_example(IncrementalConnectivity.load(saved))


@pytest.mark.skipif(os.name != "posix", reason="needs modes, and links that any user may make")
def test_saving_keeps_permissions_and_links(saved):
    saved.chmod(0o600)
    (link := saved.with_name("link")).symlink_to(saved)
    IncrementalConnectivity([1]).save(link)
    assert IncrementalConnectivity.load(saved).nodes == [1]
    assert saved.stat().st_mode & 0o777 == 0o600


def test_every_truncation_and_every_changed_byte_is_named(saved):
    whole = saved.read_bytes()
    for place in range(len(whole)):
        saved.write_bytes(whole[:place])
        with pytest.raises(ValueError, match="is truncated"):
            IncrementalConnectivity.load(saved)
        saved.write_bytes(whole[:place] + bytes([whole[place] ^ 2]) + whole[place + 1 :])
        with pytest.raises(ValueError, match="is foreign" if place < 8 else "is altered"):
            IncrementalConnectivity.load(saved)
    saved.write_bytes(whole + b"\n")
    with pytest.raises(ValueError, match="is altered"):
        IncrementalConnectivity.load(saved)


def sealed(body, version=1):
    """A file around `body`, written from the format's documentation."""
    header = b"\x89DETUF\r\n" + struct.pack("<IQ", version, 24 + len(body) + 32)
    return header + struct.pack("<I", zlib.crc32(header)) + body + hashlib.sha256(body).digest()


def test_foreign_and_newer(saved, monkeypatch):
    assert sealed(saved.read_bytes()[24:-32]) == saved.read_bytes()
    saved.write_bytes(sealed(b"anything", version=3))
    with pytest.raises(ValueError, match="newer format, version 3"):
        IncrementalConnectivity.load(saved)
    with pytest.raises(ValueError, match="is foreign"):
        IncrementalConnectivity.load(FIXTURES / "version1.pickle")
    with monkeypatch.context() as patch:
        patch.setattr(_storage, "FORMAT", dataclasses.replace(_storage.FORMAT, pickle_version=2))
        newer = pickle.dumps(example())
    with pytest.raises(ValueError, match="newer format, version 2"):
        pickle.loads(newer)


def body(nodes, joins=(), n_edges=9, n=3):
    counts = struct.pack("<QQQQi", n, 0, len(joins), n_edges, 0)
    return counts + b"\2" * min(n, 3) + b"".join(struct.pack("<iiq", *j) for j in joins) + nodes


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (body(b"[1,2,1]"), "occurs twice"),
        (body(b"[1,2]"), "do not match their kinds"),
        (body(b"[1,2,null]"), "unknown kind"),
        (body(b"[" * 100_000), "cannot be read"),
        (body(b'[1,2,{"float":"0x1p99999"}]'), "cannot be read"),
        (body(b"[1,2,3]", [(0, 1, 0), (1, 0, 1)]), "form a cycle"),
        (body(b"[1,2,3]", [(0, 3, 0)]), "does not exist"),
        (body(b"[1,2,3]", [(0, 1, 1), (1, 2, 1)]), "out of order"),
        (body(b"[1,2,3]", [(0, 1, 9)]), "out of order"),
        (body(b"[1,2,3]", n_edges=2**64 - 1), "do not fit together"),
        (body(b"[1,2,3]", n=2**40), "exceed its length"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_sound_checksum_over_unsound_contents(saved, contents, message):
    saved.write_bytes(sealed(contents))
    with pytest.raises(ValueError, match=f"is altered: .*{message}"):
        IncrementalConnectivity.load(saved)


@pytest.mark.slow
@pytest.mark.parametrize("more", [[], TIMES], ids=["version 1", "version 2"])
def test_fuzzing_finds_only_clean_errors_and_small_allocations(saved, more):
    (ic := example()).add_nodes_from(more)
    ic.save(saved)
    rng, original, loaded = np.random.default_rng(0), saved.read_bytes()[24:-32], 0
    tracemalloc.start()
    for _ in range(4000):
        contents = bytearray(original)
        for start in rng.integers(0, len(contents), rng.integers(1, 4)):
            size = rng.choice([1, 1, 4, 8])
            patch = [rng.bytes(size), b"\xff" * size, b"\0" * size, b"\1", b"", b"[{"]
            contents[start : start + size] = patch[rng.integers(len(patch))]
        saved.write_bytes(sealed(contents))
        with contextlib.suppress(ValueError):
            ic = IncrementalConnectivity.load(saved)
            assert sum(map(len, ic.components())) == len(ic)
            assert all(len(ic.path(a, b)) == 2 for a, b in ic.spanning_edges())
            loaded += 1
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0 < loaded < 4000
    assert peak < 2**21
