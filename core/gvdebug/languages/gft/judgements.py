"""The record that source typing keeps of itself, from which static derivations are shown."""

from collections.abc import Sequence
from typing import NamedTuple

from gvdebug.calculus import Span
from gvdebug.languages.gft.context import Context
from gvdebug.languages.gft.internal import Term, Variable
from gvdebug.languages.gft.types import Type


class Fact(NamedTuple):
    """A side condition, as a `str.format` template with its values."""

    text: str
    values: tuple[object, ...]
    proved: bool = True


class Judgement:
    """before ⊢ e ⇔ type ⇝ term ⊣ after, for the expression e at `span`."""

    __slots__ = ("after", "before", "checks", "premises", "rule", "span", "term", "type", "variables")

    rule: str
    type: Type
    term: Term
    after: Context

    def __init__(self, span: Span, before: Context, checks: bool) -> None:
        self.span = span
        self.before = before
        self.checks = checks
        """Whether the type was given (⇐) rather than synthesised (⇒)."""
        self.premises: list[Judgement | Fact] = []
        self.variables: Sequence[Variable] = ()
        """Those that the rule itself looks up."""

    def given(self, text: str, *values: object) -> None:
        self.premises.append(Fact(text, values))

    def deferred(self, text: str, *values: object) -> None:
        """A condition that is left to run time."""
        self.premises.append(Fact(text, values, proved=False))
