import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf._core.sorting import distinct_pairs, group_by

N = 6
NUMBERS = st.integers(0, N - 1)


@given(st.lists(NUMBERS, max_size=80))
def test_rows_are_grouped_in_their_order(groups):
    starts, rows = group_by(np.array(groups, np.int32), N)
    found = [rows[starts[g] : starts[g + 1]].tolist() for g in range(N)]
    assert found == [[row for row, own in enumerate(groups) if own == g] for g in range(N)]


@given(st.lists(st.tuples(NUMBERS, NUMBERS), max_size=80))
def test_pairs_are_numbered_by_their_first_value_and_then_by_their_first_row(pairs):
    numbers, firsts, lasts = distinct_pairs(*np.array(pairs, np.int32).reshape(-1, 2).T.copy(), N)
    distinct = sorted(dict.fromkeys(pairs), key=lambda pair: pair[0])
    assert numbers.tolist() == list(map(distinct.index, pairs))
    assert firsts.tolist() == list(map(pairs.index, distinct))
    assert lasts.tolist() == [len(pairs) - 1 - pairs[::-1].index(pair) for pair in distinct]
