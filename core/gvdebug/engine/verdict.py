"""The answer of a static semantics."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from gvdebug.engine.outline import Mark
from gvdebug.text.diagnostics import Diagnostic
from gvdebug.text.source import Span


class Goal(NamedTuple):
    """Something that had to hold at `span`, in source terms: either proved, or left to run time."""

    span: Span
    text: str
    proved: bool


class Verdict:
    """Errors, warnings and goals. A goal that was refuted is an error and no `Goal`."""

    def __init__(self, diagnostics: Iterable[Diagnostic] = (), goals: Iterable[Goal] = ()) -> None:
        self.diagnostics = tuple(sorted(diagnostics, key=lambda each: (each.span.line, each.span.column)))
        self.goals = tuple(sorted(goals, key=lambda each: (each.span.line, each.span.column)))

    @property
    def accepted(self) -> bool:
        return all(each.severity != "error" for each in self.diagnostics)

    @property
    def runtime_checks(self) -> tuple[Goal, ...]:
        return tuple(goal for goal in self.goals if not goal.proved)

    @cached_property
    def lines(self) -> dict[int, Mark]:
        """The worst that is said of each line: proved, left to run time, or rejected."""
        return {
            **{goal.span.line: Mark.HOLDS for goal in self.goals},
            **{goal.span.line: Mark.ASSUMED for goal in self.runtime_checks},
            **{each.span.line: Mark.FAILS for each in self.diagnostics if each.severity == "error"},
        }

    def proved(self, step: Span, premise: Span, name: str) -> bool | None:
        """Whether a premise of the step at `step` had been proved; `None` where the static semantics is silent.

        `name` is the premise's stable name, or the rule of a judgement. A gradual language overrides this.
        """
        return None
