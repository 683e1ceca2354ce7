"""The stored forms of a State: the file that docs/formats.rst specifies, and the pickle.

Every later release must read each version of both. tests/fixtures holds one of each.
"""

import os
import struct
from typing import Any

import numpy as np

from nx_detuf._jobs import check_n_jobs
from nx_detuf.incremental import _codec
from nx_detuf.incremental._files import Format, stored_jobs
from nx_detuf.incremental._state import JOIN, State, restore

# A file whose nodes need no more is written as version 1.
FORMAT = Format("IncrementalConnectivity", b"\x89DETUF\r\n", version=2, pickle_version=1)
COUNTS = struct.Struct("<QQQQi")  # nodes, integer nodes, joins, edges, n_jobs
STORED_JOIN = JOIN.newbyteorder("<")


def save(state: State, path: str | os.PathLike[str]) -> None:
    kinds, integers, objects, joins, n_edges, n_jobs = state.export()
    text, version = _codec.encode(objects)
    body = [
        COUNTS.pack(len(kinds), len(integers), len(joins), n_edges, stored_jobs(n_jobs)),
        kinds.tobytes(),
        integers.astype("<u8", copy=False).tobytes(),
        joins.astype(STORED_JOIN, copy=False).tobytes(),
        text,
    ]
    FORMAT.write(path, version, body)


def _restored(
    kinds: Any, integers: Any, objects: Any, joins: Any, n_edges: Any, jobs: Any
) -> State:
    return restore(
        np.frombuffer(kinds, np.uint8),
        np.frombuffer(integers, "<u8").astype(np.uint64),
        list(objects),
        np.frombuffer(joins, STORED_JOIN),
        n_edges,
        check_n_jobs(jobs),
    )


def load(path: str | os.PathLike[str]) -> State:
    body = FORMAT.read(path)
    with FORMAT.checking(str(path)):
        n_nodes, n_integers, n_joins, n_edges, n_jobs = COUNTS.unpack_from(body)
        rest, parts = body[COUNTS.size :], []
        for size in (n_nodes, 8 * n_integers, STORED_JOIN.itemsize * n_joins):
            if size > len(rest):
                raise ValueError("its counts exceed its length")
            parts.append(rest[:size])
            rest = rest[size:]
        kinds, integers, joins = parts
        return _restored(kinds, integers, _codec.decode(rest), joins, n_edges, n_jobs or None)


def to_pickle(state: State) -> dict[str, Any]:
    """Built-in types only, so that the pickle depends on no library's own."""
    kinds, integers, objects, joins, n_edges, n_jobs = state.export()
    return {
        "version": FORMAT.pickle_version,
        "kinds": kinds.tobytes(),
        "integers": integers.astype("<u8", copy=False).tobytes(),
        "objects": objects,
        "joins": joins.astype(STORED_JOIN, copy=False).tobytes(),
        "n_edges": n_edges,
        "n_jobs": n_jobs,
    }


def from_pickle(stored: dict[str, Any]) -> State:
    fields = "kinds", "integers", "objects", "joins", "n_edges", "n_jobs"
    with FORMAT.checking_pickle(stored["version"]):
        return _restored(*(stored[field] for field in fields))
