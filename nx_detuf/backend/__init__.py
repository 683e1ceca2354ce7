"""Private: NetworkX's signatures, in modules named as its own, and what its dispatcher calls."""

import sys

from nx_detuf import _built as _built

# Released pickles of the public functions name these modules.
for _name in "_builders", "_components":
    sys.modules[f"{__name__}.{_name}"] = sys.modules["nx_detuf"]
