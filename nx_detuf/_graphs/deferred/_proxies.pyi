from collections.abc import Callable, Iterator
from typing import Any, Final

from nx_detuf._graphs.deferred._deferral import Deferral

def graph_of(deferral: Deferral) -> Any: ...
def resumable(
    deferral: Deferral, table: Any, items: Any, rest_of: Callable[[Any, int], Iterator[Any]]
) -> Iterator[Any] | None: ...
def edges_with_data(rows: dict[Any, Any]) -> Iterator[tuple[Any, Any, Any]]: ...

class DictProxy:
    deferral: Final[Deferral]
