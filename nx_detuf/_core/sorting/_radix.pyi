import numpy as np

SORT_ITEM: np.dtype[np.void]
