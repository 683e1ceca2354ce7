from numpy.typing import NDArray

from nx_detuf._core.kruskal._buckets import Buckets
from nx_detuf._core.kruskal._candidates import Candidates

MIN_WANTED: int

def lightest(
    candidates: Candidates, weight: NDArray, maximum: bool, rule: str, wanted: int
) -> Buckets: ...
