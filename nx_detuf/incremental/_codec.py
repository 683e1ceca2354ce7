"""Nodes as JSON, exactly: each comes back with its value and its Python type."""

import json
import uuid
from collections.abc import Callable
from typing import Any

import numpy as np

from nx_detuf.incremental._time_codec import decoded_time, encoded_time

MAX_DEPTH = 64  # hashing a tuple recurses in C, without a check
More = Callable[[Any], Any] | None  # encodes or decodes further types


def _encoded(node: Any, depth: int, versions: set[int], more: More) -> Any:
    kind = type(node)
    if kind is str or kind is bool:
        return node
    if kind is int:
        return node if node.bit_length() <= 64 else {"int": hex(node)}
    if kind is float:
        return {"float": node.hex()}
    if kind is bytes:
        return {"bytes": node.hex()}
    if kind is tuple and depth < MAX_DEPTH:
        return [_encoded(item, depth + 1, versions, more) for item in node]
    if isinstance(node, np.generic) and node.dtype.kind in "iufbSU":
        plain = node.item()
        if not isinstance(plain, np.generic):
            return _encoded(plain, depth, versions, more)
    if later := {"uuid": node.hex} if kind is uuid.UUID else encoded_time(node):
        versions.add(2)
        return later
    if more:
        return more(node)
    what = f"tuples nested over {MAX_DEPTH} deep" if kind is tuple else f"the type {kind.__name__}"
    raise TypeError(
        f"save cannot store {what}: it holds integers, strings, floats, booleans, bytes, UUIDs, "
        "dates, times, durations and tuples of them. Use pickle for other nodes."
    )


def _decoded(item: Any, depth: int, more: More) -> Any:
    match item:
        case str() | bool() | int():
            return item
        case list() if depth < MAX_DEPTH:
            return tuple(_decoded(part, depth + 1, more) for part in item)
        case {"int": str(text)}:
            return int(text, 16)
        case {"float": str(text)}:
            return float.fromhex(text)
        case {"bytes": str(text)}:
            return bytes.fromhex(text)
        case {"uuid": str(text)}:
            return uuid.UUID(text)
    if (time := decoded_time(item)) is not None:
        return time
    if more and (other := more(item)) is not None:
        return other
    raise ValueError("it holds a node of an unknown kind")


def encode(nodes: list[Any], more: More = None) -> tuple[bytes, int]:
    """The text, and the earliest version of the format that can hold it."""
    versions = {1}
    items = [node if type(node) is str else _encoded(node, 0, versions, more) for node in nodes]
    # Escapes would fuse two lone surrogates into one character.
    text = json.dumps(items, ensure_ascii=False, separators=(",", ":"))
    return text.encode("utf-8", "surrogatepass"), max(versions)


def decode(data: memoryview, more: More = None) -> list[Any]:
    """Raises ValueError for anything that `encode` could not have written."""
    try:
        items = json.loads(str(data, "utf-8", "surrogatepass"))
        if type(items) is not list:
            raise ValueError("its nodes are not a list")
        return [item if type(item) is str else _decoded(item, 0, more) for item in items]
    except (RecursionError, ArithmeticError, TypeError, NotImplementedError) as error:
        raise ValueError(f"its nodes cannot be read: {error}") from None
