"""Tables and the engine need NumPy, and importing it takes longer than many a whole script.

Together with our own modules that is 0.1 to 0.2 s. Until a program has paid it, only work that
saves at least as much is worth taking on.
"""

import sys
import time

LONG_RUN = 2.0  # seconds of work, beside which the import costs less than a tenth


def numpy_is_cheap() -> bool:
    """Whether NumPy is loaded, or the program has run so long that loading it will not be felt."""
    return "numpy" in sys.modules or time.process_time() > LONG_RUN
