import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf._input.numbering import NodeIndex

INT64 = st.integers(-(2**63), 2**63 - 1) | st.integers(-9, 9).map(lambda x: x << 59)
TEXT = st.text("aé😀", max_size=3)
ANY = INT64 | INT64.map(np.int64) | INT64.map(float) | st.integers() | TEXT


@given(st.lists(INT64) | st.lists(TEXT), st.lists(ANY, max_size=3), st.lists(ANY))
def test_scattered_integers_and_strings_are_found_as_in_a_dict(first, others, later):
    twins = [np.str_(x) if type(x) is str else float(x) for x in first]
    numbers = {node: k for k, node in enumerate(dict.fromkeys(first + others))}
    index, asked = NodeIndex(list(numbers)), [*numbers, *later, *twins]
    assert index.numbers(asked).tolist() == [numbers.get(node, -1) for node in asked]
    assert index.add(later).tolist() == [numbers.setdefault(x, len(numbers)) for x in later]
    assert [index.number(node) for node in asked] == [numbers.get(node, -1) for node in asked]


@pytest.mark.parametrize("n", [1, 2, 127, 128, 129, 2**15 - 1, 2**15])
def test_scattered_integers_at_the_sizes_where_the_table_or_a_batch_is_full(n):
    nodes = (np.random.default_rng(n).permutation(2 * n) * 10**9 + 2**40).tolist()
    assert NodeIndex(nodes[:n]).numbers(nodes).tolist() == [*range(n), *[-1] * n]


def test_strings_that_share_a_hash_are_told_apart():
    narrow, wide = "aabb", "\u6161\u6262"  # the same four bytes
    assert hash(narrow) == hash(wide)
    assert NodeIndex([narrow, "c"]).numbers([wide, "".join(narrow)]).tolist() == [-1, 0]
    assert NodeIndex([narrow, wide]).numbers([wide, narrow]).tolist() == [1, 0]


def test_a_repeated_node_is_noticed():
    with pytest.raises(RuntimeError, match="have become equal"):
        NodeIndex([2**40, 5, 2**40])
