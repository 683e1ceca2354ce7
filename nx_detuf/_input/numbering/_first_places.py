"""Find where each distinct value first occurs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.numbering._node_table import NodeTable


def first_places(numbers: NDArray) -> NDArray[np.int64]:
    """Where each number first occurs, given that they first occur in the order 0, 1, 2, ..."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))


def objects_by_arrival(objects: list[Any]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Number hashables as a dict would. Returns each one's number, and where each first occurs."""
    numbers = NodeTable().index_objects(objects, True)
    return numbers, first_places(numbers)
