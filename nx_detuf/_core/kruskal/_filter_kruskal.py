"""Filter-Kruskal: sort the lightest edges, unite them, drop what became internal, and repeat."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_detuf._core.kruskal._candidates import Candidates
from nx_detuf._core.kruskal._lightest import MIN_WANTED, lightest
from nx_detuf._core.rules import Rules
from nx_detuf._core.threads import Team
from nx_detuf._core.union_find import Forest

# On a random graph, this many edges for each component leave 12% of the others external.
BATCH_PER_COMPONENT = 1.5
# Roads and neighbour graphs list each edge twice and join up later, so they want this many. Random
# graphs lose nothing by it, and only memory keeps it to batches that are small.
AMPLE_BATCH_PER_COMPONENT = 3.5
SMALL_BATCH = 1 << 21
# Later edges mostly hang a lone node on the largest tree, and this many leave 5% of those alone.
LATER_BATCH_PER_COMPONENT = 3
# A sorted edge takes 21 bytes, so batches stay under this share of the edges.
MAX_BATCH_SHARE = 0.25
# One more pass costs more than sorting this much more than was wanted, and this many besides.
SLACK, SPARE_EDGES = 1.1, 1 << 15
# One thread can unite in turn while its helpers still sort. On two cores, that makes the forests of
# roads, grids, matches and neighbour graphs 1.1 to 1.3 times as fast as `unite` does. So rounds are
# left to teams larger than this.
MAX_TEAM_IN_TURN = 4


def check_ties(ties: Any) -> bool:
    """Return whether ties go by nodes, or raise."""
    if not isinstance(ties, str) or ties not in ("order", "nodes"):
        raise ValueError(f'ties must be "order" or "nodes", not {ties!r}')
    return ties == "nodes"


def kruskal(
    forest: Forest,
    u: NDArray,
    v: NDArray,
    keys: NDArray,
    team: Team,
    *,
    rows: NDArray[np.int32] | None = None,
    maximum: bool = False,
    ties: str = "order",
    window: int | str | None = None,
    rules: Rules | None = None,
) -> NDArray[np.int64]:
    """Grow `forest` by Kruskal's algorithm. Returns the accepted rows in order, int64.

    Parameters
    ----------
    u, v : integer (m,)
        The ends of each edge.
    keys : boolean, integer or float (m,)
        The weights, of at most 64 bits, with no NaN in `rows`.
    rows : int32 (k,), optional
        The rows to take, ascending. By default, all.
    ties : {"order", "nodes", "ends"}
        Among equal keys, the earlier row wins, or the smaller (min(u, v), max(u, v)), or the
        smaller (u, v) as it stands.
    window : int or str, optional
        If given, the edges are united by the engine with this window. With any but "auto", all rows
        are sorted and united, as in the paper, and none is filtered. Without it, `forest` must be
        new.
    rules : Rules, optional
        They may refuse a row. A rule reads both its trees, but a round reserves only one, so the
        rows are then judged by one thread. Filtering stays right: it looks at trees that the rules
        allowed.
    """
    candidates = Candidates(forest, u, v, rows, team)
    rounds = rules is None and (window is not None or team.size > MAX_TEAM_IN_TURN)
    accepted = np.empty(min(forest.n_components, candidates.count) + 1, np.int64)
    count = 0
    ample = min(AMPLE_BATCH_PER_COMPONENT * forest.n_components, SMALL_BATCH)
    wanted = max(BATCH_PER_COMPONENT * forest.n_components, ample, MIN_WANTED)
    if (window := window or "auto") != "auto":
        wanted = candidates.count
    most = max(wanted, MAX_BATCH_SHARE * candidates.count)
    while candidates.count and forest.n_components > 1:
        before = candidates.count
        size = before if before <= SLACK * wanted + SPARE_EDGES else int(wanted)
        batch = lightest(candidates, keys, maximum, ties, size)
        if rounds:
            count += batch.unite_in_rounds(forest, team, accepted[count:], window)
        else:
            count += batch.unite_in_turn(forest, team, accepted[count:], rules)
        if len(batch) == before or forest.n_components == 1:
            break
        del batch
        candidates.drop_internal(None if rules is None else rules.verdicts)
        if candidates.count > before // 2:
            wanted = min(4 * wanted, most)  # filtering does little here: take fewer passes
        else:
            wanted = min(wanted, max(LATER_BATCH_PER_COMPONENT * forest.n_components, MIN_WANTED))
    return accepted[:count].copy() if 2 * count < len(accepted) else accepted[:count]
