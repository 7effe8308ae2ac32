"""The ways in which a step cannot be taken. They are results of a run, not faults of gvdebug."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from gvdebug.text.source import Span

if TYPE_CHECKING:
    from gvdebug.engine.values import Cell


@dataclass(eq=False, repr=False)
class Stuck(Exception):
    """Raised by a rule whose premise is false. The derivation gets the failed premise from here."""

    premise: str
    """A stable name with no values in it: `non-null`, `permission`."""
    condition: str
    """The premise with its real values: `(Account#1, balance) ∈ A`."""
    message: str
    """One plain sentence, in the program's names, with no full stop."""
    _: KW_ONLY
    wanted: str = ""
    found: str = ""
    help: str = ""
    rule: str = ""
    """The rule to report, if not `Program.rule` of the state."""
    span: Span | None = None
    """Where to report it, if not at `Program.span` of the state."""
    detail: Span | None = None
    """The text of the premise itself, such as one conjunct of a contract."""
    cells: Sequence[Cell] | None = None
    """The cells whose values made the premise false. By default, the reads that no write has taken."""
    permission: Cell | None = None
    """The permission that was missing. Its story then takes the place of that of the reads."""
    resume: Any = None
    """The next state, in a calculus that goes on from a failure."""


class LimitReached(Exception):
    """Raised by a rule that would pass one of the bounds in `gvdebug.limits`."""

    def __init__(self, which: str, message: str) -> None:
        super().__init__(message)
        self.which = which
        self.message = message


class Violation(Exception):
    """Raised by `Program.check_invariant`: a state breaks the named clause of the soundness invariant."""

    def __init__(self, clause: str, message: str) -> None:
        super().__init__(f"{clause}: {message}")
        self.clause = clause
        self.message = message
