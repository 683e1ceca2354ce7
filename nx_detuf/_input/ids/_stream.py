"""The rules for ids, where nodes are any hashables and arrive one after another."""

from collections.abc import Callable, Iterator
from typing import Any

from nx_detuf._input.columns import coarse_in, warn, warn_of_rounding
from nx_detuf._input.ids import _spellings as rules
from nx_detuf._input.ids._notations import notation_of

Find = Callable[[Any], tuple[int, Any]]  # as a dict would: a node's number and the object held
_SUBJECT = "the IncrementalConnectivity"


class Spellings:
    """Finds a node under another spelling, and warns once of each kind of doubtful node.

    It looks only under the notations that have occurred. A failed call may leave a notation on
    record that no node has. Looking under it then finds nothing, so nothing needs to be undone.
    """

    def __init__(self) -> None:
        self.notations = rules.Notations()
        self.quiet: set[Any] = {None}  # notations in which a new node needs no checking
        self.warned: set[str] = set()

    def note(self, notation: Any) -> None:
        """Record that some node in this notation is held."""
        rivals, parts = self.notations.add(notation), rules.parts_of(notation)
        self.quiet.difference_update(rivals)
        if rules.DIGITS in self.warned:
            rivals = [rival for rival in rivals if not rules.look_alike(notation, rival)]
        if not rivals and self.warned >= {rules.ROUNDED, rules.MISSING, rules.REPEATED} & {*parts}:
            self.quiet.add(notation)

    def was_warned_of_rounding(self) -> None:
        self.warned.add(rules.ROUNDED)

    def _twins(self, node: Any, notation: Any, find: Find) -> Iterator[tuple[int, Any, Any]]:
        """Yield (number, object, notation) for each held node that equals or resembles `node`."""
        for number, held in map(find, self.notations.spellings(node, notation)):
            if number >= 0 and rules.meet(notation, other := notation_of(held)):
                yield number, held, other

    def resolve(self, node: Any, find: Find) -> tuple[int, Any]:
        """Look up a node that `find` does not know, under its other spellings.

        Returns its number or -1, and the object under which it should be filed if it is new.
        """
        if (filed := rules.pinned(node, notation := notation_of(node))) is not node:
            if (found := find(filed))[0] >= 0:
                return found
            notation = notation_of(filed)
        is_day = type(notation) is str and notation.endswith("[D]")
        # One NumPy time can equal several nodes: a date, a naive time and a zoned one. The node of
        # its own precision wins, and a zoned one comes last.
        ranked = [
            (other == rules.ZONED, (other == rules.DATE) != is_day, number)
            for number, _, other in self._twins(filed, notation, find)
            if not rules.look_alike(notation, other)
        ]
        return min(ranked)[2] if ranked else -1, filed

    def admits(self, node: Any, notation: Any, number: int, find: Find) -> bool:
        """Check a node that has just been filed as new, and warn if it is doubtful.

        Returns False if filing it was wrong: the caller must undo that, and go through `resolve`.
        """
        if rules.REPEATED in (parts := rules.parts_of(notation)):
            return False
        for earlier, held, other in self._twins(node, notation, find):
            if earlier < number and not rules.look_alike(notation, other):
                return False
            if earlier < number and rules.DIGITS not in self.warned:
                rules.warn_of_twins(_SUBJECT, held, node, "nodes")
                self.warned.add(rules.DIGITS)
        if rules.ROUNDED in parts and rules.ROUNDED not in self.warned:
            warn_of_rounding(_SUBJECT, coarse_in(node))
            self.warned.add(rules.ROUNDED)
        if rules.MISSING in parts and rules.MISSING not in self.warned:
            warn(f"{node!r} is or holds a missing value, which is read as a node: drop such rows")
            self.warned.add(rules.MISSING)
        self.note(notation)
        return True
