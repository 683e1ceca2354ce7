"""Make an array of Python objects. A graph's table needs that, and no reader of columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def objects_of(items: Any) -> NDArray[np.object_]:
    """An object array of exactly these items."""
    # np.array would round large integers to floats, and turn numbers among strings into strings.
    return np.fromiter(items, object, len(items))
