import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.threads import Team
from nx_detuf._input.ids._in_place import Values

def objects_at(values: Values, places: NDArray, decode: bool, team: Team) -> NDArray: ...
def order_at(values: Values, places: NDArray, team: Team) -> NDArray[np.int64]: ...
