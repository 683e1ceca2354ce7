"""Borrow a team's helpers from joblib."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from nx_detuf._core.threads._team import Team


def _recruit(team: Team) -> Callable[[], None]:
    """Start the team's helpers. Return a function that collects them once they are dismissed."""
    from nx_detuf._core.threads._joblib_pool import (
        start,  # imports joblib, which small jobs never need
    )

    return start(team.serve, range(1, team.size))


@contextmanager
def _with_helpers(team: Team) -> Iterator[Team]:
    collect = None
    try:
        collect = _recruit(team)
        yield team
    finally:
        team.dismiss()
        if collect is not None:
            collect()


def team_of(size: int) -> AbstractContextManager[Team]:
    """`size` threads, the caller's included. No helper works or waits after the block ends."""
    return _with_helpers(Team(size)) if size > 1 else nullcontext(Team(size))
