"""Rows of attributes, beside a plain list of dicts."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf._graphs.table._attributes import ObjectAttributes, TypedAttributes

VALUES = st.sampled_from([0, 7, 2**63, 0.5, float("nan"), True, None, "x"])
ROWS = st.lists(st.dictionaries(st.sampled_from("abc"), VALUES), min_size=1, max_size=12)


def attributes_of(rows):
    schemas = list(dict.fromkeys(map(tuple, rows)))
    schema_ids = np.array([schemas.index(tuple(row)) for row in rows], np.int32)
    return ObjectAttributes.packed(
        schemas, schema_ids, [value for row in rows for value in row.values()]
    )


@given(ROWS, ROWS)
def test_joining_taking_and_trimming(first, second):
    typed = TypedAttributes({"b": np.array([1.5, 2.5])}, 2)
    rows = [*first, {"b": 1.5}, {"b": 2.5}, *second][::-2]
    joined = ObjectAttributes.joined(
        [attributes_of(first), typed.as_objects(), attributes_of(second)]
    )
    taken = joined.take(np.arange(joined.count)[::-2]).trimmed()
    assert repr(taken.dicts()) == repr(rows)
    assert len(taken.objects) == sum(map(len, rows))
    assert taken.names() == list(dict.fromkeys(name for row in rows for name in row))
    assert repr(taken.column("a", 1).tolist()) == repr([row.get("a", 1) for row in rows])


@given(ROWS, st.data())
def test_repeats_update_each_other(rows, data):
    owners = data.draw(st.lists(st.integers(0, 3), min_size=len(rows), max_size=len(rows)))
    distinct, groups = np.unique(owners, return_inverse=True)
    expected, latest = [{} for _ in distinct], np.empty(len(distinct), np.int64)
    for row, group in enumerate(groups):
        expected[group].update(rows[row])
        latest[group] = row
    assert repr(attributes_of(rows).merged(groups, latest).dicts()) == repr(expected)
