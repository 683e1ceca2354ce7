"""Hash ids alike in every process, whatever column they came from."""

from typing import Any
from uuid import UUID
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from nx_detuf._input.ids._kinds import Kind, read_id


def _digest(key: Any) -> int:
    if isinstance(key, str):
        return crc32(key.encode("utf-8", "surrogatepass"))
    if isinstance(key, bytes):
        return crc32(key)
    if isinstance(key, int | UUID):
        return int(key) % 2**64
    if isinstance(key, Kind):
        return 0
    # A struct's fields may come in any order.
    parts = map(_of_id, key.values()) if isinstance(key, dict) else map(_digest, key)
    return sum(crc32(part.to_bytes(8)) for part in parts)


def _of_id(value: Any) -> int:
    found = read_id(value)
    return _digest(found[1]) if found else 0


def digests(nodes: NDArray) -> NDArray[np.uint64]:
    """For the `nodes` of components. Equal ids get equal numbers, which are not yet well mixed."""
    if nodes.dtype != object:
        return nodes.view(np.uint64)
    is_text = len(nodes) and isinstance(nodes[0], str | bytes)
    return np.fromiter(map(_digest if is_text else _of_id, nodes), np.uint64, len(nodes))
