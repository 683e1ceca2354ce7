"""The stored forms of a State: the file that docs/incremental.rst specifies, and the pickle.

Every later release must read each version of both. tests/fixtures holds one of each.
"""

import hashlib
import os
import secrets
import shutil
import struct
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from nx_detuf._jobs import check_n_jobs
from nx_detuf.incremental import _codec
from nx_detuf.incremental._state import JOIN, State, restore

VERSION = 2  # of the file. One whose nodes need no more is written as version 1.
PICKLE_VERSION = 1
MAGIC = b"\x89DETUF\r\n"
# The header has its own check, so that a damaged version or length is not taken at its word.
HEADER = struct.Struct("<8sIQ")  # magic, version, length of the file
HEADER_SIZE = HEADER.size + 4
COUNTS = struct.Struct("<QQQQi")  # nodes, integer nodes, joins, edges, n_jobs
DIGEST_SIZE = hashlib.sha256().digest_size
STORED_JOIN = JOIN.newbyteorder("<")


def _newer(what: str, version: int, known: int) -> ValueError:
    return ValueError(
        f"{what} is of a newer format, version {version}; this nx-detuf reads up to version "
        f"{known}, so upgrade it"
    )


def _replace(path: Path, parts: Iterable[bytes]) -> None:
    """Write a file beside `path`, and give it that name only once it is whole and on disk."""
    draft = path.with_name(f".{path.name[:40]}.{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):
                shutil.copymode(path, draft)
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except BaseException as error:
        with suppress(OSError):
            draft.unlink()
        if isinstance(error, OSError) and error.errno:
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    with suppress(OSError):  # not every system can sync a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def save(state: State, path: str | os.PathLike[str]) -> None:
    kinds, integers, objects, joins, n_edges, n_jobs = state.export()
    jobs = max(-(2**31), min(n_jobs or 0, 2**31 - 1))
    text, version = _codec.encode(objects)
    body = [
        COUNTS.pack(len(kinds), len(integers), len(joins), n_edges, jobs),
        kinds.tobytes(),
        integers.astype("<u8", copy=False).tobytes(),
        joins.astype(STORED_JOIN, copy=False).tobytes(),
        text,
    ]
    header = HEADER.pack(MAGIC, version, HEADER_SIZE + sum(map(len, body)) + DIGEST_SIZE)
    digest = hashlib.sha256()
    for part in body:
        digest.update(part)
    check = zlib.crc32(header).to_bytes(4, "little")
    _replace(Path(os.path.realpath(os.fsdecode(path))), [header, check, *body, digest.digest()])


def _checked_body(path: str | os.PathLike[str]) -> memoryview:
    with open(os.fspath(path), "rb") as file:
        header = file.read(HEADER_SIZE)
        if not MAGIC.startswith(header[: len(MAGIC)]):
            raise ValueError(f"{path} is foreign: it is not a saved IncrementalConnectivity")
        if len(header) < HEADER_SIZE:
            raise ValueError(f"{path} is truncated: it ends after {len(header)} bytes")
        if zlib.crc32(header[:-4]).to_bytes(4, "little") != header[-4:]:
            raise ValueError(f"{path} is altered: its header does not match its checksum")
        _, version, length = HEADER.unpack_from(header)
        if version > VERSION:
            raise _newer(str(path), version, VERSION)
        rest = memoryview(file.read())
    size = HEADER_SIZE + len(rest)
    if size < length:
        raise ValueError(f"{path} is truncated: it has {size} of its {length} bytes")
    body = rest[:-DIGEST_SIZE]
    if version < 1 or size > length or hashlib.sha256(body).digest() != rest[-DIGEST_SIZE:]:
        raise ValueError(f"{path} is altered: its contents do not match its checksum")
    return body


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
    body = _checked_body(path)
    try:
        n_nodes, n_integers, n_joins, n_edges, n_jobs = COUNTS.unpack_from(body)
        rest, parts = body[COUNTS.size :], []
        for size in (n_nodes, 8 * n_integers, STORED_JOIN.itemsize * n_joins):
            if size > len(rest):
                raise ValueError("its counts exceed its length")
            parts.append(rest[:size])
            rest = rest[size:]
        kinds, integers, joins = parts
        return _restored(kinds, integers, _codec.decode(rest), joins, n_edges, n_jobs or None)
    except (ValueError, struct.error) as error:
        raise ValueError(f"{path} is altered: {error}") from None


def to_pickle(state: State) -> dict[str, Any]:
    """Built-in types only, so that the pickle depends on no library's own."""
    kinds, integers, objects, joins, n_edges, n_jobs = state.export()
    return {
        "version": PICKLE_VERSION,
        "kinds": kinds.tobytes(),
        "integers": integers.astype("<u8", copy=False).tobytes(),
        "objects": objects,
        "joins": joins.astype(STORED_JOIN, copy=False).tobytes(),
        "n_edges": n_edges,
        "n_jobs": n_jobs,
    }


def from_pickle(stored: dict[str, Any]) -> State:
    if stored["version"] > PICKLE_VERSION:
        raise _newer("the pickled IncrementalConnectivity", stored["version"], PICKLE_VERSION)
    fields = "kinds", "integers", "objects", "joins", "n_edges", "n_jobs"
    try:
        return _restored(*(stored[field] for field in fields))
    except ValueError as error:
        raise ValueError(f"the pickled IncrementalConnectivity is altered: {error}") from None
