import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.ids._in_place import Values

def match_partitioned(
    values: Values, missing: NDArray[np.bool_] | None, team: Team
) -> NDArray[np.uint32]: ...
