import column_kinds as kinds
import numpy as np
import pandas as pd
import pytest

from nx_detuf.arrays import component_labels, single_linkage, spanning_forest

CALLS = [
    component_labels,
    spanning_forest,
    lambda u, v, **options: single_linkage(u, v, [1, 1, 1], **options),
]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"v": [1, 2]}, ValueError, "u has 3 rows and v has 2, so row 2"),
        ({"u": np.array([0, np.nan, 0.5])}, ValueError, "column u has a missing id at row 1"),
        ({"v": np.array([0, 0.5, np.nan])}, ValueError, "v has the fractional id 0.5 at row 1"),
        ({"v": [0, 1, 2.5]}, ValueError, "v has the fractional id 2.5 at row 2"),
        ({"v": [0, np.inf, 2]}, ValueError, "v has the fractional id inf at row 1"),
        ({"n_nodes": 3}, ValueError, "v has the out-of-range id 3 at row 2"),
        ({"u": [0, 2**70, 0], "n_nodes": 4}, ValueError, "u has the out-of-range id .* at row 1"),
        ({"u": np.array([0, 0, 2**32]), "n_nodes": 4}, ValueError, "out-of-range id .* at row 2"),
        ({"v": list("abc")}, TypeError, "v has a string id at row 0: column u holds integers"),
        ({"u": list("abc")}, TypeError, "v has an integer id at row 0: column u holds strings"),
        ({"u": list("abc"), "n_nodes": 4}, TypeError, "u has a string id at row 0: with n_nodes"),
        ({"u": [0, "a", 1]}, TypeError, "u has a string among integer ids at row 1"),
        ({"u": ["a", "b", 1]}, TypeError, "u has a number among string ids at row 2"),
        ({"u": np.ones(3, bool)}, TypeError, "u has an id of type bool_? at row 0"),
        ({"u": np.ones(3, "m8[s]")}, TypeError, "u has an id of type timedelta64 at row 0"),
        ({"u": [b"a"] * 3}, TypeError, "v has an integer id at row 0: column u holds bytes"),
        ({"u": [(1, 2), (1, 2.5), (3,)]}, ValueError, "u has the fractional id 2.5 at row 1"),
        ({"u": [(1, 2), (3,), (1, None)]}, ValueError, "u has a missing id at row 2"),
        ({"u": [{"a": 1}, {"b": 1}, {"a": 1}]}, TypeError, "a struct with other fields at row 1"),
        ({"u": [1, None, 2]}, ValueError, "at row 1: drop the row.*cluster_pairs"),
        ({"u": np.zeros((3, 1))}, ValueError, r"u must be one-dimensional, but has shape \(3, 1\)"),
        ({"u": pd.DataFrame({"a": [0, 1, 2]})}, ValueError, "u must be one-dimensional"),
        ({"v": [[0], [1], [2]]}, ValueError, "v has a sequence at row 0: .* one-dimensional"),
        ({"v": {1, 2, 3}}, TypeError, "v must be an array or a list, not set"),
        ({"v": "abc"}, TypeError, "v must be an array or a list, not str"),
        ({"v": pd.Series([1, None, 2], name="b")}, ValueError, r"v \('b'\) has a missing id"),
        ({"n_nodes": 10**15}, ValueError, "limit of 2,147,483,647"),
        ({"n_nodes": 4.0}, TypeError, "n_nodes must be an integer"),
        ({"n_jobs": 0}, ValueError, "n_jobs=0"),
    ],
)
def test_bad_ids(call, change, error, message):
    with pytest.raises(error, match=message):
        call(**{"u": [0, 1, 2], "v": [1, 2, 3]} | change)


@pytest.mark.parametrize("kind", kinds.NULLABLE)
@pytest.mark.parametrize("ids", [[1, 2, None], ["a", "b", None], [None, "a", "b"], [None, 1, 2]])
def test_missing_ids(kind, ids):
    present = [x for x in ids if x is not None][:1] * 3
    with pytest.raises(ValueError, match=f"column v has a missing id at row {ids.index(None)}"):
        component_labels(present, kinds.NULLABLE[kind](ids))
