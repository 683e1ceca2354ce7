from collections.abc import Iterable, Iterator
from typing import Any

from nx_detuf._graphs.deferred._deferral import Deferral

class LineParser:
    def lines_in_doubt(self, file: Iterable[Any], deferral: Deferral | None) -> Iterator[str]: ...

def line_parser(
    comments: Any, delimiter: Any, nodetype: Any, data: Any, encoding: Any
) -> LineParser | None: ...
