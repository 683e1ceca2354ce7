"""Strong components of edge columns, numbered as weak ones are."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.connectivity._strong import labels_of_groups, search_strongly
from nx_detuf._core.sorting import group_by


def check_connection(connection: Any) -> bool:
    """Whether `connection` asks for strong components."""
    if not isinstance(connection, str) or connection not in ("weak", "strong"):
        raise ValueError(f'connection must be "weak" or "strong", not {connection!r}')
    return connection == "strong"


def strong_labels(u: NDArray, v: NDArray, n: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The labels, numbered by smallest node, and the sizes, for the arcs from u[i] to v[i]."""
    u, v = u.astype(np.int32), v.astype(np.int32)  # copies, which no other thread can change
    if len(u) and max(u.view(np.uint32).max(), v.view(np.uint32).max()) >= n:
        raise RuntimeError("the columns changed during the call")
    members, starts, *_ = search_strongly(*group_by(u, n, v), ends_early=True, traced=False)
    return labels_of_groups(members, starts, by_smallest=True)
