"""The one line that turns everything on."""

import threading
import weakref
from contextlib import AbstractContextManager, ExitStack

import networkx as nx

_lock = threading.RLock()
# The results of `enable` that are alive and have not been exited, from the earliest on.
_open: weakref.WeakKeyDictionary["_Enabled", None] = weakref.WeakKeyDictionary()
_extension = ExitStack()  # holds the block that IPython has opened


class _Enabled(AbstractContextManager[None]):
    def __init__(self, before: dict[str, list[str]]) -> None:
        self.before = before

    def __enter__(self) -> None:
        return None

    def __exit__(self, *error: object) -> None:
        """Put the lists back; or if a later block is still open, leave that to it."""
        with _lock:
            blocks = list(_open)
            later = blocks[blocks.index(self) + 1 :] if self in blocks else []
            _open.pop(self, None)
            if later:
                later[0].before = later[0].before | self.before
            else:
                for name, backends in self.before.items():
                    nx.config.backend_priority[name] = backends

    def __repr__(self) -> str:
        return "<nx_detuf.enable()>"


def enable() -> AbstractContextManager[None]:
    """Put nx-detuf first in each of NetworkX's priority lists, at once. Other backends stay there.

    Used in a ``with``, it puts the lists back at the end. Like all of ``nx.config``, they hold for
    every thread of the process. So where blocks overlap, the last to end puts them back.

    Examples
    --------
    >>> import networkx as nx, nx_detuf
    >>> with nx_detuf.enable():
    ...     nx.config.backend_priority.algos
    ['detuf']
    """
    lists = nx.config.backend_priority
    # A first call might come while the interpreter shuts down, when nothing can be imported.
    getattr(nx.utils.backends, "_load_backend", str)("detuf")
    with _lock:
        block = _Enabled({name: lists[name] for name in lists})
        for name, backends in block.before.items():
            lists[name] = ["detuf", *(other for other in backends if other != "detuf")]
        _open[block] = None
    return block


def load_ipython_extension(shell: object) -> None:
    """What IPython calls for ``%load_ext nx_detuf``."""
    _extension.enter_context(enable())


def unload_ipython_extension(shell: object) -> None:
    """What IPython calls for ``%unload_ext nx_detuf``."""
    _extension.close()
