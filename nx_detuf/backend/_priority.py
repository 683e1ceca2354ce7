"""The one line that turns everything on."""

from contextlib import AbstractContextManager

import networkx as nx


class _Enabled(AbstractContextManager[None]):
    def __init__(self, before: dict[str, list[str]]) -> None:
        self.before = before

    def __enter__(self) -> None:
        return None

    def __exit__(self, *error: object) -> None:
        for name, backends in self.before.items():
            nx.config.backend_priority[name] = backends

    def __repr__(self) -> str:
        return "<nx_detuf.enable()>"


def enable() -> AbstractContextManager[None]:
    """Put nx-detuf first in each of NetworkX's priority lists, at once. Other backends stay there.

    Used in a ``with``, it puts the lists back at the end. Like all of ``nx.config``, they hold for
    every thread of the process.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> with nx_detuf.enable():
    ...     nx.config.backend_priority.algos
    ['detuf']
    """
    lists = nx.config.backend_priority
    before = {name: lists[name] for name in lists}
    for name, backends in before.items():
        lists[name] = ["detuf", *(other for other in backends if other != "detuf")]
    return _Enabled(before)
