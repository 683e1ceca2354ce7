"""Show which calls reached nx-detuf, what the engine did for them, and what filled a graph."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import astuple, dataclass

from nx_detuf._recording import PROFILES, Call, Fill, Records

_CALL_HEADINGS = "call", "count", "edges", "threads", "rounds", "sequential", "answered by"
_FILL_HEADINGS = "filled the dicts", "graphs", "edges", ""
MOST_LINES = 10  # of the script, in a printed table

Row = tuple[str | int, ...]


def table(rows: Iterable[Row]) -> str:
    """Align rows that each have a text, some figures, and another text."""
    cells = [[f"{cell:,}" if isinstance(cell, int) else cell for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        [first.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), last]
        for first, *figures, last in cells
    )
    return "\n".join("  ".join(line).rstrip() for line in lines)


@dataclass(slots=True)
class _CallSums:
    count: int = 0
    edges: int = 0
    threads: int = 1  # the most that any of the calls had
    rounds: int = 0
    sequential_edges: int = 0


class Summary(Records):
    """Calls summed by name and by the reason to decline them, and fills summed by line."""

    def __init__(self) -> None:
        self.calls: defaultdict[tuple[str, str | None], _CallSums] = defaultdict(_CallSums)
        self.filled_graphs: Counter[str] = Counter()
        self.filled_edges: Counter[str] = Counter()

    def add_call(self, call: Call, sign: int = 1) -> None:
        sums = self.calls[call.name, call.declined]
        sums.count += sign
        if call.edges:
            sums.edges += sign * call.edges
            sums.threads = max(sums.threads, call.threads)
            sums.rounds += sign * call.rounds
            sums.sequential_edges += sign * call.sequential_edges

    def add_declined(self, name: str, reason: str) -> None:
        self.calls[name, reason].count += 1

    def update_call(self, before: Call, call: Call) -> None:
        self.add_call(before, sign=-1)
        self.add_call(call)

    def add_fill(self, fill: Fill) -> None:
        self.filled_graphs[line := f"{fill.filename}:{fill.lineno}"] += 1
        self.filled_edges[line] += fill.edges

    def _call_rows(self) -> Iterator[Row]:
        for (name, declined), sums in list(self.calls.items()):
            if sums.count:
                yield name, *astuple(sums), f"NetworkX: {declined}" if declined else "nx-detuf"

    def _fill_rows(self) -> Iterator[Row]:
        """A row for each line, from the most edges down. The last row sums any that are left."""
        groups = [[line] for line, _ in self.filled_edges.most_common()]
        if len(rest := groups[MOST_LINES:]) > 1:
            groups[MOST_LINES:] = [[line for (line,) in rest]]
        for lines in groups:
            graphs = sum(self.filled_graphs[line] for line in lines)
            edges = sum(self.filled_edges[line] for line in lines)
            yield f"{len(lines):,} more lines" if lines[1:] else lines[0], graphs, edges, ""

    def __repr__(self) -> str:
        calls, fills = list(self._call_rows()), list(self._fill_rows())
        text = table([_CALL_HEADINGS, *calls]) if calls else "no call has reached nx-detuf"
        return f"{text}\n\n{table([_FILL_HEADINGS, *fills])}" if fills else text


class Profile(Records):
    """What `profile` has seen. Printing it gives its `Summary`."""

    wants_seconds = True

    def __init__(self) -> None:
        self.calls: list[Call] = []
        self.fills: list[Fill] = []

    def add_call(self, call: Call) -> None:
        self.calls.append(call)

    def add_fill(self, fill: Fill) -> None:
        self.fills.append(fill)

    def __repr__(self) -> str:
        summary = Summary()
        for call in list(self.calls):
            summary.add_call(call)
        for fill in list(self.fills):
            summary.add_fill(fill)
        return repr(summary)


@contextmanager
def profile() -> Iterator[Profile]:
    """Record, within a ``with``, the calls that reach nx-detuf and what fills a graph's dicts.

    The calls are NetworkX's algorithms, whether they run here or are declined, and the batches that
    are added to an `IncrementalConnectivity`. Builders, constructors and a deferred graph's methods
    are listed only if they step aside. Profiles see all threads, and may nest and overlap.

    For the time that each line of a script takes, run it with ``python -m nx_detuf --profile``.

    Yields
    ------
    seen
        Printing it gives a short table, summed by name and by line, with no node or attribute.

        ``seen.calls`` lists the calls in the order in which they began. A generator works as it is
        advanced, so its figures grow then. Each call has these attributes:

        - ``name``: the function's, or the class's and the method's.
        - ``edges``: how many were given to the union-find; 0 if a search or NetworkX answered.
        - ``threads``: how many the union-find had, the caller's included.
        - ``rounds``: the rounds of reservations that it ran.
        - ``sequential_edges``: the edges that it settled one by one, outside rounds.
        - ``declined``: None, or the reason why NetworkX ran instead.
        - ``seconds``: the time spent within the call, or within its generator. It is 0 for a call
          that was declined before it began.

        ``seen.fills`` lists the deferred graphs of 1,000 edges or more that got their dicts:

        - ``filename`` and ``lineno``: the nearest line outside NetworkX, nx-detuf and the standard
          library.
        - ``edges``: how many the graph had then.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> with nx_detuf.profile() as seen, nx.config.backends.detuf(window=4):
    ...     nx_detuf.is_connected(nx.path_graph(100))
    True
    >>> seen.calls[0].edges, seen.calls[0].sequential_edges
    (99, 0)
    """
    seen = Profile()
    PROFILES.add(seen)
    try:
        yield seen
    finally:
        PROFILES.remove(seen)
