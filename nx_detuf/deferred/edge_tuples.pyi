from collections.abc import Iterator
from typing import Any

def can_defer(nodes: list[Any]) -> bool: ...

class Tuples:
    ends: list[Any]
    keys: list[Any] | None
    names: list[str]
    columns: list[list[Any]]
    unread: list[Any]
    def __init__(self, edges: Iterator[Any], multi: bool) -> None: ...
    def __len__(self) -> int: ...
    def again(self) -> Iterator[Any]: ...
