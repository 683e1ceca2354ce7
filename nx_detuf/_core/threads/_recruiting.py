"""Borrow a team's helpers from joblib."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from nx_detuf._core.threads._team import Team


def _recruit(team: Team) -> Callable[[], None]:
    """Start the team's helpers. Return a function that collects them once they are dismissed."""
    from nx_detuf._core.threads._joblib_pool import (
        start,  # imports joblib, which small jobs never need
    )

    return start(team.serve, range(1, team.size))


@contextmanager
def team_of(size: int) -> Iterator[Team]:
    """`size` threads, the caller's included. No helper works or waits after the block ends."""
    team = Team(size)
    collect = None
    try:
        if team.size > 1:
            collect = _recruit(team)
        yield team
    finally:
        team.dismiss()
        if collect is not None:
            collect()
