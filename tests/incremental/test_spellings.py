"""One node in several spellings, and two nodes that only look like one."""

import datetime
import itertools
import pickle
import uuid
import warnings
from zoneinfo import ZoneInfo

import column_kinds as kinds
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import state_of

from nx_detuf import IncrementalConnectivity

DAYS = [datetime.date(2024, 1, k) for k in (1, 2, 3)]
NOONS = [datetime.datetime(2024, 1, k, 12) for k in (1, 2, 3)]
ZONED = [noon.replace(tzinfo=ZoneInfo("Asia/Tokyo")) for noon in NOONS]
SPANS = [datetime.timedelta(k) for k in (1, 2, 3)]
UUIDS = [uuid.UUID(int=k) for k in (1, 2, 3)]
NANOS = np.array([1, 2, 3], "M8[ns]")
IN_UTC = pl.Series(ZONED).to_numpy()


def units(values, *names):
    return [np.array(values, name) for name in names]


SPELLINGS = {
    "dates": [
        DAYS,
        pl.Series(DAYS),
        pa.array(DAYS, pa.date64()),
        pl.Series(DAYS).to_pandas(),
        *units(DAYS, "M8[D]", "M8[ns]"),
    ],
    "naive": [
        NOONS,
        pl.Series(NOONS),
        pd.Series(NOONS),
        *units(NOONS, "M8[h]", "M8[us]", "M8[ns]"),
    ],
    "zoned": [ZONED, pl.Series(ZONED), pd.Series(ZONED).dt.tz_convert("UTC"), IN_UTC],
    "nanoseconds": [NANOS, pd.Series(NANOS), pl.Series(NANOS), pa.array(NANOS)],
    "zoned nanoseconds": [
        NANOS,
        pd.Series(NANOS).dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
    ],
    "durations": [SPANS, pd.Series(SPANS), pl.Series(SPANS), *units(SPANS, "m8[D]", "m8[ns]")],
    "UUIDs": [UUIDS, kinds.uuids(UUIDS), [x.bytes for x in UUIDS], kinds.uuids(UUIDS).storage],
    "tuples": [
        list(zip(DAYS, UUIDS, strict=True)),
        list(zip(np.array(DAYS, "M8[D]"), [x.bytes for x in UUIDS], strict=True)),
        pa.StructArray.from_arrays([pa.array(DAYS), kinds.uuids(UUIDS)], ["day", "id"]),
    ],
}


@pytest.mark.parametrize("kind", SPELLINGS)
@pytest.mark.parametrize("stored", ["no", "save", "pickle", "copy"])
def test_whichever_spelling_comes_first(tmp_path, kind, stored):
    for first, second in itertools.permutations(SPELLINGS[kind], 2):
        ic = IncrementalConnectivity()
        ic.add_edge_arrays(first[:1], first[1:2])
        if stored == "save":
            ic.save(tmp_path / "saved")
            ic = IncrementalConnectivity.load(tmp_path / "saved")
        elif stored != "no":
            ic = ic.copy() if stored == "copy" else pickle.loads(pickle.dumps(ic))
        assert ic.connected_arrays(second[:1], second[1:2]).all()
        ic.add_edge_arrays(second[1:2], second[2:])
        assert (len(ic), ic.n_components) == (3, 1), (first, second)
        ic.add_nodes_from(first)
        assert len(ic) == 3


def test_uuids_are_found_by_their_bytes_before_and_after_saving(tmp_path):
    ic = IncrementalConnectivity()
    ic.add_edge_arrays(kinds.uuids(UUIDS[:2]), kinds.uuids(UUIDS[1:]))
    ic.save(tmp_path / "saved")
    for found in ic, IncrementalConnectivity.load(tmp_path / "saved"):
        assert found.path(UUIDS[0], UUIDS[2]) == found.path(UUIDS[0].bytes, UUIDS[2].bytes) == UUIDS


def test_pythons_own_kinds_of_time_stay_apart():
    midnight = datetime.datetime(2024, 1, 1)
    nodes = [midnight.replace(tzinfo=datetime.UTC), midnight, midnight.date()]
    ic = IncrementalConnectivity(nodes)
    assert ic.nodes == nodes
    assert ic.find(np.datetime64(midnight, "ns")) is nodes[1]
    assert ic.find(np.datetime64(midnight, "D")) is nodes[2]
    assert np.datetime64(midnight, "ns") + np.timedelta64(1, "ns") not in ic


def test_a_stored_structure_keeps_two_spellings_that_it_held():
    stored = IncrementalConnectivity(["a", "b"]).__getstate__()
    (ic := IncrementalConnectivity()).__setstate__(stored | {"objects": [UUIDS[0], UUIDS[0].bytes]})
    assert ic.add_edge(UUIDS[0], UUIDS[0].bytes) and len(ic) == 2


MIDNIGHTS = [datetime.datetime(2024, 1, k) for k in (1, 2)]
FORMS = [
    datetime.datetime.date,
    pd.Timestamp,
    lambda x: x,
    lambda x: x.replace(tzinfo=datetime.UTC),
]
FORMS += [lambda x: np.datetime64(x, "D"), lambda x: np.datetime64(x, "us")]
NODES = st.sampled_from([form(x) for x in MIDNIGHTS for form in FORMS])


@given(st.lists(st.tuples(NODES, NODES), max_size=8), st.integers(0, 8))
def test_batches_resolve_as_single_calls_do(edges, cut):
    single, batched = IncrementalConnectivity(), IncrementalConnectivity()
    for edge in edges:
        single.add_edge(*edge)
    batched.add_edges_from(edges[:cut])
    batched.add_edges_from(edges[cut:])
    assert repr(state_of(batched)) == repr(state_of(single))


ROADS = [
    lambda ic, a, b: ic.add_edge_arrays([1, a], [b, "x"]),
    lambda ic, a, b: ic.add_edges_from([(1, a), (b, "x")]),
    lambda ic, a, b: ic.add_nodes_from([1, a, b, "x"]),
    lambda ic, a, b: [ic.add_edge(1, a), ic.add_edge(b, "x")],
]


@pytest.mark.parametrize("road", ROADS)
@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        (2, "2", "a number does not equal its digits"),
        ("-2", -2.0, "a number does not equal its digits"),
        (("b", 2), ("b", "2"), "a number does not equal its digits"),
        (2.0**60, 7, "rounds integers of that size"),
        ((2.0**60, "a"), 7, "rounds integers of that size"),
        ((np.nan, "a"), 7, "missing value"),
    ],
)
def test_doubtful_nodes_warn_once_on_every_road(road, a, b, message):
    ic = IncrementalConnectivity()
    with pytest.warns(UserWarning, match=message) as caught:
        road(ic, a, b)
    assert [warning.filename for warning in caught] == [__file__]
    assert len(ic) == 4


def test_numbers_beside_digits_from_integer_columns():
    ic = IncrementalConnectivity(["2", "02", "x"])
    ic.add_edge_arrays(np.array([1]), np.array([3]))
    before = state_of(ic)
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match="'2' and 2"):
        ic.add_edge_arrays(np.array([5]), np.array([2]))
    assert state_of(ic) == before
    with pytest.warns(UserWarning, match="both '2' and 2, which are two nodes"):
        IncrementalConnectivity().add_edge_arrays([1, 2], ["2", "x"])
