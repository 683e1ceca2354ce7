from typing import Any

import numpy as np
from numpy.typing import NDArray

def notation_of(node: Any, depth: int = 0) -> Any: ...
def survey(nodes: list[Any]) -> tuple[NDArray[np.int64], set[Any]]: ...
