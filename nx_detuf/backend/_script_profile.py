"""What ``python -m nx_detuf --profile`` prints: where the time went, and then a `Summary`.

A thread of its own looks at the stacks 20 to 100 times a second. That costs the same whatever the
script calls, and all that is kept is a sum for each row.
"""

import _thread
import sys
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from weakref import ref

from nx_detuf._graphs.dicts.plain import collector_paused
from nx_detuf._recording import FEWEST_EDGES, PROFILES, user_frame
from nx_detuf.backend._profile import MOST_LINES, Row, Summary, table
from nx_detuf.backend._stacks import OWN_WORK, Activity, activity_of

# The pause between two samples, in seconds. The wait for the GIL adds about 5 ms. It grows as the
# script runs, since a long run needs no more samples than a short one.
FIRST_PAUSE, PAUSE_PER_SECOND, LONGEST_PAUSE = 0.005, 0.005, 0.05
GRAPHS_PER_LINE = 8  # of the small graphs that a line has filled, the latest are watched
EARLY_FILLS = "filled the dicts of a small graph, which then grew large without nx-detuf"


def _is_large(G: Any) -> bool:
    """Whether a graph, or None, has about `FEWEST_EDGES`. It runs none of the graph's methods."""
    if type(rows := getattr(G, "_adj", None)) is not dict:
        return False
    first_rows = list(islice(rows.values(), FEWEST_EDGES + 1))
    entries = sum(len(row) for row in first_rows if type(row) is dict)
    return len(rows) > FEWEST_EDGES or entries >= 2 * FEWEST_EDGES


class ScriptProfile(Summary):
    """The profile of the thread that makes it, and of all others, from then until `report`."""

    def __init__(self) -> None:
        super().__init__()
        self.seconds: defaultdict[Activity, float] = defaultdict(float)
        self.small_graphs: dict[tuple[str, int], deque[ref[Any]]] = {}  # by the line of their fill
        self.early_lines: set[tuple[str, int]] = set()
        self.main_thread = _thread.get_ident()
        PROFILES.add(self)
        # Not a `threading.Thread`: a script may count or join all of those.
        with suppress(RuntimeError):  # no thread is to be had, so there will be no times
            _thread.start_new_thread(self._keep_sampling, (time.perf_counter(),))

    def add_small_fill(self, graph: ref[Any]) -> None:
        frame = user_frame()[0]
        if (line := (frame.f_code.co_filename, frame.f_lineno)) not in self.small_graphs:
            self.small_graphs[line] = deque(maxlen=GRAPHS_PER_LINE)
        self.small_graphs[line].append(graph)

    def _keep_sampling(self, start: float) -> None:
        """Charge each sample with all the time since the last: compiled code can delay it long."""
        last = start
        while self in PROFILES:
            time.sleep(min(FIRST_PAUSE + PAUSE_PER_SECOND * (last - start), LONGEST_PAUSE))
            # A collection here would run the script's finalizers on this thread, and in Python 3.11
            # it can deadlock `sys._current_frames`.
            with collector_paused():
                now = time.perf_counter()
                self.seconds[self._activity()] += now - last
                self._look_at_small_graphs()
            last = now

    def _activity(self) -> Activity:
        """What the main thread is doing; or if that is its own work, another's graph code."""
        frames = sys._current_frames()
        del frames[_thread.get_ident()]
        main = activity_of(frames.pop(self.main_thread, None))
        others = map(activity_of, frames.values()) if main.kind == OWN_WORK else ()
        return next((other for other in others if other.line and other.kind != OWN_WORK), main)

    def _look_at_small_graphs(self) -> None:
        for line in self.small_graphs.keys() - self.early_lines:
            if any(_is_large(graph()) for graph in list(self.small_graphs[line])):
                self.early_lines.add(line)

    def _time_rows(self) -> Iterator[Row]:
        """The largest rows, and one of each kind for the rest, all from the largest down."""
        seconds = dict(self.seconds)
        rows: defaultdict[Activity, float] = defaultdict(float)
        for rank, activity in enumerate(sorted(seconds, key=seconds.__getitem__, reverse=True)):
            is_shown = rank < MOST_LINES and activity.line
            row = activity if is_shown else Activity("other lines", activity.kind)
            rows[row] += seconds[activity]
        total = sum(rows.values())
        yield "line", "seconds", "share", "spent in"
        for (line, kind, name), spent in sorted(rows.items(), key=lambda row: -row[1]):
            yield line, f"{spent:.2f}", f"{spent / total:.0%}", f"{kind}: {name}" if name else kind
        yield "in all", f"{total:.2f}", "", ""

    def report(self) -> None:
        """End the profile, and print it."""
        PROFILES.discard(self)
        self._look_at_small_graphs()
        parts = [table(self._time_rows()), repr(self)]
        if early := [f"{filename}:{lineno}" for filename, lineno in sorted(self.early_lines)]:
            parts.append("\n".join([EARLY_FILLS, *early]))
        print(*parts, sep="\n\n", file=sys.stderr)
