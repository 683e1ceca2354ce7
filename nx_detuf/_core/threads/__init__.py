"""A team of threads: the caller, who is its *leader*, and *helpers* that are borrowed from joblib.

`team_of` starts one. Compiled code then gives it work through `Team.each` and `Team.share`.
"""

from nx_detuf._core.threads._recruiting import team_of
from nx_detuf._core.threads._team import Team
