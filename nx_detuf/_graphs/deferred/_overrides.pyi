from collections.abc import Iterable
from typing import Any

def add_edges(G: Any, edges: Iterable[Any]) -> None: ...
