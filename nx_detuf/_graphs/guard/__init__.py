"""The one place that decides whether we may stand in for NetworkX.

We imitate NetworkX's code, so we may answer only where that code is what would run. `objection`
says why it might not be: the object is no plain graph, a class has been patched, or a release that
we have not tested behaves differently. Declined calls come here too, so importing loads no NumPy.

Words
-----
- A *job* is what stays on or steps aside as a whole: a dispatched function, the same function on
  views, or a group of a deferred graph's methods. `_cases.JOBS` has them all.
- A job's *cases* are small seeded calls, which can go to NetworkX's code or to ours.
- `known.json` records which of NetworkX's functions the cases run in the tested releases.
- The *trial* of a job runs its cases, if an untested release has changed one of those functions.
"""

from nx_detuf import _built as _built
from nx_detuf._graphs.guard._objections import objection
from nx_detuf._graphs.guard._releases import (
    IS_TESTED,
    Untested,
    awaits_trial,
    doubt_about_python,
    original,
    report,
)
