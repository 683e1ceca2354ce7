import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_detuf._input.numbering import NodeIndex

INT64 = st.integers(-(2**63), 2**63 - 1) | st.integers(-9, 9).map(lambda x: x << 59)
ANY = INT64 | INT64.map(np.int64) | INT64.map(float) | st.integers() | st.text(max_size=1)


@given(st.lists(INT64, unique=True), st.lists(ANY, max_size=3), st.lists(ANY))
def test_scattered_integers_are_found_as_in_a_dict(integers, others, later):
    numbers = {node: k for k, node in enumerate(dict.fromkeys(integers + others))}
    index, asked = NodeIndex(list(numbers)), [*numbers, *later, *map(float, integers)]
    assert index.numbers(asked).tolist() == [numbers.get(node, -1) for node in asked]
    assert index.add(later).tolist() == [numbers.setdefault(x, len(numbers)) for x in later]
    assert [index.number(node) for node in asked] == [numbers.get(node, -1) for node in asked]


@pytest.mark.parametrize("n", [1, 2, 127, 128, 129, 2**15 - 1, 2**15])
def test_scattered_integers_at_the_sizes_where_the_table_or_a_batch_is_full(n):
    nodes = (np.random.default_rng(n).permutation(2 * n) * 10**9 + 2**40).tolist()
    assert NodeIndex(nodes[:n]).numbers(nodes).tolist() == [*range(n), *[-1] * n]


def test_a_repeated_node_is_noticed():
    with pytest.raises(RuntimeError, match="have become equal"):
        NodeIndex([2**40, 5, 2**40])
