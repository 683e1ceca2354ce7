import numpy as np
from numpy.typing import NDArray

from nx_detuf.engine import Team
from nx_detuf.ids._in_place import Values

def match_in_parts(
    values: Values, missing: NDArray[np.bool_] | None, team: Team
) -> NDArray[np.uint32]: ...
