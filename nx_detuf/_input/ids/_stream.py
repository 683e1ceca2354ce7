"""The rules for ids, where nodes are any hashables and arrive one after another."""

from collections.abc import Callable, Iterator
from typing import Any

from nx_detuf._input.columns import coarse_in, warn, warn_of_rounding
from nx_detuf._input.ids import _spellings as rules
from nx_detuf._input.ids._notations import form_of

Find = Callable[[Any], tuple[int, Any]]  # as a dict would: a node's number and the object held
_OWNER = "the IncrementalConnectivity"


class Spellings:
    """Finds a node under another spelling, and warns of each kind of doubtful node once.

    It keeps only forms, and a form too many changes no answer. So a failed call needs no undoing.
    """

    def __init__(self) -> None:
        self.forms = rules.Forms()
        self.quiet: set[Any] = {None}  # the forms whose new nodes need no look
        self.warned: set[str] = set()

    def note(self, form: Any) -> None:
        """Some node of this form is held."""
        rivals, parts = self.forms.add(form), rules.parts_of(form)
        self.quiet.difference_update(rivals)
        if rules.DIGITS in self.warned:
            rivals = [rival for rival in rivals if not rules.look_alike(form, rival)]
        if not rivals and self.warned >= {rules.ROUNDED, rules.MISSING, rules.REPEATED} & {*parts}:
            self.quiet.add(form)

    def was_warned_of_rounding(self) -> None:
        self.warned.add(rules.ROUNDED)

    def _twins(self, node: Any, form: Any, find: Find) -> Iterator[tuple[int, Any, Any]]:
        for number, held in map(find, self.forms.spellings(node, form)):
            if number >= 0 and rules.meet(form, other := form_of(held)):
                yield number, held, other

    def resolve(self, node: Any, find: Find) -> tuple[int, Any]:
        """For a node that `find` does not know: its number or -1, and the object to file it as."""
        if (filed := rules.pinned(node, form := form_of(node))) is not node:
            if (found := find(filed))[0] >= 0:
                return found
            form = form_of(filed)
        is_day = type(form) is str and form.endswith("[D]")
        ranked = [  # NumPy's time may spell several nodes, and then one of its own kind wins
            (other == rules.ZONED, (other == rules.DATE) != is_day, number)
            for number, _, other in self._twins(filed, form, find)
            if not rules.look_alike(form, other)
        ]
        return min(ranked)[2] if ranked else -1, filed

    def admits(self, node: Any, form: Any, number: int, find: Find) -> bool:
        """For a node that has just been filed. False if it had to go through `resolve`."""
        if rules.REPEATED in (parts := rules.parts_of(form)):
            return False
        for earlier, held, other in self._twins(node, form, find):
            if earlier < number and not rules.look_alike(form, other):
                return False
            if earlier < number and rules.DIGITS not in self.warned:
                rules.warn_of_twins(_OWNER, held, node, "nodes")
                self.warned.add(rules.DIGITS)
        if rules.ROUNDED in parts and rules.ROUNDED not in self.warned:
            warn_of_rounding(_OWNER, coarse_in(node))
            self.warned.add(rules.ROUNDED)
        if rules.MISSING in parts and rules.MISSING not in self.warned:
            warn(f"{node!r} is or holds a missing value, which is read as a node: drop such rows")
            self.warned.add(rules.MISSING)
        self.note(form)
        return True
