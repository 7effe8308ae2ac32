"""How a rule reports what it does. Derivations, change marks, watchpoints and causes all come from this."""

from collections.abc import Callable, Collection, Hashable, Sequence
from typing import NamedTuple

from gvdebug.engine.outline import Node
from gvdebug.engine.values import Cell, Holder
from gvdebug.text.source import Span


class Observer:
    """Hears one step and, as it stands, ignores it. A plain run passes `None` in its place.

    A text is a `str.format` template, filled in only if it is shown. Watchpoints and `why` replay millions
    of steps under an observer that shows nothing, so pass raw values and format nothing in a rule. In the
    template's place a `str` stands for itself, a `Span` for its source text, a function for what it returns
    when called with no arguments, and anything else for `Program.show` of it in the state after the step.
    A template is a literal of the language's own: users' text goes into the values.
    """

    derives = False
    """Whether premises are wanted. Ask only to skip work that is large, such as a walk over a predicate."""

    def open(self, rule: str, span: Span | None, text: str, *values: object) -> None:
        """Start a judgement under the one that is open. The first of a step is the rule that fires."""

    def close(self, text: str = "", *values: object) -> None:
        """The open judgement holds; `text` is added to its own (` ⇓ {}`). The step's end closes all that are left."""

    def premise(self, name: str, span: Span | None, text: str, *values: object) -> None:
        """A side condition of the open judgement holds. `name` is the one that its `Stuck` would have."""

    def attach(self, build: Callable[[], Node]) -> None:
        """Put a subtree of the language's own making under the open judgement. Its children may be lazy."""

    def say(self, text: str, *values: object) -> None:
        """What the step did, as one plain sentence in the past tense with no full stop."""

    def read(self, owner: Hashable, name: Hashable) -> None:
        """The step reads this cell. Reads pile up until a write, or `take`, takes them."""

    def take(self) -> Sequence[Cell]:
        """The reads since they were last taken: to hand to a later write, or to drop."""
        return ()

    def write(
        self, owner: Hashable, name: Hashable, old: object, new: object, fed_by: Sequence[Cell] | None = None
    ) -> None:
        """The step writes this cell, from the cells `fed_by` (by default `take()`) as they were before the step.

        Report the first value of a cell too, with `UNSET` as the old one: frames of one depth share their cells.
        """

    def carry(self, owner: Hashable, name: Hashable, fed_by: Sequence[Cell] | None = None) -> None:
        """The step only passes a value on, into a slot of the machine. Causes follow it and do not list it."""

    def follows(self, cell: Cell) -> bool:
        """Whether a move of this permission is wanted. Ask only where reporting one takes work."""
        return False

    def move(
        self,
        kind: str,
        cells: Collection[Cell],
        source: Holder | None,
        target: Holder | None,
        gradual: bool = False,
        help: Callable[[Cell], str] | None = None,
    ) -> None:
        """Permissions change hands; `Move` explains the arguments."""


class Move(NamedTuple):
    """Permissions that one step took from `source` and gave to `target`. `None` is nobody.

    Where the two are equal, the holder kept them back from the frame that the step opened.
    """

    kind: str
    """A stable phrase that follows "was": `released`, `dropped by the postcondition`."""
    cells: Collection[Cell]
    """May be a view of a large set: `in` and `len` must be quick, and the order need not be fixed."""
    source: Holder | None
    target: Holder | None
    gradual: bool = False
    """Whether only a `?` caused the move."""
    help: Callable[[Cell], str] | None = None
    """What the programmer could write to keep that permission."""
