"""Show which calls reached nx-detuf, and what the engine did for them."""

from collections.abc import Iterator
from contextlib import contextmanager

from nx_detuf._recording import LOGS, Call

_HEADINGS = "call", "count", "edges", "threads", "rounds", "sequential", "declined"


class Profile:
    """What `profile` has seen. Printing it gives a table, summed by name."""

    def __init__(self) -> None:
        self.calls: list[Call] = []

    def _rows(self) -> Iterator[tuple[str, ...]]:
        """A row for each name, and for each reason for which it was declined."""
        groups: dict[tuple[str, str], list[Call]] = {}
        for call in list(self.calls):
            groups.setdefault((call.name, call.declined or ""), []).append(call)
        for (name, declined), calls in groups.items():
            figures = (
                len(calls),
                sum(call.edges for call in calls),
                max(call.threads for call in calls),
                sum(call.rounds for call in calls),
                sum(call.sequential_edges for call in calls),
            )
            yield name, *(f"{figure:,}" for figure in figures), declined

    def __repr__(self) -> str:
        if not self.calls:
            return "no call has reached nx-detuf"
        rows = [_HEADINGS, *self._rows()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = (
            [name.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), declined]
            for name, *figures, declined in rows
        )
        return "\n".join("  ".join(line).rstrip() for line in lines)


@contextmanager
def profile() -> Iterator[Profile]:
    """Record, within a ``with``, the calls that reach nx-detuf from any thread.

    Those are NetworkX's algorithms, whether they run here or are declined, and the batches that are
    added to an `IncrementalConnectivity`. Profiles may nest and overlap.

    Yields
    ------
    seen
        Printing it gives a table, summed by name. ``seen.calls`` lists the calls in the order in
        which they began. A generator works as it is advanced, so its figures grow then. Each call
        has these attributes:

        - ``name``: the function's, or the class's and the method's.
        - ``edges``: how many were given to the union-find; 0 if a search or NetworkX answered.
        - ``threads``: how many the union-find had, the caller's included.
        - ``rounds``: the rounds of reservations that it ran.
        - ``sequential_edges``: the edges that it settled one by one, outside rounds.
        - ``declined``: None, or the reason why NetworkX ran instead.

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
    LOGS[id(seen)] = seen.calls
    try:
        yield seen
    finally:
        del LOGS[id(seen)]
