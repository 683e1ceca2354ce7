"""What all saved files share: a header, a checksum, and atomic writing. See docs/formats.rst."""

import errno
import hashlib
import os
import secrets
import stat
import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# The header has its own check, so that a damaged version or length is not taken at its word.
HEADER = struct.Struct("<8sIQ")  # magic, version, length of the file
HEADER_SIZE = HEADER.size + 4
DIGEST_SIZE = hashlib.sha256().digest_size


def stored_jobs(n_jobs: int | None) -> int:
    """`n_jobs` as the 32-bit integer that a file holds, where 0 stands for None."""
    return max(-(2**31), min(n_jobs or 0, 2**31 - 1))


def _newer(what: str, version: int, known: int) -> ValueError:
    return ValueError(
        f"{what} is of a newer format, version {version}; this nx-detuf reads up to version "
        f"{known}, so upgrade it"
    )


def _replaceable(path: Path) -> os.stat_result | None:
    """The status of the file at `path`, if there is one. Raises if it must not be replaced."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(status.st_mode):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "Not a regular file, so save does not replace it")
    os.close(os.open(path, os.O_WRONLY))  # renaming would need no permission to write to it
    return status


def _inherit(draft: Path, old: os.stat_result) -> None:
    """Give a draft the old file's group, owner and mode, each as far as the user may."""
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _replace(path: Path, parts: Iterable[Any]) -> None:
    """Write a file beside `path`, and give it that name only once it is whole and on disk."""
    draft = path.with_name(f".{path.name[:40]}.{secrets.token_hex(8)}.tmp")
    try:
        old = _replaceable(path)
        with draft.open("xb") as file:
            if old:
                _inherit(draft, old)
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


@dataclass(frozen=True)
class Format:
    """The file format of one class, with the newest versions that this release knows."""

    name: str
    magic: bytes
    version: int
    pickle_version: int

    def write(self, path: str | os.PathLike[str], version: int, body: list[Any]) -> None:
        """Write a file whose body is these bytes, or views of bytes, one after another."""
        header = HEADER.pack(self.magic, version, HEADER_SIZE + sum(map(len, body)) + DIGEST_SIZE)
        digest = hashlib.sha256()
        for part in body:
            digest.update(part)
        check = zlib.crc32(header).to_bytes(4, "little")
        _replace(Path(os.path.realpath(os.fsdecode(path))), [header, check, *body, digest.digest()])

    def read(self, path: str | os.PathLike[str]) -> memoryview:
        """Check a file's header and checksum, and return its body."""
        with open(os.fspath(path), "rb") as file:
            header = file.read(HEADER_SIZE)
            if not self.magic.startswith(header[: len(self.magic)]):
                raise ValueError(f"{path} is foreign: it is not a saved {self.name}")
            if len(header) < HEADER_SIZE:
                raise ValueError(f"{path} is truncated: it ends after {len(header)} bytes")
            if zlib.crc32(header[:-4]).to_bytes(4, "little") != header[-4:]:
                raise ValueError(f"{path} is altered: its header does not match its checksum")
            _, version, length = HEADER.unpack_from(header)
            if version > self.version:
                raise _newer(str(path), version, self.version)
            rest = memoryview(file.read())
        size = HEADER_SIZE + len(rest)
        if size < length:
            raise ValueError(f"{path} is truncated: it has {size} of its {length} bytes")
        body = rest[:-DIGEST_SIZE]
        if version < 1 or size > length or hashlib.sha256(body).digest() != rest[-DIGEST_SIZE:]:
            raise ValueError(f"{path} is altered: its contents do not match its checksum")
        return body

    @contextmanager
    def checking(self, what: str) -> Iterator[None]:
        """Within it, an error from parsing is reported as `what` being altered."""
        try:
            yield
        except (ValueError, struct.error) as error:
            raise ValueError(f"{what} is altered: {error}") from None

    def checking_pickle(self, version: int) -> AbstractContextManager[None]:
        if version > self.pickle_version:
            raise _newer(f"the pickled {self.name}", version, self.pickle_version)
        return self.checking(f"the pickled {self.name}")
