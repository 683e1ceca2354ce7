import numpy as np
from numpy.typing import NDArray

class Tokens:
    def __init__(
        self, holders: NDArray[np.int32], tokens: NDArray[np.int32], n_nodes: int, n_tokens: int
    ) -> None: ...
