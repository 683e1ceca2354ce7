"""Show which calls reached nx-detuf, what the engine did for them, and what filled a graph."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from nx_detuf._recording import PROFILES, Call, Records

_CALL_HEADINGS = "call", "count", "edges", "threads", "rounds", "sequential", "answered by"
_FILL_HEADINGS = "filled the dicts", "graphs", "edges", ""
MOST_LINES = 10  # of the script, in the printed table of fills

_Row = tuple[str | int, ...]


def _table(rows: Iterable[_Row]) -> str:
    """Align rows that each have a text, some figures, and another text."""
    cells = [[f"{cell:,}" if isinstance(cell, int) else cell for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = (
        [first.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), last]
        for first, *figures, last in cells
    )
    return "\n".join("  ".join(line).rstrip() for line in lines)


class Profile(Records):
    """What `profile` has seen. Printing it sums the calls by name, and the fills by line."""

    def _call_rows(self) -> Iterator[_Row]:
        """A row for each name, and for each reason for which it was declined."""
        groups: dict[tuple[str, str | None], list[Call]] = {}
        for call in list(self.calls):
            groups.setdefault((call.name, call.declined), []).append(call)
        for (name, declined), calls in groups.items():
            yield (
                name,
                len(calls),
                sum(call.edges for call in calls),
                max(call.threads for call in calls),
                sum(call.rounds for call in calls),
                sum(call.sequential_edges for call in calls),
                f"NetworkX: {declined}" if declined else "nx-detuf",
            )

    def _fill_rows(self) -> Iterator[_Row]:
        """A row for each line, from the most edges down. The last row sums any that are left."""
        groups: dict[str, list[int]] = {}
        for fill in list(self.fills):
            groups.setdefault(f"{fill.filename}:{fill.lineno}", []).append(fill.edges)
        lines = sorted(groups.items(), key=lambda line: -sum(line[1]))
        if len(rest := lines[MOST_LINES:]) > 1:
            sizes = [size for _, sizes in rest for size in sizes]
            lines[MOST_LINES:] = [(f"{len(rest):,} more lines", sizes)]
        for line, sizes in lines:
            yield line, len(sizes), sum(sizes), ""

    def __repr__(self) -> str:
        calls, fills = list(self._call_rows()), list(self._fill_rows())
        text = _table([_CALL_HEADINGS, *calls]) if calls else "no call has reached nx-detuf"
        return f"{text}\n\n{_table([_FILL_HEADINGS, *fills])}" if fills else text


@contextmanager
def profile() -> Iterator[Profile]:
    """Record, within a ``with``, the calls that reach nx-detuf and what fills a graph's dicts.

    The calls are NetworkX's algorithms, whether they run here or are declined, and the batches that
    are added to an `IncrementalConnectivity`. Builders, constructors and a deferred graph's methods
    are listed only if they step aside. Profiles see all threads, and may nest and overlap.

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
