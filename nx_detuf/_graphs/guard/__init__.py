"""The one place that decides whether we may stand in for NetworkX.

We imitate NetworkX's code, so we may answer only where that code is what would run. `objection`
says why it might not be: the object is no plain graph, a class has been patched, or a release that
we have not tested has changed the code. Declined calls come here too, so nothing loads NumPy.
"""

from nx_detuf import _built as _built
from nx_detuf._graphs.guard._objections import objection
from nx_detuf._graphs.guard._releases import IS_TESTED, changed_for
