from collections.abc import Callable, Iterable, Iterator
from typing import Any

from nx_detuf.deferred._deferral import Deferral

def graph_of(deferral: Deferral) -> Any: ...

class StandIn:
    @property
    def deferral(self) -> Deferral: ...

class Resumable(Iterator[Any]):
    def __init__(
        self, deferral: Deferral, items: Iterable[Any], of_dicts: Callable[[Any], Iterable[Any]]
    ) -> None: ...
    @property
    def cursor(self) -> Callable[[Any], None]: ...
    def __next__(self) -> Any: ...
