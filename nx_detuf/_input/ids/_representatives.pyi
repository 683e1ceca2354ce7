import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.ids._in_place import Values

FIRST_ROOM: int

def match(values: Values, missing: NDArray | None, team: Team) -> NDArray[np.uint32]: ...
def match_close(
    values: Values, missing: NDArray | None, least: int, span: int, team: Team
) -> NDArray[np.uint32]: ...
